import warnings

import mne
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from sklearn_eegdyn.datasets import EEGDataset
from sklearn_eegdyn.decoding import DecodingWarning, summarize, train
from sklearn_eegdyn.decoding._profile import Profile

pytestmark = pytest.mark.filterwarnings("error::sklearn_eegdyn.decoding.DecodingWarning")


@pytest.fixture(scope="module")
def both(signal):
    return np.hstack([signal(8, "rest"), signal(9, "task", seed=1)])


def test_a_row_a_window(decoder, both, as_raw):
    rows = decoder.predict(as_raw(both))
    assert list(rows.columns) == [
        *("start", "stop", "predicted", "probability_rest", "probability_task"),
        *("quality", "rejected", "distance"),
    ]
    assert rows.start.tolist() == list(range(0, 16, 2))
    assert (rows.stop - rows.start == 2).all()
    assert rows.predicted.tolist() == ["rest"] * 4 + ["task"] * 4
    assert_allclose(rows.probability_rest + rows.probability_task, 1)
    assert (rows.quality == "ok").all()
    assert len(decoder.predict(as_raw(both), overlap=0.5)) == 16


def test_windows_are_prepared_as_the_reader_prepares_them(read, write_study, names):
    options = {"band": (2, 40), "resample": 100, "notch": 50, "reference": "average"}
    decoder = train("band-power", read(**options), folds=2)
    folder = write_study([7])
    by_reader = read(folder, **options)
    rows = decoder.predict(folder / "7_rest.npy", sfreq=128, channels=names)
    logits = decoder.estimator.decision_function(by_reader.X[by_reader.y == "rest"])
    sharpness = np.log(rows.probability_task / rows.probability_rest) / logits
    assert_allclose(sharpness, sharpness[0], rtol=1e-3)


def test_order_spelling_and_extra_channels_change_nothing(decoder, both, as_raw, names):
    others = np.random.default_rng(0).normal(size=(2, both.shape[1]))
    others[1, 5] = np.nan
    spelled = [f"EEG {name.upper()}-REF" for name in names[::-1]]
    raw = as_raw(np.vstack([others, both[::-1]]), ch_names=["ECG", "Pz", *spelled])
    before = raw.get_data()
    assert_frame_equal(decoder.predict(raw), decoder.predict(as_raw(both)))
    assert_allclose(raw.get_data(), before, rtol=0)


@pytest.mark.parametrize("factor", [1e6, 1e3, 1e-6])
def test_another_unit_is_put_right(decoder, both, as_raw, factor):
    with pytest.warns(DecodingWarning, match="another unit"):
        rows = decoder.predict(as_raw(both * factor))
    assert_frame_equal(rows, decoder.predict(as_raw(both)))


def test_a_stated_unit_is_believed(decoder, both, as_raw):
    assert_frame_equal(
        decoder.predict(as_raw(both * 1e6), unit="uV"), decoder.predict(as_raw(both))
    )
    with pytest.warns(DecodingWarning, match="far from the training data"):
        decoder.predict(as_raw(both * 1e6), unit="V")


@pytest.mark.parametrize("sfreq", [250, 256, 254.3, 500])
def test_another_rate_is_put_right(decoder, signal, as_raw, sfreq):
    rows = decoder.predict(as_raw(signal(10.5, "task", sfreq), sfreq))
    assert_frame_equal(rows, decoder.predict(as_raw(signal(10.5, "task"))), atol=0.02)


def test_a_lower_rate_is_warned_of_or_refused(decoder, cleaning_decoder, signal, as_raw):
    with pytest.warns(DecodingWarning, match="above 50 Hz"):
        decoder.predict(as_raw(signal(4, "task", 100), 100))
    with pytest.raises(ValueError, match="cannot take a rate of 64 Hz: the band reaches 40"):
        cleaning_decoder.predict(as_raw(signal(4, "task", 64), 64))


def test_missing_channels_are_named(decoder, both, as_raw, names, tmp_path):
    raw = as_raw(both[2:], ch_names=names[2:])
    raw.save(tmp_path / "few_raw.fif", verbose="error")
    for source in (raw, tmp_path / "few_raw.fif", mne.make_fixed_length_epochs(raw, 2, verbose=0)):
        with pytest.raises(ValueError, match=r"missing: Fp1, Fp2\."):
            decoder.predict(source)


@pytest.mark.parametrize("change", ["gain", "white"])
def test_far_signals_are_warned_of(decoder, both, as_raw, change):
    noise = np.random.default_rng(0).normal(size=both.shape)
    far = both * 30 if change == "gain" else np.diff(noise, 3) * both.std()
    with pytest.warns(DecodingWarning, match="far from the training data"):
        rows = decoder.predict(as_raw(far))
    assert rows.quality.str.contains("unlike training").all()


@pytest.mark.parametrize(("n_subjects", "odd", "limit"), [(8, 1, 2), (8, 2.5, 2.5), (1, 1, 3)])
def test_far_is_beyond_the_most_unusual_training_subject(both, n_subjects, odd, limit):
    # Equal rows have the least spread, 0.25 in log power, so a gain of e^(z/8) is z spreads.
    X = np.array([both[:, :256]] * n_subjects)
    X[0] *= np.exp(odd / 8)
    assert Profile.of(X, 128, np.arange(n_subjects)).limit == pytest.approx(limit)


def test_flat_windows_are_rejected_and_left_out_of_the_summary(decoder, both, as_raw):
    data = both.copy()
    data[:, : 8 * 128] = 0
    data[4] = 0
    with pytest.warns(DecodingWarning, match="is flat"):
        rows = decoder.predict(as_raw(data))
    assert rows.rejected.tolist() == [True] * 4 + [False] * 4
    assert (rows.quality[4:] == "dead Cz").all()
    (line,) = summarize(rows).to_dict("records")
    assert line["probability_task"] == pytest.approx(rows.probability_task[4:].mean())
    assert (line["predicted"], line["n_windows"], line["n_rejected"]) == ("task", 8, 4)
    assert pd.isna(summarize(rows[:4]).predicted[0])


def test_cleaning_repairs_a_dead_channel_and_rejects_a_marked_stretch(
    cleaning_decoder, both, as_raw
):
    data = both.copy()
    data[2] = 0
    raw = as_raw(data).set_annotations(mne.Annotations([12.2], [0.5], ["BAD_move"]))
    rows = cleaning_decoder.predict(raw)
    assert rows.start[rows.rejected].tolist() == [11, 12]
    assert rows.quality.str.contains("dead F3").all()
    assert rows.predicted[:6].eq("rest").all() and rows.predicted[9:].eq("task").all()


def test_a_file_is_cleaned_as_the_reader_cleans_it(cleaning_decoder, read, signal, names, tmp_path):
    data = signal(24, "rest")
    data[1] += 8 * data.std() * np.random.default_rng(0).normal(size=data.shape[1])
    data[:, 9 * 128 : 11 * 128] *= 30  # It fills a window, which alone would look usual.
    np.save(tmp_path / "1_rest.npy", data)
    kept = read(tmp_path, band=(2, 40), notch=50, reference="average", clean=True, overlap=0.5)
    with warnings.catch_warnings(action="ignore", category=DecodingWarning):
        rows = cleaning_decoder.predict(tmp_path / "1_rest.npy", sfreq=128, channels=names)
    assert rows.quality.str.contains("replaced Fp2").all() and rows.rejected.sum() == 4
    rows = rows[~rows.rejected]
    assert rows.start.tolist() == kept.origins["start"].tolist()
    logits = cleaning_decoder.estimator.decision_function(kept.X)
    sharpness = np.log(rows.probability_task / rows.probability_rest) / logits
    assert_allclose(sharpness, sharpness[0], rtol=1e-2)


def test_hum_that_the_notch_leaves_in_is_warned_of(read, both, as_raw):
    decoder = train("band-power", read(notch=50), folds=2)
    hum = 5 * both.std() * np.sin(2 * np.pi * 60 * np.arange(both.shape[1]) / 128)
    with pytest.warns(DecodingWarning, match="hum at 60 Hz"):
        decoder.predict(as_raw(both + hum))
    with pytest.warns(DecodingWarning, match="hum at 60 Hz"):
        decoder.stream().push(both + hum)


def test_no_window_spans_two_epochs(decoder, both, as_raw):
    epochs = mne.make_fixed_length_epochs(as_raw(both), 5, verbose="error")
    assert decoder.predict(epochs).start.tolist() == [0, 2, 5, 7, 10, 12]


def test_a_file_that_says_nothing_is_read_like_the_training_files(decoder, both, as_raw, tmp_path):
    np.save(tmp_path / "new.npy", both)
    with pytest.warns(DecodingWarning) as caught:
        rows = decoder.predict(tmp_path / "new.npy")
    assert_frame_equal(rows, decoder.predict(as_raw(both)))
    said = " ".join(str(warning.message) for warning in caught)
    assert "--sfreq" in said and "--channels" in said


def test_unnamed_channels_are_not_guessed_for_a_model_of_named_ones(small, tmp_path):
    np.save(tmp_path / "new.npy", small.X[0])
    with pytest.raises(ValueError, match="3 channels have no names"):
        train("band-power", small, folds=2).predict(tmp_path / "new.npy", sfreq=128)


def test_a_model_of_microvolts_takes_volts(small, as_raw):
    data = EEGDataset(
        X=small.X * 1e6, y=small.y, groups=small.groups, sfreq=128, ch_names=small.ch_names
    )
    decoder = train("band-power", data, folds=2)
    with pytest.warns(DecodingWarning, match="another unit"):
        rows = decoder.predict(as_raw(np.hstack(small.X[:8]), ch_names=small.ch_names))
    assert rows.predicted.tolist() == decoder.estimator.predict(data.X[:8]).tolist()


def test_bad_input(decoder, both, as_raw, names):
    spoilt = both.copy()
    spoilt[4, 256] = np.nan
    for source, options, message in [
        (as_raw(both[:, :255]), {}, "needs 2 s"),
        (as_raw(spoilt), {}, "Cz has nan at 2 s"),
        (as_raw(both), {"sfreq": 128}, "needs no sfreq"),
        (as_raw(both), {"overlap": 1}, "overlap"),
        (as_raw(both), {"unit": "volt-ish"}, "unit must be"),
        (both, {}, "sfreq= and channels="),
        (both.T, {"sfreq": 128, "channels": names}, "7 channel names"),
        ([1, 2], {}, "not list"),
    ]:
        with pytest.raises(ValueError, match=message):
            decoder.predict(source, **options)

import pickle
from dataclasses import replace

import mne
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sklearn_eegdyn.datasets import EEGDataset, read_folder
from sklearn_eegdyn.quality import check, judge_window

TIME = np.arange(40 * 128) / 128
NOISE = np.random.default_rng(1).normal(size=TIME.size)
CZ = 7
STRETCHES = ["flat", "clipping", "bursts", "muscle", "blinks"]


@pytest.mark.parametrize("unit", [1e-30, 1e-6, 1e12])
@pytest.mark.parametrize(
    ("status", "spoil"),
    [
        ("sound", lambda x: x),
        ("sound", lambda x: 2 * x + 4000 + 30 * TIME),
        ("sound", lambda x: 10 * np.round(x / 10)),
        ("dead", lambda x: 0 * x),
        ("dead", lambda x: 0 * x + 3),
        ("dead", lambda x: 0.02 * x),
        ("dead", lambda x: x * (TIME < 15)),
        ("railed", lambda x: 0 * x + 187500),
        ("railed", lambda x: np.where(TIME > 25, -3000, x)),
        ("clipped", lambda x: np.clip(x, -20, 20)),
        ("clipped", lambda x: np.minimum(x, 20)),
        ("noisy", lambda x: 8 * x),
        ("noisy", lambda x: x + 20 * NOISE),
        ("noisy", lambda x: x[::-1]),
    ],
)
def test_a_bad_channel_is_named_in_any_unit(eeg, names, status, spoil, unit):
    eeg[CZ] = spoil(eeg[CZ])
    result = check(eeg * unit, 128, names)
    assert result.table["status"].tolist() == [status if n == "Cz" else "sound" for n in names]
    assert result.recordings["spoilt"][0] == 0


def blink(x, at):
    x[:2] += 150 * np.exp(-(((TIME - at) / 0.1) ** 2))


@pytest.mark.parametrize(
    ("fault", "channels", "seconds", "spoil"),
    [
        ("flat", ["Cz"], 3, lambda x: x[CZ, 1280:1664].fill(1)),
        ("flat", ["Cz"], 1, lambda x: x[CZ, 1300:1332].fill(1)),
        (
            "clipping",
            ["Cz"],
            1,
            lambda x: np.copyto(x[CZ, 1280:1408], x[CZ, 1280:1408].clip(-9, 9)),
        ),
        ("bursts", ["Cz"], 1, lambda x: np.add.at(x, (CZ, 1280), 900)),
        ("bursts", ["Cz"], 1, lambda x: np.add.at(x, (CZ, slice(1280, None)), 900)),
        ("muscle", ["Cz"], 2, lambda x: np.add.at(x, (CZ, slice(1280, 1536)), 35 * NOISE[:256])),
        ("blinks", ["Fp1", "Fp2"], 2, lambda x: (blink(x, 10.5), blink(x, 20.3))),
    ],
)
def test_a_bad_stretch_is_counted_in_seconds(eeg, names, fault, channels, seconds, spoil):
    spoil(eeg)
    result = check(eeg, 128, names)
    shares = result.table.set_index("channel")[STRETCHES].fillna(0)
    expected = shares * 0
    expected.loc[channels, fault] = seconds / 40
    pd.testing.assert_frame_equal(shares, expected)
    assert fault in repr(result).lower()
    assert (result.table["status"] == "sound").all()


def test_a_recorder_that_stops_kills_no_channel(eeg):
    eeg[:, 1280:] = 0
    row = check(eeg, 128).recordings.iloc[0]
    assert (row["bad_channels"], row["flat"], row["spoilt"]) == (0, 0.75, 0.75)


def test_a_burst_of_one_rhythm_is_not_muscle(eeg):
    eeg[:, 1280:1536] += 40 * np.sin(2 * np.pi * 38 * TIME[:256])
    assert check(eeg, 128).recordings["muscle"][0] == 0


@pytest.mark.parametrize("mains", [50, 60])
def test_hum_and_amplitude_have_their_closed_forms(mains):
    noise = np.random.default_rng(0).normal(size=(2, 256 * 200))
    noise[0] += 2 * np.sin(2 * np.pi * mains * np.arange(256 * 200) / 256)
    table = check(noise, 256).table
    # A Hann bin of 1 s gathers 1.5 Hz of white noise.
    assert table["hum_db"][0] == pytest.approx(10 * np.log10(2 / (1.5 / 128)), abs=0.5)
    assert_allclose(table["mains"], [mains, np.nan])
    assert_allclose(table["amplitude"], np.sqrt(45 / 128), rtol=0.03)


@pytest.mark.parametrize("sfreq", [1, 32, 100, 128, 250.5, 2048])
@pytest.mark.parametrize("n_times", [1, 2, 7, 100, 5000])
@pytest.mark.filterwarnings("error")
def test_noise_of_any_rate_and_length_is_judged_quietly(sfreq, n_times):
    result = check(np.random.default_rng(0).normal(size=(3, n_times)), sfreq)
    assert len(result.table) == 3
    assert result.summary()
    assert n_times < 100 or not result.findings


def test_a_data_set_of_arrays_shows_sizes_and_rows(eeg, names):
    X = np.stack([eeg, eeg[:, ::-1], 1000 * eeg, -eeg])
    X[3, CZ, 1280:1920] = 0
    data = EEGDataset(X=X, y=list("abab"), groups=[1, 1, 2, 2], sfreq=128, ch_names=names)
    order = np.random.default_rng(0).permutation(16)
    result = check(data.windows(10).subset(order))
    found = result.recordings.set_index("file")["findings"]
    assert found[found != ""].to_dict() == {
        "trial 2 of subject 2": "an outlying size",
        "trial 3 of subject 2": "flat stretches",
    }
    expected = np.zeros((16, len(names)))
    expected[13, CZ] = 0.5
    assert_allclose(result.rows["flat"], expected[order])
    assert ((result.rows["amplitude"][:, 0] > 1000) == (order // 4 == 2)).all()


def test_short_trials_are_judged_by_subject(eeg):
    X = eeg.reshape(15, 20, 256).swapaxes(0, 1)
    data = EEGDataset(X=X, y=[0, 1] * 10, groups=[1] * 10 + [2] * 10, sfreq=128)
    assert check(data).recordings["file"].tolist() == ["subject 1", "subject 2"]


def test_raw_brings_its_marks(eeg, names):
    raw = mne.io.RawArray(eeg * 1e-6, mne.create_info(names, 128, "eeg"), 500, verbose="error")
    raw.info["bads"] = ["Cz"]
    raw.set_annotations(mne.Annotations([2, 4, 9], [4, 6, 9], ["BAD_a", "bad b", "task"]))
    result = check(raw)
    assert result.table["status"][CZ] == "marked"
    assert result.recordings["marked"][0] == pytest.approx(8 / 40)
    assert len(check(mne.make_fixed_length_epochs(raw, 2, verbose="error")).table) == 15


def test_a_filter_hides_nothing_until_the_rows_are_replaced(eeg, tmp_path):
    np.save(tmp_path / "1_a.npy", eeg + 20 * np.sin(2 * np.pi * 50 * TIME))
    np.save(tmp_path / "2_b.npy", eeg[:, ::-1])
    data = read_folder(tmp_path, "{subject}_{label}.npy", sfreq=128, band=(1, 40))
    for same in (data, data.windows(5), pickle.loads(pickle.dumps(data))):
        assert check(same).summary() == ["Of 2 recordings, 1 has mains hum at 50 Hz."]
    assert check(data.subset([1])).recordings["file"].tolist() == ["2_b.npy"]
    assert not check(data, before_preparation=False).findings
    other = replace(data, X=data.X * (np.arange(15) != CZ)[:, None])
    for changed in (other, other.windows(5)):
        assert check(changed).summary() == ["Of 2 recordings, 2 have dead channels."]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("study",), "check_folder"),
        ((np.ones((2, 9)),), "sfreq"),
        (([[0, np.nan]], 128), "NaN or inf at"),
        ((np.ones((2, 9)), 128, ["Cz"]), "1 channel names"),
        ((np.empty((2, 0)), 128), "shape"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        check(*arguments)


def test_a_window_is_judged_alone(eeg, names):
    window = eeg[:, :640]
    assert judge_window(window, 128, names, amplitude=12) == ({}, False)
    assert list(judge_window(window / 1000, 128, names, amplitude=12).faults) == ["size"]
    window[CZ] = 0
    assert judge_window(window, 128, names) == ({"dead": ["Cz"]}, False)
    window[3, 300] += 900
    verdict = judge_window(window, 128, names)
    assert (str(verdict), verdict.rejected) == ("dead Cz; bursts Fz", True)
    assert judge_window(0 * window, 128).rejected


def test_real_recordings_raise_few_alarms(data_dir):
    data = read_folder(data_dir / "eegmat", "Subject{subject}_{label}.edf")
    table = check(data).recordings
    assert table["bad_channels"].sum() <= 0.005 * data.X[..., 0].size
    assert table["spoilt"].mean() < 0.01

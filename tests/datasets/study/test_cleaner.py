from dataclasses import replace

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_eegdyn import BandPowerFeaturizer, UndefinedFeatureWarning
from sklearn_eegdyn.datasets import ReadingWarning, read_folder
from sklearn_eegdyn.quality import check, cleaning_cautions, remove_mains

NAMES = ["Fz", "C3", "Cz", "C4", "Pz", "Oz"]
TIME = np.arange(20 * 128) / 128


@pytest.fixture
def X():
    """Subjects 0 to 3, of the classes a, b, a, b."""
    return np.random.default_rng(0).normal(0, 10, size=(4, 6, TIME.size))


@pytest.fixture
def read(tmp_path):
    def read(X, **options):
        for at, signals in enumerate(X):
            np.save(tmp_path / f"{at}_{'ab'[at % 2]}.npy", signals)
        return read_folder(tmp_path, "{subject}_{label}.npy", sfreq=128, channels=NAMES, **options)

    return read


def test_cleaning_is_off_by_default_and_spares_sound_signals(X, read):
    cleaned = read(X, clean=True)
    assert_allclose(cleaned.X, X * 1e-6)
    assert "Found no mains hum, and so set no notch." in cleaned.notes
    assert cleaning_cautions(cleaned) == []
    X[1, 2] = 0
    X[2, :, 700] += 5000
    assert_allclose(read(X).X, X * 1e-6)


def test_a_band_leaves_a_flat_stretch_undefined(X, read):
    X[1, 2, 640:1280] = 4
    data = read(X, band=(1, 40), window=5)
    with pytest.warns(UndefinedFeatureWarning, match="trial 5, channel 2: the signal is flat"):
        assert np.nanmin(BandPowerFeaturizer(sfreq=128).fit_transform(data.X)) > -40


@pytest.mark.parametrize("notch", [True, "auto"])
def test_every_recording_gets_every_notch(X, read, notch):
    X[1] += 20 * np.sin(2 * np.pi * 50 * TIME)
    X[3] += 20 * np.sin(2 * np.pi * 60 * TIME)
    data = read(X, notch=notch)
    assert data.preparation.notch == (50, 60)
    assert_allclose(data.X, remove_mains(X, 128, [50, 60]) * 1e-6, atol=1e-15)
    assert not check(data, before_preparation=False).findings


def test_a_recording_is_cleaned_whatever_the_others_hold(X, read):
    X[0, 2] = 0
    X[0, 1, 700] += 5000
    first = read(X, clean=True, window=2)
    X[1:] *= 30
    second = read(X, clean=True, window=2)
    assert_array_equal(first.X[first.groups == "0"], second.X[second.groups == "0"])
    assert first.origins["start"][first.groups == "0"].tolist() == [0, 2, *range(6, 20, 2)]
    assert first.X[0, 2].std() > 1e-6


def test_unequal_loss_is_counted_and_cautioned(X, read):
    X[1::2, 0, 100:1000:256] += 5000
    X[1::2, 2] = 0
    with pytest.warns(ReadingWarning, match="unequal shares"):
        data = read(X, clean=True, window=2, resample=100)
    result = check(data)
    assert result.cleaning.to_numpy().tolist() == [["a", 20, 0, 2, 0, 0], ["b", 20, 8, 2, 2, 2]]
    assert (
        "Rejected 8 of 40 rows: 0 of 20 (0.0%) in class a, 8 of 20 (40.0%) in class b."
        in data.notes
    )
    rejection, interpolation = result.cautions
    assert "40% in class b, but 0% in class a" in rejection
    assert "interpolated Cz" in interpolation
    assert cleaning_cautions(replace(data, y=np.where(data.groups < "2", "x", "y"))) == []
    assert cleaning_cautions(data.subset(data.y == "b")) == []


def test_a_recording_that_is_lost_whole_is_still_shown(X, read):
    X[1, 0, 700] += 5000
    with pytest.warns(ReadingWarning) as caught:
        data = read(X, reject=True)
    assert "no row of subject 1" in str(caught[0].message)
    assert check(data).recordings["bursts"].tolist() == [0, 0.05, 0, 0]
    X[:, 0, 700] += 5000
    with pytest.raises(ValueError, match=r"rejection left none.*--window"):
        read(X, reject=True)


def test_bad_annotations_are_reported_and_rejected_on_request(X, tmp_path):
    raw = mne.io.RawArray(X[0] * 1e-6, mne.create_info(NAMES, 128, "eeg"), verbose="error")
    marks = [(2, 2, "BAD_move"), (7.9, 0.2, "bad"), (14, 0, "Comment/BAD_pop"), (16, 2, "task")]
    raw.set_annotations(mne.Annotations(*zip(*marks, strict=True)))
    raw.save(tmp_path / "1_a_raw.fif", verbose="error")
    whole = read_folder(tmp_path, "{subject}_{label}_raw.fif", window=2)
    assert (len(whole), check(whole).summary()) == (10, ["Of 1 recording, 1 has BAD annotations."])
    kept = read_folder(tmp_path, "{subject}_{label}_raw.fif", window=2, reject=True)
    assert kept.origins["start"].tolist() == [0, 4, 10, 12, 16, 18]

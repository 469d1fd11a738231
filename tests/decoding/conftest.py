import numpy as np
import pytest

from sklearn_eegdyn.datasets import make_eeg, read_folder
from sklearn_eegdyn.decoding import train

NAMES = ["Fp1", "Fp2", "F3", "F4", "Cz", "O1", "O2"]


def simulate(seconds, label, sfreq=128.0, seed=0):
    """Correlated noise in volts, with an alpha rhythm at rest. It is the same at any rate."""
    rng = np.random.default_rng(seed)
    time = np.arange(round(seconds * sfreq)) / sfreq
    frequencies = rng.uniform(1, 45, 300)
    sizes = (1 + 4 * (label == "rest") * (abs(frequencies - 10) < 2)) / np.sqrt(frequencies)
    phases = np.exp(2j * np.pi * rng.random((len(NAMES), 300)))
    own = ((sizes * phases) @ np.exp(2j * np.pi * frequencies[:, None] * time)).real
    return 2e-6 * rng.uniform(0.8, 1.25) * (own + 2 * own.mean(axis=0))


@pytest.fixture(scope="session")
def names():
    return list(NAMES)


@pytest.fixture(scope="session")
def signal():
    return simulate


@pytest.fixture(scope="session")
def as_raw():
    import mne

    def make(data, sfreq=128.0, ch_names=NAMES):
        return mne.io.RawArray(data, mne.create_info(list(ch_names), sfreq, "eeg"), verbose="error")

    return make


@pytest.fixture(scope="session")
def write_study(tmp_path_factory):
    """Return a function that writes 12 s of each class for these subjects, as unnamed matrices."""

    def write(subjects):
        folder = tmp_path_factory.mktemp("study")
        for subject in subjects:
            for at, label in enumerate(("rest", "task")):
                np.save(
                    folder / f"{subject}_{label}.npy", simulate(12, label, seed=2 * subject + at)
                )
        return folder

    return write


@pytest.fixture(scope="session")
def study(write_study):
    return write_study(range(100, 106))


@pytest.fixture(scope="session")
def read(study):
    def read(folder=study, **options):
        options = {"sfreq": 128, "channels": NAMES, "window": 2} | options
        return read_folder(folder, "{subject}_{label}.npy", **options)

    return read


@pytest.fixture(scope="session")
def decoder(read):
    return train("band-power", read(), folds=3)


@pytest.fixture(scope="session")
def cleaning_decoder(read):
    data = read(band=(2, 40), notch=50, reference="average", clean=True, overlap=0.5)
    return train("band-power", data, folds=3)


@pytest.fixture(scope="session")
def small():
    return make_eeg(n_subjects=4, n_trials=8, n_channels=3, duration=2, random_state=0)

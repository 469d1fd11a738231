import numpy as np
import pytest

NAMES = ["Fp1", "Fp2", "F3", "Fz", "F4", "T7", "C3", "Cz", "C4", "T8", "P3", "Pz", "P4", "O1", "O2"]


@pytest.fixture
def names():
    return list(NAMES)


@pytest.fixture
def eeg():
    """40 s of simulated signal at 128 Hz, in microvolts: brown noise that the channels share."""
    rng = np.random.default_rng(0)
    spectra = np.fft.rfft(rng.normal(size=(len(NAMES) + 1, 40 * 128)))
    waves = np.fft.irfft(spectra / (2 + np.fft.rfftfreq(40 * 128, 1 / 128)))
    mixed = waves[0] + 0.5 * waves[1:]
    return 15 * mixed / mixed.std()

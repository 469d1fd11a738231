import numpy as np
import pytest
import pywt
from numpy.testing import assert_allclose

from sklearn_eegdyn import UndefinedFeatureWarning
from sklearn_eegdyn.measures import wavelet_energy

LOWS = 2.0 ** np.arange(1, 6)


def sines(hertz, sfreq):
    return np.sqrt(2) * np.sin(2 * np.pi * np.outer(hertz, np.arange(20 * sfreq)) / sfreq)


@pytest.mark.parametrize("wavelet", ["cmor1.5-1.0", "db4", "sym8"])
@pytest.mark.parametrize("sfreq", [128, 256, 500])
def test_a_sine_lands_in_its_own_band(wavelet, sfreq):
    energies = wavelet_energy(sines(1.41 * LOWS, sfreq), sfreq=sfreq, wavelet=wavelet)
    assert (np.diag(energies) > 0.8).all()
    assert_allclose(energies[1:-1].sum(axis=1), 1, atol=0.02)


def test_morlet_bands_leave_no_gap_and_meet_at_their_edges():
    hertz = np.geomspace(3, 40, 25)
    assert_allclose(wavelet_energy(sines(hertz, 256), sfreq=256).sum(axis=1), 1, atol=0.02)
    assert_allclose(wavelet_energy(sines([8], 256), sfreq=256)[0, 1:3], 0.5, atol=0.06)


def test_morlet_energies_are_those_of_the_continuous_transform():
    x = np.random.default_rng(0).normal(size=500)
    scales = 128 / np.outer([8, 16], 2 ** ((np.arange(4) + 0.5) / 4)).ravel()
    coefficients, _ = pywt.cwt(np.pad(x - x.mean(), 100), scales, "cmor1.5-1.0")
    energies = (np.abs(coefficients) ** 2).sum(axis=1) / scales
    # pywt.cwt averages the wavelet over each sample, which lowers its gain at small scales.
    energies /= np.sinc(1 / scales) ** 2
    ratios = wavelet_energy(x, sfreq=128)[2:4] / energies.reshape(2, 4).sum(axis=1)
    assert ratios[0] == pytest.approx(ratios[1], rel=0.01)


@pytest.mark.parametrize(("sfreq", "level"), [(128, 5), (256, 6)])
def test_discrete_energies_are_those_of_wavedec(sfreq, level):
    x = np.random.default_rng(0).normal(size=(3, 1024))
    details = pywt.wavedec(x, "db4", mode="periodization", level=level)[1:6]
    expected = np.transpose([(detail**2).sum(axis=1) / 1024 for detail in details])
    assert_allclose(wavelet_energy(x + 4000, sfreq=sfreq, wavelet="db4"), expected, rtol=1e-9)


def test_an_empty_or_unresolved_band_is_not_rounding_noise():
    fastest = 0.1 * (-1.0) ** np.arange(256) + 0.3
    assert_allclose(wavelet_energy(fastest, sfreq=128, wavelet="db4"), [0, 0, 0, 0, 0.01])
    with pytest.warns(UndefinedFeatureWarning, match="4 of 5 .* no power"):
        wavelet_energy(fastest, sfreq=128, wavelet="db4", log=True)
    with pytest.warns(UndefinedFeatureWarning, match="1 of 5 .* too short"):
        wavelet_energy(fastest[:40], sfreq=128)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"sfreq": 64}, "32-64 Hz lies above the Nyquist frequency of 32 Hz"),
        ({"n_bands": 6, "wavelet": "db4"}, "64-128 Hz lies above the Nyquist"),
        ({"wavelet": "morlet"}, "such as 'cmor1.5-1.0'"),
        ({"wavelet": "cmor0-1"}, "complex Morlet"),
        ({"lowest": 0}, "lowest must be a positive number"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(ValueError, match=message):
        wavelet_energy(np.arange(256), **{"sfreq": 128, **settings})

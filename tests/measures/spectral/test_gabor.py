import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import convolve

from sklearn_eegdyn import UndefinedFeatureWarning
from sklearn_eegdyn.measures import gabor_bank, gabor_features, gabor_transform

CENTRES = [2, 4, 8, 16, 32]


@pytest.fixture
def x():
    return np.random.default_rng(0).normal(size=321)


def forty_convolutions(x, mode="same", **bank):
    return np.array([[convolve(x, k, mode) for k in scale] for scale in gabor_bank(128, **bank)])


def test_the_literal_bank_is_the_printed_equation():
    kernels = gabor_bank(128, bank="literal")
    time = (np.arange(kernels.shape[2]) - kernels.shape[2] // 2) / 128
    alpha = 2 * np.pi / 3 / np.sqrt(np.log(2))
    for t0, d in np.ndindex(5, 8):
        t, phase = time - t0 / 128, 2 * np.pi * 2 * (time - t0 / 128) + np.pi * d / 8
        printed = np.exp(-(alpha**2) * t**2) * (np.cos(phase) + 1j * np.sin(phase))
        assert_allclose(kernels[t0, d], printed * alpha / np.sqrt(np.pi) / 128, rtol=1e-7)


def test_the_literal_bank_is_one_filter_forty_times(x):
    energies = gabor_features(x, sfreq=128, bank="literal", sum_over="none", output="energy")
    assert_allclose(energies, np.full(40, energies[0]), rtol=1e-6)


@pytest.mark.parametrize("bandwidth", [0.5, 1.0])
def test_the_gain_is_one_at_the_centre_and_a_half_at_the_edges(bandwidth):
    ratio = 2**bandwidth
    for centre, (kernel, *_) in zip(CENTRES, gabor_bank(512, bandwidth=bandwidth), strict=True):
        hertz = centre * np.array([2 / (1 + ratio), 1, 2 * ratio / (1 + ratio)])
        gains = np.exp(-2j * np.pi * np.outer(hertz, np.arange(len(kernel))) / 512) @ kernel
        assert_allclose(np.abs(gains), [0.5, 1, 0.5], rtol=1e-6)


@pytest.mark.parametrize("bank", ["octave", "literal"])
@pytest.mark.parametrize("n_times", [1, 50, 321])
def test_one_convolution_equals_the_sum_of_forty(x, bank, n_times):
    x = x[:n_times]
    each = forty_convolutions(x, bank=bank)
    sums = {"both": each.sum(axis=(0, 1)), "directions": each.sum(axis=1), "none": each}
    for sum_over, expected in sums.items():
        found = gabor_transform(x, sfreq=128, sum_over=sum_over, bank=bank)
        assert_allclose(found, expected.reshape(-1, n_times), atol=1e-12)


def test_features_are_the_spectrum_and_the_energy_of_the_magnitude(x):
    centred = x - x.mean()
    magnitude = np.abs(forty_convolutions(centred).sum(axis=1))
    spectrum = gabor_features(x + 4000, sfreq=128, sum_over="directions")
    assert_allclose(spectrum, np.abs(np.fft.rfft(magnitude)).ravel() / 321, atol=1e-11)
    energy = (np.abs(forty_convolutions(centred, "full").sum(axis=(0, 1))) ** 2).sum() / 321
    assert_allclose(gabor_features(x, sfreq=128, output="energy", log=True), [np.log(energy)])


@pytest.mark.parametrize("sfreq", [128, 250])
def test_a_sine_lands_in_its_own_scale(sfreq):
    sines = 2 * np.sin(2 * np.pi * np.outer(CENTRES, np.arange(30 * sfreq)) / sfreq)
    energies = gabor_features(sines, sfreq=sfreq, sum_over="none", output="energy")[:, ::8]
    assert_allclose(energies, np.eye(5), atol=0.05)


def test_the_spectrum_shows_the_rate_at_which_the_amplitude_swells():
    time = np.arange(640) / 128
    x = (1 + 0.5 * np.sin(2 * np.pi * 1.6 * time)) * np.sin(2 * np.pi * 16 * time)
    assert (1 + gabor_features(x, sfreq=128)[1:].argmax()) / 5 == 1.6


def test_a_scale_slower_than_the_signal_is_long_is_undefined(x):
    with pytest.warns(UndefinedFeatureWarning, match="too short"):
        energies = gabor_features(x[:40], sfreq=128, sum_over="directions", output="energy")
    assert np.isnan(energies).tolist() == [True, False, False, False, False]


def test_a_scale_past_nyquist_is_refused():
    with pytest.raises(ValueError, match="32 Hz is not below the Nyquist frequency of 32 Hz"):
        gabor_bank(64)
    assert gabor_bank(64, n_scales=4, n_directions=3).shape[:2] == (4, 3)

"""The measures that need no pairs, against other libraries and closed forms."""

import antropy
import nolds
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import welch
from scipy.stats import entropy

from sklearn_eegdyn import measures

NOISE = np.random.default_rng(0).normal(size=20_000)


@pytest.mark.parametrize(("dimension", "delay"), [(2, 1), (3, 1), (4, 3), (5, 1), (8, 2)])
def test_permutation_entropy(signal, dimension, delay):
    found = measures.permutation_entropy(signal, dimension=dimension, delay=delay)
    assert_allclose(found, antropy.perm_entropy(signal, dimension, delay, normalize=True), 1e-12)


@pytest.mark.parametrize(("dimension", "delay"), [(3, 1), (6, 2)])
def test_weighted_permutation_entropy(signal, dimension, delay):
    import ordpy

    x = signal[::2]
    found = measures.permutation_entropy(x, dimension=dimension, delay=delay, weighted=True)
    assert_allclose(found, ordpy.weighted_permutation_entropy(x, dimension, taux=delay), 1e-10)


@pytest.mark.parametrize(("dimension", "delay", "classes"), [(2, 1, 6), (1, 1, 3), (4, 2, 5)])
def test_dispersion_entropy(signal, dimension, delay, classes):
    from EntropyHub import DispEn

    x = signal[:400]
    found = measures.dispersion_entropy(x, dimension=dimension, delay=delay, classes=classes)
    assert_allclose(found, DispEn(x, dimension, delay, classes, Norm=True)[0], 1e-10)


def test_spectral_entropy(signal):
    expected = antropy.spectral_entropy(signal, 200, "welch", normalize=True)
    assert_allclose(measures.spectral_entropy(signal, 200), expected, 1e-10)
    frequencies, power = welch(signal, 200, nperseg=301)
    power = power[(frequencies >= 1) & (frequencies < 40)]
    found = measures.spectral_entropy(signal, 200, segment=1.505, band=(1, 40))
    assert_allclose(found, entropy(power, base=power.size), 1e-10)


@pytest.mark.parametrize("offset", [0, 1e5])
def test_svd_entropy(signal, offset):
    x = signal + offset * signal.std()
    assert_allclose(measures.svd_entropy(x), antropy.svd_entropy(x, normalize=True), 1e-8)
    found = measures.svd_entropy(x, dimension=7, delay=2, center=True)
    assert_allclose(found, antropy.svd_entropy(x - x.mean(), 7, 2, normalize=True), 1e-8)


def test_lempel_ziv(signal):
    expected = antropy.lziv_complexity(signal > np.median(signal), normalize=True)
    assert_allclose(measures.lempel_ziv_complexity(signal), expected, 1e-12)


def test_lempel_ziv_on_short_and_repetitive_sequences():
    rng = np.random.default_rng(0)
    for _ in range(500):
        motif = rng.random(rng.integers(1, 12)) < 0.4
        bits = np.resize(motif, rng.integers(4, 200))
        bits ^= rng.random(bits.size) < rng.choice([0, 0.02, 0.3])
        if 0 < bits.mean() <= 0.5:
            expected = antropy.lziv_complexity(bits, normalize=True)
            assert_allclose(measures.lempel_ziv_complexity(bits), expected, 1e-12)


def test_hjorth_katz_and_petrosian(signal):
    assert_allclose(measures.hjorth_parameters(signal), antropy.hjorth_params(signal), 1e-12)
    assert_allclose(measures.katz_dimension(signal), antropy.katz_fd(signal), 1e-12)
    # antropy takes a step from 0.0 to -0.0 for a fall.
    assert_allclose(measures.petrosian_dimension(signal), antropy.petrosian_fd(signal + 0.0), 1e-12)


def test_dfa(signal):
    assert_allclose(measures.dfa_exponent(signal), antropy.detrended_fluctuation(signal), 1e-7)
    for order in (1, 3):
        expected = nolds.dfa(signal, [31, 64, 200], overlap=False, order=order, fit_exp="poly")
        found = measures.dfa_exponent(signal, scales=[200, 31, 64], order=order)
        assert_allclose(found, expected, 1e-9)


@pytest.mark.parametrize("corrected", [True, False])
@pytest.mark.parametrize("scales", [None, [120, 340, 341, 700]])
def test_hurst(signal, scales, corrected):
    # nolds keeps a flat window whose mean rounds; whole numbers have none such.
    x = np.round(1000 * signal / signal.std())
    expected = nolds.hurst_rs(x, scales, fit="poly", corrected=corrected)
    assert_allclose(measures.hurst_exponent(x, scales=scales, corrected=corrected), expected, 1e-10)


@pytest.mark.parametrize("order", [1, 2])
def test_multifractal_dfa(signal, order):
    from MFDFA import MFDFA, singspect

    # Up to the first flat stretch, in which the reference would take the logarithm of rounding.
    flat = np.ptp(measures.delay_embedding(signal, dimension=10), axis=1) == 0
    x = signal[: flat.argmax()] if flat.any() else signal
    q, scales = np.array([-4.0, -2, 2, 4]), np.array([16, 25, 70, 201])
    curves = MFDFA(x, scales, order, q)
    found = measures.multifractal_dfa(x, q=q, scales=scales, order=order)
    assert_allclose(found.exponents, singspect.hurst_exponents(*curves, q, [None, None])[1], 1e-8)
    strengths = singspect.singularity_spectrum(*curves, q, [None, None])[0]
    assert_allclose(found.width, np.ptp(strengths), 1e-7)


def test_binomial_cascade_has_its_known_exponents():
    ones = np.bitwise_count(np.arange(2**14)).astype(int)
    q, a = np.array([-4.0, -1, 1e-6, 2, 4]), 0.75
    expected = (1 - np.log2(a**q + (1 - a) ** q)) / q
    cascade = a**ones * (1 - a) ** (14 - ones)
    found = measures.multifractal_dfa(cascade, q=q.round(), scales=2 ** np.arange(8, 13))
    assert_allclose(found.exponents, expected, atol=0.02)


def test_white_noise_and_its_running_sum():
    for measure in (measures.permutation_entropy, measures.dispersion_entropy):
        assert measure(NOISE) == pytest.approx(1, abs=0.001)
    assert measures.lempel_ziv_complexity(NOISE) == pytest.approx(1, abs=0.04)
    assert measures.hurst_exponent(NOISE) == pytest.approx(0.5, abs=0.05)
    assert_allclose(measures.dfa_exponent([NOISE, NOISE.cumsum()]), [0.5, 1.5], atol=0.05)
    assert_allclose(measures.hjorth_parameters(NOISE), np.sqrt([2, 1.5]), atol=0.02)

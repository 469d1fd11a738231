"""Each measure against a reference library, a published value or a closed form."""

import antropy
import EntropyHub
import nolds
import numpy as np
import pytest
from numpy.testing import assert_allclose
from pyunicorn.timeseries import RecurrencePlot
from scipy import signal as scipy_signal
from scipy import stats
from scipy.spatial import KDTree
from scipy.special import erf

from sklearn_eegdyn import measures
from tests.measures import plain

RADII = np.geomspace(0.1, 0.5, 10)


def noise(n):
    return np.random.default_rng(1).normal(size=n)


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_sample_entropy_is_that_of_nolds_and_antropy(signal, dimension):
    ours = measures.sample_entropy(signal, dimension=dimension)
    assert_allclose(ours, nolds.sampen(signal, dimension, 0.2 * signal.std()), rtol=1e-12)
    assert_allclose(ours, antropy.sample_entropy(signal.copy(), dimension), rtol=1e-12)


@pytest.mark.parametrize("dimension", [2, 3])
def test_approximate_entropy_is_that_of_antropy(signal, dimension):
    ours = measures.approximate_entropy(signal, dimension=dimension)
    assert_allclose(ours, antropy.app_entropy(signal.copy(), dimension), rtol=1e-12)


def test_multiscale_entropy_is_that_of_entropyhub(signal):
    x = signal[:600]
    method = EntropyHub.MSobject("SampEn", m=2, r=0.2 * x.std())
    expected = EntropyHub.MSEn(x, method, Scales=3)[0]
    assert_allclose(measures.multiscale_entropy(x, scales=3), expected, rtol=1e-12)
    expected = EntropyHub.cMSEn(x, method, Scales=3, Refined=True)[0]
    assert_allclose(measures.multiscale_entropy(x, scales=3, refined=True), expected, rtol=1e-12)


@pytest.mark.parametrize("power", [1, 2])
def test_fuzzy_entropy_is_that_of_entropyhub(signal, power):
    x = signal[:400]
    # Its similarity is exp(-d ** n / r), so its r is ours to the power n.
    expected = EntropyHub.FuzzEn(x, m=2, r=((0.2 * x.std()) ** power, power))[0][-1]
    assert_allclose(measures.fuzzy_entropy(x, power=power), expected, rtol=1e-10)


def test_sample_entropy_of_white_noise():
    assert measures.sample_entropy(noise(40_000)) == pytest.approx(-np.log(erf(0.1)), abs=0.01)


@pytest.mark.parametrize(("dimension", "delay"), [(3, 1), (2, 5)])
def test_correlation_sum_counts_as_a_kd_tree(signal, dimension, delay):
    tree = KDTree(plain.embed(signal, dimension, delay))
    expected = (tree.count_neighbors(tree, RADII * signal.std()) - tree.n) / (tree.n**2 - tree.n)
    ours = measures.correlation_sum(signal, dimension=dimension, delay=delay)
    assert_allclose(ours, expected, rtol=1e-14)


def test_correlation_dimension_is_that_of_nolds_without_self_pairs(signal):
    _, (log_r, log_c, _) = nolds.corr_dim(
        signal, 3, rvals=RADII * signal.std(), fit="poly", debug_data=True
    )
    sums = np.exp(log_c) - 1 / (len(signal) - 3)
    expected = np.polyfit(log_r, np.log(sums), 1)[0]
    assert_allclose(measures.correlation_dimension(signal), expected, rtol=1e-9)


def test_correlation_dimension_of_known_systems(henon, lorenz):
    assert measures.correlation_dimension(henon, dimension=2) == pytest.approx(1.22, abs=0.04)
    scaling = np.geomspace(0.05, 0.2, 10)
    of_lorenz = measures.correlation_dimension(
        lorenz, dimension=5, delay=3, radii=scaling, theiler=20
    )
    assert of_lorenz == pytest.approx(2.07, abs=0.07)
    assert measures.correlation_dimension(noise(8064)) == pytest.approx(2.98, abs=0.03)


def test_lyapunov_exponent_is_that_of_nolds(signal):
    expected = nolds.lyap_r(signal, emb_dim=3, lag=1, min_tsep=10, trajectory_len=20, fit="poly")
    assert_allclose(measures.lyapunov_exponent(signal), expected, rtol=1e-9)


def test_lyapunov_exponent_of_known_systems(logistic, henon):
    of_logistic = measures.lyapunov_exponent(logistic, dimension=1, horizon=6)
    assert of_logistic == pytest.approx(np.log(2), abs=0.01)
    of_henon = measures.lyapunov_exponent(henon, dimension=2, horizon=10)
    assert of_henon == pytest.approx(0.419, abs=0.02)


def test_recurrence_is_that_of_pyunicorn(signal):
    # It computes in float32, so both get samples that float32 holds exactly.
    x = np.round(signal / signal.std() * 256) / 256
    plot = RecurrencePlot(
        x, dim=3, tau=2, metric="euclidean", threshold=0.5 * x.std(), silence_level=2
    )
    expected = [
        plot.recurrence_rate(),
        plot.determinism(2),
        plot.average_diaglength(2),
        plot.diag_entropy(2),
    ]
    assert_allclose(measures.recurrence_measures(x, delay=2), expected, rtol=1e-6)
    expected = [
        plot.laminarity(2),
        plot.trapping_time(2),
        plot.max_diaglength(),
        plot.max_vertlength(),
    ]
    assert_allclose(measures.line_measures(x, delay=2), expected, rtol=1e-6)


def test_recurrence_of_the_pyrqa_manual():
    x = np.array([0.1, 0.5, 1.3, 0.7, 0.8, 1.4, 1.6, 1.2, 0.4, 1.1, 0.8, 0.2, 1.3])
    ours = measures.recurrence_measures(x, dimension=2, delay=2, radius=0.65 / x.std())
    assert_allclose(ours, [0.371901, 0.411765, 2.333333, 0.636514], atol=5e-7)


@pytest.mark.parametrize("k_max", [2, 10, 33])
def test_higuchi_is_that_of_antropy(signal, k_max):
    # antropy adds 1e-9 to the denominator of its slope.
    expected = antropy.higuchi_fd(signal.copy(), k_max)
    assert_allclose(measures.higuchi_dimension(signal, k_max=k_max), expected, rtol=1e-8)


def test_higuchi_of_noise_and_brownian_motion():
    assert measures.higuchi_dimension(noise(20_000)) == pytest.approx(2, abs=0.01)
    assert measures.higuchi_dimension(noise(20_000).cumsum()) == pytest.approx(1.5, abs=0.02)


def test_shannon_and_differential_entropy(signal):
    expected = stats.entropy(np.histogram(signal, 16)[0], base=2)
    assert_allclose(measures.shannon_entropy(signal), expected, rtol=1e-12)
    expected = stats.norm(scale=signal.std()).entropy()
    assert_allclose(measures.differential_entropy(signal), expected, rtol=1e-12)


@pytest.mark.parametrize("sfreq", [128, 100.5, 1000])
def test_band_power_sums_the_welch_density(signal, sfreq):
    f, density = scipy_signal.welch(signal, sfreq, nperseg=min(round(2 * sfreq), len(signal)))
    edges = [(1, 4), (4, 8), (8, 13), (13, 30), (30, 45)]
    expected = np.array([density[(f >= a) & (f < b)].sum() * f[1] for a, b in edges])
    assert_allclose(measures.band_power(signal, sfreq=sfreq), expected, rtol=1e-9)
    relative = measures.band_power(signal, sfreq=sfreq, relative=True, log=True)
    assert_allclose(relative, np.log(expected / expected.sum()), rtol=1e-9)


@pytest.mark.parametrize("period", [16, 24, 41.3, 64, 100])
@pytest.mark.parametrize("level", [0.1, 0.3])
def test_delay_is_a_quarter_period_of_a_noisy_sine(period, level):
    x = np.sin(2 * np.pi * np.arange(5000) / period) + level * noise((15, 5000))
    assert abs(np.median(measures.estimate_delay(x)) - period / 4) <= 1


def test_delay_without_a_minimum():
    assert measures.estimate_delay(np.arange(2000), max_delay=30) == 30
    # The information of an AR(1) process is -ln(1 - a^2k) / 2: 1/e of its first value near k = 4.
    x = scipy_signal.lfilter([1], [1, -0.8], noise(50_000))
    assert measures.estimate_delay(x, max_delay=8) in (3, 4)


def test_dimension_of_known_systems(henon, lorenz, logistic):
    assert measures.estimate_dimension(logistic, delay=1) == 1
    assert measures.estimate_dimension(henon, delay=1) == 2
    assert measures.estimate_dimension(lorenz, delay=measures.estimate_delay(lorenz)) == 3

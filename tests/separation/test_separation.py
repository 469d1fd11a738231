"""Mixtures with a known answer, and the parts against plain or reference versions."""

import inspect

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter

from sklearn_eegdyn.separation import _combi, amari_error, combi, efica, infomax, jade, sobi, wasobi
from sklearn_eegdyn.separation._diagonalise import jacobi, wedge
from sklearn_eegdyn.separation._efica import _leave_saddles
from sklearn_eegdyn.separation._statistics import cumulant_matrices, lagged_covariances
from sklearn_eegdyn.separation._whitening import Unmixed, whiten

try:
    from pyriemann.geometry.ajd import rjd, uwedge
except ImportError:
    from pyriemann.utils.ajd import rjd, uwedge

METHODS = [sobi, jade, infomax, efica, wasobi, combi]
every_method = pytest.mark.parametrize("method", METHODS)
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def coloured(rng, n, n_times=4000):
    poles = np.linspace(0.4, 2.6, n)
    return [lfilter([1], [1, -1.6 * np.cos(w), 0.64], rng.normal(size=n_times)) for w in poles]


def white(rng, n, n_times=4000):
    return [rng.laplace(size=n_times) if k % 2 else rng.uniform(-1, 1, n_times) for k in range(n)]


def both(rng, n):
    return coloured(rng, n // 2) + white(rng, n // 2)


def waves(n_times=1500):
    """Sources that are neither white nor Gaussian, which every method can separate."""
    time = np.arange(n_times)
    return [np.sin(time / 3), time % 23, np.sign(np.sin(time / 1.1))]


def mix(sources, rng, n_channels=None):
    sources = np.array(sources, dtype=float)
    mixing = rng.normal(size=(n_channels or len(sources), len(sources)))
    return mixing @ (sources / sources.std(axis=1, keepdims=True)), mixing


def error(method, kind, seed):
    rng = np.random.default_rng(seed)
    X, mixing = mix(kind(rng, 6), rng)
    return amari_error(method(X, random_state=seed).unmixing, mixing)


def test_amari_error_by_hand():
    assert amari_error([[1, 0.2], [0.1, 2]], np.eye(2)) == pytest.approx(0.45 / 4)
    with pytest.raises(ValueError, match="n_sources"):
        amari_error(np.ones((2, 3)), np.ones((2, 3)))


def test_one_signature():
    assert len({inspect.signature(method) for method in METHODS}) == 1


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("kind", "able", "unable"),
    [
        (coloured, [sobi, wasobi, combi], [jade, efica]),
        (white, [jade, infomax, efica, combi], [sobi, wasobi]),
    ],
)
def test_each_method_separates_its_own_kind(kind, able, unable, seed):
    assert max(error(method, kind, seed) for method in able) < 0.05
    assert min(error(method, kind, seed) for method in unable) > 0.15


@pytest.mark.parametrize("seed", range(4))
def test_combi_beats_both_halves_on_both_kinds(seed):
    halves = error(efica, both, seed), error(wasobi, both, seed)
    assert error(combi, both, seed) < min(0.05, *halves)


def test_the_refinements_beat_the_plain_methods():
    def mean_error(method, kind):
        return np.mean([error(method, kind, seed) for seed in range(5)])

    assert mean_error(wasobi, coloured) < mean_error(sobi, coloured)
    assert mean_error(efica, white) < 0.7 * mean_error(jade, white)


@pytest.mark.parametrize("method", [efica, wasobi])
def test_estimated_interference_is_what_repeated_trials_show(method):
    rng = np.random.default_rng(0)
    # Of unequal power, so that the sources come back in this order.
    mixing = np.diag([9.0, 3.0, 1.0])
    estimated, found = [], []
    for _ in range(150):
        if method is efica:
            sources = [rng.laplace(size=2000), rng.beta(2, 2, 2000), rng.standard_t(5, 2000)]
        else:
            sources = [lfilter([1], [1, -a], rng.normal(size=2000)) for a in (0.9, 0.3, -0.5)]
        sources = sources / np.std(sources, axis=1, keepdims=True)
        result = method(mixing @ sources, random_state=0)
        gain = (result.unmixing @ mixing) ** 2
        found.append(gain / np.diag(gain)[:, None] - np.eye(3))
        estimated.append(result.interference)
    # A mean of 150 squares has a standard error of 12 %.
    assert_allclose(np.mean(estimated, axis=0), np.mean(found, axis=0), rtol=0.35)


def test_fastica_is_turned_off_a_saddle():
    samples = np.array(white(np.random.default_rng(0), 4))[[1, 3]] / np.sqrt(2)
    halfway = np.array([[1, -1], [1, 1]]) / np.sqrt(2)
    assert amari_error(_leave_saddles(samples, halfway), np.eye(2)) < 1e-6
    assert _leave_saddles(samples, np.eye(2)) is None


def test_combi_ends_when_its_halves_tie(monkeypatch):
    def undecided(signals, start=None):
        return Unmixed(np.eye(len(signals)), np.diag(np.arange(len(signals))) + 1.0)

    monkeypatch.setattr(_combi, "solve_efica", undecided)
    monkeypatch.setattr(_combi, "solve_wasobi", undecided)
    X = np.random.default_rng(0).normal(size=(4, 200))
    assert_allclose(np.cov(combi(X).unmixing @ X, bias=True), np.eye(4), atol=1e-9)


@pytest.mark.parametrize("n_times", [2, 40, 412, 1000])
def test_lagged_covariances_are_the_plain_sums(n_times):
    x = np.random.default_rng(0).normal(size=(3, 2, n_times))
    lags = range(min(100, max(n_times // 3, 1)) + 1)
    sums = np.array([np.einsum("itn,jtn->ij", x[..., k:], x[..., : n_times - k]) for k in lags])
    expected = (sums + sums.swapaxes(1, 2)) / (4 * n_times)
    assert_allclose(lagged_covariances(x, 100), expected, atol=1e-12)


def test_cumulant_matrices_are_slices_of_the_tensor():
    signals = whiten(np.random.default_rng(0).laplace(size=(3, 1, 5000)), 3)[0]
    z, eye = signals[:, 0], np.eye(3)
    tensor = np.einsum("it,jt,kt,lt->ijkl", z, z, z, z) / 5000
    for pairing in ("ij,kl", "ik,jl", "il,jk"):
        tensor -= np.einsum(f"{pairing}->ijkl", eye, eye)
    expected = [tensor[i, j] * (1 if i == j else 2**0.5) for i in range(3) for j in range(i, 3)]
    assert_allclose(cumulant_matrices(signals), expected, atol=1e-10)


def test_diagonalisers_agree_with_pyriemann():
    rng = np.random.default_rng(0)
    matrices = lagged_covariances(whiten(mix(coloured(rng, 5), rng)[0][:, None], 5)[0], 10)
    assert amari_error(jacobi(matrices), rjd(matrices)[0]) < 1e-5
    assert amari_error(wedge(matrices, np.eye(5), 100), np.linalg.inv(uwedge(matrices)[0])) < 1e-4


@every_method
def test_lost_ranks_trials_and_units(method):
    X, mixing = mix(waves(), np.random.default_rng(0), n_channels=4)
    X, mixing = X - X.mean(axis=0), mixing - mixing.mean(axis=0)
    X, mixing = np.vstack([X, np.full(1500, 0.1)]), np.vstack([mixing, np.zeros(3)])
    trials = np.stack(np.split(X, 3, axis=1)) + np.arange(3)[:, None, None]
    before = trials.copy()
    result = method(trials, random_state=0)
    assert_array_equal(trials, before)
    assert amari_error(result.unmixing, mixing) < 0.05

    centred = np.hstack(trials - trials.mean(axis=2, keepdims=True))
    sources = result.unmixing @ centred
    assert_allclose(sources.std(axis=1), 1)
    assert_allclose(result.mixing @ sources, centred, atol=1e-9)
    assert np.all(np.diff(np.linalg.norm(result.mixing, axis=0)) <= 0)
    assert_allclose(method(1e-6 * trials, random_state=0).mixing * 1e6, result.mixing, atol=1e-4)


@every_method
def test_few_components_and_few_samples(method):
    X = np.random.default_rng(0).normal(size=(3, 17))
    assert method(X, n_components=1).mixing.shape == (3, 1)
    assert np.isfinite(method(X, random_state=np.random.RandomState(0)).unmixing).all()
    assert np.isfinite(method(X[:, :16].reshape(12, 2, 2), random_state=0).unmixing).all()


@every_method
@pytest.mark.parametrize(
    ("X", "message"),
    [
        (np.eye(8), "Too few samples to separate 8 sources"),
        (np.full((3, 100), 0.1), "Every channel is flat"),
        (np.ones(100), "shape"),
        (np.ones((2, 100), dtype=complex), "real numbers"),
        (np.array([np.ones(100), np.full(100, np.nan)]), "trial 0, channel 1"),
    ],
)
def test_bad_input(method, X, message):
    with pytest.raises(ValueError, match=message):
        method(X)

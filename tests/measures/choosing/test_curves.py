"""The curves from which parameters are chosen, against their definitions."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter
from scipy.spatial.distance import pdist, squareform

from sklearn_eegdyn import UndefinedFeatureWarning, measures

NOISE = np.random.default_rng(0).normal(size=6000)
X = lfilter([1], [1, -0.9], NOISE[:400])
CURVES = [
    measures.mutual_information_curve,
    partial(measures.false_neighbour_curve, delay=2),
    measures.correlation_slope_curve,
    measures.divergence_curve,
    partial(measures.divergence_curve, across_flow=True),
]

pytestmark = pytest.mark.filterwarnings("error")


def neighbours(points, theiler):
    times = np.arange(len(points))
    near_in_time = np.abs(times - times[:, None]) <= theiler
    return np.where(near_in_time, np.inf, squareform(pdist(points))).argmin(axis=1)


def test_mutual_information_is_just_below_that_of_a_gaussian():
    x = lfilter([1], [1, -0.8], NOISE)
    lags, information = measures.mutual_information_curve(x, max_delay=4)
    exact = -np.log(1 - 0.8 ** (2 * lags)) / 2
    assert lags.tolist() == [1, 2, 3, 4]
    assert ((0.8 * exact < information) & (information < 1.1 * exact)).all()


def test_false_neighbours_by_brute_force():
    x, expected = X / X.std(), []
    for m in (1, 2, 3):
        points = measures.delay_embedding(x, dimension=m + 1, delay=2)
        gaps = points - points[neighbours(points[:, :m], 2)]
        grows = np.abs(gaps[:, m]) > 10 * np.linalg.norm(gaps[:, :m], axis=1)
        expected.append(np.mean(grows | (np.linalg.norm(gaps, axis=1) > 2)))
    found = measures.false_neighbour_curve(X, delay=2, max_dimension=3)
    assert_array_equal(found, [[1, 2, 3], expected])


def test_noise_keeps_its_dimension_with_a_warning():
    with pytest.warns(UserWarning, match="no dimension up to 10 unfolds the signal"):
        found = measures.estimate_dimension(NOISE[:1000], delay=1, on_undefined="raise")
    assert found == 1 + measures.false_neighbour_curve(NOISE[:1000], delay=1).values.argmin()
    assert found == measures.estimate_dimension(NOISE[:1000], delay=1, on_undefined="ignore")
    with pytest.warns(UserWarning, match="1 of 2 signals") as caught:
        measures.estimate_dimension([NOISE[:500], np.sin(0.3 * np.arange(500))], delay=5)
    assert [warning.filename for warning in caught] == [__file__]


def test_correlation_slopes_by_brute_force():
    radii = np.array([1e-4, 0.2, 0.3, 0.7, 1])
    distances = pdist(measures.delay_embedding(X / X.std(), dimension=3))
    counts = (distances[:, None] <= radii[1:]).sum(axis=0)
    expected = np.log(counts[2:] / counts[:-2]) / np.log(radii[3:] / radii[1:-2])
    at, slopes = measures.correlation_slope_curve(X, radii=radii[::-1])
    assert_array_equal(at, radii[1:-1])
    assert_allclose(slopes, [np.nan, *expected])


def test_divergence_by_brute_force():
    points = measures.delay_embedding(X / X.std(), dimension=3, delay=2)
    velocity = measures.delay_embedding(np.gradient(X), dimension=3, delay=2)
    i = np.arange(len(points) - 5)[:, None] + np.arange(6)
    j = neighbours(points[:-5], 4)[:, None] + np.arange(6)
    gaps, flow = points[i] - points[j], velocity[i] + velocity[j]
    across = np.cross(gaps, flow / np.linalg.norm(flow, axis=-1, keepdims=True))
    options = {"delay": 2, "theiler": 4, "horizon": 6}
    for across_flow, parts in [(True, across), (False, gaps)]:
        curve = measures.divergence_curve(X, across_flow=across_flow, **options)
        assert_allclose(curve.values, np.log(np.linalg.norm(parts, axis=-1)).mean(axis=0))
    assert_allclose(np.polyfit(*curve, 1)[0], measures.lyapunov_exponent(X, **options))


@pytest.mark.parametrize("curve", CURVES)
def test_leading_axes_units_and_undefined_signals(curve):
    signals = NOISE[:1200].reshape(2, 3, -1)
    at, values = curve(signals)
    assert values.shape == (2, 3, at.size)
    for gain in (1e-6, 1e200):
        assert_allclose(curve(gain * signals[1, 2]).values, values[1, 2], 1e-9)
    for x, cause in [(np.ones(200), "flat"), (NOISE[:3], "too short")]:
        with pytest.warns(UndefinedFeatureWarning, match=cause):
            assert np.isnan(curve(x).values).all()


def test_bad_arguments():
    with pytest.raises(ValueError, match="three or more"):
        measures.correlation_slope_curve(X, radii=[0.1, 0.2, 0.2])
    with pytest.raises(ValueError, match="nothing lies across"):
        measures.divergence_curve(X, dimension=1, across_flow=True)

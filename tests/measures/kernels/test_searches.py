"""The sieves and the narrow counters leave every count exact."""

import os
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import KDTree

from sklearn_eegdyn import measures
from sklearn_eegdyn.measures._kernels import nearest_neighbours, sort_orders
from tests.measures import plain

NOISE = np.random.default_rng(0).normal(size=500)
BLURRED = {
    "jump": NOISE + 1e7 * (np.arange(500) > 250),
    "spike": np.r_[NOISE[:99], 1e9, NOISE[100:]],
    "near ties": np.round(2 * NOISE) + 1e-9 * NOISE[::-1],
}


@pytest.mark.parametrize("kind", BLURRED)
@pytest.mark.parametrize("shape", [{"dimension": 3, "delay": 1}, {"dimension": 2, "delay": 3}])
def test_distances_that_single_precision_cannot_tell_from_the_radius(kind, shape):
    x = BLURRED[kind]
    radius = 1 / x.std()
    for ours, definition, arguments in [
        (measures.correlation_sum, plain.correlation_sum, {"radii": radius * np.sqrt([1, 2, 3])}),
        (measures.recurrence_measures, plain.recurrence, {"radius": radius}),
        (measures.line_measures, plain.line_measures, {"radius": radius}),
    ]:
        arguments = {**shape, "theiler": 0, **arguments}
        assert_allclose(ours(x, **arguments), definition(x, **arguments), rtol=1e-12)


@pytest.mark.parametrize("height", [1e6, 1e9, 3e10, 1e12])
def test_the_neighbour_is_the_earliest_of_those_at_no_distance_to_speak_of(height):
    x = np.r_[NOISE, height]
    apart = plain.distances(x[:-1], 2, 1) + np.diag(np.full(499, np.inf))
    expected = np.maximum(apart, 1e-11 * x.std()).argmin(axis=1)
    assert_array_equal(nearest_neighbours(x, x.argsort(), 499, (2, 1), 0, x.std()), expected)


@pytest.mark.parametrize("theiler", [0, 7])
def test_neighbours_in_flat_stretches(theiler):
    x = NOISE.copy()
    x[:60], x[100:250], x[300:309], x[400:] = 0.5, 0, 0, 0
    times = np.arange(496)
    apart = np.where(abs(times[:, None] - times) > theiler, plain.distances(x, 3, 2), np.inf)
    found = nearest_neighbours(x, x.argsort(), 496, (3, 2), theiler, x.std())
    assert_array_equal(found, apart.argmin(axis=1))


@pytest.mark.parametrize("spread", [1, 300, 1e5])
def test_the_order_of_samples_that_differ_in_their_last_bits(spread):
    signals = np.array([np.r_[0, 1 + 2.0**-52 * np.round(spread * NOISE)], np.r_[NOISE, 0]] * 2)
    orders = sort_orders(signals, signals.min(axis=1))
    assert_array_equal(np.sort(orders), [np.arange(501)] * 4)
    assert_array_equal(np.take_along_axis(signals, orders, 1), np.sort(signals))


@pytest.mark.parametrize("n_times", [2**16 - 1, 2**16 + 40])
def test_ranks_and_counts_at_the_end_of_sixteen_bits(n_times):
    # Templates of whole numbers match if they are equal, so they can be counted by kind. Most are
    # zeros, whose run of ranks passes the sign bit.
    x = np.random.default_rng(0).choice(3, n_times, p=[0.9, 0.05, 0.05])
    short, long = (np.bincount(plain.embed(x, m, 1) @ 3 ** np.arange(m)) for m in (2, 3))
    phi_short, phi_long = (c[c > 0] @ np.log(c[c > 0] / c.sum()) / c.sum() for c in (short, long))
    assert_allclose(measures.approximate_entropy(x), phi_short - phi_long, rtol=1e-10)
    short[x[-2] + 3 * x[-1]] -= 1
    assert measures.sample_entropy(x) == np.log(short @ (short - 1) / (long @ (long - 1)))


def test_pairs_of_a_signal_longer_than_sixteen_bits():
    x = np.random.default_rng(0).normal(size=70_000)
    tree = KDTree(plain.embed(x, 3, 1))
    n_pairs = len(tree.query_pairs(0.05 * x.std(), output_type="ndarray"))
    assert measures.correlation_sum(x, radii=[0.05]) == n_pairs / (tree.n * (tree.n - 1) // 2)
    nearest = nearest_neighbours(x, x.argsort(), tree.n, (3, 1), 0, x.std())
    assert_array_equal(nearest, tree.query(tree.data, 2)[1][:, 1])


def test_a_processor_without_wide_vectors_counts_the_same():
    names = ["CD", "LLE", "SpEn", "DET", "ENT", "TT", "FuEn"]
    code = (
        "import numpy as np; from sklearn_eegdyn.measures import nonlinear_measures;"
        "x = np.round(9 * np.random.default_rng(0).normal(size=500));"
        f"print(*nonlinear_measures(x, {names}).values())"
    )
    environment = {**os.environ, "NUMBA_CPU_NAME": "generic"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    expected = measures.nonlinear_measures(np.round(9 * NOISE), names)
    assert_allclose(np.array(printed.split(), float), list(expected.values()), rtol=1e-13)

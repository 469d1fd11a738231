import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import softmax
from sklearn.model_selection import LeaveOneOut, cross_val_predict
from sklearn.neighbors import KernelDensity, KNeighborsClassifier
from sklearn.preprocessing import normalize

from sklearn_eegdyn import PNNClassifier

pytestmark = pytest.mark.filterwarnings("error")


def blobs(n_samples=90, n_features=4, seed=0):
    rng = np.random.default_rng(seed)
    y = rng.choice(3, n_samples, p=[0.5, 0.3, 0.2])
    return rng.normal(size=(n_samples, n_features)) + y[:, None], y


@pytest.mark.parametrize("priors", ["empirical", "uniform"])
@pytest.mark.parametrize("sigma", [0.5, 3.0])
def test_it_equals_a_kernel_density_for_each_class(priors, sigma):
    (X, y), (new, _) = blobs(), blobs(seed=1)
    densities = [KernelDensity(bandwidth=sigma, leaf_size=99).fit(X[y == c]) for c in range(3)]
    logs = np.transpose([density.score_samples(new) for density in densities])
    logs += np.log(np.bincount(y)) * (priors == "empirical")
    found = PNNClassifier(sigma, priors=priors).fit(X, y).predict_proba(new)
    assert_allclose(found, softmax(logs, axis=1), rtol=1e-10)


def test_the_dot_kernel_is_the_papers_also_for_vectors_of_zeros():
    (X, y), (new, _) = blobs(), blobs(seed=1)
    X[0] = new[0] = 0
    sums = np.exp((normalize(new) @ normalize(X).T - 1) / 0.7**2) @ np.eye(3)[y]
    found = PNNClassifier(0.7, kernel="dot").fit(X, y).predict_proba(new)
    assert_allclose(found, normalize(sums, "l1"), rtol=1e-12)


@pytest.mark.parametrize("sigma", [1e-3, 1e-12, 1e-300])
def test_a_tiny_sigma_in_500_dimensions_is_the_nearest_neighbour(sigma):
    (X, y), new = blobs(n_features=500), np.random.default_rng(2).normal(0.5, 1, (40, 500))
    expected = KNeighborsClassifier(1).fit(X, y).predict_proba(new)
    found = PNNClassifier(sigma).fit(X + 1e8, y).predict_proba(new + 1e8)
    assert_array_equal(found, expected)


def test_a_huge_sigma_or_distance_leaves_probabilities():
    X, y = blobs()
    assert_allclose(PNNClassifier(1e300).fit(X, y).predict_proba(X[:1])[0], np.bincount(y) / 90)
    assert_allclose(PNNClassifier().fit(X, y).predict_proba(1e200 * X).sum(axis=1), 1)


@pytest.mark.parametrize("priors", ["empirical", "uniform"])
def test_the_automatic_sigma_is_best_by_leave_one_out(priors):
    X, y = blobs(40, 2)
    weights = 1 / np.bincount(y)[y] if priors == "uniform" else np.ones(40)

    def brier(sigma):
        model = PNNClassifier(sigma, priors=priors)
        guesses = cross_val_predict(model, X, y, cv=LeaveOneOut(), method="predict_proba")
        return weights @ ((guesses - np.eye(3)[y]) ** 2).sum(axis=1)

    sigma = PNNClassifier(priors=priors).fit(X, y).sigma_
    assert brier(sigma) < min(brier(sigma * 2**0.5), brier(sigma / 2**0.5))
    assert PNNClassifier(priors=priors).fit(1e-6 * X, y).sigma_ == pytest.approx(1e-6 * sigma)


@pytest.mark.parametrize(
    ("X", "y", "expected"),
    [([[1]], [0], [1]), ([[1], [1]], [0, 1], [0.5, 0.5]), ([[0], [2]], [0, 1], [0.5, 0.5])],
)
def test_the_automatic_sigma_survives_the_smallest_data(X, y, expected):
    assert_allclose(PNNClassifier().fit(X, y).predict_proba([[1]]), [expected])


@pytest.mark.parametrize("kernel", ["gaussian", "dot"])
def test_adding_rows_equals_one_fit(kernel):
    X, y = blobs()
    y = np.array(["a", "long", "longest"])[y]
    pnn = PNNClassifier(kernel=kernel)
    for label in ("long", "a", "longest"):
        pnn.partial_fit(X[y == label], y[y == label])
    whole = PNNClassifier(kernel=kernel).fit(X, y)
    assert_array_equal(pnn.classes_, whole.classes_)
    assert_array_equal(pnn.predict_proba(X), whole.predict_proba(X))


def test_a_declared_class_without_rows_has_no_probability():
    pnn = PNNClassifier(priors="uniform").partial_fit([[0], [2]], [0, 2], classes=[0, 1, 2])
    assert_array_equal(pnn.predict_proba([[1]]), [[0.5, 0, 0.5]])
    with pytest.raises(ValueError, match="not among the classes"):
        pnn.partial_fit([[0]], [3], classes=[0, 1, 2])


def test_chunks_bound_the_memory_and_change_no_row():
    (X, y), (new, _) = blobs(4000), blobs(4000, seed=1)
    pnn = PNNClassifier(0.5).fit(X, y)
    tracemalloc.start()
    try:
        together = pnn.predict_proba(new)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 4000 * 4000 * 8 / 4
    assert_array_equal(together[::199], [pnn.predict_proba(row[None])[0] for row in new[::199]])


@pytest.mark.parametrize("settings", [{"sigma": 0}, {"kernel": "rbf"}, {"priors": [0.5, 0.5]}])
def test_bad_settings(settings):
    with pytest.raises(ValueError, match=f"{next(iter(settings))}.* must be"):
        PNNClassifier(**settings).fit(*blobs())

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from sklearn_eegdyn import AnovaCorrSelector

Y = np.repeat(["a", "b", "c"], [30, 40, 50])
SHIFT = np.unique(Y, return_inverse=True)[1][:, None]


def noise(n_features):
    return np.random.default_rng(0).normal(size=(len(Y), n_features))


def test_statistics_are_those_of_scipy():
    X = noise(4) + SHIFT * [0, 0.2, 0.5, 1]
    X[:, 0] = np.exp(2 * X[:, 0])
    groups = [X[label == Y] for label in "abc"]
    selector = AnovaCorrSelector().fit(X * 1e-12 + [0, 0, 0, 1e-8], Y)
    assert_allclose([selector.scores_, selector.pvalues_], stats.f_oneway(*groups), rtol=1e-8)
    residuals = stats.zscore(np.vstack([g - g.mean(axis=0) for g in groups]))
    expected = [stats.kstest(column, "norm").pvalue for column in residuals.T]
    assert_allclose(selector.normality_pvalues_, expected, rtol=1e-8)


def test_ranks_thresholds_and_drops_copies():
    X = noise(6) + SHIFT * [0, 1, 3, 0.6, 0, 0]
    X[:, 4] = -X[:, 2] + 0.4 * X[:, 4]
    X[:, 5] = 0.1
    assert list(AnovaCorrSelector(alpha=0.001).fit(X, Y).selected_) == [2, 1, 3]
    assert list(AnovaCorrSelector(k=2).fit(X, Y).get_support(indices=True)) == [1, 2]
    assert list(AnovaCorrSelector(k=2, max_correlation=1).fit(X, Y).selected_) == [2, 4]


def test_a_perfect_feature_comes_first():
    assert AnovaCorrSelector().fit(np.hstack([noise(1) + SHIFT, 0.1 * SHIFT]), Y).selected_[0] == 1


def test_nothing_significant_keeps_the_best():
    with pytest.warns(UserWarning, match="best one is kept"):
        selector = AnovaCorrSelector(alpha=1e-9).fit(noise(5), Y)
    assert list(selector.selected_) == [selector.pvalues_.argmin()]

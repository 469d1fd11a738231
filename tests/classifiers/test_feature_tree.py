from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.feature_selection import SelectKBest
from sklearn.neighbors import KNeighborsClassifier, NearestNeighbors
from sklearn.pipeline import make_pipeline

from sklearn_eegdyn import FeatureTreeClassifier
from sklearn_eegdyn.selection import FeatureTree


def gated(seed, n_rows=300, n_features=53):
    """Feature 0 says whether feature 1 or feature 2 decides the label."""
    X = np.random.default_rng(seed).normal(size=(n_rows, n_features))
    return X, np.where(X[:, 0] > 0, X[:, 2], X[:, 1]) > 0


def plain_hits(X, y):
    neighbours = NearestNeighbors(n_neighbors=5).fit(X).kneighbors()[1]
    return np.sum(y[neighbours] == y[:, None]) / 5


@pytest.mark.parametrize("seed", range(3))
def test_finds_the_structure_among_noise_and_beats_anova(seed):
    (X, y), test = gated(seed), gated(100)
    model = FeatureTreeClassifier(random_state=seed).fit(X, y)
    assert (model.tree_.split, model.tree_.leaf_features) == (0, [(1,), (2,)])
    assert model.tree_.threshold == pytest.approx(np.median(X[:, 0]))
    rivals = [make_pipeline(SelectKBest(k=k), KNeighborsClassifier()) for k in (2, 3, 10)]
    assert model.score(*test) > max(0.95, *(rival.fit(X, y).score(*test) for rival in rivals))


def test_finds_two_features_that_say_nothing_alone():
    X, _ = gated(0)
    model = FeatureTreeClassifier(random_state=0).fit(X, X[:, 17] * X[:, 40] > 0)
    assert model.tree_.used_features == (17, 40)


@pytest.mark.parametrize("seed", range(2))
def test_a_small_search_reaches_the_best_of_all_trees(seed):
    X, y = gated(seed, 80, 3)
    y ^= np.random.default_rng(seed).random(80) < 0.25
    Z = X / X.std(axis=0)

    def best_leaf(rows):
        sizes = np.bincount(y[rows])
        subsets = [list(s) for size in (1, 2, 3) for s in combinations(range(3), size)]
        empty = sizes @ (sizes - 1) / (rows.sum() - 1)
        return max(empty, *(plain_hits(Z[rows][:, s], y[rows]) for s in subsets))

    splits = [best_leaf(left) + best_leaf(~left) for left in (np.median(X, axis=0) > X).T]
    tree = FeatureTreeClassifier(penalty=0, max_depth=1, random_state=0).fit(X, y).tree_
    assert tree.score == pytest.approx(max(best_leaf(np.ones(80, bool)), *splits) / 80)


def test_score_and_predictions_are_those_of_knn_in_each_leaf():
    (X, y), (new, _) = gated(0, 200, 6), gated(1, 100, 6)
    y ^= X[:, 3] > 1
    model = FeatureTreeClassifier(penalty=0, n_iter=50, random_state=0).fit(X, y)
    tree, scale, total = model.tree_, X.std(axis=0), 0
    assert len(tree.leaf_features) > 1
    for leaf, features in enumerate(map(list, tree.leaf_features)):
        train, test = tree.apply(X) == leaf, tree.apply(new) == leaf
        assert train.sum() >= model.min_samples_leaf
        points = (X / scale)[train][:, features]
        total += plain_hits(points, y[train])
        knn = KNeighborsClassifier().fit(points, y[train])
        expected = knn.predict_proba((new / scale)[test][:, features])
        assert_allclose(model.predict_proba(new)[test], expected)
    assert tree.score == pytest.approx(total / 200)


def test_limits_hold():
    X, _ = gated(0, 400, 8)
    params = {"max_features": 2, "max_depth": 1, "max_samples": 150, "n_iter": 40}
    tree = FeatureTreeClassifier(penalty=0, random_state=0, **params).fit(X, X.sum(1) > 0).tree_
    assert tree.n_samples == 150
    assert len(tree.leaf_features) <= 2
    assert max(map(len, tree.leaf_features)) == 2


@pytest.mark.parametrize("share", [0.3, 0.7])
def test_splits_on_a_binary_feature(share):
    X, _ = gated(0, 300, 5)
    X[:, 0] = np.arange(300) < 300 * share
    y = np.where(X[:, 0], X[:, 2], -X[:, 2]) > 0
    tree = FeatureTreeClassifier(n_iter=50, penalty=0, max_features=1, max_depth=1, random_state=0)
    assert tree.fit(X, y).tree_.score > 0.95
    assert tree.tree_.used_features == (0, 2)


def test_without_a_useful_feature_it_predicts_the_frequencies():
    model = FeatureTreeClassifier().fit(np.ones((10, 2)), [0] * 7 + [1] * 3)
    assert_allclose(model.predict_proba([[5, 5]]), [[0.7, 0.3]])
    assert str(model.tree_) == "use the class frequencies (10 rows, score 0.533)"


def test_a_class_with_one_row_warns():
    with pytest.warns(UserWarning, match="class c has only one trial"):
        model = FeatureTreeClassifier(1).fit([[0], [1], [5], [6], [20]], list("aabbc"))
    assert_array_equal(model.predict([[0], [6], [30]]), list("abc"))


def test_the_tree_takes_its_names_from_a_data_frame():
    X, y = gated(0, 200, 3)
    table = pd.DataFrame(X, columns=["gate", "low", "high"])
    tree = FeatureTreeClassifier(n_iter=30, random_state=0).fit(table, y).tree_
    assert str(tree).startswith("split on gate (200 rows")
    with pytest.raises(ValueError, match="all 3 columns, got 1"):
        tree.to_text(["gate"])


def test_a_nested_tree_prints_and_routes():
    inner = FeatureTree((), 6, 0.5, 2, -1.0, FeatureTree((), 3, 0.4), FeatureTree((3,), 3, 0.6))
    tree = FeatureTree((1,), 10, 0.7, 0, 0.25, inner, FeatureTree((2,), 4, 1.0))
    assert str(tree).splitlines() == [
        "use x1; split on x0 (10 rows, score 0.700)",
        "  x0 <= 0.25: split on x2 (6 rows, score 0.500)",
        "    x2 <= -1: stop (3 rows, score 0.400)",
        "    x2 > -1: use x3 (3 rows, score 0.600)",
        "  x0 > 0.25: use x2 (4 rows, score 1.000)",
    ]
    assert tree.leaf_features == [(1,), (1, 3), (1, 2)]
    assert tree.apply([[0.25, 0, -1, 0], [0, 0, 0, 0], [1, 0, -5, 0]]).tolist() == [0, 1, 2]

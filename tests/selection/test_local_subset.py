import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.model_selection import GroupKFold
from sklearn.neighbors import NearestNeighbors

from sklearn_eegdyn import LocalSubsetSelector
from sklearn_eegdyn.measures._kernels import neighbour_hits


def hits(X, y, k, groups=None):
    groups = np.arange(len(y)) if groups is None else groups
    columns = np.ascontiguousarray(X.T, dtype=np.float32)
    return neighbour_hits(columns, np.int32(y), np.int32(groups), k)


def select(X, y, k, groups=None, **params):
    params = {"n_iter": 60, "random_state": 0, **params}
    return LocalSubsetSelector(k, **params).fit(X, y, groups=groups)


@pytest.mark.parametrize("k", [1, 5])
def test_score_is_the_share_of_neighbours_with_the_label(k):
    rng = np.random.default_rng(0)
    X, y, groups = rng.normal(size=(90, 3)), rng.integers(3, size=90), np.arange(90) % 4
    neighbours = NearestNeighbors(n_neighbors=k).fit(X).kneighbors()[1]
    assert hits(X, y, k) == pytest.approx(np.sum(y[neighbours] == y[:, None]) / k)

    distances = np.linalg.norm(X[:, None] - X, axis=2)
    distances[groups[:, None] == groups] = np.inf
    neighbours = distances.argsort(axis=1)[:, :k]
    assert hits(X, y, k, groups) == pytest.approx(np.sum(y[neighbours] == y[:, None]) / k)


@pytest.mark.parametrize(("n_features", "k"), [(0, 3), (1, 3), (1, 50)])
def test_tied_or_too_few_neighbours_give_the_class_frequencies(n_features, k):
    y = np.repeat([0, 1], [7, 3])
    assert hits(np.ones((10, n_features)), y, k) == pytest.approx((7 * 6 + 3 * 2) / 9)


def test_keeps_the_feature_that_only_says_which_other_matters():
    X = np.random.default_rng(0).normal(size=(300, 53))
    selector = select(X, np.where(X[:, 40] > 0, X[:, 7], X[:, 21]) > 0, 10)
    assert set(selector.selected_[:3]) == {7, 21, 40}
    assert set(np.argsort(selector.scores_)[-3:]) == {7, 21, 40}
    assert selector.transform(X).shape == (300, 10)


@pytest.mark.parametrize("n_classes", [3, 4])
def test_quadrants_are_split_into_arousal_and_valence(n_classes):
    X = np.random.default_rng(0).normal(size=(200, 12))
    y = np.array(["LALV", "LAHV", "HALV", "HAHV"])[2 * (X[:, 3] > 0) + (X[:, 8] > 0)]
    rows = np.isin(y, np.unique(y)[:n_classes])
    for target, feature in (("arousal", 3), ("valence", 8)):
        selector = select(X[rows], y[rows], 1, target=target)
        assert (selector.target_, selector.selected_.tolist()) == (target, [feature])


@pytest.mark.parametrize("classes", [("rest", "task"), ("HAHV", "HALV"), (0, 1)])
@pytest.mark.parametrize("n_features", [5, 30])
def test_other_labels_give_disjoint_subsets_that_both_inform(classes, n_features):
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(100, n_features)), np.arange(100) % 2
    X[:, [0, 2]] += 3 * y[:, None]
    first, second = (
        select(X, np.array(classes)[y], 10, target=target, random_state=seed)
        for seed, target in enumerate(["arousal", "valence"])
    )
    assert first.target_ is None
    assert not np.any(first.get_support() & second.get_support())
    assert len(first.selected_) + len(second.selected_) == min(20, n_features)
    assert {first.selected_[0], second.selected_[0]} == {0, 2}


def test_a_single_feature_serves_both():
    X = np.arange(20.0)[:, None]
    assert select(X, X[:, 0] > 9, 10, target="valence").selected_.tolist() == [0]


def test_groups_stop_the_reward_for_recognising_a_recording():
    rng = np.random.default_rng(0)
    recordings = np.repeat(np.arange(24), 10)
    y = recordings % 2
    fingerprint = rng.normal(size=24)[recordings] + rng.normal(0, 0.001, 240)
    X = np.column_stack([fingerprint, rng.normal(1.5 * y)])
    assert select(X, y, 1).selected_.tolist() == [0]
    splits = list(GroupKFold(4).split(X, y, recordings // 2))
    for params in ({"groups": recordings}, {"cv": splits}):
        assert select(X, y, 1, max_depth=0, **params).selected_.tolist() == [1]
    by_splitter = select(X, y, 1, groups=recordings // 2, cv=GroupKFold(4))
    assert by_splitter.tree_ == select(X, y, 1, cv=splits).tree_


def test_units_and_constant_columns_change_nothing():
    rng = np.random.default_rng(0)
    X = np.column_stack([rng.normal(size=(150, 8)).round(1), np.full(150, 0.1)])
    y = X[:, 1] + X[:, 2] + rng.normal(size=150) > 0
    selected = select(X, y, 9).selected_
    assert_array_equal(select(X * np.logspace(-6, 6, 9), y, 9).selected_, selected)
    assert selected[-1] == 8


@pytest.mark.parametrize(
    "params",
    [{"k": 0}, {"target": "liking"}, {"penalty": -1}, {"exploration": "high"}, {"max_depth": -1}]
    + [{name: 0} for name in ("n_iter", "n_neighbors", "max_features", "max_samples")],
)
def test_bad_parameters(params):
    with pytest.raises(ValueError, match=next(iter(params))):
        LocalSubsetSelector(**params).fit(np.eye(4), [0, 0, 1, 1])


@pytest.mark.parametrize(("groups", "message"), [([1, 2], "each of the 4"), ([1] * 4, "one group")])
def test_bad_groups(groups, message):
    with pytest.raises(ValueError, match=message):
        LocalSubsetSelector().fit(np.eye(4), [0, 0, 1, 1], groups=groups)

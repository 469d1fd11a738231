from collections import Counter

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.datasets import make_blobs
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler, scale

from sklearn_eegdyn import DempsterShaferEnsemble, EvidentialMLPClassifier
from sklearn_eegdyn.classifiers._evidential_mlp import _limit_sets
from sklearn_eegdyn.evidence import combine

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture(scope="module")
def blobs():
    X, y = make_blobs(300, centers=[[-1, 0], [1, 0], [0, 5]], cluster_std=0.7, random_state=0)
    return X, np.array(["a", "b", "c"])[y]


@pytest.mark.parametrize(("threshold", "beta"), [(0.8, 0.01), (0.5, 0.3), (1, 0.01)])
def test_relabelling_follows_the_formula(blobs, threshold, beta):
    X, y = blobs
    distances = np.array([[np.linalg.norm(x - X[y == c].mean(axis=0)) for c in "abc"] for x in X])
    b = beta * distances.mean()
    expected = Counter(
        frozenset(
            c
            for c, d in zip("abc", row, strict=True)
            if c == own or (min(row) + b) / (d + b) >= threshold
        )
        for row, own in zip(distances, y, strict=True)
    )
    model = EvidentialMLPClassifier((3,), threshold=threshold, beta=beta, random_state=0).fit(X, y)
    assert dict(zip(model.focal_sets_, model.set_counts_, strict=True)) == expected


def test_a_row_between_two_classes_gets_mass_on_the_pair(blobs):
    points = [[-1.5, 0], [0, 0], [1.5, 0], [0, 5]]
    members = [
        ("plain", EvidentialMLPClassifier(random_state=0)),
        ("scaled", make_pipeline(StandardScaler(), EvidentialMLPClassifier(random_state=1))),
    ]
    ensemble = DempsterShaferEnsemble(members).fit(*blobs)
    plain, scaled = ensemble.estimators_
    masses = plain.predict_mass(points)
    heaviest = [masses.focal_sets[k] for k in masses.masses.argmax(axis=1)]
    assert heaviest == [{"a"}, {"a", "b"}, {"b"}, {"c"}]

    expected = combine(masses, scaled[-1].predict_mass(scaled[0].transform(points)))
    assert_allclose(ensemble.predict_mass(points).mass("ab"), expected.mass("ab"))
    assert expected.mass("ab")[1] > 0.3
    assert ensemble.predict(points)[[0, 2, 3]].tolist() == ["a", "b", "c"]


def test_twenty_classes():
    X, y = make_blobs(600, 8, centers=20, cluster_std=3, random_state=0)
    X = scale(X)
    members = [(name, EvidentialMLPClassifier(max_sets=20)) for name in ("first", "second")]
    ensemble = DempsterShaferEnsemble(members, random_state=0).fit(X[:400], y[:400])
    assert sum(len(focal) > 1 for focal in ensemble.estimators_[0].focal_sets_) == 20
    assert len(ensemble.predict_mass(X[400:]).focal_sets) < 100
    assert ensemble.score(X[400:], y[400:]) > 0.7


def test_a_rare_set_is_narrowed_but_keeps_the_own_class():
    members = np.array([[1, 1, 0], [1, 1, 0], [1, 1, 1], [1, 1, 1], [1, 1, 0], [0, 1, 1]], bool)
    narrowed = _limit_sets(members, np.array([0, 1, 0, 2, 0, 1]), max_sets=1)
    assert_array_equal(narrowed, [[1, 1, 0], [1, 1, 0], [1, 1, 0], [0, 0, 1], [1, 1, 0], [0, 1, 0]])


def test_a_weak_effect_is_learned_from_the_few_clear_rows():
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(4000, 10)), np.arange(4000) % 2
    X[:, :3] += 0.5 * y[:, None]
    model = EvidentialMLPClassifier(random_state=0).fit(X[:2000], y[:2000])
    assert model.set_counts_.max() > 1900
    assert model.score(X[2000:], y[2000:]) > 0.6


def test_classes_that_coincide_give_ignorance_and_a_warning():
    with pytest.warns(UserWarning, match="all mass goes to ignorance"):
        model = EvidentialMLPClassifier().fit(np.zeros((4, 2)), [0, 0, 1, 1])
    assert model.predict_mass([[1, 2]]).mass([0, 1]).tolist() == [1]
    assert model.predict_proba([[1, 2]]).tolist() == [[0.5, 0.5]]


def test_a_class_with_one_row_warns():
    with pytest.warns(UserWarning, match="class c has only one trial"):
        model = EvidentialMLPClassifier(random_state=0).fit([[-3], [-3], [0], [0], [3]], [*"aabbc"])
    assert model.predict([[-3], [0], [3]]).tolist() == ["a", "b", "c"]


@pytest.mark.parametrize("params", [{"threshold": 1.5}, {"beta": 0}, {"max_sets": -1}])
def test_bad_parameters(blobs, params):
    with pytest.raises(ValueError, match=next(iter(params))):
        EvidentialMLPClassifier(**params).fit(*blobs)

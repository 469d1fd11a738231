import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import expit
from sklearn.datasets import make_classification
from sklearn.preprocessing import scale

from sklearn_eegdyn import IPSOClassifier
from sklearn_eegdyn.classifiers._swarm import Swarm

X, Y = make_classification(150, 10, n_informative=5, n_classes=3, random_state=0)


@pytest.mark.parametrize("seed", range(3))
def test_it_learns_xor(seed):
    points = np.random.default_rng(seed).uniform(-1, 1, (400, 2))
    labels = points.prod(axis=1) > 0
    ipso = IPSOClassifier(random_state=seed).fit(points[:200], labels[:200])
    assert ipso.score(points[200:], labels[200:]) > 0.85


def test_the_weights_are_a_cascade_network_with_the_reported_error():
    ipso = IPSOClassifier(20, max_iter=30, random_state=0).fit(X, Y)
    inputs = np.column_stack([np.ones(len(X)), scale(X)])
    outputs = np.hstack([inputs, expit(inputs @ ipso.hidden_weights_.T)]) @ ipso.output_weights_.T
    assert np.mean((outputs - np.eye(3)[Y]) ** 2) == pytest.approx(ipso.loss_curve_[-1], abs=1e-9)
    assert (np.diff(ipso.loss_curve_) <= 0).all()
    assert_array_equal(ipso.predict(X), outputs.argmax(axis=1))


def test_training_stops_at_the_tolerance():
    curve = IPSOClassifier(tol=0.18, random_state=0).fit(X, Y).loss_curve_
    assert curve[-1] <= 0.18 < curve[-2]


def test_the_direction_step_lowers_the_error():
    def error(steps):
        fits = [
            IPSOClassifier(max_iter=60, direction_steps=steps, random_state=s) for s in range(5)
        ]
        return np.mean([ipso.fit(X, Y).loss_curve_[-1] for ipso in fits])

    assert error(4) < error(0)


def test_the_direction_step_is_halved_and_reversed():
    asked = []

    def loss(positions):
        asked.append(positions.copy())
        # Only the first positions count, so the ranking stays and every try fails.
        return np.arange(len(positions)) + 9.0 * (len(asked) > 1)

    Swarm(loss, np.ones(2), 5, np.random.default_rng(0)).run(1, 3, None, 0)
    best, second, third = asked[0][:3]
    step = (best - second) + (best - third)
    assert_allclose(asked[2], [best + step, best - step / 2, best + step / 4])


def test_scattering_frees_a_swarm_that_is_stuck():
    def rastrigin(positions):
        return (positions**2 + 10 - 10 * np.cos(2 * np.pi * positions)).sum(axis=1)

    def lowest(patience):
        swarms = [Swarm(rastrigin, np.full(3, 2.0), 5, np.random.default_rng(s)) for s in range(8)]
        return np.mean([swarm.run(300, 4, patience, 0)[-1] for swarm in swarms])

    assert lowest(10) < lowest(None)


def test_units_company_and_a_once_constant_feature_change_nothing():
    train, new = np.c_[X, np.full(150, 0.1)], np.c_[X, np.arange(150)]
    ipso = IPSOClassifier(max_iter=50, random_state=0)
    expected = ipso.fit(train, Y).predict_proba(train)
    assert_array_equal([ipso.predict_proba(row[None])[0] for row in new[:9]], expected[:9])
    assert_allclose(ipso.fit(1e-6 * train, Y).predict_proba(1e-6 * new), expected, atol=1e-12)


def test_far_outliers_still_get_probabilities():
    found = IPSOClassifier(max_iter=5, random_state=0).fit(X, Y).predict_proba(1e30 * X)
    assert found.min() >= 0
    assert_allclose(found.sum(axis=1), 1)


@pytest.mark.parametrize(
    "settings", [{"n_hidden": 0}, {"n_particles": 2}, {"patience": 0}, {"tol": -1}, {"max_iter": 0}]
)
def test_bad_settings(settings):
    with pytest.raises(ValueError, match=f"{next(iter(settings))}.* must be"):
        IPSOClassifier(**settings).fit(X, Y)

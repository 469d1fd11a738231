import numpy as np
import pytest
from scipy.special import softmax
from sklearn.calibration import calibration_curve
from sklearn.metrics import log_loss

from sklearn_eegdyn.decoding._probabilities import (
    calibrate_across_folds,
    fit_sharpness,
    measure_reliability,
    probabilities_of,
)


def drawn(n_rows, n_classes, seed=0):
    """Log odds, and classes drawn with exactly those odds."""
    rng = np.random.default_rng(seed)
    support = rng.normal(size=(n_rows, n_classes))
    return support, (support + rng.gumbel(size=support.shape)).argmax(axis=1)


@pytest.mark.parametrize(("n_classes", "boldness"), [(2, 5), (4, 5), (3, 0.02)])
def test_a_known_temperature_is_found(n_classes, boldness):
    support, true = drawn(20_000, n_classes)
    sharpness = fit_sharpness(boldness * support, true, np.arange(len(true)))
    assert sharpness * boldness == pytest.approx(1, abs=0.04)
    assert measure_reliability(probabilities_of(boldness * support, sharpness), true).error < 0.015


def test_a_few_faultless_trials_give_no_certainty():
    true = np.repeat([0, 1], 400)
    sharpness = fit_sharpness(np.eye(2)[true], true, trials=np.arange(800) // 100)
    assert probabilities_of(np.eye(2), sharpness)[0, 0] == pytest.approx(5 / 6, abs=1e-4)


def test_a_fold_has_no_say_in_its_own_calibration():
    support, true = drawn(300, 2)
    trials, folds = np.arange(300), np.arange(300) % 3
    before = calibrate_across_folds(support, true, trials, folds)
    after = calibrate_across_folds(support, np.where(folds == 0, 1 - true, true), trials, folds)
    assert (before == after).all(axis=1).tolist() == (folds == 0).tolist()


def test_reliability_agrees_with_scikit_learn():
    support, true = drawn(3000, 2)
    rows = np.concatenate([np.flatnonzero(true == label)[:1000] for label in (0, 1)])
    probabilities, true = softmax(3 * support[rows], axis=1), true[rows]
    right, sure = probabilities.argmax(axis=1) == true, probabilities.max(axis=1)
    seen, said = calibration_curve(right, sure, n_bins=5, strategy="quantile")
    found = measure_reliability(probabilities, true)
    assert found.accuracy == pytest.approx(seen, abs=3e-3)
    assert found.confidence == pytest.approx(said, abs=1e-3)
    assert found.error == pytest.approx(np.abs(seen - said).mean(), abs=1e-3)
    assert found.log_loss == pytest.approx(log_loss(true, probabilities), rel=1e-3)


def test_classes_count_the_same_and_ties_share_a_bin():
    found = measure_reliability(np.tile([0.9, 0.1], (100, 1)), np.repeat([0, 1], [90, 10]))
    assert found.accuracy == pytest.approx((0.5,)) and found.error == pytest.approx(0.4)

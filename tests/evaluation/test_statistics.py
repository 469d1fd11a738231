import numpy as np
import pytest
from scipy import stats
from sklearn.metrics import balanced_accuracy_score

from benchmarks.calibration import DESIGNS, coverage, null_features
from sklearn_eegdyn.evaluation import Estimate
from sklearn_eegdyn.evaluation._statistics import estimate_accuracy, estimate_difference


def test_estimate_is_the_jackknife_with_twice_its_variance():
    rng = np.random.default_rng(0)
    y, subjects = rng.integers(3, size=200), rng.integers(9, size=200)
    predicted = np.where(rng.random(200) < 0.2, y, rng.integers(3, size=200))
    without = [
        balanced_accuracy_score(y[subjects != s], predicted[subjects != s]) for s in range(9)
    ]
    estimate = estimate_accuracy(predicted == y, y, [subjects])
    assert estimate.value == pytest.approx(balanced_accuracy_score(y, predicted))
    assert estimate.standard_error == pytest.approx(np.sqrt(2 * 8 * np.var(without)))
    assert estimate.degrees_of_freedom == 8


def test_difference_is_paired():
    rng = np.random.default_rng(0)
    y, subjects = np.tile([0, 1], 100), np.repeat(np.arange(10), 20)
    reference = rng.random(200) < np.repeat(rng.uniform(0.3, 1, 10), 20)
    hits = reference ^ (rng.random(200) < 0.1)
    test = stats.ttest_rel(
        hits.reshape(10, 20).mean(axis=1), reference.reshape(10, 20).mean(axis=1)
    )
    low, high = test.confidence_interval()
    middle, margin = (low + high) / 2, np.sqrt(2) * (high - low) / 2
    found = estimate_difference(hits, reference, y, [subjects]).interval()
    assert found == pytest.approx((middle - margin, middle + margin))


def test_more_windows_of_the_same_subjects_do_not_narrow_the_interval():
    y, subjects = np.tile([0, 1], 20), np.repeat(np.arange(10), 4)
    hits = np.random.default_rng(0).random(40) < 0.7
    many = estimate_accuracy(hits.repeat(50), y.repeat(50), [subjects.repeat(50)])
    assert many.interval() == pytest.approx(estimate_accuracy(hits, y, [subjects]).interval())


@pytest.mark.parametrize(("n_subjects", "clears_chance"), [(2, False), (3, False), (12, True)])
def test_a_perfect_score_is_not_certain(n_subjects, clears_chance):
    y, subjects = np.tile([0, 1], n_subjects), np.repeat(np.arange(n_subjects), 2)
    low, high = estimate_accuracy(y == y, y, [subjects]).interval()
    assert low < 0.95
    assert high == 1
    assert (low > 0.5) == clears_chance


def test_level_is_checked():
    with pytest.raises(ValueError, match="between 0 and 1"):
        Estimate(0.5, 0.1, 5).interval(95)


@pytest.fixture(scope="module")
def pool():
    return null_features(n_subjects=120)


@pytest.mark.parametrize("design", [d for d in DESIGNS if d.n_subjects in (10, 12)], ids=str)
def test_intervals_cover_chance_on_the_null_simulator(pool, design):
    found = coverage(design, pool, n_runs=300)
    # Three standard errors below 95 % of 300 runs. An interval that always covered would be idle.
    assert 0.912 < found.ours < 1
    assert found.bootstrap < 0.9


@pytest.mark.parametrize("found", [False, True])
def test_two_subjects_of_a_class_leave_much_doubt(found):
    subjects = np.repeat(np.arange(14), 6)
    y = subjects < 2
    low, high = estimate_accuracy(~y | found, y, [subjects]).interval()
    assert low <= 0.5
    assert high - low >= 0.5

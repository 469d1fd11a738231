import numpy as np
import pandas as pd
import pytest
from scipy import stats

from sklearn_eegdyn.quality import TAKEN_COLUMNS, loss_cautions
from sklearn_eegdyn.quality._loss import _p_value


def taken(rejected, interpolated=lambda at: ()):
    rows = [(at, at, at, "ab"[at % 2], 20, n, interpolated(at)) for at, n in enumerate(rejected)]
    return pd.DataFrame(rows, columns=list(TAKEN_COLUMNS))


@pytest.mark.parametrize("paired", [False, True])
def test_the_p_value_is_students(paired):
    a, b = np.random.default_rng(0).uniform(size=(2, 9))
    subjects = np.arange(18) % (9 if paired else 18)
    shares = pd.Series([*a, *b], pd.MultiIndex.from_arrays([subjects, np.repeat(["a", "b"], 9)]))
    test = stats.ttest_rel if paired else stats.ttest_ind
    assert _p_value(shares) == pytest.approx(test(a, b).pvalue)


def test_unequal_rejection_is_a_caution():
    assert loss_cautions(taken([0] * 8)) == loss_cautions(taken([9] * 8)) == []
    (caution,) = loss_cautions(taken([0, 10, 1, 7]))
    assert "42% in class b, but 2% in class a" in caution
    assert loss_cautions(taken([0, 2, 1, 3] * 10))


def test_unequal_interpolation_is_a_caution():
    assert not loss_cautions(taken([0] * 8, lambda at: ("Cz",) * (at == 3)))
    (caution,) = loss_cautions(taken([0] * 8, lambda at: ("Cz" if at % 2 else "Fz",)))
    assert "interpolated Cz" in caution


def test_loss_by_lot_is_seldom_a_caution():
    rng = np.random.default_rng(0)
    runs = [loss_cautions(taken(rng.binomial(20, rng.beta(1, 6, 30)))) for _ in range(60)]
    assert sum(map(bool, runs)) <= 3

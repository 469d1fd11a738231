import numpy as np
import pandas as pd
import pytest
import sklearn
from numpy.testing import assert_allclose
from scipy.stats import zscore
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from sklearn_eegdyn import SubjectScaler

GROUPS = np.tile(list("abcd"), 10)
Y = np.arange(40) // 20


@pytest.fixture
def X():
    rng = np.random.default_rng(0)
    return rng.normal(size=(40, 3)) + 4 * Y[:, None] + np.tile(rng.normal(0, 50, (4, 3)), (10, 1))


@pytest.mark.parametrize("unit", [1e-12, 1, 1e6])
def test_each_subject_is_standardised_on_their_own_rows(X, unit):
    found = SubjectScaler().fit(X[:5] + 7).transform(X * unit, groups=GROUPS)
    for subject in "abcd":
        assert_allclose(found[subject == GROUPS], zscore(X[subject == GROUPS]), atol=1e-10)


def test_without_groups_it_is_the_standard_scaler(X):
    found = SubjectScaler().fit(X[:30], groups=GROUPS[:30]).transform(X[30:])
    assert_allclose(found, StandardScaler().fit(X[:30]).transform(X[30:]))


def test_a_plain_pipeline_routes_the_groups(X):
    pipeline = make_pipeline(SubjectScaler(), LogisticRegression())
    old, new = GROUPS < "c", GROUPS >= "c"
    with sklearn.config_context(enable_metadata_routing=True):
        pipeline.fit(X[old], Y[old], groups=GROUPS[old])
        assert (pipeline.predict(X[new] + 1000, groups=GROUPS[new]) == Y[new]).all()
        assert pipeline.score(X[new] + 1000, Y[new], groups=GROUPS[new]) == 1
        assert pipeline.score(X[new] + 1000, Y[new]) == 0.5


@pytest.mark.filterwarnings("error")
def test_undefined_stays_undefined_and_constant_becomes_zero(X):
    X[GROUPS == "a", 0], X[1, 1], X[GROUPS == "c", 2] = np.nan, np.nan, 0.1
    found = SubjectScaler().fit_transform(X, groups=GROUPS)
    assert (np.isnan(found) == np.isnan(X)).all()
    assert_allclose(found[GROUPS == "b", 1], zscore(X[GROUPS == "b", 1], nan_policy="omit"))
    assert_allclose(found[GROUPS == "c", 2], 0, atol=1e-15)


def test_a_single_trial_gets_the_training_statistics(X):
    scaler = SubjectScaler().fit(X)
    with pytest.warns(UserWarning, match="single trial"):
        assert_allclose(scaler.transform(X[:1], groups=["new"]), scaler.transform(X[:1]))


def test_tables_keep_their_names(X):
    table = pd.DataFrame(X, columns=list("xyz"), index=np.arange(40) + 5)
    scaler = SubjectScaler().set_output(transform="pandas")
    found = scaler.fit_transform(table, groups=pd.Series(GROUPS, index=table.index))
    assert found.index.equals(table.index)
    assert found.columns.equals(table.columns)
    assert_allclose(found.groupby(GROUPS).mean(), 0, atol=1e-12)


@pytest.mark.parametrize(
    ("groups", "message"), [(GROUPS[1:], "each of the 40"), ([*GROUPS[1:], None], "trial 39")]
)
def test_bad_groups(X, groups, message):
    with pytest.raises(ValueError, match=message):
        SubjectScaler().fit(X, groups=groups)

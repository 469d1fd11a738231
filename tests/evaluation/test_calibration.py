import numpy as np
import pandas as pd
import pytest
import sklearn
from numpy.testing import assert_allclose
from packaging.version import Version
from sklearn.base import clone
from sklearn.dummy import DummyClassifier
from sklearn.ensemble import VotingClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import balanced_accuracy_score
from sklearn.model_selection import GridSearchCV, GroupKFold, cross_val_predict, cross_val_score
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline

from sklearn_eegdyn import SubjectScaler
from sklearn_eegdyn.datasets import EEGDataset
from sklearn_eegdyn.evaluation import evaluate

OPTIONS = {"protocols": "subject-calibrated", "folds": 2}


def calibrated_probabilities(model, data):
    return evaluate({"m": model}, data, **OPTIONS)["m", "subject-calibrated"].predictions[
        "probability_1"
    ]


def test_it_equals_a_routed_pipeline_with_subject_scaler(make_data, make_model):
    data, model = make_data(), make_model(LogisticRegression())
    routed = make_pipeline(model[0], SubjectScaler(), model[1], model[2])
    expected = np.empty(len(data))
    with sklearn.config_context(enable_metadata_routing=True):
        for train, test in GroupKFold(2).split(data.X, data.y, data.groups):
            fitted = clone(routed).fit(data.X[train], data.y[train], groups=data.groups[train])
            expected[test] = fitted.predict_proba(data.X[test], groups=data.groups[test])[:, 1]
    assert_allclose(calibrated_probabilities(model, data), expected)


def test_it_reaches_into_searches_ensembles_and_nested_pipelines(make_data, make_model):
    data, model = make_data(), make_model(LogisticRegression())
    expected = calibrated_probabilities(model, data)
    search = GridSearchCV(model, {"logisticregression__tol": [1e-4]}, cv=2)
    assert_allclose(calibrated_probabilities(search, data), expected)
    assert_allclose(calibrated_probabilities(make_pipeline(model[:2], model[2]), data), expected)
    members = [("even", DummyClassifier()), ("gone", "drop"), ("model", model), ("search", search)]
    voting = VotingClassifier(members, voting="soft")
    assert_allclose(calibrated_probabilities(voting, data), (0.5 + 2 * expected) / 3)


def test_it_removes_fingerprints_and_never_alters_the_subject_rows(make_data, make_model):
    data, model = make_data(effect=0.3, fingerprint=2), make_model()
    with_scaler = clone(model).set_params(standardscaler=SubjectScaler())
    both = evaluate({"m": model, "own": with_scaler}, data, **OPTIONS)
    alone = evaluate({"m": model}, data, protocols="subject", folds=2)
    assert both["m", "subject-calibrated"].balanced_accuracy > 0.9
    assert both["m"].balanced_accuracy < 0.7
    pd.testing.assert_frame_equal(both["m"].predictions, alone["m"].predictions)
    pd.testing.assert_frame_equal(both["own"].predictions, alone["m"].predictions)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_method_without_a_table_is_skipped_with_the_reason(make_data):
    from pyriemann.classification import MDM
    from pyriemann.estimation import Covariances

    result = evaluate(make_pipeline(Covariances(), MDM()), make_data(6, 2), **OPTIONS)
    assert [score.protocol for score in result.scores] == ["subject"]
    assert "table of features" in result.skipped[0].reason
    assert not result.failures


@pytest.mark.parametrize("knows_trials", [True, False])
def test_classes_of_unequal_length_do_not_give_themselves_away(make_model, knows_trials):
    rng = np.random.default_rng(0)
    recordings = np.repeat(np.arange(200), np.tile([12, 3], 100))
    subjects, y = np.divmod(recordings, 2)
    # Each recording has its own level in each channel, as a day's electrode contact gives.
    levels = np.exp(rng.normal(0, 0.5, (200, 8, 1)))[recordings]
    X = rng.normal(size=(len(y), 8, 64)) * levels
    trials = recordings if knows_trials else None
    data = EEGDataset(X=X, y=y, groups=subjects, trials=trials, sfreq=128)
    model = make_model(GaussianNB())
    result = evaluate({"m": model}, data, checks=False, **OPTIONS)
    low, high = result["m", "subject-calibrated"].interval()
    assert low < 0.5 < high < 0.75
    assert "on 600 of 1500 rows" in str(result)

    centred = SubjectScaler().fit_transform(model[0].transform(X), groups=subjects)
    leaky = cross_val_predict(GaussianNB(), centred, y, groups=subjects, cv=GroupKFold(2))
    assert balanced_accuracy_score(y, leaky) > 0.9


def test_with_routing_only_the_default_scorer_hands_on_the_subjects(make_data, make_model):
    data = make_data(effect=0.3, fingerprint=2)
    model = make_model().set_params(standardscaler=SubjectScaler())
    options = {"cv": GroupKFold(2), "params": {"groups": data.groups}}
    with sklearn.config_context(enable_metadata_routing=True):
        default = cross_val_score(model, data.X, data.y, **options)
        named = cross_val_score(model, data.X, data.y, scoring="accuracy", **options)
    if Version(sklearn.__version__) >= Version("1.8"):
        assert default.mean() > 0.9 > 0.7 > named.mean()
    else:
        assert default.mean() == named.mean() < 0.7

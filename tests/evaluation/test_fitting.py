import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from joblib import cpu_count, parallel_config
from numpy.testing import assert_allclose
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.calibration import CalibratedClassifierCV
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, GroupKFold, cross_val_predict
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import FunctionTransformer

from sklearn_eegdyn import DempsterShaferEnsemble, UndefinedFeatureWarning
from sklearn_eegdyn.evaluation import evaluate
from sklearn_eegdyn.evaluation._fitting import Workers

QUICK = {"protocols": "subject", "folds": 2, "checks": False}
SEEN = []


class Spy(ClassifierMixin, BaseEstimator):
    """Notes the subjects, its only feature, that it is fitted and tested on."""

    def __init__(self, C=1):
        self.C = C

    def fit(self, X, y):
        self.classes_, self.seen_ = np.unique(y), frozenset(X[:, 0])
        return self

    def predict_proba(self, X):
        SEEN.append((self.seen_, frozenset(X[:, 0])))
        return np.full((len(X), 2), 0.5)

    def predict(self, X):
        return self.classes_[self.predict_proba(X).argmax(axis=1)]


@pytest.mark.parametrize("in_grid", [False, True])
@pytest.mark.parametrize(
    "inner", [GridSearchCV(Spy(), {"C": [1]}, cv=2), CalibratedClassifierCV(Spy(), cv=2)], ids=str
)
def test_a_step_inside_a_search_is_tuned_by_subject_too(make_data, inner, in_grid):
    data = make_data(12)
    data.X[:, 0, 0] = data.groups
    # Interleaved, so that folds of consecutive rows would not keep the subjects apart by luck.
    data = data.subset(np.argsort(np.arange(len(data)) % 8, kind="stable"))
    steps = [
        ("tag", FunctionTransformer(lambda X: X[:, 0, :1])),
        ("last", Spy() if in_grid else inner),
    ]
    search = GridSearchCV(Pipeline(steps), {"last": [inner]} if in_grid else {}, cv=3)
    SEEN.clear()
    result = evaluate(search, data, **QUICK)
    assert not result.failures + result.warnings
    assert min(len(seen) for seen, _ in SEEN) == 2
    assert not any(seen & tested for seen, tested in SEEN)


def test_sharing_an_ensembles_features_changes_no_prediction(make_data, make_model):
    data = make_data()
    members = [(str(C), make_model(LogisticRegression(C=C))) for C in (0.1, 10)]
    ensemble = DempsterShaferEnsemble(members)
    result = evaluate({"m": ensemble}, data, protocols="subject-calibrated", folds=2, checks=False)
    expected = cross_val_predict(
        clone(ensemble),
        data.X,
        data.y,
        groups=data.groups,
        cv=GroupKFold(2),
        method="predict_proba",
    )
    assert_allclose(result["m"].predictions["probability_1"], expected[:, 1])


def test_a_warning_names_the_row_of_the_data_set_and_not_of_the_fold(make_data):
    data = make_data()
    data.X[41, 1] = 0
    with pytest.warns(UndefinedFeatureWarning):
        result = evaluate("band-power", data, **QUICK)
    assert [data.describe_row(41) in warning for warning in result.warnings] == [True]


@pytest.mark.parametrize("backend", ["threading", "sequential", "multiprocessing"])
def test_any_backend_of_joblib_gives_the_same(make_data, backend):
    data = make_data(6, 2)
    expected = evaluate("band-power", data, **QUICK).predictions
    with parallel_config(backend, n_jobs=2):
        found = evaluate("band-power", data, **QUICK).predictions
    pd.testing.assert_frame_equal(found, expected)


@pytest.mark.skipif(cpu_count() < 2, reason="needs two cores")
def test_workers_give_the_same_and_a_method_that_cannot_travel_stays(make_data, make_model):
    data = make_data(6, 2)
    with Path(os.devnull).open("w") as handle:
        bound = make_model().set_params(functiontransformer__func=lambda X: handle and X.std(-1))
        for last in (make_model(), bound):
            methods = {**dict.fromkeys("abcde", "band-power"), "last": last}
            here, there = (evaluate(methods, data, n_jobs=n, **QUICK) for n in (1, 2))
            assert not there.failures
            pd.testing.assert_frame_equal(here.predictions, there.predictions, check_exact=True)


def test_large_signals_get_threads_rather_than_a_copy_in_each_process():
    assert Workers(-1, 2**31).n_processes == 1
    assert Workers(1000, 1).n_processes <= cpu_count()

import pickle
import tempfile
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.dummy import DummyClassifier
from sklearn.frozen import FrozenEstimator
from sklearn.linear_model import LinearRegression, LogisticRegression, RidgeClassifier
from sklearn.model_selection import (
    GridSearchCV,
    GroupKFold,
    LeaveOneGroupOut,
    StratifiedKFold,
    cross_val_predict,
)
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.tree import ExtraTreeClassifier

from sklearn_eegdyn import (
    BandPowerFeaturizer,
    ChannelPicker,
    ConnectivityFeaturizer,
    CovarianceFeaturizer,
    UndefinedFeatureWarning,
)
from sklearn_eegdyn._estimator import _trials
from sklearn_eegdyn.datasets import read_folder
from sklearn_eegdyn.evaluation import EvaluationWarning, evaluate

CALLS = []


@pytest.fixture
def counted(monkeypatch):
    """Band power that notes each signal it is computed for."""
    extract_block = _trials._extract_block

    def counting(extract, block, where):
        CALLS.extend([1] * (block.shape[0] * block.shape[1]))
        return extract_block(extract, block, where)

    monkeypatch.setattr(_trials, "_extract_block", counting)
    return BandPowerFeaturizer()


class Spy(ClassifierMixin, BaseEstimator):
    """Notes which subjects, written into the first sample, it is fitted and tested on."""

    def __init__(self, C=1):
        self.C = C

    def fit(self, X, y):
        self.classes_, self.seen_ = np.unique(y), set(X[:, 0, 0])
        return self

    def predict(self, X):
        CALLS.append((self.seen_, set(X[:, 0, 0])))
        return np.full(len(X), self.classes_[0])


class Broken(Spy):
    def fit(self, X, y):
        raise RuntimeError("out of\nluck")


@pytest.fixture(autouse=True)
def _forget_calls():
    CALLS.clear()


@pytest.fixture
def tagged(make_data):
    data = make_data()
    data.X[:, 0, 0] = data.groups
    return data


@pytest.mark.parametrize(("folds", "cv"), [(5, GroupKFold(5)), ("loso", LeaveOneGroupOut())])
def test_predictions_are_those_of_scikit_learn(make_data, make_model, folds, cv):
    data, model = make_data(), make_model(LogisticRegression())
    result = evaluate({"m": model}, data, folds=folds, protocols="shuffled", random_state=3)
    shuffled = StratifiedKFold(cv.get_n_splits(groups=data.groups), shuffle=True, random_state=3)
    for protocol, splits in [
        ("subject", cv.split(data.X, data.y, data.groups)),
        ("shuffled", shuffled),
    ]:
        expected = cross_val_predict(model, data.X, data.y, cv=splits, method="predict_proba")
        found = result["m", protocol].predictions
        assert_allclose(found[["probability_0", "probability_1"]], expected)
        assert_array_equal(found["predicted"], expected.argmax(axis=1))
    assert not hasattr(model[-1], "coef_")
    assert model[-1].random_state is None


def test_shuffled_has_at_most_ten_folds(make_data):
    result = evaluate("majority", make_data(12), folds="loso")
    assert result["majority"].predictions["fold"].nunique() == 12
    assert result["majority", "shuffled"].predictions["fold"].nunique() == 10


def test_fingerprints_fool_shuffled_and_not_subject(make_data, make_model):
    data = make_data(30, labels=lambda subjects, _: subjects % 2, effect=0, fingerprint=0.5)
    result = evaluate({"knn": make_model(KNeighborsClassifier(1))}, data)
    low, high = result["knn"].estimate.interval()
    assert result["knn", "shuffled"].balanced_accuracy > 0.95
    assert low < 0.5 < high
    assert not result.decodable
    assert result.headline.startswith("There is no firm evidence")
    assert [s.protocol for s in result.skipped] == ["subject-calibrated", "within-subject"]


@pytest.mark.parametrize("cv", [None, 3, StratifiedKFold(3), GroupKFold(3), LeaveOneGroupOut()])
@pytest.mark.parametrize("nested", [False, True])
def test_search_is_tuned_inside_the_fold_by_subject(tagged, cv, nested):
    search = GridSearchCV(Spy(), {"C": [1, 2]}, cv=cv)
    evaluate(make_pipeline(search) if nested else search, tagged, protocols="subject", folds=2)
    assert all(not seen & tested for seen, tested in CALLS)
    inner = [seen | tested for seen, tested in CALLS if len(seen | tested) < 8]
    n_inner = 4 if cv is None or isinstance(cv, LeaveOneGroupOut) else 3
    assert len(inner) == 2 * 2 * n_inner
    assert {frozenset(s) for s in inner} == {frozenset(s) for s, t in CALLS if len(s | t) == 8}


def test_features_are_computed_once_and_the_cache_is_removed(
    counted, make_data, tmp_path, monkeypatch
):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    data = make_data(6, 2)
    model = Pipeline([("features", "passthrough"), ("classify", RidgeClassifier())])
    search = GridSearchCV(model, {"features": [counted]}, cv=2)
    result = evaluate(search, data, folds=2, permutations=1)
    assert len(result.scores) == 3
    assert len(CALLS) == len(data) * 6
    assert not list(tmp_path.iterdir())


def test_a_given_cache_serves_the_next_run(counted, make_data, tmp_path):
    data = make_data(6, 2)
    model = make_pipeline(counted, RidgeClassifier())
    for _ in range(2):
        evaluate(model, data, protocols="subject", folds=2, memory=tmp_path)
    assert len(CALLS) == len(data) * 6


@pytest.mark.parametrize("kind", [CovarianceFeaturizer, ConnectivityFeaturizer])
def test_features_across_channels_are_cached_too(kind, make_data, tmp_path):
    data, model = make_data(4, 2), make_pipeline(kind(), RidgeClassifier())
    evaluate(model, data, protocols="subject", folds=2, memory=tmp_path)
    assert len(list(tmp_path.rglob("output.pkl"))) == len(data)


def test_steps_get_the_rate_of_the_data(make_data):
    data = replace(make_data(), sfreq=256)
    methods = {
        str(sfreq): make_pipeline(BandPowerFeaturizer(sfreq), GaussianNB())
        for sfreq in (None, 256, 128)
    }
    with pytest.warns(EvaluationWarning, match="sfreq=128, but the data are at 256"):
        result = evaluate(methods, data, protocols="subject", folds=2)
    pd.testing.assert_frame_equal(result["None"].predictions, result["256"].predictions)


def test_steps_get_the_channel_names(make_data):
    data = make_data(ch_names=["Fz", "Cz", "Pz", "Oz", "T7", "T8"], effect=3)
    methods = {
        name: make_pipeline(ChannelPicker([name]), BandPowerFeaturizer(), GaussianNB())
        for name in ("Fz", "T3")
    }
    result = evaluate(methods, data, protocols="subject", folds=2, checks=False)
    assert result["Fz"].balanced_accuracy == 1
    assert result["T3"].balanced_accuracy < 0.7


def test_the_seed_fixes_every_score_for_any_number_of_jobs(make_data, make_model):
    data = make_data()
    methods = ["band-power", make_model(ExtraTreeClassifier())]
    options = {"folds": 2, "protocols": "shuffled", "permutations": 2}
    first = evaluate(methods, data, random_state=None, **options)
    again = evaluate(methods, data, random_state=first.seed, n_jobs=2, **options)
    other = evaluate(methods, data, random_state=first.seed ^ 1, **options)
    pd.testing.assert_frame_equal(first.predictions, again.predictions, check_exact=True)
    for one, two in zip(first.scores, again.scores, strict=True):
        assert_array_equal(one.permutation_scores, two.permutation_scores)
    assert not first.predictions.equals(other.predictions)


def test_a_failing_method_leaves_the_others(make_data):
    with pytest.warns(EvaluationWarning, match="Broken"):
        result = evaluate([Broken(), "majority"], make_data())
    assert result.failures == (("Broken", "subject", "RuntimeError: out of luck"),)
    assert result.methods == ["majority"]
    assert "Failed Broken" in str(result)


def test_a_result_without_scores_can_be_shown(make_data, make_model):
    with pytest.warns(EvaluationWarning, match="does not predict one of the classes"):
        result = evaluate(make_model(LinearRegression()), make_data())
    assert result.best is None
    assert result.table.empty
    assert result.predictions.empty
    assert str(result).endswith("No method gave a score.")


def test_a_warning_comes_once_and_names_its_method(make_data):
    data = make_data()
    data.X[data.groups < 3, 1] = 0
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = evaluate("band-power", data)
    assert [w.category for w in caught] == [UndefinedFeatureWarning]
    assert result.warnings == (str(caught[0].message),)
    assert result.warnings[0].startswith("band-power, in a fold: ")


def test_a_frozen_step_is_pointed_out(make_data, make_model):
    data = make_data()
    with pytest.warns(UserWarning, match="not refitted"):
        evaluate(FrozenEstimator(make_model().fit(data.X, data.y)), data, protocols="subject")


def test_methods_are_named(make_data):
    dummy = DummyClassifier()
    methods = [dummy, make_pipeline(dummy), ("mine", dummy), ("base", "majority")]
    result = evaluate(methods, make_data(), protocols="subject")
    assert result.methods == ["DummyClassifier", "DummyClassifier-2", "mine", "base"]
    assert pickle.loads(pickle.dumps(result)).table.equals(result.table)


def test_the_recorded_call_repeats_the_run(make_data):
    data = make_data()
    result = evaluate(["majority"], data, folds=3, random_state=None)
    again = eval(result.command, {"evaluate": evaluate, "dataset": data})
    assert again.predictions.equals(result.predictions)


def test_progress_bar_counts_the_fits(make_data, capsys):
    evaluate("majority", make_data(), folds=2, protocols="shuffled", permutations=3, progress=True)
    assert "/10 " in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"methods": "nope"}, "Unknown method 'nope'. Choose from .*band-power"),
        ({"methods": []}, "at least one method"),
        ({"methods": DummyClassifier}, "estimator object"),
        ({"methods": 3}, "estimator object"),
        ({"methods": ["majority", "majority"]}, "given twice"),
        ({"dataset": np.zeros((4, 2, 9))}, "must be an EEGDataset"),
        ({"protocols": "trial"}, "Unknown protocol"),
        ({"folds": 1}, "at least 2"),
        ({"folds": 2.5}, "whole number"),
        ({"permutations": -1}, "permutations must"),
        ({"random_state": -1}, "seed must"),
        ({"n_jobs": 0}, "n_jobs must"),
        ({"n_jobs": 100_000}, "n_jobs must"),
        ({"permutations": 10**9}, "permutations must"),
        ({"memory": 3}, "memory must"),
    ],
)
def test_bad_arguments(make_data, arguments, message):
    with pytest.raises(ValueError, match=message):
        evaluate(**{"methods": "majority", "dataset": make_data(), **arguments})


def test_leakage_gap_on_real_recordings(data_dir):
    data = read_folder(data_dir / "eegmat", pattern="Subject{subject}_{label}.edf", window=10)
    result = evaluate("band-power", data)
    assert (result.dataset["n_subjects"], len(result.dataset["ch_names"])) == (36, 19)
    assert_allclose(result.table["balanced_accuracy"], [0.70, 0.83, 0.84], atol=0.04)

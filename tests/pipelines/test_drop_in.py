"""The pipelines inside other people's tools."""

import subprocess
import sys

import joblib
import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.calibration import CalibratedClassifierCV
from sklearn.model_selection import GroupKFold, cross_val_score, permutation_test_score
from sklearn.pipeline import Pipeline

from sklearn_eegdyn import make_method
from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.pipelines import METHOD_NAMES

DATA = make_eeg(n_subjects=4, n_trials=8, duration=2, effect=2, random_state=0)
DECODERS = [name for name in METHOD_NAMES if name != "majority"]


def build(name, sfreq=DATA.sfreq, ch_names=DATA.ch_names, **params):
    return make_method(name, sfreq=sfreq, ch_names=ch_names, random_state=0, **params)


def as_epochs(X):
    info = mne.create_info(list(DATA.ch_names), DATA.sfreq, "eeg")
    return mne.EpochsArray(X.copy(), info, verbose=False)


@pytest.fixture(scope="module")
def fitted():
    return {name: build(name).fit(DATA.X[:24], DATA.y[:24]) for name in DECODERS}


@pytest.mark.parametrize("name", METHOD_NAMES)
@pytest.mark.filterwarnings("ignore:No (feature differs|channel passes)")
def test_cross_val_score_on_epochs(name):
    folds = {"groups": DATA.groups, "cv": GroupKFold(2), "error_score": "raise"}
    pipeline = build(name, sfreq=None, ch_names=None)
    assert type(pipeline) is Pipeline
    on_epochs = cross_val_score(pipeline, as_epochs(DATA.X), DATA.y, **folds)
    assert_array_equal(on_epochs, cross_val_score(build(name), DATA.X, DATA.y, **folds))


@pytest.mark.parametrize("name", DECODERS)
def test_microvolts_and_pandas_output_predict_the_same(name, fitted):
    pipeline = build(name).set_output(transform="pandas")
    pipeline.fit(as_epochs(1e6 * DATA.X[:24]), DATA.y[:24])
    assert_array_equal(pipeline.predict(as_epochs(1e6 * DATA.X)), fitted[name].predict(DATA.X))


@pytest.mark.parametrize("name", DECODERS)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_dead_electrode_does_not_end_a_run(name):
    X = DATA.X.copy()
    X[:, 0] = 0
    X[::3, 1] = 1e-5
    assert build(name).fit(X, DATA.y).score(X, DATA.y) > 0.4


def test_saved_pipelines_predict_the_same_in_another_process(fitted, tmp_path):
    joblib.dump((fitted, DATA.X), tmp_path / "models.joblib")
    code = """
import joblib
models, X = joblib.load("models.joblib")
joblib.dump({name: model.predict(X) for name, model in models.items()}, "predicted.joblib")
"""
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    predicted = joblib.load(tmp_path / "predicted.joblib")
    for name, model in fitted.items():
        assert_array_equal(predicted[name], model.predict(DATA.X))


def test_feature_names_of_a_whole_pipeline(fitted):
    names = fitted["angle-space"][:-1].get_feature_names_out(DATA.ch_names)
    table = build("angle-space").set_output(transform="pandas")[:-1]
    assert_array_equal(table.fit_transform(as_epochs(DATA.X[:24]), DATA.y[:24]).columns, names)
    assert {name.split("__")[0] for name in names} <= set(DATA.ch_names)


def test_permutation_test_score(tmp_path):
    pipeline = build("band-power", memory=tmp_path)
    score, permuted, p = permutation_test_score(
        pipeline, DATA.X, DATA.y, groups=DATA.groups, cv=GroupKFold(4), n_permutations=9
    )
    assert score > permuted.max()
    assert p == 0.1


def test_calibrated_classifier(tmp_path):
    folds = list(GroupKFold(2).split(DATA.X, groups=DATA.groups))
    model = CalibratedClassifierCV(build("angle-space", memory=tmp_path), cv=folds)
    probabilities = model.fit(DATA.X, DATA.y).predict_proba(DATA.X)
    assert_allclose(probabilities.sum(axis=1), np.ones(len(DATA.X)))
    assert model.score(DATA.X, DATA.y) > 0.4


@pytest.mark.filterwarnings("ignore")
def test_moabb_cross_subject_evaluation(tmp_path, monkeypatch):
    # MOABB writes settings and results below the home folder.
    for variable in ("HOME", "_MNE_FAKE_HOME_DIR", "MNE_DATA", "MOABB_RESULTS"):
        monkeypatch.setenv(variable, str(tmp_path))
    from moabb.datasets.fake import FakeDataset
    from moabb.evaluations import CrossSubjectEvaluation
    from moabb.paradigms import LeftRightImagery

    dataset = FakeDataset(["left_hand", "right_hand"], 1, 1, n_subjects=3, seed=0)
    evaluation = CrossSubjectEvaluation(
        paradigm=LeftRightImagery(), datasets=[dataset], hdf5_path=str(tmp_path)
    )
    results = evaluation.process({"angle-space": build("angle-space", ch_names=None)})
    assert len(results) == 3
    # Its signals are noise, and its score is the area under the ROC curve.
    assert 0.3 < results["score"].mean() < 0.7

"""The fused method, and the tangent-space baseline whose features it shares."""

import mne
import numpy as np
import pytest
import sklearn
from numpy.testing import assert_allclose
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from sklearn.base import clone
from sklearn.pipeline import make_pipeline

from sklearn_eegdyn import SubjectScaler, UndefinedFeatureWarning, make_method
from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.evaluation import evaluate
from sklearn_eegdyn.features._tangent_space import CovarianceTangents

both_methods = pytest.mark.parametrize("name", ["tangent-space", "fused"])


@pytest.fixture(scope="module")
def data():
    return make_eeg(8, 8, n_channels=5, duration=2, effect=2, fingerprint=0.5, random_state=0)


def test_tangent_vectors_are_those_of_pyriemann(data):
    reference = make_pipeline(Covariances("oas"), TangentSpace()).fit(1e6 * data.X[:40])
    found = CovarianceTangents(128).fit(data.X[:40]).transform(data.X[40:])
    assert_allclose(found, reference.transform(1e6 * data.X[40:]), atol=1e-6)


def test_a_shared_rhythm_shows_in_its_own_band_and_pair():
    X = np.random.default_rng(0).normal(size=(20, 3, 1280))
    step = CovarianceTangents(128, by_band=True).fit(X)
    quiet = step.transform(X[:1])
    X[0, [0, 2]] += np.sin(2 * np.pi * 10 * np.arange(1280) / 128)
    change = np.abs(step.transform(X[:1]) - quiet)[0]
    names = step.get_feature_names_out(["Fz", "Cz", "Pz"])
    assert names[change.argmax()] == "Fz__Pz_alpha"
    assert change[["alpha" not in name for name in names]].max() < 0.01


def test_a_dead_channel_is_undefined_and_spares_the_other_features(data):
    step = CovarianceTangents(128).fit(data.X)
    X = data.X.copy()
    X[:, 1] = 3e-5
    with pytest.warns(UndefinedFeatureWarning, match="flat"):
        found = step.transform(X)
    dead = np.array(["Fp2" in name for name in step.get_feature_names_out(data.ch_names)])
    assert (np.isnan(found) == dead).all()
    whole = step.transform(data.X)[:, ~dead]
    assert np.std(found[:, ~dead] - whole) < 0.25 * np.std(whole)


def spoil(X, fault):
    X = X.copy()
    if fault == "average reference":
        X -= X.mean(axis=1, keepdims=True)
    elif fault == "dead channels":
        X[:, 1], X[::5, 2], X[3], X[-1] = 0, 1e-5, 0, 0
    elif fault == "dead in training":
        X[:48, 0] = 0
    return X


@both_methods
@pytest.mark.parametrize("fault", ["average reference", "dead channels", "dead in training"])
@pytest.mark.filterwarnings("error", "ignore::sklearn_eegdyn.UndefinedFeatureWarning")
def test_faulty_data_decode_alike_in_volts_and_microvolts(data, name, fault):
    X = spoil(data.X, fault)
    models = {u: make_method(name, sfreq=128).fit(u * X[:48], data.y[:48]) for u in (1, 1e6)}
    volts, microvolts = (model.predict_proba(u * X[48:]) for u, model in models.items())
    assert_allclose(volts, microvolts, atol=1e-3)
    assert models[1].score(X[48:], data.y[48:]) > 0.5


@both_methods
def test_epochs_and_pandas_output_change_nothing(data, name):
    epochs = mne.EpochsArray(data.X, mne.create_info(data.ch_names, 128, "eeg"), verbose=False)
    expected = make_method(name, sfreq=128).fit(data.X, data.y).predict_proba(data.X)
    model = make_method(name, sfreq=None).set_output(transform="pandas").fit(epochs, data.y)
    assert_allclose(model.predict_proba(epochs), expected, atol=1e-6)


def test_a_view_that_knows_nothing_falls_silent(data):
    spatial = dict(make_method("fused", sfreq=128)["classify"].estimators)["spatial"]
    noise = np.random.default_rng(0).normal(size=data.X.shape)
    blind = clone(spatial).fit(noise[:48], data.y[:48]).predict_proba(noise[48:])
    seeing = clone(spatial).fit(data.X[:48], data.y[:48]).predict_proba(data.X[48:])
    assert np.abs(blind - 0.25).max() < 0.1
    assert seeing.max(axis=1).mean() > 0.7


def test_fused_calibrates_by_routing(data):
    views = ("spectral", "spatial", "nonlinear")
    model = make_method("fused", sfreq=128)
    model.set_params(**{f"classify__{view}__scale": SubjectScaler() for view in views})
    with sklearn.config_context(enable_metadata_routing=True):
        model.fit(data.X[:48], data.y[:48], groups=data.groups[:48])
        found = [model.predict_proba(g * data.X[48:], groups=data.groups[48:]) for g in (1, 30)]
    assert_allclose(*found, atol=0.02)


@pytest.mark.parametrize("effect", [0, 2])
def test_they_beat_chance_on_new_subjects_only_where_there_is_an_effect(effect):
    data = make_eeg(12, 8, n_channels=5, duration=2, effect=effect, random_state=1)
    result = evaluate(["tangent-space", "fused"], data, protocols="subject-calibrated", folds=2)
    assert [score.estimate.interval()[0] > 0.25 for score in result.scores] == [effect > 0] * 4

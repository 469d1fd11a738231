"""scikit-learn's checks on every estimator, and the same invariants on 3-D signals."""

import inspect
import pickle
from functools import partial

import mne
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import BaseEstimator, clone
from sklearn.exceptions import NotFittedError
from sklearn.utils import get_tags
from sklearn.utils.estimator_checks import check_estimator

import sklearn_eegdyn
from sklearn_eegdyn import UndefinedFeatureWarning, classifiers, features, preprocessing, selection
from sklearn_eegdyn._estimator._featurizer import Featurizer

ESTIMATORS = [
    member
    for package in (preprocessing, features, selection, classifiers)
    for name, member in inspect.getmembers(package, inspect.isclass)
    if issubclass(member, BaseEstimator) and name in package.__all__
]
ON_SIGNALS = [cls for cls in ESTIMATORS if get_tags(cls()).input_tags.three_d_array]
FEATURIZERS = [cls for cls in ESTIMATORS if issubclass(cls, Featurizer)]
CHANNELS = ["Fp1", "Fp2", "T7", "Cz"]
Y = np.arange(8) % 2

on_signals = pytest.mark.parametrize("cls", ON_SIGNALS)
on_featurizers = pytest.mark.parametrize("cls", FEATURIZERS)


def build(cls, **params):
    defaults = {"sfreq": 128.0, "random_state": 0}
    known = cls().get_params()
    return cls(**{**{k: v for k, v in defaults.items() if k in known}, **params})


def as_epochs(X, names=CHANNELS, sfreq=128.0, types="eeg"):
    return mne.EpochsArray(X.copy(), mne.create_info(list(names), sfreq, types), verbose=False)


@pytest.fixture
def X():
    noise = np.random.default_rng(0).normal(size=(8, 4, 258))
    return np.round(300 * (noise[..., 2:] + noise[..., 1:-1] + noise[..., :-2]))


@pytest.mark.parametrize("cls", ESTIMATORS)
@pytest.mark.filterwarnings("ignore")
def test_scikit_learn_checks_pass_in_full(cls):
    tags = get_tags(cls())
    assert tags.input_tags.two_d_array
    assert not tags.no_validation
    assert not tags.non_deterministic
    results = check_estimator(cls())
    not_passed = {r["check_name"] for r in results if r["status"] != "passed"}
    assert not_passed <= {"check_array_api_input"}
    assert len(results) > 40


@pytest.mark.parametrize("cls", ESTIMATORS)
def test_estimator_is_exported_at_the_top(cls):
    assert getattr(sklearn_eegdyn, cls.__name__) is cls
    assert cls.__name__ in sklearn_eegdyn.__all__


@on_signals
def test_clone_pickle_and_refit_agree(cls, X):
    fitted = build(cls).fit(X, Y)
    expected = fitted.transform(X)
    assert_array_equal(clone(fitted).fit_transform(X, Y), expected)
    assert_array_equal(pickle.loads(pickle.dumps(fitted)).transform(X), expected)
    assert fitted.n_features_in_ == 4
    with pytest.raises(NotFittedError):
        clone(fitted).transform(X)


@on_signals
def test_a_trial_does_not_depend_on_the_others(cls, X):
    fitted = build(cls).fit(X, Y)
    expected = fitted.transform(X)
    order = np.random.default_rng(1).permutation(len(X))
    assert_array_equal(fitted.transform(X[order]), expected[order])
    assert_array_equal(fitted.transform(X[3:4]), expected[3:4])


@on_signals
@pytest.mark.parametrize(
    "form", ["int16", "float32", "big-endian", "fortran", "strided", "memmap", "lists", "epochs"]
)
def test_every_form_of_input_gives_the_same(cls, form, X, tmp_path):
    np.save(tmp_path / "X.npy", X)
    epochs = as_epochs(X)
    other = {
        "int16": X.astype(np.int16),
        "float32": X.astype(np.float32),
        "big-endian": X.astype(">f8"),
        "fortran": np.asfortranarray(X),
        "strided": np.repeat(X, 2, axis=2)[..., ::2],
        "memmap": np.load(tmp_path / "X.npy", mmap_mode="r"),
        "lists": X.tolist(),
        "epochs": [epochs[i] for i in range(len(X))],
    }[form]
    expected = np.asarray(build(cls).fit_transform(X, Y), dtype=float)
    result = build(cls).fit(other, Y).transform(other)
    # A step that puts out signals may keep them in single precision.
    assert_allclose(result, expected, rtol=1e-6 if result.dtype == np.float32 else 1e-12)


@on_signals
def test_input_is_not_modified_or_kept(cls, X):
    X = np.tile(X, (4, 1, 1))
    before = X.copy()
    fitted = build(cls).fit(X, np.tile(Y, 4))
    fitted.transform(X)
    assert_array_equal(X, before)
    assert len(pickle.dumps(fitted)) < X[0].nbytes


@on_signals
def test_epochs_name_the_channels(cls, X):
    fitted = build(cls).fit(as_epochs(X), Y)
    assert list(fitted.feature_names_in_) == CHANNELS
    respelled = as_epochs(X, ["EEG FP1-REF", "fp2.", "T3", "CZ.."])
    assert_array_equal(fitted.transform(respelled), fitted.transform(X))
    with pytest.raises(ValueError, match="in fit they were Fp1, Fp2, T7, Cz"):
        fitted.transform(as_epochs(X, CHANNELS[::-1]))
    with pytest.raises(ValueError, match="256 Hz"):
        fitted.transform(as_epochs(X, sfreq=256.0))
    assert not hasattr(fitted.fit(X, Y), "feature_names_in_")


@on_signals
def test_a_trigger_channel_is_left_out(cls, X):
    labels = np.broadcast_to(Y[:, None, None], (8, 1, 256))
    epochs = as_epochs(np.hstack([X, labels]), [*CHANNELS, "STI"], types=["eeg"] * 4 + ["stim"])
    assert_array_equal(build(cls).fit_transform(epochs, Y), build(cls).fit_transform(X, Y))


@on_signals
def test_other_channel_count_is_refused(cls, X):
    fitted = build(cls).fit(X, Y)
    with pytest.raises(ValueError, match="3 channels, where fit saw 4"):
        fitted.transform(X[:, :3])
    with pytest.raises(ValueError, match="axes swapped"):
        fitted.transform(X.transpose(0, 2, 1))


@on_signals
@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_non_finite_input_names_its_place(cls, value, X):
    fitted = build(cls).fit(X, Y)
    X[5, 2, 100] = value
    with pytest.raises(ValueError, match="trial 5, channel 2"):
        fitted.transform(X)
    with pytest.raises(ValueError, match="trial 5, channel T7"):
        build(cls).fit(as_epochs(X), Y)


@on_signals
def test_pandas_output_is_a_named_table_or_stays_an_array(cls, X):
    fitted = build(cls).set_output(transform="pandas").fit(as_epochs(X), Y)
    result, plain = fitted.transform(as_epochs(X)), build(cls).fit_transform(X, Y)
    assert_array_equal(np.asarray(result), plain)
    if plain.ndim > 2:
        assert isinstance(result, np.ndarray)
        assert len(fitted.get_feature_names_out()) == plain.shape[1]
    elif cls in FEATURIZERS:
        assert isinstance(result, pd.DataFrame)
        assert result.columns.is_unique
        assert list(dict.fromkeys(name.split("__")[0] for name in result.columns)) == CHANNELS


@pytest.mark.parametrize("cls", [cls for cls in ON_SIGNALS if "sfreq" in cls().get_params()])
def test_sampling_rate(cls, X):
    if cls is features.NonlinearFeaturizer:
        cls = partial(cls, bands=["alpha"])
    assert build(cls, sfreq=None).fit(as_epochs(X, sfreq=200.0), Y).sfreq_ == 200
    with pytest.warns(UserWarning, match="128 Hz is assumed"):
        assert build(cls, sfreq=None).fit(X, Y).sfreq_ == 128
    with pytest.raises(ValueError, match="sampled at 200 Hz"):
        build(cls).fit(as_epochs(X, sfreq=200.0), Y)


@on_featurizers
def test_two_dimensions_are_one_channel(cls, X):
    fitted = build(cls).fit(X[:, 0])
    assert_array_equal(fitted.transform(X[:, 0]), build(cls).fit_transform(X[:, :1]))
    assert fitted.get_feature_names_out(["Cz"])[0].startswith("Cz__")


@on_featurizers
def test_threads_and_cache_change_no_value(cls, X, tmp_path):
    expected = build(cls).fit_transform(X)
    assert_array_equal(build(cls, n_jobs=2).fit_transform(X), expected)
    assert_array_equal(build(cls, memory=tmp_path).fit_transform(X[::2]), expected[::2])
    assert_array_equal(build(cls, memory=tmp_path, n_jobs=2).fit_transform(X), expected)
    assert len(list(tmp_path.rglob("output.pkl"))) == len(X)


@on_featurizers
def test_a_flat_channel_is_nan_with_one_warning(cls, X):
    clean = build(cls).fit_transform(X).reshape(8, 4, -1)
    X[[2, 6], 1] = 0.1
    with pytest.warns(UndefinedFeatureWarning) as caught:
        values = build(cls).fit_transform(as_epochs(X)).reshape(8, 4, -1)
    clean[[2, 6], 1] = np.nan
    assert_array_equal(values, clean)
    assert len(caught) == 1
    assert f"{np.isnan(clean).sum()} of {clean.size}" in str(caught[0].message)
    assert "trial 2, channel Fp2: the signal is flat" in str(caught[0].message)
    with pytest.raises(ValueError, match="flat"):
        build(cls, on_undefined="raise").fit_transform(X)


@on_featurizers
@pytest.mark.parametrize("n_times", [1, 2, 5, 17, 50, 60])
@pytest.mark.filterwarnings("error")
def test_short_signals_never_give_inf_or_a_crash(cls, n_times, X):
    values = build(cls, on_undefined="ignore").fit_transform(X[..., :n_times])
    assert not np.isinf(values).any()
    assert n_times > 1 or np.isnan(values).all()

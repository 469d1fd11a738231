from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_eegdyn import BandPowerFeaturizer
from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.evaluation import extract_features
from sklearn_eegdyn.measures import band_power
from sklearn_eegdyn.pipelines import METHOD_NAMES


@pytest.fixture(scope="module")
def data():
    return make_eeg(2, 4, n_channels=6, duration=2, random_state=0)


@pytest.mark.parametrize("method", ["band-power", BandPowerFeaturizer()])
def test_features_come_unscaled_and_unimputed(data, method):
    data = replace(data, X=data.X.copy())
    data.X[0, 1] = 0
    with pytest.warns(UserWarning, match="flat"):
        table = extract_features(method, data)
    expected = band_power(data.X, sfreq=128, log=True, on_undefined="ignore")
    assert_allclose(table.iloc[:, 3:], expected.reshape(8, -1))
    assert np.isnan(table.loc[0, "Fp2__alpha"])
    assert_array_equal(table["subject"], data.groups)
    assert_array_equal(table["label"], data.y)


@pytest.mark.parametrize("name", [name for name in METHOD_NAMES if name != "majority"])
def test_every_method_gives_named_features_that_know_nothing_of_the_labels(data, name):
    table = extract_features(name, data, random_state=0)
    relabelled = extract_features(name, replace(data, y=np.sort(data.y)), random_state=0)
    pd.testing.assert_frame_equal(table.drop(columns="label"), relabelled.drop(columns="label"))
    assert list(table.columns[:3]) == ["subject", "trial", "label"]
    assert table.columns.is_unique
    assert not table.columns.str.match(r"x\d").any()
    assert table.shape[1] > 3 + 5


def test_an_ensemble_gives_each_view(data):
    columns = set(extract_features("fused", data).columns)
    assert {"spectral__Fz__beta", "spatial__Fp1__Fz_alpha", "nonlinear__F3__SpEn"} <= columns


def test_symbolic_gives_word_frequencies(data):
    table = extract_features("symbolic", data)
    assert_allclose(table.filter(like="word__").sum(axis=1), 1)


def test_local_subset_keeps_every_channel(data):
    assert extract_features("local-subset", data).shape == (8, 3 + 6 * 9)


def test_steps_without_names_get_numbers(data, make_model):
    table = extract_features(make_model(), data)
    assert_allclose(table["x2"], np.log(data.X[:, 2].var(axis=-1)))


def test_majority_has_no_features(data):
    with pytest.raises(ValueError, match="majority computes no features"):
        extract_features("majority", data)

"""The options that come closer to the papers, and the smallest training sets."""

import pickle
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_eegdyn import (
    ChannelPicker,
    CosineIndexClassifier,
    DensityGLCMFeaturizer,
    SourceChannelSelector,
    pipelines,
)
from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.measures import density_matrix


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_centred_cosine_is_the_correlation(rng):
    X, y = rng.integers(1, 9, size=(9, 50)), np.arange(9) % 2
    X[-1] = 3
    model = CosineIndexClassifier(center=True).fit(X, y)
    expected = np.corrcoef(X[:-1], [X[y == c].mean(axis=0) for c in (0, 1)])[:8, 8:]
    assert_allclose(model.similarity(X), [*expected, [0, 0]], atol=1e-12)


def test_centring_stops_the_collapse_onto_the_larger_class(rng):
    y = np.tile([0, 0, 1], 60)
    X = 4.5 + 2.3 * rng.normal(size=(180, 2000)) + 0.25 * rng.normal(size=(2, 2000))[y]
    with pytest.warns(UserWarning, match="unequal, with 10 to 20 rows"):
        plain = CosineIndexClassifier().fit(X[:30], y[:30])
    with warnings.catch_warnings(action="error"):
        centred = CosineIndexClassifier(center=True).fit(X[:30], y[:30])
        CosineIndexClassifier().fit(X[:21], np.arange(21) % 2)
    small = X[30:][y[30:] == 1]
    assert plain.predict(small).mean() < 0.3
    assert centred.predict(small).mean() > 0.75


def test_the_papers_rule_keeps_the_least_active_channels_too(rng):
    X = rng.normal(size=(8, 6, 400)) * np.array([1, 0, 5, 5.2, 5.4, 7])[:, None]
    y = np.arange(8) % 2
    model = SourceChannelSelector(rule="extremes", threshold=0.7, min_channels=1).fit(X, y)
    assert model.selected_.tolist() == [0, 5]
    alive = np.delete(model.activity_, 1, axis=1)
    scaled = np.interp(alive, (alive.min(), alive.max()), (-1, 1))
    assert_allclose(np.delete(model.scores_, 1, axis=1), np.abs(scaled), atol=1e-8)
    assert model.set_params(rule="strongest").fit(X, y).selected_.tolist() == [5]


def test_given_limits_agree_with_numpy(rng):
    points = 2 * rng.normal(size=(500, 2))
    expected = np.histogram2d(*np.clip(points, -3, 2).T, bins=7, range=[(-3, 2)] * 2)[0]
    assert_array_equal(density_matrix(points, bins=7, limits=(-3, 2)), expected)
    with pytest.raises(ValueError, match="low below high"):
        density_matrix(points, limits=(1, 1))


def test_a_learned_grid_sees_amplitude_in_any_unit(rng, tmp_path):
    X = rng.normal(size=(9, 3, 600))
    X[:, 2] = X[0, 0] = 7
    model = DensityGLCMFeaturizer(grid="learned", on_undefined="ignore", memory=tmp_path).fit(X)
    assert_allclose(np.diff(model.limits_)[1], 8 * np.median(X[:, 1].std(axis=1)))
    table = model.transform(X)
    assert np.isnan(table[:, 8:]).all() and np.isfinite(table[1:, :8]).all()
    assert (model.transform(X / 2)[:, 6] > table[:, 6]).all()
    assert_allclose(model.fit_transform(X * 1e-6), table)
    # The cache must tell one learned grid from another.
    assert not np.allclose(model.fit(2 * X).transform(X)[:, 4], table[:, 4])


def test_bipolar_channels(rng):
    X = rng.integers(-30000, 30000, size=(3, 4, 20)).astype(np.int16)
    names = ["EEG F4-REF", "Fp1", "f3", "C3-A2"]
    picker = ChannelPicker(["F3", "F3-F4", "C3-A2"], ch_names=names, bipolar=True).fit(X)
    expected = np.stack([X[:, 2], X[:, 2].astype(int) - X[:, 0], X[:, 3]], axis=1)
    assert_array_equal(picker.transform(X), expected)
    assert picker.get_feature_names_out().tolist() == ["f3", "f3-F4", "C3-A2"]
    with pytest.raises(ValueError, match="Unknown channel Cz"):
        picker.set_params(channels=["F3-Cz"]).fit(X)
    pipeline = pipelines.make_gabor_pipeline(sfreq=128, ch_names=names, channels="paper")
    with pytest.warns(UserWarning, match="lack Fp2; using only Fp1, F3-F4"):
        assert pipeline["pick"].fit_transform(X).shape == (3, 2, 20)


@pytest.mark.parametrize(
    ("model", "new"),
    [
        (CosineIndexClassifier(), ["center"]),
        (ChannelPicker(), ["bipolar", "_subtracted"]),
        (DensityGLCMFeaturizer(), ["grid", "extent", "_limits"]),
        (SourceChannelSelector(), ["rule"]),
    ],
)
def test_pickles_without_the_options_keep_their_values(rng, model, new):
    X, y = rng.normal(size=(6, 80)), np.arange(6) % 2
    old = pickle.loads(pickle.dumps(model.fit(X, y)))
    for name in new:
        delattr(old, name)
    method = "transform" if hasattr(model, "transform") else "similarity"
    assert_array_equal(getattr(old, method)(X), getattr(model, method)(X))
    assert old.get_params() == model.get_params()


@pytest.mark.parametrize("n_classes", [2, 4])
@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("angle_space", {}),
        ("symbolic", {}),
        *(("density", {"sfreq": 128, "classifier": name}) for name in ("svm", "knn", "cart")),
        *(("local_subset", {"classifier": name}) for name in ("dst", "knn", "bayes")),
        ("gabor", {"sfreq": 128}),
        ("gabor", {"sfreq": 128, "features": "wavelet", "classifier": "ipso"}),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_two_trials_a_class_are_enough(method, options, n_classes):
    data = make_eeg(n_subjects=3, n_trials=n_classes, n_channels=3, duration=2, random_state=0)
    train = data.groups != data.groups[-1]
    model = getattr(pipelines, f"make_{method}_pipeline")(**options)
    model.fit(data.X[train], data.y[train])
    assert set(model.predict(data.X[~train])) <= set(data.y)
    if hasattr(model, "predict_proba"):
        assert_allclose(model.predict_proba(data.X[~train]).sum(axis=1), 1)

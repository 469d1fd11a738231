import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter
from sklearn.pipeline import make_pipeline

from sklearn_eegdyn import (
    AngleSpaceFeaturizer,
    BandPowerFeaturizer,
    ConnectivityFeaturizer,
    DelayEmbedder,
    NonlinearFeaturizer,
    SurrogateFeaturizer,
    UndefinedFeatureWarning,
)
from sklearn_eegdyn.measures import make_surrogates, sample_entropy, surrogate_test

X = lfilter([1], [1, -0.8], np.random.default_rng(0).normal(size=(3, 2, 300)))


def test_a_column_is_the_distance_from_the_surrogates():
    found = SurrogateFeaturizer(match_ends=False, random_state=3).fit_transform(X)
    others = sample_entropy(make_surrogates(X, 19, random_state=3, undistort=True))
    assert_allclose(found, (sample_entropy(X) - others.mean(axis=0)) / others.std(axis=0, ddof=1))
    tested = surrogate_test(X, n_surrogates=19, random_state=3)
    assert_allclose(SurrogateFeaturizer(random_state=3).fit_transform(X), tested.distance)


def test_unit_threads_and_cache_change_nothing(tmp_path):
    fitted = SurrogateFeaturizer(NonlinearFeaturizer("FD"), n_surrogates=4).fit(X)
    expected = fitted.transform(X)
    assert_allclose(fitted.transform(1e-6 * X), expected, rtol=1e-7)
    assert_array_equal(fitted.set_params(n_jobs=2, memory=tmp_path).transform(X), expected)
    fitted.set_params(featurizer__k_max=4, random_state=fitted.seed_).fit(X)
    assert not np.isin(fitted.transform(X), expected).any()


def test_it_wraps_a_pipeline_and_passes_on_names_and_rate():
    epochs = mne.EpochsArray(X, mne.create_info(["Fz", "Cz"], 200.0, "eeg"), verbose=False)
    fitted = SurrogateFeaturizer(BandPowerFeaturizer(), n_surrogates=3).fit(epochs)
    assert fitted.featurizer_.sfreq_ == 200
    assert fitted.get_feature_names_out()[-1] == "Cz__gamma_z"
    angles = make_pipeline(DelayEmbedder(2, 2), AngleSpaceFeaturizer())
    wrapped = SurrogateFeaturizer(angles, n_surrogates=3, random_state=0, on_undefined="ignore")
    table = wrapped.set_output(transform="pandas").fit_transform(epochs)
    assert table.shape == (3, 48)
    assert np.isfinite(table["Fz__CDA_z"]).all()


def test_coupled_channels_stand_out_from_uncoupled_surrogates():
    coupled = np.concatenate([X, np.roll(X[:, :1], 1, axis=-1)], axis=1)
    found = SurrogateFeaturizer(ConnectivityFeaturizer(), random_state=0).fit_transform(coupled)
    assert (found[:, 1] > 8).all()
    assert (np.abs(found[:, 0]) < 4).all()


@pytest.mark.parametrize(
    ("name", "signals", "cause"),
    [
        ("DeEn", X, "all surrogates have the same value"),
        ("FD", X[..., :10], "too short"),
        ("FD", X * [[1], [0]], "x1__FD_z of trial 0: the signal is flat"),
    ],
)
def test_undefined_values_give_one_warning_with_the_cause(name, signals, cause):
    featurizer = SurrogateFeaturizer(NonlinearFeaturizer(name), n_surrogates=3)
    with pytest.warns(UndefinedFeatureWarning, match=cause) as caught:
        assert np.isnan(featurizer.fit_transform(signals)[:, 1]).all()
    assert len(caught) == 1


@pytest.mark.parametrize("featurizer", ["SpEn", NonlinearFeaturizer])
def test_what_is_no_featurizer_is_refused(featurizer):
    with pytest.raises(ValueError, match="must be a transformer"):
        SurrogateFeaturizer(featurizer).fit(X)

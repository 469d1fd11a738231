import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import logm
from scipy.signal import resample

from sklearn_eegdyn import UndefinedFeatureWarning
from sklearn_eegdyn.features._covariance import CovarianceFeaturizer
from sklearn_eegdyn.measures._spectral._covariance import band_covariance, delay_covariance, taper

both_ways = pytest.mark.parametrize("by", ["band", "delay"])


def mixed(n_channels=4, n_times=512):
    rng = np.random.default_rng(0)
    noise = rng.normal(size=(3, n_channels, n_times))
    return rng.normal(size=(n_channels, n_channels)) @ noise + np.roll(noise, (1, 3), (1, 2))


def filtered(x, low, high, emphasis=0):
    window = taper(x.shape[1])
    hertz = np.fft.rfftfreq(x.shape[1], 1 / 128)
    spectra = np.fft.rfft((x - x.mean(axis=1, keepdims=True)) * window)
    gain = ((low <= hertz) & (hertz < high)) * hertz**emphasis
    return np.fft.irfft(spectra * gain) / np.linalg.norm(window)


def shrunk_logarithm(signals):
    matrix = signals @ signals.T
    return logm(matrix + 0.02 * matrix.diagonal().mean() * np.eye(len(matrix)))


def test_a_band_is_the_logarithm_of_the_filtered_signals_covariance():
    x = mixed()[0]
    assert_allclose(band_covariance(x, 128)[3], shrunk_logarithm(filtered(x, 10, 13)), atol=1e-9)


def test_a_sine_has_half_its_squared_amplitude():
    sine = 3 * np.sin(2 * np.pi * 28 * np.arange(1280) / 128)
    assert np.exp(band_covariance([sine], 128)[6].item()) == pytest.approx(4.5 * 1.02, rel=1e-4)


@pytest.mark.filterwarnings("ignore:logm result")
def test_delays_agree_with_stacking_shifted_signals():
    x = mixed()[0]
    stacked = np.vstack([np.roll(filtered(x, 1, 45, 0.5), -2 * k, axis=1) for k in range(6)])
    whole = shrunk_logarithm(stacked)
    blocks = (whole - whole.diagonal().mean() * np.eye(24)).reshape(6, 4, 6, 4)
    expected = [np.mean([blocks[b + k, :, b] for b in range(6 - k)], axis=0) for k in range(6)]
    assert_allclose(delay_covariance(x, 128), expected, atol=1e-9)


@both_ways
@pytest.mark.parametrize("n_channels", [1, 2, 4, 5])
def test_each_name_points_to_its_entry(by, n_channels):
    X = mixed(n_channels)
    featurizer = CovarianceFeaturizer(128, by=by).fit(X)
    names = featurizer.get_feature_names_out(list("01234"[:n_channels]))
    stems = list(dict.fromkeys(name[5:] for name in names))
    matrices = (band_covariance if by == "band" else delay_covariance)(X, 128)
    expected = [matrices[:, stems.index(name[5:]), int(name[0]), int(name[3])] for name in names]
    assert_allclose(featurizer.transform(X).T, expected, atol=1e-12)
    assert len(set(names)) == len(names)


@both_ways
def test_the_features_mean_the_same_at_another_rate(by):
    X = mixed()
    slow = CovarianceFeaturizer(128, by=by).fit_transform(X)
    fast = CovarianceFeaturizer(250, by=by).fit_transform(resample(X, 1000, axis=-1))
    assert np.abs(fast - slow).max() < 0.05 * slow.std()


@both_ways
def test_a_dead_channel_is_left_out_of_the_matrix(by):
    X = mixed()
    X[1, 2] = 7
    featurizer = CovarianceFeaturizer(128, by=by).fit(X)
    with pytest.warns(UndefinedFeatureWarning, match="trial 1.* is flat") as caught:
        values = featurizer.transform(X)
    dead = np.array(["x2" in name for name in featurizer.get_feature_names_out()])
    assert len(caught) == 1
    assert_array_equal(np.isnan(values), np.outer([0, 1, 0], dead))
    without = CovarianceFeaturizer(128, by=by).fit_transform(X[:, [0, 1, 3]])
    assert_allclose(values[1, ~dead], without[1], atol=1e-12)


@both_ways
@pytest.mark.parametrize("n_times", [2, 9, 64])
def test_lost_rank_and_short_trials_stay_finite(by, n_times):
    X = mixed(12, n_times)
    X -= X.mean(axis=1, keepdims=True)
    assert np.isfinite(CovarianceFeaturizer(128, by=by).fit_transform(X)).all()


@both_ways
def test_threads_and_cache_change_no_value(by, tmp_path):
    X = mixed()
    expected = CovarianceFeaturizer(128, by=by).fit_transform(X)
    for rows in (slice(1), slice(None)):
        featurizer = CovarianceFeaturizer(128, by=by, memory=tmp_path, n_jobs=2)
        assert_array_equal(featurizer.fit_transform(X[rows]), expected[rows])


def test_memory_at_128_channels_follows_the_output():
    X = np.random.default_rng(0).normal(size=(60, 128, 128))
    tracemalloc.start()
    values = CovarianceFeaturizer(128).fit_transform(X)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3 * values.nbytes


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"by": "lag"}, "by must be one of"),
        ({"shrinkage": 0}, "shrinkage must be"),
        ({"by": "delay", "passband": (1, 80)}, "Nyquist"),
        ({"by": "delay", "lag": 0}, "lag must be"),
    ],
)
def test_bad_parameters_are_named(params, message):
    with pytest.raises(ValueError, match=message):
        CovarianceFeaturizer(128, **params).fit(mixed())

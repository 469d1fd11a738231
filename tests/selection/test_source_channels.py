import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.exceptions import NotFittedError

from sklearn_eegdyn import NonlinearFeaturizer, SourceChannelSelector
from sklearn_eegdyn.selection._source_channels import _sample_stretches

Y = np.arange(8) % 2
NAMES = ["Fp1", "Fp2", "F3", "F4", "C3", "C4", "P3", "P4", "O1", "O2"]
pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


def planted(common=(2, 7), own=(0, 9), n_times=200):
    """Weak noise, with a rhythm under the common channels and under one of each class's own."""
    rng = np.random.default_rng(0)
    X = 0.2 * rng.normal(size=(len(Y), 10, n_times))
    for trial, label in zip(X, Y, strict=True):
        for k, channel in enumerate([*common, own[label]]):
            trial[channel] += np.sin((0.3 + 0.5 * k) * np.arange(n_times) + rng.uniform(0, 6))
    return X


@pytest.mark.parametrize("method", ["sobi", "infomax", "jade", "combi"])
def test_finds_planted_sources_after_average_reference_with_a_dead_channel(method):
    X = planted()
    X -= np.delete(X, 4, axis=1).mean(axis=1, keepdims=True)
    X[:, 4] = 0.3
    selector = SourceChannelSelector(method, min_channels=1, random_state=0).fit(X, Y)
    assert selector.get_support(indices=True).tolist() == [2, 7]
    assert np.sort(np.argsort(selector.activity_)[:, -3:]).tolist() == [[0, 2, 7], [2, 7, 9]]
    assert_array_equal(selector.activity_.max(axis=1), 1)
    assert_array_equal(selector.activity_[:, 4], 0)
    assert_array_equal(selector.transform(X), X[:, [2, 7]])
    activity = selector.activity_
    assert_array_equal(selector.fit(1e-6 * X, Y).activity_, activity)


def test_activity_weights_unit_maps_by_power():
    maps, amplitudes = np.array([[0.6, 0.8, 0], [0, -0.28, 0.96]]), np.array([2, 1])
    waves = np.sin(np.outer([0.4, 1.3], np.arange(6000)))
    X = np.stack(np.split((maps.T * amplitudes) @ waves, 4, axis=1))
    expected = amplitudes**2 @ np.abs(maps)
    activity = SourceChannelSelector().fit(X, Y[:4]).activity_
    assert_allclose(activity, [expected / expected.max()] * 2, atol=0.005)


def test_a_loud_trial_does_not_draw_the_map():
    X = planted()
    X[0, 5] *= 1000
    selector = SourceChannelSelector(min_channels=1).fit(X, Y)
    assert selector.selected_.tolist() == [2, 7]


def test_threshold_and_minimum():
    X = planted()
    X[:, 4] = 0
    assert SourceChannelSelector(threshold=0.5, min_channels=1).fit(X, Y).get_support().sum() == 2
    assert {2, 7} < set(SourceChannelSelector(min_channels=3).fit(X, Y).selected_)
    for params in ({"threshold": 0}, {"min_channels": 50}):
        assert_array_equal(SourceChannelSelector(**params).fit(X, Y).get_support(), X.any((0, 2)))


def test_no_common_channel_warns_and_keeps_the_minimum():
    with pytest.warns(UserWarning, match="No channel passes the threshold in every class"):
        assert SourceChannelSelector().fit_transform(planted(common=()), Y).shape == (8, 3, 200)


def test_a_class_with_one_trial_warns():
    with pytest.warns(UserWarning, match="class 2 has only one trial"):
        selector = SourceChannelSelector(min_channels=1).fit(planted(), [*Y[:-1], 2])
    assert selector.selected_.tolist() == [2, 7]


def test_too_few_samples_names_the_class_and_leaves_it_unfitted():
    selector = SourceChannelSelector().fit(planted(), Y)
    with pytest.raises(ValueError, match="In class 0: Too few samples to separate 10 sources"):
        selector.fit(planted(n_times=5), Y)
    with pytest.raises(NotFittedError):
        selector.transform(planted())


def test_names_and_rate_travel_on():
    epochs = mne.EpochsArray(planted(), mne.create_info(NAMES, 200.0, "eeg"), verbose=False)
    selector = SourceChannelSelector(min_channels=1).fit(epochs, Y)
    signals = selector.transform(epochs)
    assert (signals.ch_names, signals.sfreq) == (("F3", "P4"), 200)
    assert selector.get_feature_names_out().tolist() == ["F3", "P4"]
    names = NonlinearFeaturizer(["FD"]).fit(signals).get_feature_names_out()
    assert names.tolist() == ["F3__FD", "P4__FD"]


@pytest.mark.parametrize(
    ("shape", "budget", "expected"),
    [
        ((320, 8064), 50_000, (166, 300)),
        ((4, 8064), 8000, (4, 2000)),
        ((900, 50), 5000, (100, 50)),
        ((3, 1000), 100, (1, 100)),
        ((3, 1000), None, (3, 1000)),
    ],
)
def test_the_samples_are_bounded(shape, budget, expected):
    data = np.broadcast_to(np.arange(shape[1]), (shape[0], 2, shape[1]))
    assert _sample_stretches(data, np.arange(shape[0]), budget).shape[::2] == expected


@pytest.mark.parametrize(
    "params",
    [{"method": "pca"}, {"threshold": 2}, {"threshold": "median"}, {"min_channels": 0}]
    + [{name: 0.5} for name in ("n_components", "max_samples")],
)
def test_bad_parameters(params):
    with pytest.raises(ValueError, match=next(iter(params))):
        SourceChannelSelector(**params).fit(planted(), Y)


def test_bad_labels():
    with pytest.raises(ValueError, match="8 trials, but y has 4"):
        SourceChannelSelector().fit(planted(), Y[:4])
    with pytest.raises(ValueError, match="only one class"):
        SourceChannelSelector().fit(planted(), 0 * Y)

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_eegdyn import BandpassFilter, BandPowerFeaturizer, UndefinedFeatureWarning
from sklearn_eegdyn.preprocessing import AverageReference, ChannelInterpolator, NotchFilter
from sklearn_eegdyn.quality import interpolate_channels, remove_mains

NAMES = ["Fz", "C3", "Cz", "C4", "Pz", "Oz"]
HUM = 5 * np.sin(2 * np.pi * 50 * np.arange(512) / 128)


@pytest.fixture
def X():
    return np.random.default_rng(0).normal(size=(4, 6, 512))


def test_the_notch_found_in_some_trials_is_set_on_all(X):
    X[:2] += HUM
    notch = NotchFilter(sfreq=128).fit(X)
    assert notch.frequencies_ == (50,)
    assert_allclose(notch.transform(X[2:]), remove_mains(X[2:], 128, [50]))
    assert_array_equal(NotchFilter(sfreq=128).fit(X[2:]).transform(X), X)
    with pytest.raises(ValueError, match="mains, unless 'auto'"):
        NotchFilter("fifty").fit(X)


def test_a_notched_trial_does_not_depend_on_the_others(X):
    notch = NotchFilter(60, sfreq=128).fit(X)
    assert_array_equal(notch.transform(X[3:]), notch.transform(X)[3:])


def test_the_average_is_taken_off(X):
    assert_allclose(AverageReference().fit_transform(X), X - X.mean(axis=1, keepdims=True))


def test_each_trial_gets_its_own_channels_replaced(X):
    X[1, 2] = 0
    X[2, 0] *= 50
    repaired = ChannelInterpolator(ch_names=NAMES, sfreq=128).fit_transform(X)
    for trial, bads in enumerate([[], ["Cz"], ["Fz"], []]):
        assert_array_equal(repaired[trial], interpolate_channels(X[trial], NAMES, bads))
    named = ChannelInterpolator(["oz"], ch_names=NAMES, sfreq=128).fit_transform(X)
    assert_allclose(named, interpolate_channels(X, NAMES, ["Oz"]))


@pytest.mark.parametrize(("names", "dead"), [(None, [2]), (NAMES, [1, 2])])
def test_channels_that_cannot_be_replaced_are_warned_of(X, names, dead):
    X[1, dead] = 0
    with pytest.warns(UserWarning, match="kept in 1 trial, first in trial 1"):
        assert_array_equal(ChannelInterpolator(ch_names=names, sfreq=128).fit_transform(X), X)


@pytest.mark.parametrize(
    "step",
    [
        BandpassFilter(1, 40, sfreq=128),
        BandpassFilter(None, 40, sfreq=128, zero_phase=False),
        NotchFilter(50, sfreq=128),
        AverageReference(),
    ],
)
def test_a_flat_stretch_stays_undefined(X, step):
    X[1, 2, 128:384] = 3
    windows = step.fit_transform(X)[..., 128:384]
    with pytest.warns(UndefinedFeatureWarning, match="trial 1, channel 2: the signal is flat"):
        BandPowerFeaturizer(sfreq=128).fit_transform(windows)

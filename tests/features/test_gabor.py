import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_eegdyn import GaborSDFeaturizer
from sklearn_eegdyn.measures import gabor_features

X = np.random.default_rng(0).normal(size=(7, 3, 160))


@pytest.mark.parametrize("bank", ["octave", "literal"])
@pytest.mark.parametrize(("output", "width"), [("spectrum", 81), ("energy", 1)])
@pytest.mark.parametrize(("sum_over", "n_filters"), [("both", 1), ("directions", 4), ("none", 12)])
def test_every_option_gives_the_named_values_of_the_measure(
    sum_over, n_filters, output, width, bank
):
    settings = {"sum_over": sum_over, "output": output, "bank": bank, "log": True}
    settings |= {"frequency": 3, "n_scales": 4, "n_directions": 3, "bandwidth": 0.8}
    featurizer = GaborSDFeaturizer(128, **settings).fit(X)
    expected = [[gabor_features(x, sfreq=128, **settings) for x in trial] for trial in X]
    assert_array_equal(featurizer.transform(X), np.reshape(expected, (7, -1)))
    assert len(set(featurizer.get_feature_names_out())) == 3 * n_filters * width


def test_the_name_of_the_largest_feature_is_the_sine():
    sine = np.sin(2 * np.pi * 16 * np.arange(320) / 128)[None, None]
    featurizer = GaborSDFeaturizer(128, sum_over="directions").fit(sine)
    names = featurizer.get_feature_names_out(["F3"])
    assert names[featurizer.transform(sine).argmax()] == "F3__16Hz_dft0Hz"
    assert (names[1], names[-1]) == ("F3__2Hz_dft0.4Hz", "F3__32Hz_dft64Hz")


def test_only_spectra_need_the_length_of_fit():
    with pytest.raises(ValueError, match="length of 100 samples, but in fit it was 160"):
        GaborSDFeaturizer(128).fit(X).transform(X[..., :100])
    assert GaborSDFeaturizer(128, output="energy").fit(X).transform(X[..., :100]).shape == (7, 3)

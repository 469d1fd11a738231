import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_eegdyn import SphericalSymbolizer
from sklearn_eegdyn.measures import spherical_symbols

X = np.random.default_rng(0).normal(size=(20, 3, 200))


@pytest.mark.parametrize("partition", ["max-entropy", "uniform"])
@pytest.mark.parametrize(
    ("settings", "size"), [({}, 8), ({"threshold": 0.3}, 6), ({"n_symbols": 3}, 3)]
)
def test_the_alphabet_is_learned_or_given(partition, settings, size):
    symbolizer = SphericalSymbolizer(partition=partition, **settings).fit(X)
    assert symbolizer.n_symbols_ == size
    expected = spherical_symbols(X, n_symbols=size, partition=partition)
    assert_array_equal(symbolizer.transform(X), expected)


def test_flat_trials_are_ones_and_do_not_shrink_the_alphabet():
    mostly_flat = X.copy()
    mostly_flat[2:] = 0.1
    symbolizer = SphericalSymbolizer().fit(mostly_flat)
    assert symbolizer.n_symbols_ == 8
    assert_array_equal(symbolizer.transform(mostly_flat)[2:], 1)
    assert_array_equal(symbolizer.fit_transform(mostly_flat[2:]), 1)


def test_another_length_is_refused():
    with pytest.raises(ValueError, match="length of 150 samples, but in fit it was 200"):
        SphericalSymbolizer().fit(X).transform(X[..., :150])

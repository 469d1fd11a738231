import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_eegdyn import DelayEmbedder


def sines(periods, n_times=2000):
    clean = np.sin(2 * np.pi * np.arange(n_times) / np.asarray(periods)[..., None])
    return clean + 0.2 * np.random.default_rng(0).normal(size=clean.shape)


def test_output_is_a_read_only_view():
    X = np.random.default_rng(0).normal(size=(3, 2, 200)).astype(np.float32)
    points = DelayEmbedder(21, 7).fit_transform(X)
    assert points.shape == (3, 2, 60, 21)
    assert_array_equal(points[1, 1, 5], X[1, 1, 5:146:7])
    assert np.shares_memory(points, X)
    assert not points.flags.writeable


def test_delay_is_the_median_of_the_training_signals():
    X = sines([[16, 40, 40], [40, 80, 40]])
    X[0, 1] = 0
    embedder = DelayEmbedder().fit(X)
    assert embedder.delay_ == 10
    assert embedder.transform(sines([[16, 16, 16]])).shape == (1, 3, 1990, 2)


def test_the_sample_reaches_every_channel():
    assert DelayEmbedder().fit(sines([[16, 40, 40, 40]] * 1024)).delay_ == 10


def test_dimension_of_the_henon_map():
    x = [0.1, 0.1]
    for _ in range(3000):
        x.append(1 - 1.4 * x[-1] ** 2 + 0.3 * x[-2])
    assert DelayEmbedder("auto", 1).fit(np.reshape(x[2:], (3, 1000))).dimension_ == 2


def test_learned_values_shrink_and_given_ones_raise():
    X = sines([[80]])
    assert DelayEmbedder(3).fit(X).transform(X[..., :20]).shape == (1, 1, 10, 3)
    assert DelayEmbedder("auto", 30).fit(X[..., :20]).dimension_ == 1
    with pytest.raises(ValueError, match=r"need 41 samples.*they have 20"):
        DelayEmbedder(3, 20).fit(X).transform(X[..., :20])


def test_flat_training_data_falls_back():
    embedder = DelayEmbedder("auto").fit(np.ones((2, 2, 50)))
    assert (embedder.dimension_, embedder.delay_) == (2, 1)


@pytest.mark.parametrize("params", [{"delay": 0}, {"delay": "mutual"}, {"dimension": 2.5}])
def test_bad_parameters(params):
    with pytest.raises(ValueError, match=next(iter(params))):
        DelayEmbedder(**params).fit(sines([[16]]))

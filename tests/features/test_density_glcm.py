import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from skimage.feature import graycomatrix, graycoprops
from sklearn.pipeline import make_pipeline

from sklearn_eegdyn import DelayEmbedder, DensityGLCMFeaturizer

X = np.random.default_rng(0).normal(size=(3, 2, 900)).cumsum(axis=2)


def plain(x, y, bins=20, levels=8, quantize="range", offsets=((0, 1),), symmetric=False):
    counts = np.histogram2d(x, y, bins)[0].astype(int)
    grey = np.minimum((counts - counts.min()) * levels // np.ptp(counts), levels - 1)
    if quantize == "occupied":
        grey = (counts > 0) * (levels - 1)
    for offset in offsets:
        polar = [np.hypot(*offset)], [np.arctan2(*offset)]
        matrix = graycomatrix(grey, *polar, levels, symmetric=symmetric, normed=True)
        yield from (graycoprops(matrix, name)[0, 0] for name in ("contrast", "correlation", "ASM"))
        yield sum(matrix[i, j, 0, 0] / (1 + abs(i - j)) for i, j in np.ndindex(levels, levels))


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"quantize": "occupied"},
        {"bins": 9, "levels": 4, "symmetric": True},
        {"offsets": [(1, 0), (-1, 1)]},
    ],
)
def test_features_agree_with_numpy_and_scikit_image(settings):
    found = make_pipeline(DelayEmbedder(21, 7), DensityGLCMFeaturizer(**settings)).fit_transform(X)
    expected = [[v for x in trial for v in plain(x[:-140], x[7:-133], **settings)] for trial in X]
    assert_allclose(found, expected, rtol=1e-10)


def test_signals_are_embedded_with_delay_one():
    found = DensityGLCMFeaturizer().fit_transform(X)[0, :4]
    assert_allclose(found, list(plain(X[0, 0, :-1], X[0, 0, 1:])))


def test_several_offsets_are_named():
    names = DensityGLCMFeaturizer(offsets=[(1, 0), (-1, 1)]).fit(X).get_feature_names_out()
    assert list(names[3:5]) == ["x0__homogeneity_1_0", "x0__contrast_-1_1"]


def test_the_trajectories_are_never_copied():
    signals = np.random.default_rng(0).normal(size=(40, 8, 8064))
    tracemalloc.start()
    try:
        make_pipeline(DelayEmbedder(21, 7), DensityGLCMFeaturizer()).fit_transform(signals)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < signals.nbytes


@pytest.mark.parametrize("offsets", [(0, 1), [], 1, [(0, 1), (0, 1)], [(0, 20)], [(0, 0.5)]])
def test_bad_offsets(offsets):
    with pytest.raises(ValueError, match=r"\(rows, columns\)"):
        DensityGLCMFeaturizer(offsets=offsets).fit(X)


def test_one_coordinate_is_refused():
    with pytest.raises(ValueError, match="two coordinates"):
        DensityGLCMFeaturizer().fit(X[..., None])

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage.feature import graycomatrix, graycoprops

from sklearn_eegdyn import UndefinedFeatureWarning
from sklearn_eegdyn.measures import (
    cooccurrence_matrix,
    delay_embedding,
    density_matrix,
    glcm_measures,
    grey_levels,
)


@pytest.mark.parametrize("bins", [7, 20])
def test_density_agrees_with_numpy(bins):
    signals = np.random.default_rng(0).normal(size=(2, 10, 8000)).cumsum(axis=2)
    trajectories = delay_embedding(signals, dimension=21, delay=7)
    expected = [[np.histogram2d(t[:, 0], t[:, 1], bins)[0] for t in row] for row in trajectories]
    assert_array_equal(density_matrix(trajectories, bins=bins), expected)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("unit", [1, 1e-6, 0.1, 0.51])
@pytest.mark.parametrize("offset", [-30, 4000])
def test_a_value_on_an_edge_is_in_the_upper_cell_in_any_unit(unit, dtype, offset):
    points = np.r_[[[0, 0], [60, 60]], np.random.default_rng(0).integers(0, 61, (500, 2))]
    expected = np.zeros((20, 20))
    np.add.at(expected, tuple(np.minimum(points // 3, 19).T), 1)
    assert_array_equal(density_matrix((unit * (points + offset)).astype(dtype)), expected)


def test_a_flat_trajectory_fills_one_cell():
    assert_array_equal(density_matrix(np.full((9, 2), 0.1), bins=2), [[9, 0], [0, 0]])


def test_grey_levels_divide_the_range_of_each_image():
    counts = np.random.default_rng(0).integers(3, 60, (5, 20, 20)) * np.arange(1, 6)[:, None, None]
    for image, grey in zip(counts, grey_levels(counts), strict=True):
        assert_array_equal(grey, np.minimum((image - image.min()) * 8 // np.ptp(image), 7))
    assert not grey_levels(np.full((3, 3), 5)).any()


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("offset", [(0, 1), (1, 0), (1, 1), (-1, 1), (0, -3), (2, -1)])
def test_texture_agrees_with_scikit_image(offset, symmetric):
    image = np.sort(np.random.default_rng(0).integers(0, 8, (12, 20)))
    polar = [np.hypot(*offset)], [np.arctan2(*offset)]
    expected = graycomatrix(image, *polar, levels=8, symmetric=symmetric)
    matrix = cooccurrence_matrix(image, offset=offset, symmetric=symmetric)
    assert_array_equal(matrix, expected[..., 0, 0])
    figures = [graycoprops(expected, name)[0, 0] for name in ("contrast", "correlation", "ASM")]
    assert_allclose(glcm_measures(matrix)[:3], figures, rtol=1e-12)


def test_the_figures_of_a_worked_example():
    matrix = np.array([[0, 1, 2, 3], [1, 1, 2, 3], [1, 0, 2, 0], [0, 0, 0, 3]])
    for same in (matrix, matrix / 19):
        assert_allclose(glcm_measures(same), [2.8947, 0.0783, 0.1191, 0.5658], atol=5e-5)


def test_undefined_figures_are_nan():
    with pytest.warns(UndefinedFeatureWarning, match="1 of 4 .* does not vary"):
        assert_array_equal(glcm_measures([[0, 0], [0, 0.3]]), [0, np.nan, 1, 1])
    with pytest.raises(ValueError, match=r"4 of 4 .* empty"):
        glcm_measures(np.zeros((2, 2)), on_undefined="raise")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: density_matrix(np.arange(9)), "delay_embedding"),
        (lambda: density_matrix([[0, 1], [np.inf, 2]]), "NaN or inf"),
        (lambda: grey_levels([[0, np.nan]]), "NaN or inf"),
        (lambda: cooccurrence_matrix([[0, 8]]), "from 0 to 7"),
        (lambda: cooccurrence_matrix([[0, 0.5]]), "whole numbers"),
        (lambda: cooccurrence_matrix([[0, 1]], offset=(1, 0)), "1 x 2 grid"),
        (lambda: cooccurrence_matrix([[0, 1]], offset=(0, 0)), "another cell"),
        (lambda: glcm_measures([[1, 2]]), "square"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()

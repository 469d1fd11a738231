"""The texture of an image, from its grey-level co-occurrence matrix (GLCM)."""

from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._utils import Measured, check_choice, check_integer, check_policy, report_undefined
from .._core import as_real_array

QUANTIZERS = ("range", "occupied")


class GLCMMeasures(NamedTuple):
    """The result of :func:`glcm_measures`, with P the matrix scaled to a sum of one."""

    #: The sum of (i - j)² P(i, j).
    contrast: Any
    #: Pearson's correlation between the grey levels i and j.
    correlation: Any
    #: The sum of P(i, j)².
    energy: Any
    #: The sum of P(i, j) / (1 + \|i - j\|).
    homogeneity: Any


def _as_matrices(x: ArrayLike) -> NDArray[Any]:
    array = as_real_array(x)
    if array.ndim < 2 or array.size == 0:
        raise ValueError(f"Expected an array of shape (..., n_rows, n_columns), got {array.shape}.")
    if not np.isfinite(array).all():
        raise ValueError("The input contains NaN or inf.")
    return array


def check_offset(offset: Any, shape: tuple[int, ...]) -> tuple[int, int]:
    """Return ``offset`` if it leads from a cell of an image of this shape to another."""
    is_pair = np.shape(offset) == (2,) and all(isinstance(step, Integral) for step in offset)
    if not (is_pair and any(offset) and (np.abs(offset) < shape).all()):
        raise ValueError(
            "An offset must be (rows, columns): whole steps to another cell of the "
            f"{shape[0]} x {shape[1]} grid, such as (0, 1). Got {offset!r}."
        )
    return int(offset[0]), int(offset[1])


def grey_levels(image: ArrayLike, *, levels: int = 8, quantize: str = "range") -> NDArray[np.intp]:
    """Turn each image's values into grey levels from 0 to ``levels - 1``.

    Parameters
    ----------
    image : array-like of shape (..., n_rows, n_columns)
        For example from :func:`density_matrix`.
    levels : int
        The number of grey levels.
    quantize : {"range", "occupied"}
        ``"range"`` cuts the image's own range into equal parts. ``"occupied"`` gives the top level
        to every value above zero, which is what MATLAB's ``graycomatrix`` makes of raw counts.

    Returns
    -------
    ndarray of int, of shape (..., n_rows, n_columns)

    Examples
    --------
    >>> grey_levels([[0, 1, 40, 80]]).tolist()
    [[0, 0, 4, 7]]
    >>> grey_levels([[0, 1, 40, 80]], quantize="occupied").tolist()
    [[0, 7, 7, 7]]
    """
    levels = check_integer("levels", levels, 2)
    values = _as_matrices(image).astype(np.float64)
    if check_choice("quantize", quantize, QUANTIZERS) == "occupied":
        return (values > 0).astype(np.intp) * (levels - 1)
    values -= values.min(axis=(-2, -1), keepdims=True)
    span = values.max(axis=(-2, -1), keepdims=True)
    # Multiplied first, so that a count on the edge of a level divides exactly.
    return np.minimum(values * levels / np.where(span > 0, span, 1), levels - 1).astype(np.intp)


def cooccurrence_matrix(
    image: ArrayLike, *, levels: int = 8, offset: tuple[int, int] = (0, 1), symmetric: bool = False
) -> NDArray[np.intp]:
    """Count how often grey level i has level j as its neighbour (Haralick et al., 1973).

    Parameters
    ----------
    image : array-like of int, of shape (..., n_rows, n_columns)
        Grey levels from 0 to ``levels - 1``, for example from :func:`grey_levels`.
    levels : int
        The number of grey levels.
    offset : (int, int)
        The rows down and the columns to the right at which the neighbour lies.
    symmetric : bool
        Whether to count each pair in both orders.

    Returns
    -------
    ndarray of int, of shape (..., levels, levels)

    Examples
    --------
    >>> cooccurrence_matrix([[0, 0, 1], [0, 1, 1]], levels=2).tolist()
    [[1, 2], [0, 1]]
    """
    levels = check_integer("levels", levels, 2)
    array = _as_matrices(image)
    grey = array.astype(np.intp).reshape(-1, *array.shape[-2:])
    if grey.min() < 0 or grey.max() >= levels or (grey.reshape(array.shape) != array).any():
        raise ValueError(
            f"The image must hold whole numbers from 0 to {levels - 1}. grey_levels makes them."
        )
    here = there = grey
    for axis, step in enumerate(check_offset(offset, grey.shape[1:]), start=1):
        kept = np.arange(max(0, -step), grey.shape[axis] - max(0, step))
        here, there = here.take(kept, axis), there.take(kept + step, axis)
    pairs = (np.arange(len(grey))[:, None, None] * levels + here) * levels + there
    counts = np.bincount(pairs.ravel(), minlength=len(grey) * levels**2)
    counts = counts.reshape(*array.shape[:-2], levels, levels)
    return counts + counts.swapaxes(-2, -1) if symmetric else counts


def measure_glcm(matrices: NDArray[Any]) -> Measured:
    """Return the four figures along a last axis that replaces the matrices' two."""
    counts = np.ascontiguousarray(matrices, dtype=np.float64)
    i, j = np.indices(counts.shape[-2:])
    total = counts.sum(axis=(-2, -1))

    def mean(values: Any) -> NDArray[np.float64]:
        return (counts * values).sum(axis=(-2, -1)) / total

    with np.errstate(divide="ignore", invalid="ignore"):
        di, dj = i - mean(i)[..., None, None], j - mean(j)[..., None, None]
        correlation = mean(di * dj) / np.sqrt(mean(di * di) * mean(dj * dj))
        contrast, energy = mean((i - j) ** 2), mean(counts) / total
        homogeneity = mean(1 / (1 + np.abs(i - j)))
    one_level = (counts.any(axis=-1).sum(axis=-1) < 2) | (counts.any(axis=-2).sum(axis=-1) < 2)
    figures = [
        Measured.of(contrast),
        Measured.of(correlation, (one_level, "the grey level does not vary")),
        Measured.of(energy),
        Measured.of(homogeneity),
    ]
    return Measured.stack(figures).blank(((total == 0)[..., None], "the matrix is empty"))


def glcm_measures(matrix: ArrayLike, *, on_undefined: str = "warn") -> GLCMMeasures:
    """Contrast, correlation, energy and homogeneity of co-occurrence matrices.

    The definitions are MATLAB's. scikit-image calls this energy ``ASM``, and its homogeneity
    divides by 1 + (i - j)².

    Parameters
    ----------
    matrix : array-like of shape (..., levels, levels)
        Counts or shares, for example from :func:`cooccurrence_matrix`.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where a result is NaN, as the correlation of an image of one grey level is.

    Returns
    -------
    GLCMMeasures
        Floats, or arrays of shape (...).

    Examples
    --------
    >>> matrix = [[0, 1, 2, 3], [1, 1, 2, 3], [1, 0, 2, 0], [0, 0, 0, 3]]
    >>> np.round(glcm_measures(matrix), 4).tolist()
    [2.8947, 0.0783, 0.1191, 0.5658]
    """
    check_policy(on_undefined)
    counts = _as_matrices(matrix)
    if counts.shape[-2] != counts.shape[-1] or counts.min() < 0:
        raise ValueError("A co-occurrence matrix is square and has no negative entry.")
    values, causes = measure_glcm(counts)
    missing = np.isnan(values)
    if missing.any():
        report_undefined(
            f"glcm_measures: {missing.sum()} of {missing.size} values are undefined "
            f"(NaN). The first: {causes.flat[missing.argmax()]}.",
            on_undefined,
        )
    return GLCMMeasures(*np.moveaxis(values, -1, 0))

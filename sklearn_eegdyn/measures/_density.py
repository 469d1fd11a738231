"""How often a trajectory visits each cell of a grid over its phase space."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._parameters import check_integer
from ._batch import Batch, as_real_array, batches

# Digitised signals have values exactly on the edges of cells. Within this share of the range they
# are taken to, or rounding, and so the unit, would choose the cell.
_ON_EDGE = 1e-11


def _cells(batch: Batch, bins: int, precision: float) -> NDArray[np.intp]:
    span = np.where(batch.flat, np.inf, batch.high - batch.low)[:, None]
    magnitude = np.maximum(np.abs(batch.low), np.abs(batch.high))[:, None]
    # Where the offset is so large that rounding is a real part of a cell, no margin can help.
    margin = np.minimum(_ON_EDGE + 2 * precision * magnitude / span, 0.01 / bins)
    position = batch.original - batch.low[:, None]
    position *= bins / span
    position += bins * margin
    return np.minimum(position, bins - 1, out=position).astype(np.intp)


def count_visits(points: NDArray[Any], bins: int) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """Return the density matrices of the trajectories in a row, and which of them are flat."""
    is_single = points.dtype.kind == "f" and points.dtype.itemsize <= 4
    precision = float(np.finfo(np.float32 if is_single else np.float64).eps)
    counts, flat = [], []
    for first, second in zip(batches(points[..., 0]), batches(points[..., 1]), strict=True):
        cells = _cells(first, bins, precision)
        cells += bins * np.arange(first.n_signals)[:, None]
        cells *= bins
        cells += _cells(second, bins, precision)
        counts.append(np.bincount(cells.ravel(), minlength=first.n_signals * bins**2))
        flat.append(first.flat | second.flat)
    return np.concatenate(counts).reshape(-1, bins, bins), np.concatenate(flat)


def density_matrix(trajectory: ArrayLike, *, bins: int = 20) -> NDArray[np.intp]:
    """Count a trajectory's points on a grid over its first two coordinates (Elamir et al., 2018).

    Each coordinate's own range is cut into equal parts. A point on an edge belongs to the upper
    cell, as in `numpy.histogram2d`, and all of a flat coordinate to the first.

    Parameters
    ----------
    trajectory : array-like of shape (..., n_points, dimension)
        For example from :func:`delay_embedding`.
    bins : int
        The number of cells along each side.

    Returns
    -------
    ndarray of int, of shape (..., bins, bins)
        Rows follow the first coordinate and columns the second, both from low to high.

    Examples
    --------
    >>> density_matrix([[0, 0], [1, 9], [2, 8], [9, 9]], bins=2).tolist()
    [[1, 2], [0, 1]]
    """
    bins = check_integer("bins", bins, 2)
    points = as_real_array(trajectory)
    if points.ndim < 2 or points.shape[-1] < 2:
        raise ValueError(
            "Expected a trajectory of shape (..., n_points, dimension) in two or more dimensions, "
            f"got {points.shape}. delay_embedding makes one of a signal."
        )
    return count_visits(points, bins)[0].reshape(*points.shape[:-2], bins, bins)

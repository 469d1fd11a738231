"""How often a trajectory visits each cell of a grid over its phase space."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._utils import check_integer
from .._core import Batch, as_real_array

# Digitised signals have values exactly on the edges of cells. Within this share of the range they
# are taken to, or rounding, and so the unit, would choose the cell.
_ON_EDGE = 1e-11
# Working arrays of this size stay in the processor's cache.
_BLOCK_POINTS = 2**14


class _Axis:
    """One coordinate of some trajectories, (n_trajectories, n_points), and its cut into cells."""

    def __init__(self, values: NDArray[Any], bins: int) -> None:
        extremes = Batch(np.column_stack([values.min(axis=1), values.max(axis=1)]))
        span = extremes.high - extremes.low
        if not np.isfinite(span).all():
            raise ValueError("The trajectory contains NaN or inf.")
        span[extremes.flat] = np.inf
        is_single = values.dtype.kind == "f" and values.dtype.itemsize <= 4
        precision = float(np.finfo(np.float32 if is_single else np.float64).eps)
        rounding = 2 * precision * np.abs(extremes.original).max(axis=1) / span
        # Where the offset is so large that rounding is a real part of a cell, no margin can help.
        margin = np.minimum(_ON_EDGE + rounding, 0.01 / bins) * (extremes.high - extremes.low)
        self._origin, self._scale = (extremes.low - margin)[:, None], (bins / span)[:, None]
        self.flat, self._values = extremes.flat, values

    def cells(self, rows: slice) -> NDArray[np.int32]:
        """Return numbers from 0 to ``bins``: the largest value is on the far edge."""
        position = self._values[rows] - self._origin[rows]
        position *= self._scale[rows]
        return position.astype(np.int32)


class _GivenAxis(_Axis):
    """The same between given limits, (n_trajectories, 2). Points beyond fall in the outer cells."""

    def __init__(self, values: NDArray[Any], bins: int, limits: NDArray[np.float64]) -> None:
        super().__init__(values, bins)
        span = limits[:, 1:] - limits[:, :1]
        self.flat = self.flat | (span[:, 0] <= 0)
        self._origin = limits[:, :1] - _ON_EDGE * span
        self._scale, self._bins = bins / np.where(span > 0, span, np.inf), bins

    def cells(self, rows: slice) -> NDArray[np.int32]:
        position = self._values[rows] - self._origin[rows]
        position *= self._scale[rows]
        return np.clip(position, 0, self._bins, out=position).astype(np.int32)


def count_visits(
    points: NDArray[Any], bins: int, limits: NDArray[np.float64] | None = None
) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """Return the density matrices of the trajectories in a row, and which of them are flat."""
    n_points, side = points.shape[-2], bins + 1
    coordinates = (points[..., axis].reshape(-1, n_points) for axis in (0, 1))
    if limits is None:
        first, second = (_Axis(values, bins) for values in coordinates)
    else:
        limits = np.broadcast_to(limits, (*points.shape[:-2], 2)).reshape(-1, 2)
        first, second = (_GivenAxis(values, bins, limits) for values in coordinates)
    counts = np.empty((len(first.flat), side, side), dtype=np.intp)
    step = max(1, _BLOCK_POINTS // max(n_points, side**2))
    for start in range(0, len(counts), step):
        rows = slice(start, start + step)
        block, cells = counts[rows], first.cells(rows)
        cells *= side
        cells += second.cells(rows)
        cells += np.arange(0, block.size, side**2, dtype=np.int32)[:, None]
        block[:] = np.bincount(cells.ravel(), minlength=block.size).reshape(block.shape)
    # The far edges belong to the last cells.
    counts[:, -2] += counts[:, -1]
    counts[:, :, -2] += counts[:, :, -1]
    return counts[:, :-1, :-1].copy(), first.flat | second.flat


def density_matrix(
    trajectory: ArrayLike, *, bins: int = 20, limits: ArrayLike | None = None
) -> NDArray[np.intp]:
    """Count a trajectory's points on a grid over its first two coordinates (Elamir et al., 2018).

    Each coordinate's own range is cut into equal parts. A point on an edge belongs to the upper
    cell, as in `numpy.histogram2d`, and all of a flat coordinate to the first.

    Parameters
    ----------
    trajectory : array-like of shape (..., n_points, dimension)
        For example from :func:`delay_embedding`.
    bins : int
        The number of cells along each side.
    limits : array-like of shape (2,) or (..., 2), optional
        The low and the high end of both coordinates, in place of their own range. Points beyond
        them count in the outermost cells.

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
    if points.ndim < 2 or points.shape[-1] < 2 or points.size == 0:
        raise ValueError(
            "Expected a trajectory of shape (..., n_points, dimension) in two or more dimensions, "
            f"got {points.shape}. delay_embedding makes one of a signal."
        )
    ends = None if limits is None else as_real_array(limits).astype(np.float64)
    if ends is not None and not (
        ends.shape[-1:] == (2,) and np.isfinite(ends).all() and (np.diff(ends) > 0).all()
    ):
        raise ValueError(f"limits must be (low, high) with low below high, got {limits!r}.")
    return count_visits(points, bins, ends)[0].reshape(*points.shape[:-2], bins, bins)

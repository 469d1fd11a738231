"""Spherical partitioning of channel space, and the choice of its alphabet."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._utils import check_choice, check_integer, check_positive
from ._core import as_real_array

PARTITIONS = ("max-entropy", "uniform")

_BLOCK_SAMPLES = 2**17
# Digitised signals have equal distances, and distances exactly on a shell's edge. Within this share
# of the largest distance they are taken to, or rounding, and so the unit, would choose the symbol.
_SAME_DISTANCE = 1e-11


def _as_trials(x: ArrayLike) -> NDArray[Any]:
    array = as_real_array(x)
    if array.ndim < 2 or array.size == 0:
        raise ValueError(
            f"Expected signals of shape (..., n_channels, n_times), got {array.shape}."
        )
    return array


def _distances(x: NDArray[Any]) -> Iterator[tuple[NDArray[np.float64], NDArray[np.float64]]]:
    """Yield each point's distance from its trial's mean, and within what two count as equal."""
    trials = x.reshape(-1, *x.shape[-2:])
    step = max(1, _BLOCK_SAMPLES // trials[0].size)
    for start in range(0, len(trials), step):
        points = np.array(trials[start : start + step], dtype=np.float64, order="C")
        magnitude = np.maximum(points.max(axis=(1, 2)), -points.min(axis=(1, 2)))
        if not np.isfinite(magnitude).all():
            trial = start + int(np.isfinite(magnitude).argmin())
            raise ValueError(f"The input contains NaN or inf in trial {trial}.")
        # From here on the largest value is one, so squares stay in range.
        points /= np.where(magnitude > 0, magnitude, 1)[:, None, None]
        points -= points.mean(axis=2, keepdims=True)
        distance = np.sqrt(np.square(points, out=points).sum(axis=1))
        rounding = 8 * np.finfo(np.float64).eps * math.sqrt(points.shape[1])
        yield distance, _SAME_DISTANCE * distance.max(axis=1, keepdims=True) + rounding


def _ranks(distance: NDArray[np.float64], margin: NDArray[np.float64]) -> NDArray[np.int64]:
    """Count, for each point, those that lie nearer to the centre."""
    order = np.argsort(distance, axis=1)
    ascending = np.take_along_axis(distance, order, axis=1)
    is_further = np.diff(ascending, axis=1, prepend=0) > margin
    nearer = np.maximum.accumulate(is_further * np.arange(distance.shape[1]), axis=1)
    ranks = np.empty(distance.shape, dtype=np.int64)
    np.put_along_axis(ranks, order, nearer, axis=1)
    return ranks


def _shells_of_equal_width(
    distance: NDArray[np.float64], margin: NDArray[np.float64], n_shells: int
) -> NDArray[np.int64]:
    beyond = distance - distance.min(axis=1, keepdims=True)
    width = beyond.max(axis=1, keepdims=True)
    position = (beyond + margin) * (n_shells / np.where(width > margin, width, np.inf))
    return np.minimum(position.astype(np.int64), n_shells - 1)


def spherical_symbols(
    x: ArrayLike, *, n_symbols: int = 8, partition: str = "max-entropy"
) -> NDArray[np.int64]:
    """Number the shell that each time point is in (Tavakkoli and Motie Nasrabadi, 2022).

    The channels are the coordinates of a point, and the shells are centred on the trial's mean
    point. Equal distances get the same symbol, so a flat trial is all ones.

    Parameters
    ----------
    x : array-like of shape (..., n_channels, n_times)
        One trial or many.
    n_symbols : int
        The number of shells.
    partition : {"max-entropy", "uniform"}
        Whether the shells hold equally many points, or are equally wide.

    Returns
    -------
    ndarray of int, of shape (..., n_times)
        From 1, the innermost shell, to ``n_symbols``.

    Examples
    --------
    >>> x = [[1, -1, 2, -2, 9, -9]]
    >>> spherical_symbols(x, n_symbols=3).tolist()
    [1, 1, 2, 2, 3, 3]
    >>> spherical_symbols(x, n_symbols=3, partition="uniform").tolist()
    [1, 1, 1, 1, 3, 3]
    """
    n_symbols = check_integer("n_symbols", n_symbols, 2)
    check_choice("partition", partition, PARTITIONS)
    array = _as_trials(x)
    n_times = array.shape[-1]
    symbols = np.empty((*array.shape[:-2], n_times), dtype=np.int64)
    rows, start = symbols.reshape(-1, n_times), 0
    for distance, margin in _distances(array):
        if partition == "uniform":
            shells = _shells_of_equal_width(distance, margin, n_symbols)
        else:
            shells = _ranks(distance, margin) * n_symbols // n_times
        rows[start : start + len(shells)] = shells + 1
        start += len(shells)
    return symbols


def _first_small_gain(ranks: NDArray[np.int64], threshold: float) -> int:
    previous, n_times = 0.0, len(ranks)
    for size in range(2, n_times + 1):
        counts = np.bincount(ranks * size // n_times)
        shares = counts[counts > 0] / n_times
        entropy = -float(shares @ np.log2(shares))
        if entropy - previous < threshold:
            return size
        previous = entropy
    # With a symbol for each point, one more gains nothing.
    return n_times + 1


def estimate_alphabet_size(x: ArrayLike, *, threshold: float = 0.2) -> Any:
    """The first k at which H(k) - H(k - 1) is below a threshold (Rajagopalan and Ray, 2006).

    H(k) is the entropy in bits of the trial's symbols with k shells of equal count. That is log2(k)
    unless the trial is very short or has many equal distances, so 0.2 bit nearly always gives 8.

    Parameters
    ----------
    x : array-like of shape (..., n_channels, n_times)
        One trial or many.
    threshold : float
        The gain in bits below which a further symbol is the last.

    Returns
    -------
    int or ndarray of int, of shape (...)
        2 for a flat trial.

    Examples
    --------
    >>> int(estimate_alphabet_size(np.random.default_rng(0).normal(size=(4, 500))))
    8
    """
    threshold = check_positive("threshold", threshold)
    array = _as_trials(x)
    sizes = [
        _first_small_gain(ranks, threshold)
        for block in _distances(array)
        for ranks in _ranks(*block)
    ]
    return np.reshape(sizes, array.shape[:-2])[()]

"""What all methods share: checking, whitening to the true rank, and ordering the sources."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._utils import check_integer
from ._result import Separation

Array = NDArray[Any]

# Of the largest variance. A rank lost in single precision leaves about 1e-14.
_RANK_TOLERANCE = 1e-10
_SAMPLES_PER_SOURCE = 5


class Unmixed(NamedTuple):
    """A square matrix that separates white signals; its rows have unit length."""

    rows: Array
    interference: Array | None = None


#: Takes white signals of shape (n_sources, n_trials, n_times).
Solver = Callable[[Array], Unmixed]


def separate(X: ArrayLike, n_components: int | None, solve: Solver) -> Separation:
    """Whiten the signals, let ``solve`` unmix them, and express the result in channels."""
    centred = _centred_channels(X)
    n_channels, n_trials, n_times = centred.shape
    most = n_channels if n_components is None else check_integer("n_components", n_components)
    most = min(most, n_channels)
    # Removing its mean costs each trial one sample.
    if n_trials * (n_times - 1) < _SAMPLES_PER_SOURCE * most:
        raise ValueError(
            f"Too few samples to separate {most} sources: {n_trials} trial(s) of {n_times}, where "
            f"more than {_SAMPLES_PER_SOURCE * most} in all are needed. Give more or longer "
            "trials as (n_trials, n_channels, n_times), or lower n_components."
        )
    unit = np.abs(centred).max()
    if unit == 0:
        raise ValueError("Every channel is flat, so there are no sources to separate.")
    centred /= unit
    white, whitening, colouring = whiten(centred, most)
    rows, interference = solve(white) if len(white) > 1 else Unmixed(np.ones((1, 1)))

    mixing = colouring @ np.linalg.inv(rows)
    order = np.argsort(-np.sum(mixing**2, axis=0), kind="stable")
    signs = _signs(mixing)
    return Separation(
        unmixing=(signs[:, None] * rows @ whitening)[order] / unit,
        mixing=(signs * mixing)[:, order] * unit,
        interference=None if interference is None else interference[np.ix_(order, order)],
    )


def whiten(centred: Array, most: int) -> tuple[Array, Array, Array]:
    """Return the leading principal components at unit variance, and the maps to and from them."""
    samples = pooled(centred)
    variances, axes = np.linalg.eigh(samples @ samples.T / samples.shape[1])
    rank = min(most, int(np.sum(variances > _RANK_TOLERANCE * variances[-1])))
    deviations, axes = np.sqrt(variances[::-1][:rank]), axes[:, ::-1][:, :rank]
    axes = axes * _signs(axes)
    whitening = (axes / deviations).T
    return project(whitening, centred), whitening, axes * deviations


def pooled(signals: Array) -> Array:
    """Lay the trials end to end, for statistics that ignore the order of the samples."""
    return signals.reshape(len(signals), -1)


def project(rows: Array, signals: Array) -> Array:
    """Apply a matrix to signals of shape (n_sources, n_trials, n_times)."""
    return (rows @ pooled(signals)).reshape(len(rows), *signals.shape[1:])


def unit_rows(matrix: Array) -> Array:
    """Scale each row to unit length."""
    return matrix / np.linalg.norm(matrix, axis=1, keepdims=True)


def _signs(columns: Array) -> Array:
    largest = columns[np.abs(columns).argmax(axis=0), np.arange(columns.shape[1])]
    return np.where(largest < 0, -1.0, 1.0)


def _centred_channels(X: Any) -> Array:
    """Return a copy of shape (n_channels, n_trials, n_times), each trial without its mean."""
    data = np.asarray(X)
    if data.ndim not in (2, 3) or data.size == 0 or data.dtype.kind not in "biuf":
        raise ValueError(
            "X must be real numbers of shape (n_channels, n_times) or (n_trials, n_channels, "
            f"n_times), got {data.dtype} of shape {data.shape}."
        )
    data = np.array(data.reshape(-1, *data.shape[-2:]).swapaxes(0, 1), np.float64, order="C")
    if not np.isfinite(data).all():
        channel, trial, _ = np.argwhere(~np.isfinite(data))[0]
        raise ValueError(
            f"X contains NaN or inf in trial {trial}, channel {channel}. Repair or drop it."
        )
    # Subtracting a sample first leaves exact zeros of a flat channel.
    data -= data[..., :1].copy()
    data -= data.mean(axis=2, keepdims=True)
    return data

"""Delay embedding, and the choice of its delay and dimension."""

from functools import partial
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from ..._utils import Measured, check_fraction, check_integer, too_short
from .._core import MAX_SAMPLES, Batch, apply_measure, as_real_array, check_length
from .._kernels import nearest_neighbours
from .._kernels._serial import first_minimum

# Kennel's two tests: the next coordinate parts a false pair by this many times its distance, or
# by this many standard deviations of the signal.
_FALSE_GROWTH = 10.0
_FALSE_DISTANCE = 2.0


def delay_embedding(x: ArrayLike, *, dimension: int = 2, delay: int = 1) -> NDArray[Any]:
    """View signals as trajectories: point i is x[i], x[i + delay], ... (Takens, 1981).

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    dimension, delay : int
        The number of coordinates, and the samples between two of them.

    Returns
    -------
    ndarray of shape (..., n_times - (dimension - 1) * delay, dimension)
        A read-only view: nothing is copied.

    Examples
    --------
    >>> delay_embedding([0, 1, 2, 3], delay=2).tolist()
    [[0, 2], [1, 3]]
    """
    array = as_real_array(x)
    needed = (check_integer("dimension", dimension) - 1) * check_integer("delay", delay) + 1
    if array.shape[-1] < needed:
        raise ValueError(
            f"For dimension={dimension} and delay={delay}, {too_short(needed, array.shape[-1])}."
        )
    return sliding_window_view(array, needed, axis=-1)[..., ::delay]


def _measure_delay(batch: Batch, max_delay: int) -> Measured:
    if batch.n_times < 4:
        return batch.undefined(too_short(4, batch.n_times))
    bins = int(np.clip(np.sqrt(batch.n_times) / 3, 4, 16))
    max_delay = min(max_delay, batch.n_times // 4)
    delays = np.zeros(batch.n_signals)
    for s in np.flatnonzero(~batch.flat):
        x, reach = batch.signals[s], 3 * batch.deviation[s]
        x = np.clip(x - x.mean(), -reach, reach)
        delays[s] = first_minimum((x - x.min()) / np.ptp(x) * (bins - 1), max_delay, bins)
    return batch.measured(delays)


def _false_share(batch: Batch, s: int, dimension: int, delay: int, theiler: int) -> float:
    x, deviation = batch.signals[s], batch.deviation[s]
    points = delay_embedding(x, dimension=dimension + 1, delay=delay)
    neighbours = nearest_neighbours(
        x, batch.orders[s], len(points), (dimension, delay), theiler, deviation
    )
    gaps = (points - points[neighbours]) ** 2
    distance, growth = gaps[:, :-1].sum(axis=1), gaps[:, -1]
    # The floor keeps a periodic signal's rounding noise from counting as growth.
    grows = growth > _FALSE_GROWTH**2 * distance * (1 + 1e-9) + (1e-9 * deviation) ** 2
    return float(np.mean(grows | (distance + growth > (_FALSE_DISTANCE * deviation) ** 2)))


def _measure_dimension(
    batch: Batch, delay: int, max_dimension: int, threshold: float, max_samples: int | None
) -> Measured:
    check_length(batch.n_times, max_samples)
    theiler = delay
    most = min(max_dimension, (batch.n_times - 2 * theiler - 2) // delay)
    if most < 1:
        return batch.undefined(too_short(delay + 2 * theiler + 2, batch.n_times))
    dimensions = np.zeros(batch.n_signals)
    for s in np.flatnonzero(~batch.flat).tolist():
        shares: list[float] = []
        while len(shares) < most and min(shares, default=np.inf) > threshold:
            shares.append(_false_share(batch, s, len(shares) + 1, delay, theiler))
        dimensions[s] = np.argmin(shares) + 1
    return batch.measured(dimensions)


def _as_integers(values: Any) -> Any:
    if np.isnan(values).any():
        return values
    return int(values) if np.ndim(values) == 0 else values.astype(int)


def estimate_delay(x: ArrayLike, *, max_delay: int = 100, on_undefined: str = "warn") -> Any:
    """Delay at the first minimum of the mutual information (Fraser and Swinney, 1986).

    The information between x[t] and x[t + lag] comes from a smoothed histogram of up to 16 bins
    over three standard deviations each way. A minimum counts if no lag up to a quarter longer is
    lower. Where there is none, the result is the first lag at which the information is below 1/e
    of its value at lag 1, and failing that the largest lag tried.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    max_delay : int
        The largest lag, in samples; never more than a quarter of the signal.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    int or ndarray of shape (...)
        Integers; floats if any is NaN.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(scale=0.3, size=4000)
    >>> estimate_delay(np.sin(2 * np.pi * np.arange(4000) / 40) + noise)
    10
    """
    measure = partial(_measure_delay, max_delay=check_integer("max_delay", max_delay))
    return _as_integers(apply_measure("estimate_delay", x, measure, on_undefined))


def estimate_dimension(
    x: ArrayLike,
    *,
    delay: int,
    max_dimension: int = 10,
    threshold: float = 0.01,
    max_samples: int | None = MAX_SAMPLES,
    on_undefined: str = "warn",
) -> Any:
    """Embedding dimension by false nearest neighbours (Kennel, Brown and Abarbanel, 1992).

    A point's nearest neighbour, more than one delay away in time, is false if the next coordinate
    parts them by over ten times their distance, or to over two standard deviations.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    delay : int
        In samples.
    max_dimension : int
        The largest dimension tried.
    threshold : float
        The result is the first dimension with at most this share of false neighbours. Noisy
        signals may have none; then it is the dimension with the fewest.
    max_samples, on_undefined
        As in :func:`correlation_sum`.

    Returns
    -------
    int or ndarray of shape (...)
        Integers; floats if any is NaN.

    Examples
    --------
    >>> estimate_dimension(np.sin(0.3 * np.arange(1000)), delay=5)
    2
    """
    measure = partial(
        _measure_dimension,
        delay=check_integer("delay", delay),
        max_dimension=check_integer("max_dimension", max_dimension),
        threshold=check_fraction("threshold", threshold),
        max_samples=max_samples,
    )
    return _as_integers(apply_measure("estimate_dimension", x, measure, on_undefined))

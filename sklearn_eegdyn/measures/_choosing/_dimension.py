"""The dimension of an embedding, from its false nearest neighbours."""

import warnings
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._utils import Measured, check_fraction, check_integer, too_short
from .._core import MAX_SAMPLES, Batch, apply_measure, as_real_array, check_length
from .._kernels import nearest_neighbours
from .._phase_space import delay_embedding
from ._results import Curve, as_integers

# Kennel's two tests: the next coordinate parts a false pair by this many times its distance, or
# by this many standard deviations of the signal.
_FALSE_GROWTH = 10.0
_FALSE_DISTANCE = 2.0


def _false_share(batch: Batch, s: int, dimension: int, delay: int) -> float:
    x, deviation = batch.signals[s], batch.deviation[s]
    points = delay_embedding(x, dimension=dimension + 1, delay=delay)
    neighbours = nearest_neighbours(
        x, batch.orders[s], len(points), (dimension, delay), delay, deviation
    )
    gaps = (points - points[neighbours]) ** 2
    distance, growth = gaps[:, :-1].sum(axis=1), gaps[:, -1]
    # The floor keeps a periodic signal's rounding noise from counting as growth.
    grows = growth > _FALSE_GROWTH**2 * distance * (1 + 1e-9) + (1e-9 * deviation) ** 2
    return float(np.mean(grows | (distance + growth > (_FALSE_DISTANCE * deviation) ** 2)))


def _most_dimensions(n_times: int, delay: int, max_dimension: int) -> int:
    return min(max_dimension, (n_times - 2) // delay - 2)


def fewest_false(
    batch: Batch, s: int, delay: int, max_dimension: int = 10, threshold: float = 0.01
) -> tuple[int, float]:
    """Return the dimension for a signal that is not flat, and its share of false neighbours."""
    most = _most_dimensions(batch.n_times, delay, max_dimension)
    shares: list[float] = []
    while len(shares) < most and min(shares, default=np.inf) > threshold:
        shares.append(_false_share(batch, s, len(shares) + 1, delay))
    return (int(np.argmin(shares)) + 1, min(shares)) if shares else (1, 1.0)


def _measure_shares(batch: Batch, delay: int, most: int, max_samples: int | None) -> Measured:
    check_length(batch.n_times, max_samples)
    if batch.n_times < 3 * delay + 2:
        return batch.undefined(too_short(3 * delay + 2, batch.n_times), most)
    shares = np.zeros((batch.n_signals, most))
    for s in np.flatnonzero(~batch.flat).tolist():
        shares[s] = [_false_share(batch, s, m + 1, delay) for m in range(most)]
    return batch.measured(shares)


def false_neighbour_curve(
    x: ArrayLike,
    *,
    delay: int,
    max_dimension: int = 10,
    max_samples: int | None = MAX_SAMPLES,
    on_undefined: str = "warn",
) -> Curve:
    """Share of false nearest neighbours in each dimension (Kennel, Brown and Abarbanel, 1992).

    A point's nearest neighbour, more than one delay away in time, is false if the next coordinate
    parts them by over ten times their distance, or to over two standard deviations.

    Parameters
    ----------
    x, delay, max_dimension, max_samples, on_undefined
        As in :func:`estimate_dimension`.

    Returns
    -------
    Curve
        At the dimensions from 1 on, as far as the signal's length allows.

    Examples
    --------
    >>> sine = np.sin(0.3 * np.arange(1000))
    >>> (false_neighbour_curve(sine, delay=5, max_dimension=3).values > 0).tolist()
    [True, False, False]
    """
    array, delay = as_real_array(x), check_integer("delay", delay)
    max_dimension = check_integer("max_dimension", max_dimension)
    most = max(_most_dimensions(array.shape[-1], delay, max_dimension), 1)
    measure = partial(_measure_shares, delay=delay, most=most, max_samples=max_samples)
    shares = apply_measure("false_neighbour_curve", array, measure, on_undefined)
    return Curve(np.arange(1, most + 1), shares)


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

    The first dimension at which :func:`false_neighbour_curve` falls to the threshold. Noise never
    gets there: the result is then the dimension with the fewest, with a warning that
    ``on_undefined="ignore"`` silences. Strongly filtered noise can get there.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    delay : int
        In samples.
    max_dimension : int
        The largest dimension tried.
    threshold : float
        The share of false neighbours that may remain.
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
    delay, threshold = check_integer("delay", delay), check_fraction("threshold", threshold)
    max_dimension = check_integer("max_dimension", max_dimension)
    shares: list[float] = []

    def measure(batch: Batch) -> Measured:
        check_length(batch.n_times, max_samples)
        if batch.n_times < 3 * delay + 2:
            return batch.undefined(too_short(3 * delay + 2, batch.n_times))
        dimensions = np.zeros(batch.n_signals)
        for s in np.flatnonzero(~batch.flat).tolist():
            dimensions[s], share = fewest_false(batch, s, delay, max_dimension, threshold)
            shares.append(share)
        return batch.measured(dimensions)

    dimensions = apply_measure("estimate_dimension", x, measure, on_undefined)
    left = [share for share in shares if share > threshold]
    if left and on_undefined != "ignore":
        count = np.size(dimensions)
        signals = f"{len(left)} of {count} signals" if count > 1 else "the signal"
        warnings.warn(
            f"estimate_dimension: no dimension up to {max_dimension} unfolds {signals}: "
            f"{min(left):.1%} or more of the neighbours stay false, as in noise. The result is "
            "only the dimension with the fewest. See plotting.plot_false_neighbours.",
            stacklevel=2,
        )
    return as_integers(dimensions)

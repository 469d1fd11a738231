"""Higuchi's fractal dimension."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._compile import summing_kernel
from .._undefined import Measured, too_short
from ._batch import Batch, apply_measure, slope
from ._settings import Settings


@summing_kernel
def _curve_lengths(signals: Any, k_max: int) -> Any:
    n_signals, n_times = signals.shape
    lengths = np.empty((n_signals, k_max))
    weights = np.empty(n_times)
    for k in range(1, k_max + 1):
        # Weighting each step by its own curve turns k strided sums into one contiguous sum.
        for offset in range(k):
            weight = (n_times - 1) / ((n_times - offset - 1) // k * k**3)
            for time in range(offset, n_times, k):
                weights[time] = weight
        for s in range(n_signals):
            x, later = signals[s], signals[s, k:]
            total = 0.0
            for time in range(n_times - k):
                total += weights[time] * abs(later[time] - x[time])
            lengths[s, k - 1] = total
    return lengths


def measure_higuchi(batch: Batch, settings: Settings) -> Measured:
    k_max = settings.k_max
    if batch.n_times < 2 * k_max:
        return batch.undefined(too_short(2 * k_max, batch.n_times))
    lengths = _curve_lengths(batch.signals, k_max)
    # A sampled sine repeats only to rounding, and the logarithm of that says nothing.
    repeats = lengths.min(axis=1) <= 1e-12 * lengths[:, 0]
    return batch.measured(
        slope(-np.log(np.arange(1, k_max + 1)), np.log(lengths)),
        (repeats, f"the signal repeats exactly within k_max={k_max} samples"),
    )


def higuchi_dimension(x: ArrayLike, *, k_max: int = 10, on_undefined: str = "warn") -> Any:
    """Fractal dimension of the signal's graph (Higuchi, 1988).

    The slope of ln L(k) on ln(1 / k), where L(k) is the mean normalised length of the k curves that
    take every k-th sample. White noise gives 2 and Brownian motion 1.5.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    k_max : int
        The largest stride.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    float or ndarray of shape (...)

    Examples
    --------
    >>> print(higuchi_dimension(np.arange(100)).round(6))
    1.0
    """
    measure = partial(measure_higuchi, settings=Settings(k_max=k_max))
    return apply_measure("higuchi_dimension", x, measure, on_undefined)

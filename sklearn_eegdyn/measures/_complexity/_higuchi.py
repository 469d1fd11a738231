"""Higuchi's fractal dimension."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._utils import Measured, too_short
from .._core import Batch, Measure, Notes, Settings, apply_measure, declare, integer, slope
from .._kernels._serial import curve_lengths


def measure_higuchi(batch: Batch, settings: Settings) -> Measured:
    k_max = settings.k_max
    if batch.n_times < 2 * k_max:
        return batch.undefined(too_short(2 * k_max, batch.n_times))
    lengths = curve_lengths(batch.signals, k_max)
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


declare(
    Measure(
        "FD",
        "Higuchi's fractal dimension",
        higuchi_dimension,
        measure_higuchi,
        [integer("k_max", 10, 2, "The largest stride.")],
        notes=Notes(
            "Least squares over all strides from 1 to ``k_max``.",
            "Equals antropy. White noise gives 2, Brownian motion 1.5.",
        ),
    )
)

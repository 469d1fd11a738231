"""The Hurst exponent by the rescaled range."""

import math
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._utils import Measured
from .._core import Batch, Measure, Notes, Settings, apply_measure, declare, flag, slope
from .._kernels._serial import rescaled_ranges
from ._scales import check_scales, scales_parameter, settle_scales


def _middle_scales(n_times: int) -> list[int]:
    sizes = {round(n_times ** (3 / 8 + step / 60)) for step in range(15)}
    return sorted(size for size in sizes if size >= 3)


@lru_cache(maxsize=256)
def _range_of_noise(size: int) -> float:
    """The R/S that white noise is expected to have, as Weron (2002) gives it."""
    steps = np.arange(1, size)
    if size > 340:
        factor = math.sqrt(2 / (math.pi * size))
    else:
        factor = math.gamma((size - 1) / 2) / math.gamma(size / 2) / math.sqrt(math.pi)
    return (size - 0.5) / size * factor * float(np.sqrt((size - steps) / steps).sum())


def measure_hurst(batch: Batch, settings: Settings) -> Measured:
    scales, short = settle_scales(settings.hurst_scales, _middle_scales, batch.n_times)
    if short:
        return batch.undefined(short)
    ranges = np.column_stack([rescaled_ranges(batch.signals, size) for size in scales])
    if settings.hurst_corrected:
        ranges *= [math.sqrt(size) / _range_of_noise(size) for size in scales]
    return batch.measured(
        slope(np.log(scales), np.log(ranges)),
        (np.isfinite(ranges).sum(axis=1) < 2, "the signal is flat within its windows"),
    )


def hurst_exponent(
    x: ArrayLike,
    *,
    scales: ArrayLike | None = None,
    corrected: bool = True,
    on_undefined: str = "warn",
) -> Any:
    """Hurst exponent by the rescaled range (Hurst, 1951).

    The signal is cut into windows of s samples, without overlap. In each, R is the range of the
    running sum of the deviations from its mean, and S the sample standard deviation. The exponent
    is the least-squares slope of ln mean(R / S) on ln s. Flat windows are left out. White noise
    gives 0.5.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    scales : sequence of int, optional
        The window lengths in samples. By default up to 15, log-spaced from n^(3/8) to just below
        n^(5/8) for n samples. Give them to compare signals of different lengths.
    corrected : bool
        Whether to take away the excess over 0.5 that white noise has in short windows (Anis and
        Lloyd, 1976; Peters, 1994).
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    float or ndarray of shape (...)

    Examples
    --------
    >>> print(hurst_exponent(np.random.default_rng(0).normal(size=20_000)).round(1))
    0.5
    """
    settings = Settings(hurst_scales=check_scales("scales", scales), hurst_corrected=corrected)
    measure = partial(measure_hurst, settings=settings)
    return apply_measure("hurst_exponent", x, measure, on_undefined)


declare(
    Measure(
        "Hurst",
        "Hurst exponent",
        hurst_exponent,
        measure_hurst,
        [
            scales_parameter("hurst_scales", "up to 15 around the root of the length"),
            flag("hurst_corrected", True, "Whether to take away the bias of short windows."),
        ],
        notes=Notes(
            "Rescaled range in windows without overlap: up to 15 lengths from n^(3/8) to n^(5/8). "
            "Corrected, so that white noise gives 0.5.",
            "Equals nolds with a least-squares fit; its default is RANSAC. Other window lengths "
            "give other values.",
        ),
    )
)

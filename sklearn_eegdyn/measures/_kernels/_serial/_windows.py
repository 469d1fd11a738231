"""How far a signal's running sum strays within windows of one length."""

from typing import Any

import numpy as np
from numpy import uintp

from .._compile import kernel, summing_kernel


def detrended_variances(profiles: Any, first: int, trends: Any) -> Any:
    """Return the variance about a fitted polynomial of each whole window from sample ``first`` on.

    The rows of ``trends`` are orthonormal polynomials over one window, of degree 1 and up.
    """
    variances = np.empty((len(profiles), (profiles.shape[1] - first) // trends.shape[1]))
    _detrend(profiles, first, trends, variances)
    return variances


@summing_kernel
def _detrend(profiles: Any, first: int, trends: Any, variances: Any) -> None:
    order, size = trends.shape
    for s in range(profiles.shape[0]):
        for window in range(variances.shape[1]):
            start = first + window * size
            mean = tilt = squares = 0.0
            for i in range(size):
                value = profiles[s, uintp(start + i)]
                mean += value
                tilt += value * trends[0, i]
            mean /= size
            for i in range(size):
                squares += (profiles[s, uintp(start + i)] - mean - tilt * trends[0, i]) ** 2
            left = squares
            for degree in range(1, order):
                bend = 0.0
                for i in range(size):
                    bend += (profiles[s, uintp(start + i)] - mean) * trends[degree, i]
                left -= bend * bend
            # What a subtraction leaves of an exact fit is rounding.
            variances[s, window] = left / size if left > 1e-10 * squares else 0.0


def rescaled_ranges(signals: Any, size: int) -> Any:
    """Return the mean R/S over the whole windows that are not flat; NaN if all are."""
    means = np.empty(len(signals))
    _rescale(signals, size, means)
    return means


@kernel
def _rescale(signals: Any, size: int, means: Any) -> None:
    n_signals, n_times = signals.shape
    for s in range(n_signals):
        total, count = 0.0, 0.0
        for start in range(0, n_times - size + 1, size):
            # Counted from its first sample, a flat window is exactly zero.
            origin, mean = signals[s, start], 0.0
            for i in range(size):
                mean += signals[s, uintp(start + i)] - origin
            mean /= size
            walk = low = high = squares = 0.0
            for i in range(size):
                step = signals[s, uintp(start + i)] - origin - mean
                walk += step
                low, high = min(low, walk), max(high, walk)
                squares += step * step
            if squares > 0:
                total += (high - low) / np.sqrt(squares / (size - 1))
                count += 1
        means[s] = total / count

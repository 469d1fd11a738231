"""The mutual information of a signal with its own past."""

from typing import Any

import numpy as np
from numpy import uintp

from .._compile import kernel


@kernel
def lagged_information(position: Any, lag: int, bins: int) -> float:
    """Each sample is shared between its two nearest bins, which keeps the curve smooth."""
    n = position.size - lag
    joint = np.zeros((bins + 1, bins + 1))
    for time in range(n):
        a, b = position[time], position[uintp(time + lag)]
        i, j = int(a), int(b)
        u, v = a - i, b - j
        joint[uintp(i), uintp(j)] += (1 - u) * (1 - v)
        joint[uintp(i), uintp(j + 1)] += (1 - u) * v
        joint[uintp(i + 1), uintp(j)] += u * (1 - v)
        joint[uintp(i + 1), uintp(j + 1)] += u * v
    rows, columns = np.zeros(bins + 1), np.zeros(bins + 1)
    for i in range(bins):
        for j in range(bins):
            rows[i] += joint[i, j]
            columns[j] += joint[i, j]
    information = 0.0
    for i in range(bins):
        for j in range(bins):
            if joint[i, j] > 0:
                information += joint[i, j] * np.log(joint[i, j] * n / (rows[i] * columns[j]))
    return information / n


@kernel
def first_minimum(position: Any, max_delay: int, bins: int) -> int:
    first = lowest = lagged_information(position, 1, bins)
    best, lag, fallback = 1, 1, max_delay
    # A dip that the curve soon undercuts is noise in the estimate, not a minimum.
    while lag <= best + best // 4:
        lag += 1
        information = lagged_information(position, lag, bins)
        if information < first / np.e:
            fallback = min(fallback, lag)
        # The margin keeps rounding from deciding on a level curve.
        if information < lowest - 1e-12:
            best, lowest = lag, information
            if best > max_delay:
                return fallback
    return best

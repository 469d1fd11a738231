"""The lengths of Higuchi's curves."""

from typing import Any

import numpy as np
from numpy import uintp

from .._compile import summing_kernel


def curve_lengths(signals: Any, k_max: int) -> Any:
    # Allocating and slicing in a kernel would multiply the time that it takes to compile.
    lengths = np.empty((len(signals), k_max))
    _sum_steps(signals, np.empty(signals.shape[1]), lengths)
    return lengths


@summing_kernel
def _sum_steps(signals: Any, weights: Any, lengths: Any) -> None:
    n_signals, n_times = signals.shape
    for k in range(1, lengths.shape[1] + 1):
        # Weighting each step by its own curve turns k strided sums into one contiguous sum.
        for offset in range(k):
            weight = (n_times - 1) / ((n_times - offset - 1) // k * k * k * k)
            for time in range(offset, n_times, k):
                weights[time] = weight
        for s in range(n_signals):
            total = 0.0
            for time in range(n_times - k):
                total += weights[time] * abs(signals[s, uintp(time + k)] - signals[s, time])
            lengths[s, k - 1] = total

"""The lengths of Higuchi's curves."""

from typing import Any

import numpy as np

from .._compile import summing_kernel


@summing_kernel
def curve_lengths(signals: Any, k_max: int) -> Any:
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

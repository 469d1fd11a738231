"""Sums over the steps from sample to sample, without an array of the steps."""

from typing import Any

from numpy import uintp

from .._compile import kernel, summing_kernel


@summing_kernel
def fill_variances(signals: Any, variances: Any) -> None:
    """Give each row the variance of its signal, of the steps, and of the steps' changes."""
    n = signals.shape[1]
    for s in range(signals.shape[0]):
        x = signals[s]
        total = 0.0
        for i in range(n):
            total += x[i]
        first, last = x[1] - x[0], x[n - 1] - x[n - 2]
        mean = total / n
        mean_step, mean_bend = (x[n - 1] - x[0]) / (n - 1), (last - first) / (n - 2)
        own = (x[0] - mean) ** 2 + (x[1] - mean) ** 2
        steps, bends = (first - mean_step) ** 2, 0.0
        for i in range(n - 2):
            a, b, c = x[uintp(i)], x[uintp(i + 1)], x[uintp(i + 2)]
            own += (c - mean) ** 2
            steps += (c - b - mean_step) ** 2
            bends += ((c - b) - (b - a) - mean_bend) ** 2
        variances[s, 0] = own / n
        variances[s, 1], variances[s, 2] = steps / (n - 1), bends / (n - 2)


@kernel
def fill_turns(signals: Any, turns: Any) -> None:
    """Count how often each signal changes between falling and not falling."""
    for s in range(signals.shape[0]):
        x, count = signals[s], 0
        for i in range(signals.shape[1] - 2):
            count += (x[uintp(i + 1)] < x[uintp(i)]) ^ (x[uintp(i + 2)] < x[uintp(i + 1)])
        turns[s] = count

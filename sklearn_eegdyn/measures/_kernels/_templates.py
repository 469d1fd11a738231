"""Template matches under the Chebyshev distance, for the sample entropy.

Samples within the tolerance of one sample form a run in sorted order, so matching is a test on
integer ranks, 64 at a time. Sorted by their first sample, a template's candidates are a run too.
"""

from typing import Any

import numpy as np
from numpy import uintp

from ._compile import kernel
from ._lanes import RANK_WIDTH, count_bits, ranks_within


@kernel
def count_matches(
    signals: Any, orders: Any, dimension: int, tolerances: Any, share: tuple[int, int], matches: Any
) -> None:
    """Add to ``matches[s]`` the pairs that match on ``dimension`` samples, and on one more.

    ``share = (part, n_parts)`` does that part of the work.
    """
    n_times = signals.shape[1]
    stride = n_times + RANK_WIDTH
    values = np.empty(n_times + 1)
    rank = np.empty(n_times, np.int32)
    run_start = np.empty(n_times, np.int32)
    run_end = np.empty(n_times, np.int32)
    # Row k: the rank of the sample k + 1 steps after each sample in sorted order; -1 for none.
    later = np.empty(dimension * stride, np.int32)

    for s in range(signals.shape[0]):
        order, tolerance = orders[s], tolerances[s]
        if not tolerance > 0:
            continue
        for position in range(n_times):
            values[position] = signals[s, uintp(order[position])]
            rank[uintp(order[position])] = position
        values[n_times] = np.inf
        # Merge the sorted values with themselves, moved by the tolerance, without branching.
        position = end = 0
        while position < n_times:
            inside = values[uintp(end)] - values[uintp(position)] < tolerance
            run_end[uintp(position)] = end
            run_start[uintp(min(end, n_times - 1))] = (
                position if end < n_times else run_start[n_times - 1]
            )
            end += inside
            position += not inside
        for k in range(dimension):
            for position in range(stride):
                exists = position < n_times and order[position] < n_times - dimension
                later[k * stride + position] = rank[order[position] + k + 1] if exists else -1

        n_short = n_long = 0
        last_row = (dimension - 1) * stride
        for position in range(share[0], n_times, share[1]):
            last = later[uintp(last_row + position)]
            if last < 0:
                continue
            last_low = run_start[uintp(last)]
            last_count = run_end[uintp(last)] - last_low
            stop = run_end[position]
            for block in range(position + 1, stop, RANK_WIDTH):
                bits = -1 if stop - block >= RANK_WIDTH else (1 << (stop - block)) - 1
                if dimension == 1:
                    bits &= ranks_within(later, block, 0, n_times)
                row = 0
                while row < last_row:
                    own = uintp(later[uintp(row + position)])
                    low = run_start[own]
                    bits &= ranks_within(later, row + block, low, run_end[own] - low)
                    row += stride
                n_short += count_bits(bits)
                n_long += count_bits(bits & ranks_within(later, row + block, last_low, last_count))
        matches[s, 0] += n_short
        matches[s, 1] += n_long

"""Template matches under the Chebyshev distance, for the sample and approximate entropies.

Samples within the tolerance of one sample form a run in sorted order, so matching is a test on
ranks, which mostly fit 16 bits. In the order of first samples, a template's candidates are a run.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._compile import bare_kernel
from ._lanes import DOUBLE, addresses, full_like, item, load_double, row_of, store, total, where
from ._work import shares

# A vector loaded k places before the middle has ones in its first k lanes.
_ONES = {ranks: np.repeat(np.array([1, 0], ranks), DOUBLE) for ranks in (np.int16, np.int32)}


@bare_kernel
def _count(
    signals: Any,
    orders: Any,
    dimension: int,
    tolerances: Any,
    mutual: bool,
    share: tuple[int, int],
    work: Any,
    runs: Any,
    matches: Any,
    totals: Any,
) -> None:
    values, later, ones = addresses(work)
    rank, run_start, run_end = row_of(runs, 0), row_of(runs, 1), row_of(runs, 2)
    n_times = signals.shape[1]
    n_templates = n_times - dimension + mutual
    stride = n_times + DOUBLE
    last_row = dimension * stride
    # Ranks below a run's start wrap around, so one comparison without sign tests both of its ends.
    # Processors compare with a sign, and adding the sign bit to both sides makes up for that.
    sign = 1 << 8 * work[1].itemsize - 1
    zero = full_like(load_double(ones, 0), 0)

    for s in range(signals.shape[0]):
        x, order, tolerance = row_of(signals, s), row_of(orders, s), item(row_of(tolerances, s), 0)
        if not tolerance > 0:
            continue
        for position in range(n_times):
            store(values, position, item(x, item(order, position)))
            store(rank, item(order, position), position)
        store(values, n_times, np.inf)
        # Merge the sorted values with themselves, moved by the tolerance, without branching.
        position = end = 0
        largest = 0.0
        while position < n_times:
            gap = item(values, end) - item(values, position)
            inside = gap < tolerance
            largest = gap if inside & (gap > largest) else largest
            store(run_end, position, end)
            store(run_start, end, position)
            end += inside
            position += not inside
        store(row_of(totals, 2), s, largest)
        # Row k: the rank of the sample k steps after each sample in sorted order; -1 for none.
        for k in range(dimension + 1):
            store(rank, n_times + k, -1)
            for position in range(n_times):
                time = item(order, position)
                store(later, k * stride + position, item(rank, time + k))
        for time in range(n_templates, n_times):
            for k in range(dimension + 1):
                store(later, k * stride + item(rank, time), -1)

        position, n_short, n_long = share[0] - share[1], 0, 0
        while (position := position + share[1]) < n_times:
            time = item(order, position)
            if time >= n_templates:
                continue
            own, last = item(rank, time + dimension - 1), item(rank, time + dimension)
            own_low = item(run_start, own)
            own_bound = item(run_end, own) - own_low
            last_low = last_bound = 0
            if last >= 0:
                last_low = item(run_start, last)
                last_bound = item(run_end, last) - last_low
            block = item(run_start, position) if mutual else position + 1
            stop = item(run_end, position)
            short = long = zero
            # Only the last vector is partly outside the run, so the walk starts there.
            start, block = block, block + (stop - block) // DOUBLE * DOUBLE
            alike = load_double(ones, DOUBLE - (stop - block))
            while block >= start:
                row = stride
                while row < last_row - stride:
                    middle = item(later, row + position) & 2 * sign - 1
                    low = item(run_start, middle)
                    bound = item(run_end, middle) - low
                    ranks = load_double(later, row + block)
                    alike = where(ranks - (low + sign) < bound + sign, alike, 0)
                    row += stride
                ranks = load_double(later, last_row - stride + block)
                alike = where(ranks - (own_low + sign) < own_bound + sign, alike, 0)
                short += alike
                ranks = load_double(later, last_row + block)
                long += where(ranks - (last_low + sign) < last_bound + sign, alike, 0)
                alike = load_double(ones, 0)
                block -= DOUBLE
            n_short, n_long = n_short + total(short), n_long + total(long)
            if mutual:
                store(row_of(matches, 0), s * n_times + time, total(short))
                store(row_of(matches, 1), s * n_times + time, total(long))
        store(row_of(totals, 0), s, item(row_of(totals, 0), s) + n_short)
        store(row_of(totals, 1), s, item(row_of(totals, 1), s) + n_long)


def count_matches(
    signals: NDArray[np.float64],
    orders: NDArray[np.int64],
    dimension: int,
    tolerances: NDArray[np.float64],
    *,
    mutual: bool = False,
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Count the templates whose samples all differ by less than each signal's tolerance.

    A pair counts once, among the templates that can be continued. If ``mutual``, it counts for both
    of its templates, each matches itself, and the last short template takes part.

    Returns three rows with a column for each signal: the matches on ``dimension`` samples, those on
    one more, and the largest difference of two samples that is below the tolerance. If ``mutual``,
    the two kinds of match follow for each template, in the shape (2, n_signals, n_times).
    """
    n_signals, n_times = signals.shape
    ranks, stride = np.int16 if n_times < 2**16 else np.int32, n_times + DOUBLE
    work = np.empty(stride), np.empty((dimension + 1) * stride, ranks), _ONES[ranks]
    runs = np.empty((3, stride + dimension), np.int32)
    matches, totals = np.zeros((2, n_signals, n_times * mutual)), np.zeros((3, n_signals))
    for share in shares(n_signals, n_times):
        _count(signals, orders, dimension, tolerances, mutual, share, work, runs, matches, totals)
    return totals, matches

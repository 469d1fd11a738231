"""One visit to the close pairs of an embedding gives the correlation sum and the diagonal lines.

The inner loops hold no branch that depends on the data: a misprediction costs more than a block
of distances. They write to a queue and advance it only where there was something to keep.
"""

from typing import Any

import numpy as np
from numpy import uintp

from ._compile import kernel
from ._lanes import (
    WIDTH,
    add,
    at_most,
    count_bits,
    gaps_from,
    load,
    lowest_bit,
    repeat,
    squared_gap,
    store,
    where_above,
)
from ._strips import LINE, aligned, cut_strips, gather

# Blocks queued before they are worked off: few enough to stay in the first-level cache.
_QUEUE = 128
# Lines that outlive this many steps are followed a block at a time.
_LONG_LINE = 12
_LANE_NUMBERS = np.arange(float(WIDTH))


@kernel
def _count_within(distances: Any, n: int, limits: Any, floor: float, counts: Any) -> None:
    for k in range(limits.size):
        limit = limits[k]
        if limit >= floor:
            count = 0
            for i in range(n):
                count += distances[uintp(i)] <= limit
            counts[k] += count


@kernel
def _follow_lines(
    starts: Any, n: int, times: Any, x: Any, shape: Any, limit: float, heads: Any, lines: Any
) -> None:
    """Add to ``lines`` the length of each queued line, of which two steps are known.

    A row of ``starts`` is a slot, a block's first slot, and a bit for each line that they start.
    ``x`` is padded with NaN, which ends a line at the edge of the plot.
    """
    dimension, delay = shape
    alive = 0
    while n:
        kept = 0
        for entry in range(n):
            slot, block, bits = starts[entry, 0], starts[entry, 1], starts[entry, 2]
            heads[uintp(alive), 0] = times[uintp(slot)]
            heads[uintp(alive), 1] = times[uintp(block + lowest_bit(bits))]
            alive += 1
            bits &= bits - 1
            at = uintp(kept)
            starts[at, 0], starts[at, 1], starts[at, 2] = slot, block, bits
            kept += bits != 0
        n = kept

    for length in range(2, _LONG_LINE):
        kept = 0
        for entry in range(alive):
            i, j = heads[entry, 0], heads[entry, 1]
            distance, step = 0.0, length
            # A loop of unknown count is not unrolled and vectorised, which would slow it down.
            while step < length + dimension * delay:
                gap = x[uintp(i + step)] - x[uintp(j + step)]
                distance += gap * gap
                step += delay
            heads[uintp(kept), 0], heads[uintp(kept), 1] = i, j
            kept += distance <= limit
        lines[length] += alive - kept
        alive = kept

    for entry in range(alive):
        i, j = heads[entry, 0], heads[entry, 1]
        length, run = _LONG_LINE, WIDTH
        while run == WIDTH:
            distances = repeat(0.0)
            for axis in range(dimension):
                step = length + axis * delay
                distances = add(distances, squared_gap(load(x, i + step), load(x, j + step)))
            run = lowest_bit(~at_most(distances, limit))
            length += run
        lines[length] += 1


@kernel
def count_close_pairs(
    signals: Any,
    orders: Any,
    shape: tuple[int, int],
    theiler: int,
    sum_limits: Any,
    line_limits: Any,
    share: tuple[int, int],
    counts: Any,
    lines: Any,
) -> None:
    """Count the pairs ``i < j - theiler`` of each embedding of ``shape = (dimension, delay)``.

    ``counts[s, k]`` gains the pairs whose squared distance is at most ``sum_limits[s, k]``.
    ``lines[s, n]`` gains the diagonal lines of ``n >= 2`` pairs within ``line_limits[s]``, and
    ``lines[s, 0]`` all such pairs; a negative limit skips the lines. ``share = (part, n_parts)``
    does that part of the work.
    """
    dimension, delay = shape
    n_times = signals.shape[1]
    span = (dimension - 1) * delay
    n_points = n_times - span
    size = max(128, 4 * int(np.sqrt(n_points)))
    capacity = _QUEUE + size // WIDTH + 3
    queued = aligned(capacity * WIDTH)
    starts = np.empty((capacity, 3), np.int64)
    heads = np.empty((capacity * WIDTH, 2), np.int32)
    x = np.full(n_times + _LONG_LINE + WIDTH, np.nan)
    # A line starts where a pair is close and the pair before is not, and is worth following if the
    # pair after is close too. So each coordinate is needed a step back and a step ahead as well.
    # With delay 1 those are the neighbouring coordinates.
    offsets = np.empty(dimension + 2 if delay == 1 else 3 * dimension, np.int64)
    for k in range(offsets.size):
        offsets[k] = k - 1 if delay == 1 else k // 3 * delay + k % 3 - 1

    for s in range(signals.shape[0]):
        limits, line_limit = sum_limits[s], line_limits[s]
        sum_reach = -1.0
        for limit in limits:
            sum_reach = max(sum_reach, limit)
        reach = max(sum_reach, line_limit)
        if reach < 0:
            continue
        for time in range(n_times):
            x[time] = signals[s, time]
        times, first, end, low, high = cut_strips(x, orders[s], n_points, span, size)
        clock = times.astype(np.float64)
        rows = gather(x, times, offsets)
        stride = times.size
        key = rows[rows.size - 2 * stride :]
        n_recurrent = 0

        for a in range(share[0], first.size, share[1]):
            for b in range(a, first.size):
                floor = 0.0 if b == a else (low[b] - high[a]) ** 2
                if floor > reach:
                    break
                # With one dimension the strips and the key share a coordinate. The margin covers
                # rounding: a wider window only adds candidates that fail the exact test.
                window = np.sqrt(reach * (1 + 1e-9) - (floor if dimension > 1 else 0.0))
                start = stop = first[b]
                n_queued = n_starts = 0
                for slot in range(first[a], end[a]):
                    centre = key[uintp(slot)]
                    # The NaN after each strip stops both scans.
                    while centre - key[uintp(start)] > window:
                        start += 1
                    while key[uintp(stop)] - centre <= window:
                        stop += 1
                    if b == a:
                        start = slot + 1
                    for block in range(start & -LINE, stop, WIDTH):
                        previous = gaps_from(rows, slot, block)
                        row = stride
                        current = gaps_from(rows, row + slot, row + block)
                        row += stride
                        following = gaps_from(rows, row + slot, row + block)
                        back, here, ahead = previous, current, following
                        row += stride
                        while row < rows.size:
                            if delay == 1:
                                previous, current = current, following
                            else:
                                previous = gaps_from(rows, row + slot, row + block)
                                row += stride
                                current = gaps_from(rows, row + slot, row + block)
                                row += stride
                            following = gaps_from(rows, row + slot, row + block)
                            row += stride
                            back, here = add(back, previous), add(here, current)
                            ahead = add(ahead, following)
                        if block < start:
                            lane = load(_LANE_NUMBERS, 0)
                            here = where_above(lane, start - block - 1.0, here, np.nan)
                        if theiler:
                            apart = gaps_from(clock, slot, block)
                            here = where_above(apart, float(theiler) ** 2, here, np.nan)
                        store(queued, n_queued, here)
                        n_queued += WIDTH * (at_most(here, sum_reach) != 0)
                        close = at_most(here, line_limit)
                        n_recurrent += count_bits(close)
                        bits = close & at_most(ahead, line_limit) & ~at_most(back, line_limit)
                        at = uintp(n_starts)
                        starts[at, 0], starts[at, 1], starts[at, 2] = slot, block, bits
                        n_starts += bits != 0
                    is_last = slot == end[a] - 1
                    if n_queued >= _QUEUE * WIDTH or is_last:
                        _count_within(queued, n_queued, limits, floor, counts[s])
                        n_queued = 0
                    if n_starts >= _QUEUE or (is_last and n_starts):
                        _follow_lines(
                            starts, n_starts, times, x, shape, line_limit, heads, lines[s]
                        )
                        n_starts = 0
        lines[s, 0] += n_recurrent


def line_table_size(n_points: int) -> int:
    """The length of a row of ``lines``."""
    return max(n_points, _LONG_LINE) + 1

"""The vertical lines of a recurrence plot.

Each lane is a column of the plot and counts its run of close points as time passes. The points of a
block lie together, so that most times are far from all of them and are skipped.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._compile import bare_kernel, subroutine
from ._lanes import (
    WIDTH,
    add_square,
    addresses,
    bits,
    count_bits,
    distance,
    full_like,
    item,
    load,
    lowest_bit,
    maximum,
    minimum,
    row_of,
    store,
    total,
    where,
)
from ._strips import coded_limits, cut_strips, exact_distance, strip_size
from ._work import shares

_STRIP = 3.0
_AT_ONCE = 4


@subroutine
def _list_near(rough: Any, rows: Any, layout: Any, block: int, reach: float, work: Any) -> int:
    """List the times at which the signal is within reach of the box around a block's points."""
    n_points, span, delay, stride = layout
    near, box = work
    row, corner = block, 0
    while corner <= 2 * span:
        low = high = item(rows, row)
        for lane in range(1, WIDTH):
            value = item(rows, row + lane)
            low, high = value if value < low else low, value if value > high else high
        store(box, corner, low)
        store(box, corner + 1, high)
        row, corner = row + stride, corner + 2 * delay
    n = 0
    for first in range(0, n_points, WIDTH):
        distances, step = full_like(load(rough, 0), 0), 0
        while step <= span:
            values = load(rough, first + step + 1)
            nearest = minimum(maximum(values, item(box, 2 * step)), item(box, 2 * step + 1))
            distances, step = add_square(distances, values - nearest), step + delay
        lanes, at = bits(distances <= reach), n
        n += count_bits(lanes)
        # Writing a few times too many is cheaper than a loop whose end is mispredicted.
        while True:
            for k in range(_AT_ONCE):
                store(near, at + k, first + lowest_bit(lanes))
                lanes &= lanes - 1
            at += _AT_ONCE
            if not lanes:
                break
    return n


@bare_kernel
def _trace(strips: Any, layout: Any, radii: Any, share: Any, work: Any, found: Any) -> None:
    n_points, span, delay, theiler, min_line = layout
    near, box, decided, longest_runs = addresses(work)
    stride, length = strips[2].shape[1], strips[3].shape[1]
    for s in range(found.shape[0]):
        exact, rough = row_of(strips[0], s), row_of(strips[1], s)
        times, rows = row_of(strips[2], s), row_of(strips[3], s)
        limit, low, high = radii[0][s, 0], radii[1][s, 0], radii[1][s, 1]
        for block in range(WIDTH * share[0], n_points if limit >= 0 else 0, WIDTH * share[1]):
            n = _list_near(
                rough, rows, (n_points, span, delay, stride), block, high + 1, (near, box)
            )
            clock = load(times, block)
            run = n_close = reaching = beyond = longest = full_like(clock, 0)
            previous = -1
            for k in range(n):
                time = item(near, k)
                distances, row, step = full_like(load(rows, 0), 0), 0, time + 1
                while row < length:
                    distances = add_square(distances, load(rows, row + block) - item(rough, step))
                    row, step = row + stride, step + delay
                doubtful = bits((distances >= low - 1) & (distances <= high + 1))
                if doubtful:
                    store(decided, 0, distances)
                    while doubtful:
                        lane = lowest_bit(doubtful)
                        doubtful &= doubtful - 1
                        apart = exact_distance(exact, item(times, block + lane), time, span, delay)
                        store(decided, lane, -np.inf if apart <= limit else np.inf)
                    distances = load(decided, 0)
                run = where(distances <= high, (run & -int(time == previous + 1)) + 1, 0)
                if theiler:
                    # The main diagonal is left out with the band around it, and not otherwise.
                    run = where(distance(clock, time) > theiler, run, 0)
                n_close += run > 0
                reaching += run > min_line - 1
                beyond += run > min_line
                longest, previous = maximum(longest, run), time
            n_lines = total(reaching - beyond)
            found[s, 0] += total(n_close)
            found[s, 1] += n_lines
            found[s, 2] += n_lines * min_line + total(beyond)
            store(longest_runs, 0, longest)
            for lane in range(WIDTH):
                found[s, 3] = max(found[s, 3], item(longest_runs, lane))


def count_vertical_lines(
    signals: NDArray[np.float64],
    orders: NDArray[np.int64],
    ranges: NDArray[np.float64],
    shape: tuple[int, int],
    theiler: int,
    limits: NDArray[np.float64],
    min_line: int,
) -> NDArray[np.int64]:
    """Return four counts for each signal, where points recur up to its squared distance ``limits``.

    They are the recurrent points, the lines of at least ``min_line``, the points on those lines,
    and the length of the longest line.
    """
    dimension, delay = shape
    span = (dimension - 1) * delay
    n_signals, n_points = len(signals), signals.shape[1] - span
    scales, radii = coded_limits(limits[:, None], ranges, dimension)
    size, offsets = strip_size(n_points, _STRIP), range(0, span + 1, delay)
    strips = cut_strips(signals, orders, scales, n_points, span, size, offsets)
    work = (
        np.empty(n_points + WIDTH, np.int32),
        np.empty(2 * span + 2, np.float32),
        np.empty(WIDTH, np.float32),
        np.empty(WIDTH, np.int32),
    )
    found = np.zeros((n_signals, 4), np.int64)
    layout = n_points, span, delay, theiler, min(min_line, n_points + 1)
    for share in shares(n_signals, n_points, cost=2):
        _trace(strips, layout, radii, share, work, found)
    return found

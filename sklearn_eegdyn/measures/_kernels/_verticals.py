"""The vertical lines of a recurrence plot.

Each lane is a column of the plot and counts its run of close points as time passes. The points of a
block lie together, so that most times are far from all of them and are skipped.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._compile import bare_kernel
from ._lanes import (
    WIDTH,
    bits,
    distance,
    full_like,
    item,
    load,
    lowest_bit,
    maximum,
    minimum,
    squared_gap,
    store,
    total,
    where,
)
from ._strips import cut_strips, strip_size
from ._work import aligned, shares


@bare_kernel
def _trace(strips: Any, layout: Any, limits: Any, share: Any, work: Any, found: Any) -> None:
    n_points, dimension, delay, theiler, min_line = layout
    points, box, longest_runs = work
    # The main diagonal is left out with the band around it, and not otherwise.
    least_apart = theiler + 1 if theiler else 0
    for s in range(found.shape[0]):
        x, times, limit = strips[0][s], strips[2][s], item(limits, s)
        for block in range(WIDTH * share[0], n_points if limit >= 0 else 0, WIDTH * share[1]):
            for axis in range(dimension):
                low, high = np.inf, -np.inf
                for lane in range(WIDTH):
                    value = np.nan
                    if block + lane < n_points:
                        value = item(x, item(times, block + lane) + axis * delay + 1)
                        low, high = min(low, value), max(high, value)
                    points[axis * WIDTH + lane] = value
                box[axis, 0], box[axis, 1] = low, high

            clock, nothing = load(times, block), full_like(load(points, 0), 0)
            run = n_close = n_lines = beyond = longest = full_like(clock, 0)
            previous = -1
            for first in range(0, n_points, WIDTH):
                # Rounding keeps order, so no point is nearer than the box around them all.
                distances = nothing
                for axis in range(dimension):
                    values = load(x, first + axis * delay + 1)
                    nearest = minimum(maximum(values, box[axis, 0]), box[axis, 1])
                    distances += squared_gap(values, nearest)
                near = bits(distances <= limit)
                while near:
                    time = first + lowest_bit(near)
                    near &= near - 1
                    distances, row, step = nothing, 0, time + 1
                    while step <= time + 1 + (dimension - 1) * delay:
                        distances += squared_gap(load(points, row), item(x, step))
                        row, step = row + WIDTH, step + delay
                    close = (distances <= limit) & (distance(clock, time) >= least_apart)
                    run = where(close, (run & -int(time == previous + 1)) + 1, 0)
                    n_close += close
                    n_lines += distance(run, min_line) < 1
                    beyond += run > min_line
                    longest, previous = maximum(longest, run), time
            found[s, 0] += total(n_close)
            found[s, 1] += total(n_lines)
            found[s, 2] += total(n_lines) * min_line + total(beyond)
            store(longest_runs, 0, longest)
            for lane in range(WIDTH):
                found[s, 3] = max(found[s, 3], longest_runs[lane])


def count_vertical_lines(
    signals: NDArray[np.float64],
    orders: NDArray[np.int64],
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
    size = strip_size(n_points, 4)
    strips = cut_strips(signals, orders, np.zeros(n_signals), n_points, span, size, [0])
    work = (
        aligned(dimension * WIDTH, np.float64),
        np.empty((dimension, 2)),
        np.empty(WIDTH, np.int32),
    )
    found = np.zeros((n_signals, 4), np.int64)
    layout = n_points, dimension, delay, theiler, min(min_line, n_points + 1)
    for share in shares(n_signals, n_points, cost=2):
        _trace(strips, layout, limits, share, work, found)
    return found

"""A spatial index of a delay embedding, for the pair and neighbour searches.

The points are cut into strips of equal count along their first coordinate, and each strip is
sorted along the last. Points near a given one then lie in one run in each of a few strips. Equal
counts, not equal widths, keep the index useful when a spike stretches the range.
"""

from typing import Any

import numpy as np
from numpy import uintp

from ._compile import kernel
from ._lanes import WIDTH

#: The doubles in a cache line. Strips start on multiples of it.
LINE = 8


@kernel
def aligned(size: int) -> Any:
    """An empty array that starts on a cache line, so that no block straddles an extra one."""
    spare = np.empty(size + LINE)
    skip = -(np.intp(spare.ctypes.data) // 8) % LINE
    return spare[skip : skip + size]


@kernel
def cut_strips(x: Any, order: Any, n_points: int, span: int, size: int) -> Any:
    """Index the first ``n_points`` points, whose last coordinate is ``span`` samples ahead.

    ``order`` sorts ``x``. Returns the time of the point in each slot (-1 in the padding around
    the strips), each strip's first and past-the-end slot, and the range of its first coordinate.
    """
    size += -size % LINE
    n_strips = (n_points + size - 1) // size
    times = np.full(WIDTH + n_strips * (size + WIDTH), -1, np.int64)
    first = np.empty(n_strips, np.int64)
    end = np.empty(n_strips, np.int64)
    low = np.empty(n_strips)
    high = np.empty(n_strips)
    strip_of = np.empty(n_points, np.int64)
    strip, room = -1, 0
    for time in order:
        if time < n_points:
            if room == 0:
                strip, room = strip + 1, size
                first[strip] = end[strip] = WIDTH + strip * (size + WIDTH)
                low[strip] = x[uintp(time)]
            room -= 1
            high[strip] = x[uintp(time)]
            strip_of[uintp(time)] = strip
    for last in order:
        time = last - span
        if 0 <= time < n_points:
            strip = strip_of[uintp(time)]
            times[end[strip]] = time
            end[strip] += 1
    return times, first, end, low, high


@kernel
def gather(x: Any, times: Any, offsets: Any) -> Any:
    """Lay out ``x[time + offset]`` of every slot, one offset after the other.

    The padding, and samples outside ``x``, are NaN, which is close to nothing.
    """
    rows = aligned(offsets.size * times.size)
    for row, offset in enumerate(offsets):
        for slot in range(times.size):
            time = times[slot] + offset
            exists = times[slot] >= 0 and 0 <= time < x.size
            rows[uintp(row * times.size + slot)] = x[uintp(time)] if exists else np.nan
    return rows

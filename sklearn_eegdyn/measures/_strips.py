"""A spatial index of a delay embedding, for the pair and neighbour searches.

The points are cut into strips of equal count along their first coordinate, and each strip is
sorted along the last. Points near a given one then lie in one run in each of a few strips. Equal
counts, not equal widths, keep the index useful when a spike stretches the range.
"""

from typing import Any

import numpy as np

from .._compile import kernel
from ._lanes import WIDTH


@kernel
def cut_strips(x: Any, order: Any, n_points: int, span: int, size: int) -> Any:
    """Index the first ``n_points`` points, whose last coordinate is ``span`` samples ahead.

    ``order`` sorts ``x``. Returns the time of the point in each slot (-1 in the padding around
    the strips), each strip's first and past-the-end slot, and the range of its first coordinate.
    """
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
                low[strip] = x[time]
            room -= 1
            high[strip] = x[time]
            strip_of[time] = strip
    for last in order:
        time = last - span
        if 0 <= time < n_points:
            strip = strip_of[time]
            times[end[strip]] = time
            end[strip] += 1
    return times, first, end, low, high


@kernel
def gather(x: Any, times: Any, n_points: int, dimension: int, delay: int, shift: int) -> Any:
    """Lay out the point ``shift`` steps after each slot's, one coordinate after the other.

    Slots with no such point hold NaN, which is close to nothing.
    """
    coordinates = np.empty(dimension * times.size)
    for axis in range(dimension):
        row = coordinates[axis * times.size :]
        for slot in range(times.size):
            time = times[slot] + shift
            exists = times[slot] >= 0 and 0 <= time < n_points
            row[slot] = x[time + axis * delay] if exists else np.nan
    return coordinates

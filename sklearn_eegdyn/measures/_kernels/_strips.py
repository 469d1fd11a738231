"""A spatial index of a delay embedding, for the pair and neighbour searches.

The points are cut into strips of equal count along their first coordinate, and each strip is
sorted along the last, its key. Points near a block of consecutive slots then lie in one run in each
of a few strips. Equal counts, not equal widths, keep the index useful when a spike stretches the
range. The index is in single precision, which only sifts: doubles decide what it leaves in doubt.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._compile import bare_kernel, subroutine
from ._lanes import WIDTH, item, store
from ._work import aligned

#: The relative rounding error of single precision.
ROUNDING = 2.0**-24


class Strips(NamedTuple):
    """Each array has a row for each signal. What lies outside a signal is NaN, close to nothing."""

    #: The signal after one sample of padding, so that time t is at ``t + 1``.
    exact: NDArray[np.float64]
    #: The same less its median, scaled, in single precision.
    rough: NDArray[np.float32]
    #: The time of the point in each slot. Slots that fill up the last block lie past the end.
    times: NDArray[np.int32]
    #: For each offset, one after the other, ``rough`` that far after each slot's time.
    rows: NDArray[np.float32]
    #: The lowest and the highest first coordinate of each strip, in turn.
    edges: NDArray[np.float32]


@bare_kernel
def _cut(
    signals: Any, orders: Any, scales: Any, layout: Any, offsets: Any, work: Any, strips: Any
) -> None:
    n_points, span, size = layout
    strip_of, free = work
    n_times, stride = signals.shape[1], strips[2].shape[1]
    for s in range(signals.shape[0]):
        x, order, scale = signals[s], orders[s], item(scales, s)
        exact, rough, times = strips[0][s], strips[1][s], strips[2][s]
        rows, edges = strips[3][s], strips[4][s]
        median = item(x, item(order, n_times >> 1))
        strip, room = -1, 0
        for position in range(n_times):
            store(exact, position + 1, item(x, position))
            store(rough, position + 1, (item(x, position) - median) * scale)
            time = item(order, position)
            if time < n_points:
                value = (item(x, time) - median) * scale
                if room == 0:
                    strip, room = strip + 1, size
                    store(free, strip, strip * size)
                    store(edges, 2 * strip, value)
                room -= 1
                store(edges, 2 * strip + 1, value)
                store(strip_of, time, strip)
        for position in range(n_times):
            time = item(order, position) - span
            if time >= 0 and time < n_points:
                strip = item(strip_of, time)
                store(times, item(free, strip), time)
                store(free, strip, item(free, strip) + 1)
        for row in range(offsets.size):
            ahead = item(offsets, row) + 1
            for slot in range(stride):
                value = item(rough, item(times, slot) + ahead) if slot < n_points else rough[0]
                store(rows, row * stride + slot, value)


def cut_strips(
    signals: NDArray[np.float64],
    orders: NDArray[np.int64],
    scales: NDArray[np.float64],
    n_points: int,
    span: int,
    size: int,
    offsets: Sequence[int],
) -> tuple[Any, ...]:
    """Index the first ``n_points`` points, whose last coordinate is ``span`` samples ahead.

    A strip has ``size`` slots, a multiple of ``WIDTH``. Returns the fields of `Strips`.
    """
    n_signals, n_times = signals.shape
    stride, n_strips = n_points + -n_points % WIDTH, -(-n_points // size)
    padded = (n_signals, n_times + 2 * WIDTH)
    strips = (
        np.full(padded, np.nan),
        np.full(padded, np.nan, np.float32),
        np.full((n_signals, stride), n_times, np.int32),
        aligned(n_signals * len(offsets) * stride, np.float32).reshape(n_signals, -1),
        np.empty((n_signals, 2 * n_strips), np.float32),
    )
    work = np.empty(n_points, np.int32), np.empty(n_strips, np.int32)
    _cut(signals, orders, scales, (n_points, span, size), np.array(offsets, np.int64), work, strips)
    return strips


def strip_size(n_points: int, factor: float) -> int:
    """Return whole blocks of about ``factor`` times the root of the number of points."""
    return WIDTH * min(max(round(factor * n_points**0.5 / WIDTH), 4), 64)


@subroutine
def exact_distance(exact: Any, one: int, other: int, span: int, delay: int) -> float:
    """The squared distance of the points at two times."""
    distance, step = 0.0, 1
    # A loop of unknown step is not unrolled and vectorised, which would slow it down.
    while step <= span + 1:
        gap = item(exact, one + step) - item(exact, other + step)
        distance += gap * gap
        step += delay
    return distance

"""A spatial index of a delay embedding, for the pair and neighbour searches.

The points are cut into strips of equal count along their first coordinate, and each strip is
sorted along the last, its key. Points near a block of consecutive slots then lie in one run in each
of a few strips. Equal counts, not equal widths, keep the index useful when a spike stretches the
range. The index is in single precision, which only sifts: doubles decide what it leaves in doubt.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._compile import bare_kernel, subroutine
from ._lanes import WIDTH, addresses, item, row_of, store
from ._work import aligned

#: The relative rounding error of single precision.
ROUNDING = 2.0**-24
# A code is a scaled squared distance, rounded down. The largest radius nearly fills 16 bits.
_REACH = 32_000.0
_TINY = 1e-200
_SIDES = np.array([-1.0, 1.0])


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
def _cut(signals: Any, orders: Any, layout: Any, work: Any, strips: Any) -> None:
    n_points, span, size, n_offsets = layout
    strip_of, free, scale_of, offset_of = addresses(work)
    n_times, stride = signals.shape[1], strips[2].shape[1]
    for s in range(signals.shape[0]):
        x, order, scale = row_of(signals, s), row_of(orders, s), item(scale_of, s)
        exact, rough, times = row_of(strips[0], s), row_of(strips[1], s), row_of(strips[2], s)
        rows, edges = row_of(strips[3], s), row_of(strips[4], s)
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
        for row in range(n_offsets):
            ahead = item(offset_of, row) + 1
            for slot in range(stride):
                time = item(times, slot) + ahead if slot < n_points else 0
                store(rows, row * stride + slot, item(rough, time))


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
    work = np.empty(n_points, np.int32), np.empty(n_strips, np.int32), scales, np.array(offsets)
    _cut(signals, orders, (n_points, span, size, len(offsets)), work, strips)
    return strips


def coded_limits(
    limits: NDArray[np.float64], ranges: NDArray[np.float64], dimension: int
) -> tuple[NDArray[np.float64], tuple[Any, ...]]:
    """Choose each signal's scale, and for each squared radius the codes that are left in doubt.

    With the scales come the limits, the lowest and highest doubtful code of each in turn, and the
    rough distance beyond which no pair counts. A negative limit holds no pair.
    """
    ranges = ranges[:, None]
    capped = np.minimum(limits, 2.0 * dimension * ranges * ranges)
    # Rounding the samples moves a distance by this at most. The scale keeps that below one.
    blur = 2 * ROUNDING * math.sqrt(dimension) * ranges
    largest = np.maximum.reduce(capped, 1, keepdims=True, initial=_TINY)
    scales = 1 / np.maximum(np.sqrt(largest / _REACH), blur)
    margins = 2.1 * math.sqrt(_REACH) * blur * scales
    margins += min(4 * (dimension + 4) * ROUNDING * _REACH, 300.0)
    bands = (capped * (scales * scales))[..., None] + margins[..., None] * _SIDES
    bands[limits < 0] = -2
    bands = np.floor(bands).astype(np.int64).reshape(len(limits), -1)
    return scales.ravel(), (limits, bands, np.maximum.reduce(bands, 1) + 1.0)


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

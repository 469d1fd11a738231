"""Nearest neighbours in a delay embedding.

A block of points is held in the lanes while the strips around it are swept, for as long as any lane
could still find a nearer point. All that single precision cannot tell from the nearest are then
compared in double precision.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._compile import bare_kernel
from ._lanes import (
    WIDTH,
    add_square,
    addresses,
    bits,
    blank,
    full_like,
    item,
    load,
    lowest_bit,
    maximum,
    minimum,
    multiply_add,
    row_of,
    store,
)
from ._strips import ROUNDING, cut_strips, exact_distance, strip_size
from ._work import aligned, shares

# Squared distances this close are a tie. Digitised signals are full of true ties, and without a
# margin the rounding of a change of unit would decide them.
_TIE = 1e-9
#: For the same reason, a distance below this many standard deviations is zero.
ZERO = 1e-11
# Rounding adds at most e = 4 ROUNDING |point| + ZERO to the distance d of a tie for the nearest.
# (d + e)² <= 1.001 d² + 1001 e² bounds that without a root.
_GROWTH, _SLACK, _LEAST_SLACK = 1.002, 2004 * (4 * ROUNDING) ** 2, 2004 * ZERO**2
# Slots between two looks at whether a sweep may end.
_GROUP = 4
_STRIP = 3.0
_NEVER = 2**31 - 1


@bare_kernel
def _search(
    strips: Any, layout: Any, deviations: Any, share: Any, work: Any, neighbours: Any
) -> None:
    span, delay, size, theiler = layout
    entry, queue, sources, nearest, latest, idle = addresses(work)
    stride, n_strips = strips[2].shape[1], strips[4].shape[1] >> 1
    last = strips[3].shape[1] - stride
    # Moved to the lowest numbers, the Theiler window is tested by one comparison.
    shift, band = theiler - 2**31, 2 * theiler + 1 - 2**31
    growth = _GROWTH + 8 * ROUNDING * span

    for s in range(neighbours.shape[0]):
        exact, times, found = row_of(strips[0], s), row_of(strips[2], s), row_of(neighbours, s)
        rows, edges = row_of(strips[3], s), row_of(strips[4], s)
        zero = ZERO * item(row_of(deviations, s), 0)
        zero *= zero
        own = share[0] - share[1]
        while (own := own + share[1]) < n_strips and zero > 0:
            for strip in range(n_strips):
                store(entry, strip, strip * size)
            block = own * size
            while block < (own + 1) * size and block < stride:
                if item(idle, s * stride + block >> 4):
                    block += WIDTH
                    continue
                lead, key = load(rows, block), load(rows, last + block)
                clock = load(times, block) + shift
                slack, row = full_like(lead, 0), 0
                while row <= last:
                    slack = add_square(slack, load(rows, row + block))
                    row += stride
                slack = multiply_add(slack, _SLACK, _LEAST_SLACK)
                best = full_like(lead, np.inf)
                bound = best + slack
                n, strip, direction = 0, own, 1
                while True:
                    gaps = full_like(lead, np.nan)
                    if strip >= 0 and strip < n_strips:
                        low, high = item(edges, 2 * strip), item(edges, 2 * strip + 1)
                        gaps = lead - minimum(maximum(lead, low), high)
                    floor = gaps * gaps
                    if not bits(floor <= bound):
                        if direction < 0:
                            break
                        strip, direction = own - 1, -1
                        continue
                    if not span:
                        # With one dimension the strips and the key share a coordinate.
                        floor *= 0
                    start = strip * size
                    end = start + size if strip < n_strips - 1 else stride
                    # Keys rise within a strip, so a block enters a little after the one before.
                    middle = item(entry, strip)
                    while middle < end and item(rows, last + middle) < item(rows, last + block):
                        middle += _GROUP
                    store(entry, strip, middle)
                    # Sweep up the strip, then down, while its keys can still hold a match.
                    group, step = middle, _GROUP
                    while True:
                        goes_on = group >= start and group < end
                        if goes_on:
                            if step > 0:
                                gaps = minimum(key - item(rows, last + group), 0)
                            else:
                                gaps = maximum(key - item(rows, last + group + _GROUP - 1), 0)
                            goes_on = bits(add_square(floor, gaps) <= bound) != 0
                        if not goes_on:
                            if step < 0:
                                break
                            group, step = middle - _GROUP, -_GROUP
                            continue
                        d0 = d1 = d2 = d3 = full_like(lead, 0)
                        row = 0
                        while row <= last:
                            points, at = load(rows, row + block), row + group
                            d0 = add_square(d0, points - item(rows, at))
                            d1 = add_square(d1, points - item(rows, at + 1))
                            d2 = add_square(d2, points - item(rows, at + 2))
                            d3 = add_square(d3, points - item(rows, at + 3))
                            row += stride
                        for k in range(_GROUP):
                            too_soon = clock - item(times, group + k) < band
                            distances = blank((d0, d1, d2, d3)[k], too_soon)
                            best = minimum(distances, best)
                            store(queue, n * WIDTH, distances)
                            store(sources, n, group + k)
                            n += 1
                        bound = multiply_add(best, growth, slack)
                        group += step
                    strip += direction

                kept = 0
                for k in range(n):
                    lanes = bits(load(queue, k * WIDTH) <= bound)
                    store(sources, kept, item(sources, k) << WIDTH | lanes)
                    kept += lanes != 0
                store(nearest, 0, full_like(load(nearest, 0), np.inf))
                store(latest, 0, full_like(clock, _NEVER))
                for k in range(kept):
                    other = item(times, item(sources, k) >> WIDTH)
                    # A flat stretch is thousands of copies of a point; only earlier ones can win.
                    lanes = item(sources, k) & bits(load(latest, 0) > other)
                    while lanes:
                        lane = lowest_bit(lanes)
                        lanes &= lanes - 1
                        time, so_far = item(times, block + lane), item(nearest, lane)
                        apart = exact_distance(exact, time, other, span, delay)
                        tied = apart <= so_far * (1 + _TIE) or apart <= zero
                        if (so_far > zero and apart <= so_far * (1 - _TIE)) or (
                            tied and other < item(found, time)
                        ):
                            store(found, time, other)
                            store(nearest, lane, apart)
                            if apart <= zero:
                                store(latest, lane, other)
                block += WIDTH


def _deep_in_flat(signals: Any, n_points: int, span: int, theiler: int) -> NDArray[np.bool_] | None:
    """Mark the points so far into a flat stretch that their neighbour is the last point's."""
    steps, same = span + theiler + 2, signals[:, 1:] == signals[:, :-1]
    if np.count_nonzero(same) < steps + WIDTH or n_points <= theiler + 2:
        return None
    so_far = np.zeros(signals.shape, np.int32)
    np.cumsum(same, axis=1, out=so_far[:, 1:])
    deep = np.zeros((len(signals), n_points), np.bool_)
    flat = so_far[:, steps:] - so_far[:, :-steps] == steps
    deep[:, theiler + 2 :] = flat[:, : n_points - theiler - 2]
    return deep if deep.any() else None


def search_neighbours(
    signals: NDArray[np.float64],
    orders: NDArray[np.int64],
    deviations: NDArray[np.float64],
    n_points: int,
    shape: tuple[int, int],
    theiler: int,
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Return `nearest_neighbours` of each signal that is not flat, and `Strips.exact`."""
    dimension, delay = shape
    span, size = (dimension - 1) * delay, strip_size(n_points, _STRIP)
    scales = 1 / np.where(deviations > 0, deviations, np.inf)
    strips = cut_strips(signals, orders, scales, n_points, span, size, range(0, span + 1, delay))
    room, times = n_points + WIDTH, strips[2]
    # Searching from every point of a flat stretch would take time in the square of its length.
    deep = _deep_in_flat(signals, n_points, span, theiler)
    idle = np.zeros(times.size // WIDTH, np.uint8)
    if deep is not None:
        slots = np.take_along_axis(deep, np.minimum(times, n_points - 1), 1)
        idle[:] = slots.reshape(-1, WIDTH).all(axis=1)
    work = (
        np.empty(room // size + 1, np.int64),
        aligned(room * WIDTH, np.float32),
        np.empty(room, np.int64),
        np.empty(WIDTH),
        np.empty(WIDTH, np.int32),
        idle,
    )
    neighbours = np.zeros((len(signals), n_points), np.int64)
    for share in shares(len(signals), n_points):
        _search(strips, (span, delay, size, theiler), deviations, share, work, neighbours)
    if deep is not None:
        searched = np.maximum.accumulate(np.arange(n_points) * ~deep, axis=1)
        neighbours = np.take_along_axis(neighbours, searched, 1)
    return neighbours, strips[0]


def nearest_neighbours(
    x: Any, order: Any, n_points: int, shape: tuple[int, int], theiler: int, deviation: float
) -> NDArray[np.int64]:
    """Return for each point the nearest one more than ``theiler`` steps away, the earliest of ties.

    Every point must have one: ``n_points >= 2 * theiler + 2``.
    """
    deviations = np.array([deviation], np.float64)
    return search_neighbours(x[None], order[None], deviations, n_points, shape, theiler)[0][0]

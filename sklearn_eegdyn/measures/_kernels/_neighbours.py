"""Nearest neighbours in a delay embedding, and how fast they drift apart."""

from typing import Any

import numpy as np
from numpy import uintp

from ._compile import kernel
from ._lanes import (
    WIDTH,
    add,
    at_most,
    gaps_from,
    load,
    lowest_bit,
    multiply,
    repeat,
    squared_gap,
    store,
    where_above,
)
from ._strips import cut_strips, gather

# Squared distances this close are a tie. Digitised signals are full of true ties, and without a
# margin the rounding of a change of unit would decide them.
_TIE = 1e-9
# For the same reason, a distance below this many standard deviations is zero.
_ZERO = 1e-11
# This many squared distances above zero can be multiplied without underflow.
_FACTORS = 13


@kernel
def _distance(points: Any, stride: int, slot: int, other: int) -> float:
    distance, row = 0.0, 0
    while row < points.size:
        gap = points[uintp(row + other)] - points[uintp(row + slot)]
        distance += gap * gap
        row += stride
    return distance


@kernel
def nearest_neighbours(
    x: Any, order: Any, n_points: int, shape: tuple[int, int], theiler: int, deviation: float
) -> Any:
    """Return for each point the nearest one more than ``theiler`` steps away, the earliest of ties.

    Every point must have one: ``n_points >= 2 * theiler + 2``.
    """
    dimension, delay = shape
    zero = (_ZERO * deviation) ** 2
    size = max(64, 3 * int(np.sqrt(n_points)))
    times, first, end, low, high = cut_strips(x, order, n_points, (dimension - 1) * delay, size)
    clock = times.astype(np.float64)
    points = gather(x, times, delay * np.arange(dimension))
    stride = times.size
    key = points[(dimension - 1) * stride :]
    neighbours = np.empty(n_points, np.int64)
    # Where the last search entered each strip: keys rise within a strip, so the next is nearby.
    entry = np.empty(first.size, np.int64)
    # The slots whose neighbour is an earlier copy of them.
    is_repeat = np.zeros(stride, np.bool_)

    for own in range(first.size):
        for strip in range(first.size):
            entry[strip] = first[strip]
        for slot in range(first[own], end[own]):
            time, lead, centre = times[slot], points[slot], key[slot]
            # A flat stretch is thousands of copies of one point, which need not each search.
            twin = slot - 1
            while key[twin] == centre and twin > slot - WIDTH:
                if is_repeat[twin] and _distance(points, stride, slot, twin) == 0:
                    best = neighbours[times[twin]]
                    if best < time - theiler:
                        neighbours[time], is_repeat[slot] = best, True
                    break
                twin -= 1
            if is_repeat[slot]:
                continue

            best, better, tied = n_points, np.inf, np.inf
            strip, direction = own, 1
            while True:
                floor = np.inf
                if 0 <= strip < first.size:
                    floor = max(low[strip] - lead, lead - high[strip], 0.0) ** 2
                if floor > tied or floor == np.inf:
                    if direction < 0:
                        break
                    strip, direction = own - 1, -1
                    continue
                if dimension == 1:
                    floor = 0.0
                while key[uintp(entry[strip])] < centre:
                    entry[strip] += 1
                middle = max(entry[strip] - WIDTH // 2, first[strip])
                block, step = middle, WIDTH
                while True:
                    distances = gaps_from(points, slot, block)
                    row = stride
                    while row < points.size:
                        distances = add(distances, gaps_from(points, row + slot, row + block))
                        row += stride
                    earlier = at_most(load(clock, block), best - 1.0)
                    bits = at_most(distances, better) | (at_most(distances, tied) & earlier)
                    while bits:
                        other = block + lowest_bit(bits)
                        bits &= bits - 1
                        if abs(times[uintp(other)] - time) > theiler:
                            distance = _distance(points, stride, slot, other)
                            best = times[uintp(other)]
                            tied = max(distance * (1 + _TIE), zero)
                            better = distance * (1 - _TIE) if distance > zero else -1.0
                            earlier = at_most(load(clock, block), best - 1.0)
                            bits &= at_most(distances, better) | (
                                at_most(distances, tied) & earlier
                            )
                    # Sweep up the strip, then down, while its keys can still hold a match.
                    if step > 0:
                        block += WIDTH
                        if block < end[strip] and floor + (key[uintp(block)] - centre) ** 2 <= tied:
                            continue
                        block, step = middle, -WIDTH
                    if block <= first[strip] or floor + (key[block - 1] - centre) ** 2 > tied:
                        break
                    block -= WIDTH
                strip += direction
            neighbours[time] = best
            is_repeat[slot] = better < 0 and best < time
    return neighbours


@kernel
def mean_log_divergence(
    signals: Any, orders: Any, deviations: Any, shape: tuple[int, int], theiler: int, horizon: int
) -> Any:
    """Return the mean log distance of neighbours after 0 to ``horizon - 1`` steps.

    Distances are in standard deviations. Pairs at distance zero are
    left out; a step with no other pair is NaN.
    """
    dimension, delay = shape
    span = (dimension - 1) * delay
    n_points = signals.shape[1] - span - horizon + 1
    divergence = np.full((signals.shape[0], horizon), np.nan)
    x = np.zeros(signals.shape[1] + WIDTH)
    lanes = np.empty(WIDTH)
    for s in range(signals.shape[0]):
        if deviations[s] == 0:
            continue
        for time in range(signals.shape[1]):
            x[time] = signals[s, time]
        neighbours = nearest_neighbours(x, orders[s], n_points, shape, theiler, deviations[s])
        unit = repeat(1 / deviations[s] ** 2)
        for first_step in range(0, horizon, WIDTH):
            n_steps = min(WIDTH, horizon - first_step)
            totals, counts = np.zeros(WIDTH), repeat(0.0)
            # A logarithm costs as much as twenty products, so it is taken of products.
            for first_point in range(0, n_points, _FACTORS):
                product = repeat(1.0)
                for i in range(first_point, min(first_point + _FACTORS, n_points)):
                    j, distances, at = neighbours[uintp(i)], repeat(0.0), first_step
                    while at <= first_step + span:
                        distances = add(distances, squared_gap(load(x, i + at), load(x, j + at)))
                        at += delay
                    distances = multiply(distances, unit)
                    product = multiply(product, where_above(distances, _ZERO**2, distances, 1.0))
                    counts = add(counts, where_above(distances, _ZERO**2, repeat(1.0), 0.0))
                store(lanes, 0, product)
                for step in range(n_steps):
                    totals[step] += np.log(lanes[step])
            store(lanes, 0, counts)
            for step in range(n_steps):
                divergence[s, first_step + step] = totals[step] / (2 * lanes[step])
    return divergence

"""One visit to the close pairs of an embedding gives the correlation sum and the diagonal lines.

A block of points is held in the lanes while the points near it pass by. Their rough distances are
queued as 16-bit codes and counted against each radius; the few codes that rounding leaves in doubt
are decided in double precision, so the counts are exact. The inner loops hold no branch that
depends on the data: a misprediction costs more than a block of distances.
"""

import math
from typing import Any

import numpy as np
from numpy import intp
from numpy.typing import NDArray

from ._compile import bare_kernel, subroutine
from ._diagonals import follow_lines, queued_pair
from ._lanes import (
    DOUBLE,
    HALF,
    WIDTH,
    add_square,
    addresses,
    bits,
    blank,
    full_like,
    item,
    load,
    load_double,
    lowest_bit,
    maximum,
    minimum,
    row_of,
    squared_gap,
    store,
    total,
    where,
)
from ._strips import coded_limits, cut_strips, exact_distance, strip_size
from ._work import aligned, shares

# The code of all that is beyond the largest radius and its margin.
_FAR = 32_767
# Vectors queued before they are worked off: few enough to stay in the first-level cache.
_QUEUE = 256
_STRIP = 4.0
_TALLY = np.eye(2 * HALF, dtype=np.int64)[HALF].copy()


@subroutine
def _count_within(
    queue: Any, n: int, signal: Any, shape: Any, radii: Any, floor: float, counts: Any
) -> None:
    codes, sources, exact, times = queue[0], queue[1], signal[0], signal[2]
    limits, bands, n_limits = radii
    store(codes, n * WIDTH, full_like(load(codes, 0), _FAR))
    sure = doubtful = 0
    known = holds_all = 1 << 32
    for k in range(n_limits):
        low, high = item(bands, 2 * k), item(bands, 2 * k + 1)
        if high + 1 < floor:
            continue
        # Beside a spike, the smallest radius already holds every pair.
        if low >= holds_all:
            store(counts, k, item(counts, k) + n * WIDTH)
            continue
        # The radius of the lines is often that of the last sum.
        if known != (high << 16) + low:
            known = (high << 16) + low
            below = up_to = full_like(load_double(codes, 0), 0)
            at = 0
            while at < n * WIDTH:
                below += load_double(codes, at) < low
                up_to += load_double(codes, at) < high + 1
                at += DOUBLE
            sure, doubtful = total(below), total(up_to - below)
            holds_all = low if sure == n * WIDTH else holds_all
        count, left, at = sure, doubtful, 0
        while left:
            lanes = bits((load_double(codes, at) >= low) & (load_double(codes, at) <= high))
            while lanes:
                i, j = queued_pair(sources, times, at + lowest_bit(lanes))
                count += exact_distance(exact, i, j, shape[0], shape[1]) <= item(limits, k)
                lanes &= lanes - 1
                left -= 1
            at += DOUBLE
        store(counts, k, item(counts, k) + count)


@subroutine
def _sift(rows: Any, layout: Any, block: int, slots: Any, line: Any, queue: Any, n: int) -> None:
    """Queue the codes of a block against each of the slots, and flag where lines may start.

    A line starts where the pair before is not close, and is worth following if the pair after is.
    """
    stride, length, follow, usual = layout
    codes, sources, flags = queue[0], queue[1], queue[2]
    _, surely, possibly = line
    slot, stop = slots
    if usual:
        a, b, c = load(rows, block), load(rows, stride + block), load(rows, 2 * stride + block)
        d, e = load(rows, 3 * stride + block), load(rows, 4 * stride + block)
        while slot < stop:
            middle = squared_gap(c, item(rows, 2 * stride + slot))
            early = add_square(middle, b - item(rows, stride + slot))
            gaps = d - item(rows, 3 * stride + slot)
            back, here = add_square(early, a - item(rows, slot)), add_square(early, gaps)
            ahead = add_square(add_square(middle, gaps), e - item(rows, 4 * stride + slot))
            store(codes, n * WIDTH, minimum(here, _FAR))
            store(flags, n, bits(blank(maximum(ahead, here), back <= surely) <= possibly))
            store(sources, n, slot << 32 | block)
            slot, n = slot + 1, n + 1
    while slot < stop:
        back = here = ahead = full_like(load(rows, 0), 0)
        row = 0
        while row < length:
            if follow:
                back = add_square(back, load(rows, row + block) - item(rows, row + slot))
                row += 2 * stride
                ahead = add_square(ahead, load(rows, row + block) - item(rows, row + slot))
                row -= stride
            here = add_square(here, load(rows, row + block) - item(rows, row + slot))
            row += stride << follow
        store(codes, n * WIDTH, minimum(here, _FAR))
        if follow:
            store(flags, n, bits(blank(maximum(ahead, here), back <= surely) <= possibly))
        store(sources, n, slot << 32 | block)
        slot, n = slot + 1, n + 1


@bare_kernel
def _visit(
    strips: Any, layout: Any, radii: Any, share: Any, work: Any, counts: Any, lines: Any
) -> None:
    n_points, span, delay, size, theiler, follow, usual = layout
    queue = addresses(work)
    codes, flags, shape = queue[0], queue[2], (span, delay)
    stride, n_strips = strips[2].shape[1], strips[4].shape[1] >> 1
    length, n_limits = strips[3].shape[1], counts.shape[1]
    keys, form = length - (stride << follow), (stride, length, follow, usual)

    for s in range(counts.shape[0]):
        times, rows, edges = row_of(strips[2], s), row_of(strips[3], s), row_of(strips[4], s)
        signal = row_of(strips[0], s), row_of(strips[1], s), times
        limits, bands, reach = (
            row_of(radii[0], s),
            row_of(radii[1], s),
            item(row_of(radii[2], s), 0),
        )
        sums, found = (limits, bands, n_limits), row_of(counts, s)
        low, high = item(bands, 2 * n_limits - 2), item(bands, 2 * n_limits - 1)
        line = item(limits, n_limits - 1), low - 1, high + 1
        a = share[0] - share[1]
        while (a := a + share[1]) < n_strips:
            for b in range(a, n_strips):
                gap = 0.0 if b == a else item(edges, 2 * b) - item(edges, 2 * a + 1)
                floor = gap * gap
                if floor > reach:
                    break
                # With one dimension the strips and the key share a coordinate.
                window = math.sqrt(reach - floor if span else reach)
                start = stop = b * size
                end = start + size if b < n_strips - 1 else n_points
                block, a_end = a * size, (a + 1) * size if a < n_strips - 1 else n_points
                n = intp(0)
                while block < a_end:
                    top = block + WIDTH if block + WIDTH < a_end else a_end
                    lowest = item(rows, keys + block) - window
                    highest = item(rows, keys + top - 1) + window
                    while start < end and item(rows, keys + start) < lowest:
                        start += 1
                    while stop < end and item(rows, keys + stop) <= highest:
                        stop += 1
                    slot = block if b == a else start
                    _sift(rows, form, block, (slot, stop), line, queue, n)
                    while slot < (stop if theiler else top):
                        # A pair within the block comes by twice, and counts one of the times.
                        clock, time = load(times, block), item(times, slot)
                        until = time + theiler if slot >= top else 2**31 - 1
                        left_out = (clock >= time - theiler) & (clock <= until)
                        lanes = load(codes, n * WIDTH)
                        store(codes, n * WIDTH, where(left_out, full_like(lanes, _FAR), lanes))
                        store(flags, n, item(flags, n) & ~bits(left_out))
                        slot, n = slot + 1, n + 1
                    n += stop - slot
                    block += WIDTH
                    if n >= _QUEUE or block >= a_end:
                        _count_within(queue, n, signal, shape, sums, floor, found)
                        if follow:
                            follow_lines(queue, n, signal, shape, line, row_of(lines, s))
                        n = intp(0)


def count_close_pairs(
    signals: NDArray[np.float64],
    orders: NDArray[np.int64],
    ranges: NDArray[np.float64],
    shape: tuple[int, int],
    theiler: int,
    limits: NDArray[np.float64],
    *,
    follow: bool,
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Count the pairs ``i < j - theiler`` of each embedding of ``shape = (dimension, delay)``.

    Returns ``counts[s, k]``, the pairs whose squared distance is at most ``limits[s, k]``. If asked
    to ``follow``, ``lines[s, n]`` are the diagonal lines of ``n >= 2`` pairs within the last limit.
    ``ranges`` are the signals' peak-to-peak amplitudes.
    """
    dimension, delay = shape
    span = (dimension - 1) * delay
    n_signals, n_points = len(signals), signals.shape[1] - span
    offsets = list(range(0, span + 1, delay))
    # Lines need each coordinate a step back and a step ahead as well. In the usual embedding those
    # are five samples, few enough to stay in registers.
    usual = follow and shape == (3, 1)
    if usual:
        offsets = [-1, 0, 1, 2, 3]
    elif follow:
        offsets = [offset + step for offset in offsets for step in (-1, 0, 1)]
    scales, radii = coded_limits(limits, ranges, dimension)
    size = strip_size(n_points, _STRIP)
    strips = cut_strips(signals, orders, scales, n_points, span, size, offsets)

    room = _QUEUE + size + WIDTH
    flags = np.empty(room, np.uint16)
    queue = (
        aligned(room * WIDTH, np.int16),
        np.empty(room, np.int64),
        flags,
        flags.view(np.int64),
        np.empty(room * WIDTH, np.int16),
        _TALLY,
    )
    counts = np.zeros(limits.shape, np.int64)
    lines = np.zeros((n_signals, n_points + HALF if follow else 1), np.int64)
    layout = n_points, span, delay, size, theiler, int(follow), int(usual)
    for share in shares(n_signals, n_points):
        _visit(strips, layout, radii, share, queue, counts, lines)
    return counts, lines

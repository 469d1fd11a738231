"""The lengths of the diagonal lines of a recurrence plot, from where they may start."""

from typing import Any

from ._compile import subroutine
from ._lanes import (
    HALF,
    add_square,
    bits,
    count_bits,
    full_like,
    item,
    load_half,
    lowest_bit,
    squared_gap,
    store,
)
from ._strips import exact_distance

_AT_ONCE = 4


@subroutine
def queued_pair(sources: Any, times: Any, place: int) -> tuple[int, int]:
    """The two times behind a lane of the queue: ``sources`` has each vector's slot and block."""
    source = item(sources, place >> 4)
    return item(times, source >> 32), item(times, (source & 0xFFFFFFFF) + (place & 15))


@subroutine
def follow_lines(queue: Any, n: int, signal: Any, shape: Any, limits: Any, lines: Any) -> None:
    """Add to ``lines`` the length of the line that starts at each flagged pair, if one does.

    ``limits`` are the squared radius, and the rough distances up to which a pair surely and
    possibly is within it.
    """
    _, sources, flags, words, places, tally = queue
    exact, rough, times = signal
    span, delay = shape
    limit, surely, possibly = limits
    store(flags, n, full_like(load_half(flags, 0), 0))
    n_places = 0
    for w in range(n + 3 >> 2):
        word, at = item(words, w), n_places
        n_places += count_bits(word)
        # Writing a few places too many is cheaper than a loop whose end is mispredicted.
        while True:
            for k in range(_AT_ONCE):
                store(places, at + k, 64 * w + lowest_bit(word))
                word &= word - 1
            at += _AT_ONCE
            if not word:
                break

    # The middle of `tally` is a one among zeros, so a vector loaded from it counts one length.
    short_lines = full_like(load_half(tally, 0), 0)
    for k in range(n_places):
        i, j = queued_pair(sources, times, item(places, k))
        # The lanes are the pair before and the line's first seven. Few lines are longer.
        distances = squared_gap(load_half(rough, i), load_half(rough, j))
        step = delay
        while step <= span:
            gaps = load_half(rough, i + step) - load_half(rough, j + step)
            distances = add_square(distances, gaps)
            step += delay
        close = bits(distances <= possibly)
        length = lowest_bit(~close >> 1)
        if length < HALF - 1 and close == bits(distances <= surely) & ~1:
            short_lines += load_half(tally, HALF - length)
        elif not exact_distance(exact, i - 1, j - 1, span, delay) <= limit:
            length, run = 0, HALF
            while run == HALF:
                doubles, step = full_like(load_half(exact, 0), 0), length + 1
                while step <= length + 1 + span:
                    doubles += squared_gap(load_half(exact, i + step), load_half(exact, j + step))
                    step += delay
                run = lowest_bit(~bits(doubles <= limit))
                length += run
            store(lines, length, item(lines, length) + 1)
    store(lines, 0, load_half(lines, 0) + short_lines)

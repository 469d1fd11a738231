"""The phrases of Lempel and Ziv (1976), counted in linear time."""

from typing import Any

import numpy as np

from .._compile import kernel


def count_phrases(bits: Any) -> Any:
    """Cut each row of zeros and ones into the shortest pieces that have not occurred before.

    A suffix automaton (Blumer et al., 1985) of the bits read so far tells in one step whether the
    current piece, one bit longer, has occurred. Searching for it would take quadratic time.
    """
    counts = np.zeros(len(bits), np.int64)
    _parse(bits, np.empty((2 * bits.shape[1] + 2, 4), np.uint32), counts)
    return counts


@kernel
def _parse(bits: Any, states: Any, counts: Any) -> None:
    n_signals, n_times = bits.shape
    # A row for each state. State 0 stands for none, and state 1 for the empty piece.
    link, length = 2, 3  # columns 0 and 1 hold the state that follows each bit
    none, root = np.uint32(0), np.uint32(1)
    for s in range(n_signals):
        for column in range(4):
            states[none, column] = states[root, column] = 0
        newest = whole = piece = root
        piece_length = 0
        for time in range(n_times):
            bit = bits[s, time]
            piece = states[piece, bit]
            piece_length += 1
            if piece == none:
                counts[s] += 1
                piece, piece_length = root, 0

            suffix = whole
            newest = whole = np.uint32(newest + 1)
            states[whole, 0] = states[whole, 1] = none
            states[whole, link], states[whole, length] = root, time + 1
            while suffix != none and states[suffix, bit] == none:
                states[suffix, bit] = whole
                suffix = states[suffix, link]
            if suffix == none:
                continue
            seen = states[suffix, bit]
            if states[seen, length] == states[suffix, length] + 1:
                states[whole, link] = seen
                continue
            # Only the shorter pieces of that state end here too, so they get one of their own.
            newest = np.uint32(newest + 1)
            for column in range(length):
                states[newest, column] = states[seen, column]
            states[newest, length] = states[suffix, length] + 1
            states[seen, link] = states[whole, link] = newest
            while suffix != none and states[suffix, bit] == seen:
                states[suffix, bit] = newest
                suffix = states[suffix, link]
            if piece == seen and piece_length <= states[newest, length]:
                piece = newest
        counts[s] += piece_length > 0

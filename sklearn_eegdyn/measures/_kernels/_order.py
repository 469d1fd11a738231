"""The order of a signal's samples."""

from typing import Any

import numpy as np
from numpy import uintp
from numpy.typing import NDArray

from ._compile import bare_kernel

# Insertion repairs near ties; with more moves a sample than this, sorting afresh is faster.
_MOST_MOVES = 16
# For so few samples, making the keys takes longer than it saves.
_FEW = 1500


@bare_kernel
def _repair(signals: Any, keys: Any, index_bits: int, first: int) -> int:
    """Turn keys into the order, from row ``first``; return the row at which that was given up."""
    n_signals, n_times = signals.shape
    for s in range(first, n_signals):
        highest, moves = -np.inf, _MOST_MOVES * n_times
        for position in range(n_times):
            time = keys[s, position] & index_bits
            value, place = signals[s, uintp(time)], position
            if value >= highest:
                highest = value
            else:
                while place and signals[s, keys[s, place - 1]] > value:
                    keys[s, place] = keys[s, place - 1]
                    place -= 1
                moves -= position - place
                if moves < 0:
                    return s
            keys[s, uintp(place)] = time
    return int(n_signals)


def sort_orders(signals: NDArray[np.float64], low: NDArray[np.float64]) -> NDArray[np.int64]:
    """Return the indices that sort each row, given its lowest value. Ties come in any order."""
    if signals.size <= _FEW:
        return signals.argsort()
    # Sorting integers that carry their index in the lowest bits is several times faster than
    # argsort. It leaves samples that differ only in those bits in the order of time.
    n_signals, n_times = signals.shape
    index_bits = (1 << n_times.bit_length()) - 1
    keys = (signals - low[:, None]).view(np.int64)
    keys &= ~index_bits
    keys |= np.arange(n_times)
    keys.sort(axis=1)
    row = -1
    while (row := _repair(signals, keys, index_bits, row + 1)) < n_signals:
        keys[row] = np.argsort(signals[row])
    return keys

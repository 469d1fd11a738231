"""What kernels are handed besides their input: room to work in, and a share of the work."""

import math
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

_CACHE_LINE = 64
# A kernel cannot be interrupted, so each call gets about a second's worth of pairs at most.
_PAIRS_A_CALL = 2e9


def aligned(size: int, dtype: DTypeLike) -> NDArray[Any]:
    """Return an empty array that starts on a cache line, so that no vector straddles two."""
    spare = np.empty(size + _CACHE_LINE, dtype)
    skip = -spare.ctypes.data % _CACHE_LINE // spare.itemsize
    return spare[skip : skip + size]


def shares(n_signals: int, n_times: int, cost: float = 1) -> list[tuple[int, int]]:
    """Split pairwise work into calls ``(part, n_parts)``, between which Ctrl-C is heard."""
    n_parts = math.ceil(cost * n_signals * n_times**2 / 2 / _PAIRS_A_CALL)
    if n_parts == 1:
        return [(0, 1)]
    return [(part, n_parts) for part in range(n_parts)]

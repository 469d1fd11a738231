"""The order of a signal's samples."""

from typing import Any

import numpy as np

from ._compile import kernel


@kernel
def out_of_order(signals: Any, orders: Any) -> Any:
    wrong = np.zeros(len(signals), np.bool_)
    for s in range(len(signals)):
        previous, descents = -np.inf, 0
        for time in orders[s]:
            value = signals[s, np.uintp(time)]
            descents += value < previous
            previous = value
        wrong[s] = descents > 0
    return wrong

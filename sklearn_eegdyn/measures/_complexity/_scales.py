"""The window lengths over which DFA and the Hurst exponent are fitted."""

import math
from collections.abc import Callable
from itertools import count
from typing import Any

import numpy as np

from ..._utils import check_integer, too_short
from .._core import Parameter

#: Takes a signal's length, and gives its window lengths.
ScaleRule = Callable[[int], list[int]]


def check_scales(name: str, scales: Any) -> tuple[int, ...] | None:
    """Return None, or two or more window lengths in rising order."""
    if scales is None:
        return None
    sizes = {check_integer(f"Each of {name}", size, 3) for size in np.ravel(scales).tolist()}
    if len(sizes) < 2:
        raise ValueError(f"{name} must list two or more window lengths in samples, got {scales!r}.")
    return tuple(sorted(sizes))


def scales_parameter(name: str, default: str) -> Parameter:
    """Return a parameter that lists window lengths, whose ``default`` is put in words."""
    meaning = f"The window lengths in samples; by default {default}."
    return Parameter(name, None, check_scales, "sequence of int or None", meaning)


def growing_scales(least: int, most: float) -> list[int]:
    """Return lengths that grow by a fifth, rounded down."""
    steps = range(math.floor(math.log(most / least) / math.log(1.2)) + 1)
    return sorted({math.floor(least * 1.2**step) for step in steps})


def settle_scales(
    given: tuple[int, ...] | None, rule: ScaleRule, n_times: int
) -> tuple[list[int], str | None]:
    """Return the window lengths for a signal, and the cause if it is too short for them."""
    if given is not None:
        return list(given), too_short(given[-1], n_times) if n_times < given[-1] else None
    if len(scales := rule(n_times)) >= 2:
        return scales, None
    return scales, too_short(next(n for n in count(n_times) if len(rule(n)) >= 2), n_times)

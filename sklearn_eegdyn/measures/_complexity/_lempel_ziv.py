"""Lempel-Ziv complexity."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._utils import Measured
from .._core import Batch, Measure, Notes, Settings, apply_measure, declare
from .._kernels._serial import count_phrases


def measure_lempel_ziv(batch: Batch, settings: Settings) -> Measured:
    # What lies above the lower of two middle samples lies above their mean, which could round.
    middle = (batch.n_times - 1) // 2
    median = np.partition(batch.signals, middle, axis=1)[:, middle, None]
    above = batch.signals > median
    phrases = count_phrases(above.view(np.uint8))
    return batch.measured(
        phrases * math.log2(batch.n_times) / batch.n_times,
        (~above.any(axis=1), "most samples are at the maximum, so none lies above the median"),
    )


def lempel_ziv_complexity(x: ArrayLike, *, on_undefined: str = "warn") -> Any:
    """Lempel-Ziv complexity of the signal's course about its median (Lempel and Ziv, 1976).

    Each sample is 1 if it lies above the median, else 0. This sequence is cut into c phrases, each
    the shortest that has not occurred before; an unfinished last one counts. The result is
    c log₂(n) / n for n samples: near 1 for white noise, and a little above it if that is short.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    float or ndarray of shape (...)

    Examples
    --------
    The phrases are 0, 001, 10, 100, 1000 and 101.

    >>> print(lempel_ziv_complexity([0, 0, 0, 1, 1, 0, 1, 0, 0, 1, 0, 0, 0, 1, 0, 1]))
    1.5
    """
    measure = partial(measure_lempel_ziv, settings=Settings())
    return apply_measure("lempel_ziv_complexity", x, measure, on_undefined)


declare(
    Measure(
        "LZC",
        "Lempel-Ziv complexity",
        lempel_ziv_complexity,
        measure_lempel_ziv,
        notes=Notes(
            "The parsing of 1976, of the samples above the median. An unfinished last phrase "
            "counts. Normalised: white noise gives about 1.",
            "Equals antropy, which takes a sequence of symbols and by default gives the count. "
            "lzcomplexity leaves out an unfinished phrase.",
        ),
    )
)

"""Shannon and differential entropy."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import entr

from ..._utils import Measured
from .._core import Batch, Measure, Notes, Settings, apply_measure, declare, integer


def measure_shannon_entropy(batch: Batch, settings: Settings) -> Measured:
    bins = settings.bins
    width = np.where(batch.flat, np.inf, (batch.high - batch.low) / bins)
    # The nudge keeps a digitised value that lies on an edge in one bin, whatever its unit.
    position = (batch.original - batch.low[:, None]) / width[:, None] + 1e-9
    cells = np.minimum(position.astype(np.intp), bins - 1)
    cells += bins * np.arange(batch.n_signals)[:, None]
    counts = np.bincount(cells.ravel(), minlength=bins * batch.n_signals).reshape(-1, bins)
    return batch.measured(entr(counts / batch.n_times).sum(axis=1) / np.log(2))


def measure_differential_entropy(batch: Batch, settings: Settings) -> Measured:
    log_deviation = np.log(batch.deviation) + batch.exponent * np.log(2)
    return batch.measured(log_deviation + 0.5 * np.log(2 * np.pi * math.e))


def shannon_entropy(x: ArrayLike, *, bins: int = 16, on_undefined: str = "warn") -> Any:
    """Entropy of the amplitude histogram in bits: -Σ p log₂ p (Shannon, 1948).

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    bins : int
        The number of equal bins over each signal's own range.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    float or ndarray of shape (...)

    Examples
    --------
    >>> print(shannon_entropy([0, 1, 2, 3] * 5).round(6))
    2.0
    """
    measure = partial(measure_shannon_entropy, settings=Settings(bins=bins))
    return apply_measure("shannon_entropy", x, measure, on_undefined)


def differential_entropy(x: ArrayLike, *, on_undefined: str = "warn") -> Any:
    """Entropy of a Gaussian with the signal's variance, ½ ln(2πe σ²) (Duan, Zhu and Lu, 2013).

    A change of unit adds a constant, which a scaler removes.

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
    >>> print(differential_entropy([-1, 1] * 5).round(3))
    1.419
    """
    measure = partial(measure_differential_entropy, settings=Settings())
    return apply_measure("differential_entropy", x, measure, on_undefined)


declare(
    Measure(
        "SH",
        "Shannon's entropy",
        shannon_entropy,
        measure_shannon_entropy,
        [integer("bins", 16, 2, "The number of bins of the histogram.")],
        notes=Notes(
            "In bits, from equal bins over the signal's own range.",
            "Equals SciPy on the same histogram.",
        ),
    )
)
declare(
    Measure(
        "DeEn",
        "differential entropy",
        differential_entropy,
        measure_differential_entropy,
        notes=Notes(
            "In nats, of a Gaussian with the signal's variance. The one measure that a change of "
            "unit shifts.",
            "Equals SciPy's entropy of a normal distribution; its ``differential_entropy`` "
            "assumes none.",
        ),
    )
)

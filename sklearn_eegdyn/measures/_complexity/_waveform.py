"""Measures of the steps from sample to sample: Hjorth's, Katz's and Petrosian's."""

import math
from collections.abc import Collection
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..._utils import Measured, too_short
from .._core import Batch, Measure, Notes, Settings, apply_measure, declare
from .._kernels._serial import curve_lengths, fill_turns, fill_variances


class HjorthParameters(NamedTuple):
    """The result of :func:`hjorth_parameters`; each field has a value for each signal."""

    #: The root mean square frequency, in radians a sample where that is small (HjMob).
    mobility: Any
    #: 1 for a sine, and more for a wider spectrum (HjComp).
    complexity: Any


_HJORTH = {"HjMob": "Hjorth's mobility", "HjComp": "Hjorth's complexity"}


def measure_hjorth(
    batch: Batch, settings: Settings, names: Collection[str] = ()
) -> dict[str, Measured]:
    if batch.n_times < 4:
        return {name: batch.undefined(too_short(4, batch.n_times)) for name in _HJORTH}
    variances = np.empty((batch.n_signals, 3))
    fill_variances(batch.signals, variances)
    deviation, speed, bend = np.sqrt(variances).T
    mobility = speed / deviation
    straight = (mobility < 1e-11, "the signal is a straight line")
    return {
        "HjMob": batch.measured(mobility),
        "HjComp": batch.measured(bend / speed / mobility, straight),
    }


def measure_katz(batch: Batch, settings: Settings) -> Measured:
    if batch.n_times < 3:
        return batch.undefined(too_short(3, batch.n_times))
    step = curve_lengths(batch.signals, 1)[:, 0] / (batch.n_times - 1)
    start = batch.signals[:, 0]
    reach = np.maximum(batch.top - start, start - batch.bottom) / step
    return batch.measured(
        math.log(batch.n_times - 1) / np.log(reach),
        (reach < 1 + 1e-9, "the signal never gets more than one mean step from its start"),
    )


def measure_petrosian(batch: Batch, settings: Settings) -> Measured:
    n = batch.n_times
    if n < 3:
        return batch.undefined(too_short(3, n))
    turns = np.empty(batch.n_signals)
    fill_turns(batch.signals, turns)
    return batch.measured(math.log(n) / (math.log(n) + np.log(n / (n + 0.4 * turns))))


def hjorth_parameters(x: ArrayLike, *, on_undefined: str = "warn") -> HjorthParameters:
    """Mobility and complexity (Hjorth, 1970).

    The mobility is σ(Δx) / σ(x), per sample, and the complexity is the mobility of Δx over that of
    x. Hjorth's third parameter, the activity, is the variance: see :func:`differential_entropy`.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    HjorthParameters
        Each field is a float, or an array of shape (...).

    Examples
    --------
    >>> np.round(hjorth_parameters(np.sin(0.1 * np.arange(5000))), 2).tolist()
    [0.1, 1.0]
    """

    def measure(batch: Batch) -> Measured:
        return Measured.stack(list(measure_hjorth(batch, Settings()).values()))

    values = apply_measure("hjorth_parameters", x, measure, on_undefined)
    return HjorthParameters(*np.moveaxis(values, -1, 0))


def katz_dimension(x: ArrayLike, *, on_undefined: str = "warn") -> Any:
    """Fractal dimension of a waveform (Katz, 1988).

    ln(L / a) / ln(d / a), where L is the sum of the steps' sizes, a their mean, and d the greatest
    distance from the first sample. Distances are in amplitude alone, so the unit does not matter.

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
    >>> print(katz_dimension(np.arange(100)).round(6))
    1.0
    """
    measure = partial(measure_katz, settings=Settings())
    return apply_measure("katz_dimension", x, measure, on_undefined)


def petrosian_dimension(x: ArrayLike, *, on_undefined: str = "warn") -> Any:
    """Fractal dimension from the number of turns (Petrosian, 1995).

    ln n / (ln n + ln(n / (n + 0.4 k))), for n samples that change k times between falling and not
    falling.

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
    >>> print(petrosian_dimension([0, 1] * 50).round(3))
    1.077
    """
    measure = partial(measure_petrosian, settings=Settings())
    return apply_measure("petrosian_dimension", x, measure, on_undefined)


declare(
    Measure(
        "KFD",
        "Katz's fractal dimension",
        katz_dimension,
        measure_katz,
        notes=Notes(
            "Distances are in amplitude alone, so the unit does not matter.",
            "Equals antropy.",
        ),
    )
)
declare(
    Measure(
        "PFD",
        "Petrosian's fractal dimension",
        petrosian_dimension,
        measure_petrosian,
        notes=Notes(
            "A turn is a change between falling and not falling.",
            "Equals antropy.",
        ),
    )
)
_NOTES = Notes(
    "Per sample, not in Hz. The activity is left to DeEn.",
    "Equals antropy without a sampling rate.",
)
for _name, _title in _HJORTH.items():
    declare(
        Measure(
            _name,
            _title,
            hjorth_parameters,
            measure_hjorth,
            joint=True,
            notes=_NOTES,
        )
    )

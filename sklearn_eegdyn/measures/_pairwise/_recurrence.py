"""Recurrence quantification: the diagonal and the vertical lines of the recurrence plot."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..._utils import Measured, check_positive
from .._core import MAX_SAMPLES, Batch, Notes, Parameter, Settings, apply_measure, integer
from ._pairs import declare_of_pairs, measure_pairs


class RecurrenceMeasures(NamedTuple):
    """The result of :func:`recurrence_measures`; each field has a value for each signal."""

    #: The share of recurrent points (RR).
    rate: Any
    #: The share of recurrent points that lie on diagonal lines (DET).
    determinism: Any
    #: The mean length of the diagonal lines (L).
    mean_line: Any
    #: The Shannon entropy of the line lengths, in nats (ENT).
    entropy: Any


class LineMeasures(NamedTuple):
    """The result of :func:`line_measures`; each field has a value for each signal."""

    #: The share of recurrent points that lie on vertical lines (LAM).
    laminarity: Any
    #: The mean length of the vertical lines (TT).
    trapping_time: Any
    #: The length of the longest diagonal line beside the main diagonal (Lmax).
    longest_diagonal: Any
    #: The length of the longest vertical line (Vmax).
    longest_vertical: Any


def recurrence_measures(
    x: ArrayLike,
    *,
    dimension: int = 3,
    delay: int = 1,
    radius: float = 0.5,
    theiler: int = 0,
    min_line: int = 2,
    max_samples: int | None = MAX_SAMPLES,
    on_undefined: str = "warn",
) -> RecurrenceMeasures:
    """Recurrence rate, determinism, mean line length and line entropy (Marwan et al., 2007).

    Two embedded points recur if their Euclidean distance is below the radius. With P(l) the number
    of diagonal lines of length l, and sums over ``l >= min_line``, the determinism is Σ l P(l) over
    the recurrent points, the mean line Σ l P(l) / Σ P(l), and the entropy -Σ p ln p with
    p = P(l) / Σ P(l). The rate includes the main diagonal; the line measures do not.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    dimension, delay : int
        The delay embedding; the delay is in samples.
    radius : float
        In standard deviations of the signal.
    theiler : int
        Pairs 1 to ``theiler`` samples apart count nowhere, not in the rate's denominator either.
    min_line : int
        The shortest run that counts as a line.
    max_samples, on_undefined
        As in :func:`correlation_sum`.

    Returns
    -------
    RecurrenceMeasures
        Each field is a float, or an array of shape (...).

    Examples
    --------
    >>> print(recurrence_measures([0, 1, 2] * 20).determinism.round(2))
    1.0
    """
    settings = Settings(
        dimension=dimension,
        delay=delay,
        radius=radius,
        theiler=theiler,
        min_line=min_line,
        max_samples=max_samples,
    )

    def measure(batch: Batch) -> Measured:
        found = measure_pairs(batch, settings, _OF_RECURRENCE)
        return Measured.stack([found[name] for name in _OF_RECURRENCE])

    values = apply_measure("recurrence_measures", x, measure, on_undefined)
    return RecurrenceMeasures(*np.moveaxis(values, -1, 0))


def line_measures(
    x: ArrayLike,
    *,
    dimension: int = 3,
    delay: int = 1,
    radius: float = 0.5,
    theiler: int = 0,
    min_line: int = 2,
    max_samples: int | None = MAX_SAMPLES,
    on_undefined: str = "warn",
) -> LineMeasures:
    """Laminarity, trapping time and the longest lines of the recurrence plot (Marwan et al., 2007).

    With P(v) the number of vertical lines of length v, and sums over ``v >= min_line``, the
    laminarity is Σ v P(v) over the recurrent points, and the trapping time Σ v P(v) / Σ P(v).
    Vertical lines run through the main diagonal, unless a Theiler window takes it out. The longest
    lines do not depend on ``min_line``. All lengths are in samples.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    dimension, delay, radius, theiler, min_line, max_samples, on_undefined
        As in :func:`recurrence_measures`.

    Returns
    -------
    LineMeasures
        Each field is a float, or an array of shape (...).

    Examples
    --------
    >>> steps = np.repeat([0, 1, 0, 1], 5)
    >>> print(line_measures(steps, dimension=1).trapping_time)
    5.0
    """
    settings = Settings(
        dimension=dimension,
        delay=delay,
        radius=radius,
        theiler=theiler,
        min_line=min_line,
        max_samples=max_samples,
    )

    def measure(batch: Batch) -> Measured:
        found = measure_pairs(batch, settings, _OF_LINES)
        return Measured.stack([found[name] for name in _OF_LINES])

    values = apply_measure("line_measures", x, measure, on_undefined)
    return LineMeasures(*np.moveaxis(values, -1, 0))


_OF_RECURRENCE = {
    "RR": "recurrence rate",
    "DET": "determinism",
    "L": "mean diagonal line",
    "ENT": "entropy of the diagonal lines",
}
_OF_LINES = {
    "LAM": "laminarity",
    "TT": "trapping time",
    "Lmax": "longest diagonal line",
    "Vmax": "longest vertical line",
}
_LINES = (
    Parameter(
        "radius",
        0.5,
        check_positive,
        "float",
        "Points closer than this many standard deviations recur.",
    ),
    integer("min_line", 2, 1, "The shortest run that counts as a line."),
)
_RECURRENCE_NOTES = Notes(
    "Euclidean distance below the radius. The rate includes the main diagonal; the lines do not. "
    "ENT is in nats.",
    "Equals pyunicorn, which computes in single precision, and the example in PyRQA's manual.",
)
_LINE_NOTES = Notes(
    "Vertical lines run through the main diagonal, unless a Theiler window takes it out. Lmax "
    "leaves it out.",
    "Equals pyunicorn.",
)
for _name, _title in _OF_RECURRENCE.items():
    declare_of_pairs(_name, _title, recurrence_measures, *_LINES, notes=_RECURRENCE_NOTES)
for _name, _title in _OF_LINES.items():
    declare_of_pairs(_name, _title, line_measures, *_LINES, notes=_LINE_NOTES)

"""The correlation sum and dimension and the recurrence measures: all that counts close pairs."""

from collections.abc import Collection
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import entr

from ..._utils import Measured, check_positive
from .._core import (
    MAX_SAMPLES,
    Batch,
    Measure,
    Parameter,
    Settings,
    apply_measure,
    check_length,
    declare,
    integer,
    slope,
)
from .._kernels import count_close_pairs, line_table_size
from ._shared import EMBEDDING, LONGEST_SIGNAL, span, why_short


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


def _squared_limit(radius: NDArray[np.float64]) -> NDArray[np.float64]:
    """The largest number whose square root is at most ``radius``: kernels need no root."""
    limit = radius * radius
    limit = np.where(np.sqrt(limit) > radius, np.nextafter(limit, 0), limit)
    for _ in range(2):
        above = np.nextafter(limit, np.inf)
        limit = np.where(np.sqrt(above) <= radius, above, limit)
    return limit


class ClosePairs:
    """The close pairs of a batch, counted once for the ``sums``, the ``lines`` or both."""

    def __init__(self, batch: Batch, settings: Settings, *, sums: bool, lines: bool) -> None:
        check_length(batch.n_times, settings.max_samples)
        self.batch, self.settings = batch, settings
        self.n_points = max(batch.n_times - span(settings), 0)
        apart = max(self.n_points - settings.theiler, 0)
        self.n_pairs = apart * (apart - 1) // 2
        self.no_pairs = (self.n_pairs == 0, why_short(settings, batch.n_times, settings.theiler))

        self.radii = np.array(settings.radii if sums else ())
        self.counts = np.zeros((batch.n_signals, self.radii.size), dtype=np.int64)
        self.lines = np.zeros((batch.n_signals, line_table_size(self.n_points)), dtype=np.int64)
        if self.n_pairs == 0:
            return
        sum_limits = _squared_limit(batch.deviation[:, None] * self.radii)
        line_limits = _squared_limit(np.nextafter(batch.deviation * settings.radius, 0))
        sum_limits[batch.flat] = -1
        line_limits[batch.flat | (not lines)] = -1
        for share in batch.shares():
            count_close_pairs(
                batch.signals,
                batch.orders,
                (settings.dimension, settings.delay),
                settings.theiler,
                sum_limits,
                line_limits,
                share,
                self.counts,
                self.lines,
            )

    def correlation_sum(self) -> Measured:
        return self.batch.measured(self.counts / self.n_pairs, self.no_pairs)

    def correlation_dimension(self) -> Measured:
        return self.batch.measured(
            slope(np.log(self.radii), np.log(self.counts)),
            self.no_pairs,
            ((self.counts > 0).sum(axis=1) < 2, "fewer than two radii hold a pair of points"),
        )

    def recurrence(self) -> list[Measured]:
        """The four measures, in the order of `RecurrenceMeasures`."""
        n_recurrent = self.lines[:, 0]
        longest = max(int(np.flatnonzero(self.lines.any(axis=0)).max(initial=0)), 1)
        lengths = np.arange(longest + 1)
        lines = self.lines[:, : longest + 1].copy()
        lines[:, 1] = n_recurrent - (lines * lengths).sum(axis=1)
        lines[:, : self.settings.min_line] = 0
        n_lines, on_lines = lines.sum(axis=1), (lines * lengths).sum(axis=1)
        # A running sum, unlike a pairwise one, does not depend on the other signals' longest line.
        entropy = entr(lines / n_lines[:, None]).cumsum(axis=1)[:, -1]

        no_points = (n_recurrent == 0, "no point recurs within the radius")
        no_lines = (n_lines == 0, f"no diagonal line is {self.settings.min_line} points long")
        rate = (self.n_points + 2 * n_recurrent) / (self.n_points + 2 * self.n_pairs)
        measured = self.batch.measured
        return [
            measured(rate, self.no_pairs),
            measured(on_lines / n_recurrent, self.no_pairs, no_points),
            measured(on_lines / n_lines, self.no_pairs, no_points, no_lines),
            measured(entropy, self.no_pairs, no_points, no_lines),
        ]


def correlation_sum(
    x: ArrayLike,
    *,
    dimension: int = 3,
    delay: int = 1,
    radii: ArrayLike | None = None,
    theiler: int = 0,
    max_samples: int | None = MAX_SAMPLES,
    on_undefined: str = "warn",
) -> Any:
    """Share of the pairs of embedded points that lie within each radius.

    C(r) is the number of pairs with ``j - i > theiler`` and a Euclidean distance of at most r,
    over the number of pairs with ``j - i > theiler`` (Grassberger and Procaccia, 1983). A point is
    never its own neighbour.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    dimension, delay : int
        The delay embedding; the delay is in samples.
    radii : array-like of shape (n_radii,), optional
        In standard deviations of the signal. By default ten, log-spaced from 0.1 to 0.5.
    theiler : int
        Pairs this many samples apart or fewer are left out.
    max_samples : int or None
        Longer signals are refused, because the time grows with the square of the length.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    ndarray of shape (..., n_radii)

    Examples
    --------
    >>> correlation_sum([0, 1, 0, 1, 0], dimension=1, radii=[0.5, 3]).tolist()
    [0.4, 1.0]
    """
    settings = Settings(
        dimension=dimension, delay=delay, radii=radii, theiler=theiler, max_samples=max_samples
    )

    def measure(batch: Batch) -> Measured:
        return ClosePairs(batch, settings, sums=True, lines=False).correlation_sum()

    return apply_measure("correlation_sum", x, measure, on_undefined)


def correlation_dimension(
    x: ArrayLike,
    *,
    dimension: int = 3,
    delay: int = 1,
    radii: ArrayLike | None = None,
    theiler: int = 0,
    max_samples: int | None = MAX_SAMPLES,
    on_undefined: str = "warn",
) -> Any:
    """Correlation dimension (Grassberger and Procaccia, 1983).

    The least-squares slope of log C(r) on log r, over the radii with C(r) > 0.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    dimension, delay, radii, theiler, max_samples, on_undefined
        As in :func:`correlation_sum`.

    Returns
    -------
    float or ndarray of shape (...)

    Examples
    --------
    >>> circle = np.sin(0.7 * np.arange(2000))
    >>> print(correlation_dimension(circle).round(1))
    1.0
    """
    settings = Settings(
        dimension=dimension, delay=delay, radii=radii, theiler=theiler, max_samples=max_samples
    )

    def measure(batch: Batch) -> Measured:
        return ClosePairs(batch, settings, sums=True, lines=False).correlation_dimension()

    return apply_measure("correlation_dimension", x, measure, on_undefined)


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
        return Measured.stack(ClosePairs(batch, settings, sums=False, lines=True).recurrence())

    values = apply_measure("recurrence_measures", x, measure, on_undefined)
    return RecurrenceMeasures(*np.moveaxis(values, -1, 0))


def _check_radii(name: str, radii: Any) -> tuple[float, ...]:
    radii = np.geomspace(0.1, 0.5, 10) if radii is None else np.ravel(radii)
    if not radii.size:
        raise ValueError(f"{name} must hold at least one radius.")
    return tuple(check_positive(f"Each of {name}", radius) for radius in radii.tolist())


def _measure_pairs(batch: Batch, settings: Settings, names: Collection[str]) -> dict[str, Measured]:
    sums, lines = "CD" in names, any(name in _LINE_MEASURES for name in names)
    pairs = ClosePairs(batch, settings, sums=sums, lines=lines)
    found = dict(zip(_LINE_MEASURES, pairs.recurrence(), strict=True)) if lines else {}
    return found | {"CD": pairs.correlation_dimension()} if sums else found


_LINE_MEASURES = {
    "RR": "recurrence rate",
    "DET": "determinism",
    "L": "mean diagonal line",
    "ENT": "entropy of the diagonal lines",
}
_PAIRS = (
    *EMBEDDING,
    integer("theiler", 0, 0, "Pairs this many samples apart or fewer are left out."),
    LONGEST_SIGNAL,
)
_RADII = Parameter(
    "radii",
    None,
    _check_radii,
    "array-like or None",
    "In standard deviations; by default ten, log-spaced from 0.1 to 0.5.",
)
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
_of_pairs = partial(Measure, compute=_measure_pairs, joint=True, pairwise=True)

declare(
    _of_pairs("CD", "correlation dimension", correlation_dimension, parameters=(*_PAIRS, _RADII))
)
for _name, _title in _LINE_MEASURES.items():
    declare(_of_pairs(_name, _title, recurrence_measures, parameters=(*_PAIRS, *_LINES)))

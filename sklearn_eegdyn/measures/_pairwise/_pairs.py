"""All that counts close pairs of embedded points, in one visit for whichever measures ask."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import entr

from ..._utils import Measured
from .._core import (
    Batch,
    Measure,
    Notes,
    Parameter,
    Settings,
    check_length,
    declare,
    integer,
    slope,
)
from .._kernels import count_close_pairs, count_vertical_lines
from ._shared import EMBEDDING, LONGEST_SIGNAL, span, why_short

_DIAGONAL = frozenset({"RR", "DET", "L", "ENT", "Lmax"})
_VERTICAL = frozenset({"LAM", "TT", "Vmax"})
_NO_POINTS = "no point recurs within the radius"
_THEILER = integer("theiler", 0, 0, "Pairs this many samples apart or fewer are left out.")


def _squared_limit(radius: NDArray[np.float64]) -> NDArray[np.float64]:
    """The largest number whose square root is at most ``radius``: kernels need no root."""
    # The root of a rounded square is the number itself, and at most two more numbers share it.
    # Positive floats are in the order of their bits.
    bits = (radius * radius).view(np.int64)
    bits += np.sqrt((bits + 1).view(np.float64)) <= radius
    bits += np.sqrt((bits + 1).view(np.float64)) <= radius
    return bits.view(np.float64)


class ClosePairs:
    """The close pairs of a batch, counted once for the ``sums``, the diagonal ``lines`` or both."""

    def __init__(self, batch: Batch, settings: Settings, *, sums: bool, lines: bool) -> None:
        check_length(batch.n_times, settings.max_samples)
        self.batch, self.settings = batch, settings
        self.n_points = max(batch.n_times - span(settings), 0)
        apart = max(self.n_points - settings.theiler, 0)
        self.n_pairs = apart * (apart - 1) // 2
        cause = "" if self.n_pairs else why_short(settings, batch.n_times, settings.theiler)
        self.no_pairs = (self.n_pairs == 0, cause)
        self.shape = settings.dimension, settings.delay

        radii = settings.radii if sums else ()
        self.radii = np.array(radii)
        # The sums include their radius, and the recurrence plot does not.
        reach = batch.deviation[:, None] * (*radii, settings.radius)
        reach[:, -1] = np.nextafter(reach[:, -1], 0)
        limits = _squared_limit(reach)
        limits[batch.flat] = -1
        self.line_limits = limits[:, -1].copy()
        if not lines:
            limits[:, -1] = -1
        counts = np.zeros(limits.shape, np.int64)
        self.lines = np.zeros((batch.n_signals, 2), np.int64)
        if self.n_pairs and (sums or lines):
            counts, self.lines = count_close_pairs(
                batch.signals,
                batch.orders,
                batch.top - batch.bottom,
                self.shape,
                settings.theiler,
                limits,
                follow=lines,
            )
        self.counts, self.n_recurrent = counts[:, :-1], counts[:, -1]

    def correlation_sum(self) -> Measured:
        return self.batch.measured(self.counts / self.n_pairs, self.no_pairs)

    def correlation_dimension(self) -> Measured:
        return self.batch.measured(
            slope(np.log(self.radii), np.log(self.counts)),
            self.no_pairs,
            ((self.counts > 0).sum(axis=1) < 2, "fewer than two radii hold a pair of points"),
        )

    def diagonal_lines(self) -> dict[str, Measured]:
        n_recurrent, least = self.n_recurrent, self.settings.min_line
        lengths = np.arange(np.maximum.reduce(self.lines.nonzero()[1], initial=1) + 1)
        lines = self.lines[:, : lengths.size].copy()
        lines[:, :2] = 0
        lines[:, 1] = n_recurrent - lines @ lengths
        longest = np.maximum.reduce(np.sign(lines) * lengths, 1)
        lines[:, :least] = 0
        n_lines, on_lines = np.add.reduce(lines, 1), lines @ lengths
        # A running sum, unlike a pairwise one, does not depend on the other signals' longest line.
        entropy = entr(lines / n_lines[:, None]).cumsum(axis=1)[:, -1]

        no_points = (n_recurrent == 0, _NO_POINTS)
        no_lines = (n_lines == 0, f"no diagonal line is {least} points long")
        rate = (self.n_points + 2 * n_recurrent) / (self.n_points + 2 * self.n_pairs)
        measured = self.batch.measured
        return {
            "RR": measured(rate, self.no_pairs),
            "DET": measured(on_lines / n_recurrent, self.no_pairs, no_points),
            "L": measured(on_lines / n_lines, self.no_pairs, no_points, no_lines),
            "ENT": measured(entropy, self.no_pairs, no_points, no_lines),
            "Lmax": measured(longest, self.no_pairs, no_points),
        }

    def vertical_lines(self) -> dict[str, Measured]:
        batch, least = self.batch, self.settings.min_line
        found = np.zeros((batch.n_signals, 4), np.int64)
        if self.n_pairs:
            found = count_vertical_lines(
                batch.signals,
                batch.orders,
                batch.top - batch.bottom,
                self.shape,
                self.settings.theiler,
                self.line_limits,
                least,
            )
        n_recurrent, n_lines, on_lines, longest = found.T
        no_points = (n_recurrent == 0, _NO_POINTS)
        no_lines = (n_lines == 0, f"no vertical line is {least} points long")
        return {
            "LAM": batch.measured(on_lines / n_recurrent, self.no_pairs, no_points),
            "TT": batch.measured(on_lines / n_lines, self.no_pairs, no_points, no_lines),
            "Vmax": batch.measured(longest, self.no_pairs, no_points),
        }


def measure_pairs(batch: Batch, settings: Settings, names: Collection[str]) -> dict[str, Measured]:
    """Return at least the named measures of close pairs."""
    sums, lines = "CD" in names, not _DIAGONAL.isdisjoint(names)
    pairs = ClosePairs(batch, settings, sums=sums, lines=lines)
    found = pairs.diagonal_lines() if lines else {}
    if sums:
        found["CD"] = pairs.correlation_dimension()
    if not _VERTICAL.isdisjoint(names):
        found |= pairs.vertical_lines()
    return found


def declare_of_pairs(
    name: str, title: str, function: Callable[..., Any], *own: Parameter, notes: Notes
) -> None:
    """Declare one of the measures that `measure_pairs` computes."""
    parameters = (*EMBEDDING, _THEILER, LONGEST_SIGNAL, *own)
    declare(
        Measure(
            name,
            title,
            function,
            measure_pairs,
            parameters,
            joint=True,
            pairwise=True,
            notes=notes,
        )
    )

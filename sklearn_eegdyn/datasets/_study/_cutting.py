"""How trials become the rows of a data set."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import DTypeLike

from .._formats import Recording
from .._windows import window_samples

# The first and the end sample of a stretch without a pause.
Piece = tuple[int, int]


@dataclass(frozen=True, kw_only=True)
class Cutting:
    """Windows of ``window`` seconds, or without one, trials cropped to the shortest."""

    window: float | None = None
    overlap: float = 0
    dtype: DTypeLike = "float64"

    def __post_init__(self) -> None:
        if self.window is not None:
            window_samples(self.window, self.overlap, sfreq=1e6)
        elif self.overlap:
            raise ValueError("An overlap needs windows. Give --window (window= in Python) too.")
        if self.dtype not in ("float32", "float64", np.float32, np.float64):
            raise ValueError(f"dtype must be 'float32' or 'float64', not {self.dtype!r}.")

    def samples(self, sfreq: float) -> tuple[int, int] | None:
        """Return a window's length and the step to the next, if there are windows."""
        return None if self.window is None else window_samples(self.window, self.overlap, sfreq)

    def rows(self, pieces: Sequence[Piece], sfreq: float) -> tuple[np.ndarray, int]:
        """Return the first sample of each row of one trial, and the rows' length.

        Without windows the one row is the longest piece.
        """
        if not (cut := self.samples(sfreq)):
            first, end = max(pieces, key=lambda piece: piece[1] - piece[0], default=(0, 0))
            return np.array([first] if end - first > 1 else [], int), end - first
        length, step = cut
        starts = [np.arange(first, end - length + 1, step) for first, end in pieces]
        return np.concatenate([np.empty(0, int), *starts]), length

    def starts(
        self, recording: Recording, start: float = 0, stop: float | None = None
    ) -> np.ndarray:
        """Return the first sample of each window between two true times; none spans a pause."""
        return self.rows(pieces_of(recording, [(start, stop)])[0], recording.sfreq)[0]


def pieces_of(
    recording: Recording, spans: Sequence[tuple[float, float | None]]
) -> list[list[Piece]]:
    """Return the pieces of each span of true seconds; a stop of None is the recording's end."""
    n_times, sfreq, duration = recording.data.shape[-1], recording.sfreq, recording.duration
    times = [(start, duration if stop is None else stop) for start, stop in spans]
    borders = [first for first, _ in recording.pieces()[1:]]
    pieces = []
    for (start, stop), (begin, end) in zip(times, recording.recorded_before(times), strict=True):
        first = round(begin * sfreq)
        # Rounding the length, not the end, gives equally long trials equally many samples.
        last = n_times if stop == duration else first + round((end - begin) * sfreq)
        if start >= duration or last > n_times + 1:
            raise ValueError(
                f"it lasts {duration:g} s, but a trial reaches {max(start, stop):g} s. "
                "Give start and stop in seconds from the beginning of the file."
            )
        inner = borders[bisect_right(borders, first) : bisect_left(borders, last)]
        # A lone sample beyond a pause is only the rounding of a time.
        pieces.append(
            [(a, b) for a, b in pairwise([first, *inner, min(last, n_times)]) if b > a + 1]
        )
    return pieces

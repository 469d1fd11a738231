"""Samples as they come, to prepared windows.

Each window is prepared from its own stretch of samples, whose ends depend only on the window's
number. That is why a file and a stream in chunks of any size give the same values. Only
cleaning differs: it judges a whole recording where it has one, and else the last seconds.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..datasets import Recording
from ..quality import Assessment, Marks, assess, repairable
from ._recipe import Recipe

#: Live, cleaning judges a window against so many seconds before it, which delays nothing.
HISTORY = 30.0


class Window(NamedTuple):
    """One window before and after it was prepared, and its start in seconds."""

    start: float
    raw: np.ndarray
    prepared: np.ndarray
    #: The channels that cleaning has replaced, and whether it would leave the window out.
    replaced: list[str]
    unfit: bool


class Windower:
    """Cuts one continuous piece of signal after another, and keeps only what it still needs."""

    def __init__(self, recipe: Recipe, sfreq: float, marks: Marks | None = None) -> None:
        self._recipe, self._sfreq, self._marks = recipe, sfreq, marks or Marks()
        self._step = recipe.step
        same_rate = math.isclose(sfreq, recipe.sfreq, rel_tol=1e-6)
        self._preparation = replace(
            recipe.preparation, resample=None if same_rate else recipe.sfreq
        )
        ratio = Fraction(1 if same_rate else recipe.sfreq / sfreq).limit_denominator(10_000)
        self._up, self._down = ratio.as_integer_ratio()
        # A rate that the steps cannot work at is refused now, and not a window later.
        self._prepare(np.zeros((len(recipe.ch_names), 2)), None)
        self._context = math.ceil(self._preparation.context(sfreq) * sfreq)
        self._history = max(self._context, math.ceil(HISTORY * sfreq) * recipe.cleans)
        self.restart(0.0)

    @property
    def delay(self) -> float:
        """The seconds of signal that must follow a window before it is cut."""
        return self._context / self._sfreq

    @property
    def now(self) -> float:
        """The time of the next sample."""
        return self._origin + self._received / self._sfreq

    def judge(self, pieces: Sequence[np.ndarray], onsets: Sequence[float]) -> Assessment | None:
        """Return the faults of continuous pieces of one recording, if cleaning needs them."""
        if not self._recipe.cleans:
            return None
        return assess(pieces, self._sfreq, self._recipe.ch_names, onsets=onsets, marks=self._marks)

    def restart(self, time: float, found: Assessment | None = None) -> None:
        """Begin a new piece at this time; ``found`` is the verdict on its whole recording."""
        self._origin, self._found = time, found
        self._chunks: list[np.ndarray] = []
        self._dropped = self._received = self._number = 0

    def take(self, chunk: np.ndarray) -> bool:
        """Keep a chunk, (n_channels, n_times), and return whether a window is now due."""
        if chunk.size:
            self._chunks.append(chunk)
            self._received += chunk.shape[1]
        return self._is_due(at_end=False)

    def windows(self, *, at_end: bool = False) -> Iterator[Window]:
        """Yield the windows that are due; at a piece's end also those that lack their context."""
        if not self._is_due(at_end):
            return
        held = self._chunks[0] if len(self._chunks) == 1 else np.concatenate(self._chunks, axis=1)
        self._chunks = [held]
        while self._is_due(at_end):
            window = self._cut(held)
            self._number += 1
            yield window
        first = min(self._before(self._span()[0], self._history), self._received)
        self._chunks = [held[:, first - self._dropped :].copy()]
        self._dropped = first

    def _span(self) -> tuple[int, int]:
        """Return the input samples at which the next window starts and ends."""
        begin = self._number * self._step
        end = begin + self._recipe.n_times
        return begin * self._down // self._up, -(-end * self._down // self._up)

    def _before(self, sample: int, n_samples: int) -> int:
        # Only from such a sample does resampling hit the times that the whole piece would have.
        return max(sample - n_samples, 0) // self._down * self._down

    def _is_due(self, at_end: bool) -> bool:
        if at_end:
            n_prepared = -(-self._received * self._up // self._down)
            return self._number * self._step + self._recipe.n_times <= n_prepared
        return self._span()[1] + self._context <= self._received

    def _cut(self, held: np.ndarray) -> Window:
        def samples(first: int, end: int) -> np.ndarray:
            return held[:, first - self._dropped : end - self._dropped]

        recipe, (start, stop) = self._recipe, self._span()
        first, oldest = self._before(start, self._context), self._before(start, self._history)
        end, begin = stop + self._context, self._number * self._step
        found = self._found or self.judge(
            [samples(oldest, end)], [self._origin + oldest / self._sfreq]
        )
        offset = begin - first * self._up // self._down
        prepared = self._prepare(samples(first, end), found)[:, offset : offset + recipe.n_times]
        time = self._origin + begin * self._down / self._up / self._sfreq
        replaced, unfit = [], False
        if found and recipe.preparation.interpolate:
            replaced = repairable(recipe.ch_names, found.bad)
        if found and recipe.preparation.reject:
            unfit = bool(found.rejects(np.array([time]), recipe.seconds)[0])
        return Window(time, samples(start, stop), prepared.copy(), replaced, unfit)

    def _prepare(self, stretch: np.ndarray, found: Assessment | None) -> np.ndarray:
        steps, bads = self._preparation, list(self._marks.channels)
        if found is None:
            steps = replace(steps, interpolate=False, clean=False)
        elif (~found.bad).sum() < 2:
            # A cap that is taken off leaves nothing to refer to, which must not end a stream.
            steps, bads = replace(steps, interpolate=False, clean=False), []
        recording = Recording(
            data=np.array(stretch, order="C"),
            ch_names=self._recipe.ch_names,
            sfreq=self._sfreq,
            bads=bads,
        )
        return steps.apply(recording, found).data

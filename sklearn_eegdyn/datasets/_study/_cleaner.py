"""Judging and preparing a study's recordings one by one, with a record of what that took."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, ParamSpec, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ... import quality
from ..._utils import count, some
from .._files import caution
from .._formats import Recording
from ._preparation import Preparation, assess_recording

_P = ParamSpec("_P")
_Read = TypeVar("_Read")


class _NotchedUnequally(Exception):
    """A later recording had hum at a frequency that an earlier one was not notched at."""

    def __init__(self, lines: tuple[float, ...]) -> None:
        self.lines = lines


def notching_alike(reader: Callable[_P, _Read]) -> Callable[_P, _Read]:
    """Let a reader start again once all lines are known, so that a notch cannot tell the label."""

    @functools.wraps(reader)
    def read(*args: Any, **options: Any) -> _Read:
        options = {k: list(v) if isinstance(v, Iterator) else v for k, v in options.items()}
        try:
            return reader(*args, **options)
        except _NotchedUnequally as found:
            options["notch"] = found.lines
        return reader(*args, **options)

    return read


class Cleaner:
    """Prepares each recording without its labels, which it meets only to count the loss."""

    def __init__(self, preparation: Preparation) -> None:
        self._preparation = preparation
        self._lines: tuple[float, ...] | None = None
        self._alike = True
        self._marks: dict[str, quality.Marks] = {}
        self._assessments: dict[str, quality.Assessment] = {}
        self._unrepaired: list[str] = []
        # Of the last recording.
        self._name = ""
        self._repaired: list[str] = []
        self._trials: list[tuple[str, Any, int, int, tuple[str, ...]]] = []

    def prepare(self, recording: Recording, name: str) -> Recording:
        """Judge a recording if its rows will no longer show its faults, and prepare it."""
        preparation = self._preparation
        self._name = name
        self._marks[name] = quality.Marks.of(recording.annotations, recording.bads)
        if preparation == Preparation():
            return recording
        found = self._assessments[name] = assess_recording(recording)
        self._repaired = quality.repairable(found.ch_names, found.bad & preparation.interpolate)
        if preparation.notch is not None:
            lines = tuple(sorted({*preparation.lines_in(recording), *(self._lines or ())}))
            self._alike &= self._lines in (None, lines)
            self._lines = lines
            # What is read once they differ only serves to find the remaining lines.
            preparation = replace(preparation, notch=lines if self._alike else ())
        prepared = preparation.apply(recording, found)
        if preparation.interpolate and prepared.bads:
            self._unrepaired.append(name)
        return prepared

    def keep(self, starts: ArrayLike, seconds: float, trial: Any) -> NDArray[np.bool_]:
        """Say which rows of a trial of the last recording stay; ``starts`` are in true seconds."""
        starts = np.asarray(starts, dtype=float)
        kept = np.ones(len(starts), bool)
        if not (len(starts) and (self._preparation.reject or self._preparation.interpolate)):
            return kept
        if self._preparation.reject:
            kept = ~self._assessments[self._name].rejects(starts, seconds)
        self._trials.append((self._name, trial, len(kept), int((~kept).sum()), (*self._repaired,)))
        return kept

    def check(self) -> None:
        """Raise if the rows must not become a data set. Call it when all is read."""
        if not self._alike:
            raise _NotchedUnequally(self._lines or ())
        if self._trials and all(rows == rejected for _, _, rows, rejected, _ in self._trials):
            raise ValueError(
                "Every row has a bad or BAD stretch, so rejection left none. Choose a shorter "
                "--window (window= in Python), and look at the recordings with 'eegdyn check'."
            )

    @property
    def preparation(self) -> Preparation:
        """The steps that were taken, with the notch's frequencies settled."""
        if self._lines is None:
            return self._preparation
        return replace(self._preparation, notch=self._lines)

    def findings(self, X: np.ndarray) -> quality.Findings:
        """Return what a data set with the rows ``X`` keeps as ``quality``."""
        found = quality.Findings(
            marks=self._marks, assessments=self._assessments, taken=self._taken()
        )
        return found.sealed(X)

    def describe(self) -> list[str]:
        """Return the notes on each step and on what it took; warn of unequal loss."""
        steps, taken = self.preparation, self._taken()
        notes = steps.describe()
        if taken is None:
            return notes
        notes += quality.describe_loss(
            taken, rejecting=steps.reject, interpolating=steps.interpolate
        )
        if self._unrepaired:
            notes.append(
                f"Bad channels were kept in {count(len(self._unrepaired), 'recording')}, being "
                f"over a quarter of all or of unknown place: {some(self._unrepaired)}."
            )
        if lost := quality.wholly_lost(taken, "subject"):
            notes.append(caution(f"Rejection left no row of subject {some(lost)}."))
        return notes + [caution(note) for note in quality.loss_cautions(taken)]

    def _taken(self) -> pd.DataFrame | None:
        rows = [
            (file, trial.name, trial.subject, trial.label, *counts)
            for file, trial, *counts in self._trials
        ]
        return pd.DataFrame(rows, columns=list(quality.TAKEN_COLUMNS)) if rows else None

"""Chunks of samples in, a row for each window out. Files go the same way as live signals."""

import math
import warnings
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from .._utils import channel_key, check_positive, some
from ..datasets import Hints, find_sources, volts_per
from ..quality import MAINS, Marks, find_lines, judge_window
from ._contents import Contents
from ._probabilities import probabilities_of
from ._profile import DecodingWarning, UnitGuess
from ._recipe import Recipe
from ._windows import Window, Windower

PROBABILITY = "probability_"

#: Continuous pieces of signal: the time of each one's first sample, and its samples.
Pieces = Sequence[tuple[float, np.ndarray]]

_BATCH_VALUES = 2**22
# One odd window is an artefact. Most of so many in a row are worth a warning.
_WATCHED_WINDOWS = 5
# Above this there is little brain rhythm to miss.
_HIGHEST_RHYTHM = 64.0
_SECONDS_BETWEEN_HUM_CHECKS = 30.0
_FILTER_EDGE = 3.0  # Hz


class Stream:
    """Decodes a signal as it arrives. :meth:`Decoder.stream` makes one.

    It keeps only the samples that the next window needs. Its rows are those of
    :meth:`Decoder.predict`, with times in seconds from the first sample. The exception is a model
    that interpolates or rejects: it looks for faults in the last 30 s, not in a whole recording.
    """

    def __init__(
        self,
        contents: Contents,
        recipe: Recipe,
        *,
        sfreq: float,
        ch_names: Sequence[str],
        unit: str | None = None,
        marks: Marks | None = None,
        name: str = "The stream",
    ) -> None:
        self._contents, self._recipe, self._name = contents, recipe, name
        self._sfreq = check_positive("sfreq", sfreq)
        self._marks = marks or Marks()
        self._n_channels = len(ch_names)
        self._sources = channel_sources(recipe.ch_names, ch_names)
        self._firsts = [source[0] for source in self._sources]
        self._volts = 1.0 if Hints(unit=unit).unit is None else volts_per(str(unit))
        self._guess = UnitGuess(contents.profile.size) if unit is None else None
        try:
            self._windower = Windower(recipe, self._sfreq, self._marks)
        except ValueError as error:
            cause = str(error).partition(". ")[0]
            raise ValueError(f"The model cannot take a rate of {sfreq:g} Hz: {cause}.") from None
        self._n_rows = 0
        self._hum_checked = -math.inf
        self._recent: deque[bool] = deque(maxlen=_WATCHED_WINDOWS)
        self._warned: set[str] = set()
        self._no_rows = self._table([], np.empty((0, len(contents.about.classes))))
        band = recipe.preparation.band
        if sfreq / 2 < 0.99 * min(band[1] if band else recipe.sfreq / 2, _HIGHEST_RHYTHM):
            self._warn(
                "rate",
                f"is sampled at {sfreq:g} Hz, so it lacks what the model saw above {sfreq / 2:g} "
                f"Hz. Train with --resample {sfreq:g} for such signals.",
            )

    @property
    def delay(self) -> float:
        """The seconds of signal that must follow a window before its row comes, for the filters."""
        return self._windower.delay

    def push(self, chunk: Any) -> pd.DataFrame:
        """Take the next samples, and return the rows of the windows that they complete.

        Parameters
        ----------
        chunk : array-like of shape (n_channels, n_times)
            Any number of samples of the stream's channels, in volts unless it was given a unit.

        Returns
        -------
        pandas.DataFrame
            The columns of :meth:`Decoder.predict`; often there is no row.
        """
        if not self._windower.take(self._picked(chunk, self._windower.now)):
            return self._no_rows.copy()
        return self._decode(self._windower.windows())

    def skip(self, seconds: float) -> pd.DataFrame:
        """Note that this many seconds of samples were lost, and return the rows still due.

        No window spans the gap; the next begins with the first sample after it.
        """
        if not (isinstance(seconds, Real) and 0 <= seconds < math.inf):
            raise ValueError(f"seconds must be a length of time from 0, not {seconds!r}.")
        rows = self._decode(self._windower.windows(at_end=True))
        self._windower.restart(self._windower.now + seconds)
        return rows

    def finish(self) -> pd.DataFrame:
        """Return the last rows, which were waiting for :attr:`delay` seconds more of signal."""
        rows = self.skip(0)
        if self._n_rows < _WATCHED_WINDOWS and 2 * sum(self._recent) > len(self._recent):
            self._warn_far()
        return rows

    def _decode_recordings(self, recordings: Iterable[Pieces]) -> tuple[pd.DataFrame, list[int]]:
        """Return the rows of whole recordings, and the number of each row's recording."""
        numbers: list[int] = []

        def windows() -> Iterator[Window]:
            for number, pieces in enumerate(recordings):
                for window in self._cut_recording(pieces):
                    numbers.append(number)
                    yield window

        rows = self._decode(windows())
        self.finish()
        return rows, numbers

    def _usable_windows(self, pieces: Pieces) -> list[np.ndarray]:
        """Return the prepared windows that would not be rejected, without classifying them."""
        judged = map(self._judge, self._cut_recording(pieces))
        return [prepared for prepared, facts in judged if not facts["rejected"]]

    def _cut_recording(self, pieces: Pieces) -> Iterator[Window]:
        onsets = [float(time) for time, _ in pieces]
        picked = [self._picked(samples, time) for time, samples in pieces]
        found = self._windower.judge(picked, onsets)
        for time, samples in zip(onsets, picked, strict=True):
            self._windower.restart(time, found)
            self._windower.take(samples)
            yield from self._windower.windows(at_end=True)

    def _picked(self, chunk: Any, time: float) -> np.ndarray:
        chunk = np.asarray(chunk)
        if chunk.dtype.kind not in "iuf":
            raise ValueError(f"A chunk must hold real numbers, not {chunk.dtype}.")
        if chunk.ndim != 2 or len(chunk) != self._n_channels:
            raise ValueError(
                f"A chunk must have the shape ({self._n_channels}, n_times), channels first, not "
                f"{chunk.shape}. Transpose it, or check ch_names."
            )
        picked = chunk[self._firsts].astype(np.float64, copy=False)
        for row, source in enumerate(self._sources):
            if len(source) == 2:
                picked[row] -= chunk[source[1]]
        if not (finite := np.isfinite(picked)).all():
            channel, sample = np.unravel_index(finite.argmin(), finite.shape)
            raise ValueError(
                f"Channel {self._recipe.ch_names[channel]} has {picked[channel, sample]} at "
                f"{time + sample / self._sfreq:g} s. Repair it, or leave those "
                "samples out and tell a stream of the gap with skip()."
            )
        return picked * self._volts

    def _decode(self, windows: Iterator[Window]) -> pd.DataFrame:
        size = max(1, _BATCH_VALUES // (len(self._sources) * self._recipe.n_times))
        judged = map(self._judge, windows)
        tables = []
        while batch := list(islice(judged, size)):
            prepared, facts = zip(*batch, strict=True)
            support = self._contents.model.support(np.stack(prepared), self._recipe)
            tables.append(self._table(facts, support))
        return tables[0] if len(tables) == 1 else pd.concat(tables or [self._no_rows])

    def _judge(self, window: Window) -> tuple[np.ndarray, dict[str, Any]]:
        """Return the window in the model's unit, and what its row says besides the class."""
        recipe = self._recipe
        gain = self._guess.update(window.prepared) if self._guess else 1.0
        if gain != 1:
            self._warn(
                f"gain {gain}",
                f"has values about {1 / gain:g} times those of the training data, which was taken "
                "for another unit and put right. To prevent that, give --unit (unit= in Python).",
            )
        prepared = window.prepared * gain
        distance = self._contents.profile.distance(prepared, recipe.sfreq)
        far = distance > self._contents.profile.limit
        self._recent.append(far)
        if 2 * sum(self._recent) > _WATCHED_WINDOWS:
            self._warn_far()

        verdict = judge_window(window.raw, self._sfreq, recipe.ch_names)
        marked = bool(self._marks.touch(np.array([window.start]), recipe.seconds)[0])
        flat = ~np.ptp(prepared, axis=-1).astype(bool)
        if flat.any():
            names = some(np.array(recipe.ch_names)[flat])
            self._warn("flat", f"is flat in {names} at {window.start:g} s. See the quality column.")
        self._check_hum(window)
        faults = [
            str(verdict),
            "marked BAD" * marked,
            "bad stretch" * (window.unfit and not (marked or verdict.rejected)),
            f"replaced {some(window.replaced)}" if window.replaced else "",
            "unlike training" * far,
        ]
        return prepared, {
            "start": window.start,
            "quality": "; ".join(filter(None, faults)) or "ok",
            "rejected": window.unfit or flat.all(),
            "distance": distance,
        }

    def _check_hum(self, window: Window) -> None:
        """The notch stays where training set it, so another country's mains would get through."""
        notch, band = self._recipe.preparation.notch, self._recipe.preparation.band
        recently = abs(window.start - self._hum_checked) < _SECONDS_BETWEEN_HUM_CHECKS
        if recently or not isinstance(notch, tuple):
            return
        self._hum_checked = window.start
        highest = min(self._recipe.sfreq / 2, band[1] + _FILTER_EDGE if band else math.inf)
        for line in find_lines([window.raw], self._sfreq):
            if line in MAINS and line < highest and all(abs(line - at) > 1 for at in notch):
                self._warn(
                    "hum",
                    f"has mains hum at {line:g} Hz, which the model's notch leaves in. Train with "
                    f"--notch {line:g} for such signals.",
                )

    def _table(self, facts: Sequence[dict[str, Any]], support: np.ndarray) -> pd.DataFrame:
        def column(name: str, dtype: type) -> np.ndarray:
            return np.array([row[name] for row in facts], dtype=dtype)

        classes = self._contents.about.classes
        probabilities = probabilities_of(support, self._contents.model.sharpness)
        first, self._n_rows = self._n_rows, self._n_rows + len(facts)
        return pd.DataFrame(
            {
                "start": column("start", float),
                "stop": column("start", float) + self._recipe.seconds,
                "predicted": np.array(classes)[support.argmax(axis=1)],
                **{f"{PROBABILITY}{c}": p for c, p in zip(classes, probabilities.T, strict=True)},
                "quality": column("quality", str),
                "rejected": column("rejected", bool),
                "distance": column("distance", float),
            },
            index=pd.RangeIndex(first, self._n_rows),
        )

    def _warn_far(self) -> None:
        self._warn(
            "far",
            "is far from the training data, so the model's score and probabilities do not hold "
            "for it. Check its unit, reference, filters and electrodes; see the distance column.",
        )

    def _warn(self, kind: str, message: str) -> None:
        if kind not in self._warned:
            self._warned.add(kind)
            warnings.warn(f"{self._name} {message}", DecodingWarning, stacklevel=2)


def channel_sources(wanted: Sequence[str], names: Sequence[str]) -> list[list[int]]:
    """Return where each of a model's channels is among ``names``, or raise with those missing."""
    names = [str(name) for name in names]
    missing = []
    for channel in wanted:
        try:
            find_sources([channel], names)
        except ValueError:
            missing.append(channel)
    if missing:
        raise ValueError(
            f"The model needs channels that are missing: {', '.join(missing)}. There are "
            f"{some(names, 40)}. Name them rightly, or train with --channels that both have."
        )
    sources = find_sources(wanted, names)
    keys = [channel_key(name) for name in names]
    if twice := [names[at] for source in sources for at in source if keys.count(keys[at]) > 1]:
        raise ValueError(f"More than one channel is named {some(twice)}. Rename or drop one.")
    return sources

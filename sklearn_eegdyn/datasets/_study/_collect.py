"""Gathering trials from many files into one array, without ever holding them twice."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xxhash
from numpy.lib.stride_tricks import sliding_window_view

from ..._utils import channel_key, count, find_channels, some
from .._dataset import EEGDataset
from .._files import caution
from .._formats import Recording
from .._windows import count_windows, leftover_note
from ._cutting import Cutting
from ._preparation import Preparation

_GROWTH = 1.125


@dataclass(kw_only=True)
class Trial:
    """What is known about a trial besides its signals."""

    name: str
    subject: Any
    label: Any
    stimulus: Any = None
    session: Any = None
    ratings: dict[str, float] | None = None


@dataclass
class Collector:
    """Filters, resamples, aligns and cuts recordings as they are read."""

    preparation: Preparation
    cutting: Cutting
    # Where trials are equally long, this spares growing the array.
    expected_trials: int = 1
    trials: list[Trial] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._values = np.empty(0, self.cutting.dtype)
        self._used = 0
        self._lengths: list[int] = []
        self._origins: list[tuple[str, float, float, float]] = []
        self._first: tuple[str, Recording] | None = None
        self._too_short: dict[str, float] = {}
        self._flat: dict[str, list[str]] = defaultdict(list)
        self._by_content: dict[int, list[str]] = defaultdict(list)

    def prepare(self, recording: Recording, name: str) -> Recording:
        """Return the recording with the channels, band and rate of the data set."""
        data, sfreq = recording.data, recording.sfreq
        if self._first is None:
            self._first = name, replace(recording, data=np.empty(0))
            self._ch_names = recording.ch_names
            self._sfreq = float(self.preparation.resample or sfreq)
        self._check_agreement(recording)
        self._origin = name, sfreq, data.shape[-1] / sfreq
        if recording.ch_names != self._ch_names:
            data = data[find_channels(self._ch_names, recording.ch_names)]
        for channel in np.flatnonzero(np.ptp(data, axis=-1) == 0):
            self._flat[self._ch_names[channel]].append(name)
        prepared = self.preparation.apply(replace(recording, data=data, ch_names=self._ch_names))
        return replace(prepared, sfreq=self._sfreq)

    def add(self, data: np.ndarray, volts: float, trial: Trial, start: float = 0) -> None:
        """Keep a stretch of a prepared recording, of shape (n_channels, n_times), as a trial."""
        n_times = data.shape[-1]
        length, step = self.cutting.samples(self._sfreq) or (max(n_times, 2), 1)
        if n_times < length:
            self._too_short[trial.name] = n_times / self._sfreq
            return
        rows = sliding_window_view(data, length, axis=-1)[:, ::step].swapaxes(0, 1)
        kept = self._claim(rows.size)
        np.multiply(rows, np.float64(volts), out=kept.reshape(rows.shape), casting="same_kind")
        self._by_content[xxhash.xxh3_64_intdigest(kept.data)].append(trial.name)
        self._lengths.append(n_times)
        file, sfreq, duration = self._origin
        starts = start + np.arange(len(rows)) * step / self._sfreq
        self._origins += [(file, at, sfreq, duration) for at in starts]
        self.trials.append(trial)

    def finish(self, notes: Iterable[str], files: Iterable[Path]) -> EEGDataset:
        """Return the data set; the collector must not be used again."""
        if not self.trials:
            raise ValueError(
                f"The longest trial lasts {max(self._too_short.values(), default=0):g} s, which "
                "does not fill a window. Choose a shorter window."
            )
        notes = [*notes, *self._describe()]
        if cut := self.cutting.samples(self._sfreq):
            length = cut[0]
            n_windows = [count_windows(n_times, *cut) for n_times in self._lengths]
            notes.append(leftover_note(self._lengths, *cut, self._sfreq))
        else:
            length, n_windows = min(self._lengths), [1] * len(self._lengths)
            notes += self._crop(length)
        self._values.resize((sum(n_windows), len(self._ch_names), length), refcheck=False)

        rows = [trial for trial, n in zip(self.trials, n_windows, strict=True) for _ in range(n)]
        return EEGDataset(
            X=self._values,
            y=np.array([row.label for row in rows]),
            groups=np.array([row.subject for row in rows]),
            trials=np.array([row.name for row in rows]),
            stimuli=None if rows[0].stimulus is None else np.array([r.stimulus for r in rows]),
            ratings=None if rows[0].ratings is None else pd.DataFrame([r.ratings for r in rows]),
            origins=pd.DataFrame(self._origins, columns=["file", "start", "sfreq", "duration"]),
            preparation=self.preparation,
            cutting=self.cutting,
            sfreq=self._sfreq,
            ch_names=list(self._ch_names),
            notes=tuple(dict.fromkeys(notes)),
            files=tuple(dict.fromkeys(files)),
        )

    def _claim(self, size: int) -> np.ndarray:
        start, self._used = self._used, self._used + size
        if start == 0:
            self._values = np.empty(size * self.expected_trials, self.cutting.dtype)
        elif self._used > self._values.size:
            # Unlike concatenation, realloc moves a large block without a second copy of it.
            self._values.resize(int(self._used * _GROWTH), refcheck=False)
        return self._values[start : self._used]

    def _crop(self, length: int) -> list[str]:
        """Close up the first ``length`` samples of every trial, in place."""
        if length == max(self._lengths):
            return []
        n_channels, source = len(self._ch_names), 0
        for position, n_times in enumerate(self._lengths):
            trial = self._values[source : source + n_channels * n_times].reshape(n_channels, -1)
            target = position * n_channels * length
            self._values[target : target + n_channels * length] = trial[:, :length].flatten()
            source += trial.size
        lost = 1 - length / np.mean(self._lengths)
        note = (
            f"Cropped all trials to the {length / self._sfreq:g} s of the shortest, "
            f"{self.trials[self._lengths.index(length)].name}, which left out {lost:.1%} of the "
            "signal; windows would keep more."
        )
        return [caution(note) if lost > 0.1 else note]

    def _check_agreement(self, recording: Recording) -> None:
        assert self._first is not None
        name, first = self._first
        keys, own = (set(map(channel_key, r.ch_names)) for r in (first, recording))
        if keys != own:
            lacks = [channel for channel in first.ch_names if channel_key(channel) not in own]
            adds = [channel for channel in recording.ch_names if channel_key(channel) not in keys]
            changes = [f"{verb} {some(n)}" for verb, n in (("lacks", lacks), ("adds", adds)) if n]
            raise ValueError(
                f"its channels differ from those of {name}: it {' and '.join(changes)}. "
                "Name the channels to keep with --channels (channels= in Python)."
            )
        if self.preparation.resample is None and abs(recording.sfreq / first.sfreq - 1) > 1e-6:
            raise ValueError(
                f"it is sampled at {recording.sfreq:g} Hz, but {name} at {first.sfreq:g} Hz. "
                "Bring all to one rate with --resample HZ (resample= in Python)."
            )
        if recording.unit_inferred and first.unit_inferred and recording.volts != first.volts:
            raise ValueError(
                f"of this file and {name}, one seems to be in volts and one in microvolts. "
                "If their unit is the same, give it with --unit (unit= in Python)."
            )

    def _describe(self) -> list[str]:
        shortest, longest = (pick(self._lengths) / self._sfreq for pick in (min, max))
        span = f"{shortest:g}" if shortest == longest else f"{shortest:g} to {longest:g}"
        notes = [f"Read {count(len(self.trials), 'trial')} of {span} s."]
        notes += self.preparation.describe()
        if self._flat:
            flat = (f"{channel} in {some(names, 1)}" for channel, names in self._flat.items())
            notes.append(f"Flat channels were kept: {some(flat)}.")
        if short := self._too_short:
            left_out = f"Left out {count(len(short), 'trial')} shorter than a window"
            notes.append(caution(f"{left_out}: {some(short)}."))
        if copies := [" = ".join(names) for names in self._by_content.values() if len(names) > 1]:
            notes.append(caution(f"Identical trials can inflate a score: {some(copies, 2)[:300]}."))
        return notes

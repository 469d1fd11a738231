"""Gathering the trials of many recordings into one data set."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xxhash

from ..._utils import count, some
from .._dataset import EEGDataset
from .._files import caution, natural_order
from .._formats import Hints, Recording
from .._windows import check_room, leftover_note
from ._agreement import Agreement
from ._cleaner import Cleaner
from ._cutting import Cutting, Piece, pieces_of
from ._labels import Trial, name_list, spelling_key
from ._options import take_options
from ._preparation import Preparation
from ._rows import RowStore


class Collector:
    """Aligns, prepares and cuts recordings as they are read. It takes the shared options."""

    def __init__(self, **options: Any) -> None:
        self.preparation = take_options(Preparation, options)
        self.cutting = take_options(Cutting, options)
        stimuli = options.get("stimuli")
        self._stimuli = (
            None if stimuli is None else {spelling_key(s): s for s in name_list(stimuli)}
        )
        if self._stimuli == {}:
            raise ValueError("The list of stimuli is empty. Name some, or leave out --stimuli.")
        # Where trials are equally long, this spares growing the array.
        self.expected_trials = 1
        # With the recording that is added next; it tells early if the rows will be too many.
        self.share_read = 1.0
        self.trials: list[Trial] = []

        self._cleaner = Cleaner(self.preparation)
        self._store = RowStore(self.cutting.dtype)
        self._agreement: Agreement | None = None
        self._rows: list[Trial] = []
        self._origins: list[tuple[str, float, float, float]] = []
        self._pieces: list[list[int]] = []
        self._seen_stimuli: dict[str, str] = {}
        self._too_short: dict[str, float] = {}
        self._paused: list[str] = []
        self._flat: dict[str, list[str]] = defaultdict(list)
        self._by_content: dict[int, list[str]] = defaultdict(list)

    def wants(self, stimulus: Any) -> bool:
        """Return whether trials with this stimulus are kept."""
        if self._stimuli is None:
            return True
        if stimulus is None:
            raise ValueError(
                "--stimuli needs trials that have a stimulus. Give {stimulus} in the pattern or "
                "a column stimulus in the manifest, or leave it out."
            )
        key = spelling_key(str(stimulus))
        self._seen_stimuli.setdefault(key, str(stimulus))
        return key in self._stimuli

    def add(self, recording: Recording, name: str, trials: Sequence[Trial]) -> None:
        """Prepare a recording and keep its trials."""
        if not (trials := [trial for trial in trials if self.wants(trial.stimulus)]):
            return
        if self._agreement is None:
            any_rate = self.preparation.resample is not None
            self._agreement = Agreement(recording, name, any_rate=any_rate)
            self._ch_names = recording.ch_names
            self._sfreq = float(self.preparation.resample or recording.sfreq)
            self._cut = self.cutting.samples(self._sfreq)
        recording = self._agreement.align(recording, name)
        original = recording.sfreq, recording.data.shape[-1] / recording.sfreq
        for channel in np.flatnonzero(np.ptp(recording.data, axis=-1) == 0):
            self._flat[self._ch_names[channel]].append(name)

        prepared = replace(self._cleaner.prepare(recording, name), sfreq=self._sfreq)
        pieces = pieces_of(prepared, [(trial.start, trial.stop) for trial in trials])
        cuts = [self._cut_trial(trial, own) for trial, own in zip(trials, pieces, strict=True)]
        self._check_room(cuts)
        times = prepared.time_at(np.concatenate([starts for starts, _ in cuts]))
        ends = np.cumsum([len(starts) for starts, _ in cuts])
        for trial, (starts, length), own in zip(trials, cuts, np.split(times, ends), strict=False):
            kept = self._cleaner.keep(own, length / self._sfreq, trial)
            if kept.any():
                self._keep(prepared, trial, starts[kept], length)
                self._origins += [(name, start, *original) for start in own[kept].tolist()]

    def finish(
        self, notes: Iterable[str], files: Iterable[Path], hints: Hints | None = None
    ) -> EEGDataset:
        """Return the data set; the collector must not be used again."""
        self._cleaner.check()
        if absent := [
            s for key, s in (self._stimuli or {}).items() if key not in self._seen_stimuli
        ]:
            there = some(sorted(self._seen_stimuli.values(), key=natural_order), 40)
            raise ValueError(f"There is no stimulus {some(absent)}, only {there}.")
        if not self.trials:
            raise ValueError(
                f"The longest trial lasts {max(self._too_short.values(), default=0):g} s"
                f"{' without a pause' if self._paused else ''}, which does not fill a window. "
                "Choose a shorter window or, for events, a longer --event-duration."
            )
        notes = [*notes, *self._describe()]
        X = self._store.finish(len(self._ch_names))

        def column(field: str) -> Any:
            values = [getattr(row, field) for row in self._rows]
            return None if values[0] is None else values

        return EEGDataset(
            X=X,
            y=column("label"),
            groups=column("subject"),
            trials=column("name"),
            sessions=column("session"),
            stimuli=column("stimulus"),
            ratings=column("ratings"),
            origins=pd.DataFrame(self._origins, columns=["file", "start", "sfreq", "duration"]),
            sfreq=self._sfreq,
            ch_names=list(self._ch_names),
            notes=tuple(dict.fromkeys(notes)),
            files=tuple(dict.fromkeys(files)),
            hints=hints,
            preparation=self._cleaner.preparation,
            cutting=self.cutting,
            quality=self._cleaner.findings(X),
        )

    def _cut_trial(self, trial: Trial, pieces: list[Piece]) -> tuple[np.ndarray, int]:
        """Return the first sample of each of a trial's rows, and their length."""
        starts, length = self.cutting.rows(pieces, self._sfreq)
        lengths = [end - first for first, end in pieces]
        if len(pieces) > 1:
            self._paused.append(trial.name)
        if starts.size:
            self.trials.append(trial)
            self._pieces.append(lengths)
        else:
            self._too_short[trial.name] = max(lengths, default=0) / self._sfreq
        return starts, length

    def _keep(self, recording: Recording, trial: Trial, starts: np.ndarray, length: int) -> None:
        rows = self._store.append(
            recording.data, starts, length, recording.volts, room_for=self.expected_trials
        )
        self._by_content[xxhash.xxh3_64_intdigest(rows.data)].append(trial.name)
        self._rows += [trial] * len(starts)

    def _check_room(self, cuts: list[tuple[np.ndarray, int]]) -> None:
        n_rows = len(self._rows) + sum(len(starts) for starts, _ in cuts)
        size = self._store.size + len(self._ch_names) * sum(len(s) * n for s, n in cuts)
        growth = max(1 / self.share_read, self.expected_trials / max(len(self.trials), 1))
        check_room(n_rows * growth, size * np.dtype(self.cutting.dtype).itemsize * growth)

    def _describe(self) -> list[str]:
        assert self._agreement is not None
        shortest, longest = (pick(map(sum, self._pieces)) / self._sfreq for pick in (min, max))
        span = f"{shortest:g}" if shortest == longest else f"{shortest:g} to {longest:g}"
        notes = [f"Read {count(len(self.trials), 'trial')} of {span} s."]
        if self._stimuli is not None:
            notes.append(f"Kept only the stimuli {some(self._stimuli.values(), 12)}.")
        notes += self._agreement.describe()
        if self._flat:
            flat = (f"{channel} in {some(names, 1)}" for channel, names in self._flat.items())
            notes.append(f"Flat channels were kept: {some(flat)}.")
        if paused := self._paused:
            effect = "no window spans one" if self._cut else "only the longest piece was kept"
            note = f"There are pauses in {some(paused, 2)}; {effect}."
            notes.append(note if self._cut else caution(f"{note} Windows would keep more."))
        if short := self._too_short:
            left_out = f"Left out {count(len(short), 'trial')} shorter than a window"
            notes.append(caution(f"{left_out}: {some(short)}."))
        if copies := [" = ".join(names) for names in self._by_content.values() if len(names) > 1]:
            notes.append(caution(f"Identical trials can inflate a score: {some(copies, 2)[:300]}."))
        if self._cut:
            notes.append(leftover_note(self._pieces, *self._cut, self._sfreq))
        else:
            notes += self._describe_cropping()
        return [*notes, *self._cleaner.describe()]

    def _describe_cropping(self) -> list[str]:
        lengths = self._store.lengths
        if (length := min(lengths)) == max(lengths):
            return []
        lost = 1 - length / np.mean(lengths)
        note = (
            f"Cropped all trials to the {length / self._sfreq:g} s of the shortest, "
            f"{self._rows[lengths.index(length)].name}, which left out {lost:.1%} of the "
            "signal; windows would keep more."
        )
        return [caution(note) if lost > 0.1 else note]

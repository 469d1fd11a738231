"""One recording in memory, whatever file it came from."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike


class Annotation(NamedTuple):
    """A marked stretch, in true seconds."""

    onset: float
    duration: float
    text: str


class Stretch(NamedTuple):
    """A stretch of true seconds."""

    onset: float
    duration: float


class FileTrial(NamedTuple):
    """A trial that the file itself holds, in true seconds, and what the file says about it."""

    start: float
    stop: float
    label: str | None = None
    subject: str | None = None
    session: str | None = None
    trial: str | None = None
    stimulus: str | None = None


@dataclass(kw_only=True)
class Recording:
    """The EEG channels of one file.

    True seconds count from the first sample and run on through pauses, for which ``data`` has
    no samples. All times are true seconds, so they still hold after resampling.
    """

    data: np.ndarray  # (n_channels, n_times)
    ch_names: list[str]
    sfreq: float
    volts: float = 1.0  # per unit of data
    unit_inferred: bool = False
    bads: list[str] = field(default_factory=list)
    annotations: list[Annotation] = field(default_factory=list)
    # In order. One of no duration is a break of unknown length, such as the end of an epoch.
    pauses: list[Stretch] = field(default_factory=list)
    # Short runs of lost samples, which data holds as straight lines.
    gaps: list[Stretch] = field(default_factory=list)
    trials: list[FileTrial] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    companions: list[Path] = field(default_factory=list)

    @property
    def duration(self) -> float:
        """The true seconds from the first sample to the end of the last."""
        return self.data.shape[-1] / self.sfreq + sum(pause.duration for pause in self.pauses)

    def recorded_before(self, seconds: ArrayLike) -> np.ndarray:
        """Return the seconds of signal before each true time."""
        seconds = np.asarray(seconds, dtype=float)
        if not self.pauses:
            return seconds
        onsets, durations = np.array(self.pauses).T
        last = np.maximum(np.searchsorted(onsets, seconds, side="right") - 1, 0)
        earlier = np.cumsum(durations) - durations
        return seconds - earlier[last] - np.clip(seconds - onsets[last], 0, durations[last])

    def sample_at(self, seconds: float) -> int:
        """Return the sample at a true time; within a pause, the first after it."""
        return round(float(self.recorded_before(seconds)) * self.sfreq)

    def time_at(self, samples: ArrayLike) -> np.ndarray:
        """Return the true time of each sample."""
        paused = np.cumsum([0.0, *(pause.duration for pause in self.pauses)])
        before = np.searchsorted(self._borders(self.sfreq), np.asarray(samples), side="right")
        return np.asarray(samples) / self.sfreq + paused[before]

    def pieces(self, start: int = 0, stop: int | None = None) -> list[tuple[int, int]]:
        """Return the first and the end sample of each continuous piece within a range."""
        stop = self.data.shape[-1] if stop is None else min(stop, self.data.shape[-1])
        borders = self._borders(self.sfreq)
        inner = np.unique(borders[(start < borders) & (borders < stop)]).tolist()
        return list(pairwise([start, *inner, stop])) if start < stop else []

    def map_pieces(
        self, change: Callable[[np.ndarray], np.ndarray], sfreq: float | None = None
    ) -> Self:
        """Return the recording with each piece changed on its own, perhaps to a new rate."""
        sfreq = sfreq or self.sfreq
        if not self.pauses:
            return replace(self, data=change(self.data), sfreq=sfreq)
        n_times = self.data.shape[-1]
        old = pairwise([0, *self._borders(self.sfreq), n_times])
        new = pairwise([0, *self._borders(sfreq), math.ceil(n_times * sfreq / self.sfreq - 1e-6)])
        parts = []
        for (start, stop), (first, end) in zip(old, new, strict=True):
            if end > first:
                start = min(start, n_times - 1)
                part = change(self.data[:, start : max(stop, start + 1)])[:, : end - first]
                # Rounding may leave a resampled piece a sample short of its place.
                parts.append(np.pad(part, [(0, 0), (0, end - first - part.shape[-1])], "edge"))
        return replace(self, data=np.concatenate(parts, axis=-1), sfreq=sfreq)

    def _borders(self, sfreq: float) -> np.ndarray:
        onsets, durations = np.array(self.pauses, dtype=float).reshape(-1, 2).T
        return np.rint((onsets - np.cumsum(durations) + durations) * sfreq).astype(int)


def check_values(data: np.ndarray, ch_names: Sequence[str]) -> None:
    """Raise if a recording is too short to be one, or has a gap."""
    if data.shape[-1] < 2:
        raise ValueError("it has fewer than two samples. Copy or export it again.")
    for name, channel in zip(ch_names, data, strict=False):
        if not (finite := np.isfinite(channel)).all():
            raise ValueError(
                f"channel {name} has a gap: sample {finite.argmin() + 1} is "
                f"{channel[finite.argmin()]}. Repair the gap or leave out the channel or file."
            )


def set_epochs(recording: Recording, lengths: Sequence[int], **facts: Sequence[str]) -> None:
    """Mark the data as separate trials of these many samples, with a ``label`` and so on each."""
    edges = (np.cumsum([0, *lengths]) / recording.sfreq).tolist()
    recording.pauses = [Stretch(edge, 0.0) for edge in edges[1:-1]]
    recording.trials = [
        FileTrial(start, stop, **{fact: values[at] for fact, values in facts.items()})
        for at, (start, stop) in enumerate(pairwise(edges))
    ]

"""A recording as an ``mne.io.Raw``, whose annotations keep its pauses and gaps."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from ._recording import Annotation, Recording, Stretch

if TYPE_CHECKING:
    import mne

# MNE's filters stop at EDGE, and its epochs are dropped at BAD.
_BORDER = ("BAD boundary", "EDGE boundary")
_FILLED = "BAD_filled"
_SKIPPED = "BAD_ACQ_SKIP"
_BREAK = re.compile(r"(?i)(BAD |EDGE )?boundary(, (?P<seconds>[\d.]+) s paused)?|New Segment/.*")


def to_raw(recording: Recording) -> mne.io.RawArray:
    """Return the recording in volts, with its pieces joined. Its data is not copied."""
    import mne

    info = mne.create_info(recording.ch_names, recording.sfreq, "eeg")
    info["description"] = "\n".join(recording.notes)
    info["bads"] = list(recording.bads)
    data = recording.data if recording.volts == 1 else recording.data * recording.volts
    raw = mne.io.RawArray(data, info, verbose="error")
    marks = [
        *recording.annotations,
        *(Annotation(t.start, t.stop - t.start, t.label) for t in recording.trials if t.label),
        *(Annotation(*gap, _FILLED) for gap in recording.gaps),
    ]
    for onset, duration in recording.pauses:
        length = f", {duration:.6f}".rstrip("0").rstrip(".") + " s paused" if duration else ""
        marks += [Annotation(onset, 0, _BORDER[0]), Annotation(onset, 0, _BORDER[1] + length)]
    if marks:
        onsets, durations, texts = zip(*marks, strict=True)
        starts, stops = recording.recorded_before([onsets, np.add(onsets, durations)])
        lengths = stops - starts if recording.pauses else durations
        raw.set_annotations(mne.Annotations(starts, lengths, texts), verbose="error")
    return raw


def annotations_of(raw: mne.io.BaseRaw) -> list[Annotation]:
    """Return the annotations of a Raw, counted from its first sample."""
    marks = raw.annotations
    onsets, texts = marks.onset - raw.first_time, map(str, marks.description)
    return list(map(Annotation, onsets.tolist(), marks.duration.tolist(), texts))


def take_annotations(recording: Recording, marks: Iterable[Annotation]) -> None:
    """Sort marks that are timed by the joined samples into annotations, pauses and gaps."""
    sfreq, n_times = recording.sfreq, recording.data.shape[-1]
    breaks: dict[int, float] = {}
    skipped = np.zeros(n_times, dtype=bool)
    events = []
    for mark in marks:
        # EEGLAB puts a boundary half a sample before the first sample after it.
        sample = int(np.floor(mark.onset * sfreq + 0.51))
        if match := _BREAK.fullmatch(mark.text):
            if 0 < sample < n_times:
                breaks[sample] = max(breaks.get(sample, 0), float(match["seconds"] or 0))
        elif mark.text.upper() == _SKIPPED:
            skipped[max(sample, 0) : sample + round(mark.duration * sfreq)] = True
        else:
            events.append(mark)
    recording.pauses, paused = [], 0.0
    for sample, seconds in sorted(breaks.items()):
        recording.pauses.append(Stretch(sample / sfreq + paused, seconds))
        paused += seconds
    if events:
        onsets, durations = np.array([mark[:2] for mark in events]).T
        first, last = np.rint(onsets * sfreq), np.rint((onsets + durations) * sfreq) - 1
        shifts = [recording.time_at(at) - at / sfreq for at in (first, np.maximum(first, last))]
        onsets, durations = onsets + shifts[0], durations + (shifts[1] - shifts[0]).round(9)
        texts = [mark.text for mark in events]
        events = list(map(Annotation, onsets.tolist(), durations.tolist(), texts))
    recording.annotations = [mark for mark in events if mark.text != _FILLED]
    recording.gaps = [Stretch(*mark[:2]) for mark in events if mark.text == _FILLED]
    if skipped.any() and not skipped.all():
        _cut_out(recording, skipped)


def _cut_out(recording: Recording, skipped: np.ndarray) -> None:
    """Turn the zeros that stand for a pause into that pause."""
    runs = np.flatnonzero(np.diff(skipped, prepend=False, append=False)).reshape(-1, 2)
    pauses = [
        Stretch(float(recording.time_at(start)), float(stop - start) / recording.sfreq)
        for start, stop in runs
        if stop < len(skipped)
    ]
    recording.pauses = sorted(recording.pauses + pauses)
    recording.data = recording.data[:, ~skipped]
    seconds = skipped.sum() / recording.sfreq
    recording.notes.append(f"Left out {seconds:g} s that are marked as not recorded ({_SKIPPED}).")

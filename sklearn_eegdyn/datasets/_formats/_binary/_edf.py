"""EDF and BDF files, continuous or with pauses."""

import re
from pathlib import Path

import numpy as np

from ...._utils import some
from ..._files import Doubt
from .._channels import is_scalp, tidy_name
from .._hints import Hints
from .._markers import marker_events
from .._raw import take_annotations
from .._recording import Annotation, Recording, Stretch
from .._timing import describe_pauses, settle_rate
from .._units import volts_per
from ._edf_file import EdfFile
from ._named import settle_channels, sort_channels

_OTHER_UNIT = re.compile(r"(?i)%|bpm|mmhg|cmh2o|.?c|deg.*|k?ohms?|[uµ]s|m?g|m?s|hz|l/.*|bool.*")


def read_edf(path: Path, hints: Hints) -> Recording:
    """Read the EEG channels of an EDF or BDF file, at the rate of the fastest."""
    file = EdfFile(path)
    signals = [at for at, n in enumerate(file.samples) if n and at not in file.lists]
    if not signals:
        raise ValueError("it holds annotations, but no signals. Name the file of the recording.")
    names = [tidy_name(file.labels[at]) for at in signals]
    kinds = [
        "other" if _OTHER_UNIT.fullmatch(file.units[at]) and not is_scalp(name) else "eeg"
        for at, name in zip(signals, names, strict=True)
    ]
    chosen, triggers, notes = sort_channels(names, kinds, hints.channels)
    kept = {signals[at]: name for at, name in chosen.items()}
    sfreq = max(map(file.rate, kept))
    recording = Recording(
        data=_read_signals(file, list(kept)),
        ch_names=list(kept.values()),
        sfreq=settle_rate(sfreq, hints.sfreq),
        notes=notes,
    )
    markers = settle_channels(recording, [volts_per(file.units[at]) for at in kept], hints)
    kept = {at: name for at, name in kept.items() if name in recording.ch_names}
    if slow := [f"{n} ({file.rate(at):g} Hz)" for at, n in kept.items() if file.rate(at) < sfreq]:
        notes.append(f"Slower channels were upsampled to {sfreq:g} Hz: {some(slow, 12)}.")
    if wrapped := [name for at, name in kept.items() if file.wraps(at)]:
        notes.append(
            Doubt(
                f"The values of {some(wrapped, 12)} wrap around, because their digital range does "
                f"not fit {8 * file.sample_bytes} bits. Export the file again, or leave them out."
            )
        )

    if file.n_uncounted:
        seconds = file.n_uncounted * file.record_seconds
        notes.append(
            Doubt(f"The file holds {seconds:g} s more than its header says; all was read.")
        )

    marks, starts = file.annotations()
    if file.discontinuous and starts is not None:
        _find_pauses(recording, starts, file.record_seconds)
    elif file.discontinuous:
        notes.append(Doubt("The file may have pauses (EDF+D), but does not say where."))
    marks = _within(marks, recording.duration)
    columns = [(names[at], _codes(file, signals[at])) for at in triggers] + markers
    marks += _trigger_events(recording, columns)
    if recording.pauses:
        recording.annotations = sorted(marks)
    else:
        take_annotations(recording, sorted(marks))
    return recording


def _read_signals(file: EdfFile, channels: list[int]) -> np.ndarray:
    most = max(file.samples[at] for at in channels)
    data = np.empty((len(channels), most * file.n_records))
    for row, at in zip(data, channels, strict=True):
        if file.samples[at] == most:
            file.physical(at, out=row)
        else:
            from mne.filter import resample

            values = file.physical(at)
            row[:] = resample(values, len(row), len(values), npad=0, verbose="error")
    return data


def _codes(file: EdfFile, channel: int) -> np.ndarray:
    # The upper byte of BioSemi's status is about the amplifier.
    if file.sample_bytes == 3 and file.labels[channel].lower() == "status":
        return file.digital(channel) & 0xFFFF
    return file.physical(channel)


def _trigger_events(
    recording: Recording, columns: list[tuple[str, np.ndarray]]
) -> list[Annotation]:
    """Return the events of triggers, each of which may have a rate of its own."""
    events = []
    for at, (name, codes) in enumerate(columns):
        step = recording.data.shape[-1] / len(codes)
        times = recording.time_at(np.arange(len(codes)) * step)
        found = marker_events([(name, codes)], times, recording.sfreq / step)
        events += [e._replace(text=f"{name}/{e.text}") for e in found] if at else found
    return events


def _find_pauses(recording: Recording, starts: np.ndarray, record_seconds: float) -> None:
    waits = np.diff(starts) - record_seconds
    # Some recorders write the starts to the millisecond only.
    breaks = np.flatnonzero(np.abs(waits) > max(0.5 / recording.sfreq, 0.0015))
    if (waits[breaks] < 0).any():
        raise ValueError(
            f"its record {breaks[waits[breaks] < 0][0] + 2} starts before the one before it "
            "ends, so its annotations cannot be placed. Export it again."
        )
    paused = 0.0
    for at in breaks.tolist():
        onset = (at + 1) * record_seconds + paused
        recording.pauses.append(Stretch(onset, float(starts[at + 1] - onset)))
        paused += recording.pauses[-1].duration
    if recording.pauses:
        recording.notes.append(describe_pauses(recording.pauses, recording.pieces()[0][1]))


def _within(marks: list[Annotation], seconds: float) -> list[Annotation]:
    inside = []
    for onset, duration, text in marks:
        if onset <= seconds and onset + duration >= 0:
            cut = max(-onset, 0) + max(onset + duration - seconds, 0)
            inside.append(Annotation(max(onset, 0.0), duration - cut, text))
    return inside

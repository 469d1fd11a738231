"""What the BIDS files beside a recording say about its channels, events and rate."""

import json
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ...._utils import channel_key, check_channel_names, count, some
from ..._files import caution, reading
from ..._formats import (
    Annotation,
    Hints,
    Recording,
    Stretch,
    find_eeg,
    parse_number,
    pick_channels,
    read_channel_list,
    read_file,
    read_lines,
    tidy_name,
)
from ._bids import PLAIN_FORMATS, bids_root, entities
from ._events import is_bad, is_class
from ._sources import Source, spelling_key, without_point_zero
from ._tables import Table, read_table

_EVENT_COLUMNS = ("trial_type", "value", "event_type", "type", "event_value", "marker", "label")
_BREAK = re.compile(r"(?i)((BAD|EDGE)[ _])?boundary|discontinuity|New Segment/?")
_NO_TYPE = ("na", "none", "unknown")
_UNITS = {"v": "V", "mv": "mV", "uv": "uV", "μv": "uV", "microv": "uV", "nv": "nV"}
# By their names alone these would be dropped, but a table may know them to be EEG.
_EEG_IF_SAID = re.compile(r"[AM][12]|EXG ?\d")
# Their clock runs on through a pause; onsets for other formats count the stored samples.
_FORMATS_WITH_TRUE_TIME = (".edf", ".bdf", ".xdf", *PLAIN_FORMATS)


class Sidecars:
    """Reads recordings together with their channels.tsv, events.tsv and eeg.json, if any."""

    def __init__(self, wanted: Sequence[str] = ()) -> None:
        self._wanted = wanted
        # The column that names the events; by default the first usual one that is filled.
        self.column: str | None = None
        # The column of the recordings' own tables that labels their samples.
        self.label_column: str | None = None
        self._listings: dict[tuple[Path, str], list[tuple[Path, dict[str, str]]]] = {}

    def find(self, file: Path, ending: str) -> Path | None:
        """Return the nearest sidecar whose name says nothing that the recording's does not."""
        beside = file.with_name(f"{re.sub(r'(?i)_(eeg|raw)$', '', file.stem)}_{ending}")
        if beside.is_file():
            return beside
        if not file.name.lower().startswith("sub-"):
            return None
        own, root = _keys(file), bids_root(file)
        for folder in file.absolute().parents:
            if (folder, ending) not in self._listings:
                found = sorted([*folder.glob(f"[!.]*_{ending}"), *folder.glob(ending)])
                self._listings[folder, ending] = [(path, _keys(path)) for path in found]
            listing = self._listings[folder, ending]
            if fitting := [
                (len(keys), path) for path, keys in listing if keys.items() <= own.items()
            ]:
                return max(fitting)[1]
            if folder == root:
                break
        return None

    def event_columns(self, sources: list[Source]) -> list[str]:
        """Return the columns that any events.tsv of these recordings has."""
        columns: list[str] = []
        for path in dict.fromkeys(self.find(source.path, "events.tsv") for source in sources):
            if path is not None and path.stat().st_size:
                with reading(path):
                    columns += read_table(path, ["onset"], "events.tsv").header
        return [name for name in dict.fromkeys(columns) if name]

    def read(self, file: Path, hints: Hints, *, need_events: bool) -> Recording:
        """Read a recording, and let its sidecars overrule what the file itself says."""
        hints = replace(hints, target=self.label_column)
        plain = file.suffix.lower() in PLAIN_FORMATS
        if plain and hints.sfreq is None and (path := self.find(file, "eeg.json")):
            hints = replace(hints, sfreq=_stated_rate(path))
        if (path := self.find(file, "channels.tsv")) and path.stat().st_size:
            recording = _read_channels(file, hints, path)
        else:
            recording = read_file(file, hints)
        if not recording.trials and (path := self.find(file, "events.tsv")) and path.stat().st_size:
            try:
                with reading(path):
                    self._read_events(recording, path, file.suffix.lower(), need_events)
            except ValueError as error:
                if need_events:
                    raise
                recording.notes.append(caution(f"Did not use {error}"))
            recording.companions.append(path)
        return recording

    def _read_events(self, recording: Recording, path: Path, suffix: str, needed: bool) -> None:
        table = read_table(path, ["onset"], "events.tsv")
        onsets, durations = _seconds(table, "onset"), _seconds(table, "duration")
        column = self._event_column(table)
        if column is None and needed and onsets:
            raise ValueError(
                "neither trial_type nor value names its events. Choose one of its columns with "
                f"--target: {some(table.header, 12)}."
            )
        texts = table.column(column) if column else {}
        # Whichever column has the labels, trial_type says which stretches are bad.
        texts |= {line: text for line, text in table.column("trial_type").items() if is_bad(text)}
        breaks = {
            line: text
            for name in ("value", "trial_type")
            for line, text in table.column(name).items()
            if line in onsets and _BREAK.fullmatch(text)
        }
        texts |= breaks
        marks = [
            Annotation(onsets[line], durations.get(line, 0.0), without_point_zero(text))
            for line, text in texts.items()
            if line in onsets
        ]
        if recording.pauses and suffix not in _FORMATS_WITH_TRUE_TIME:
            marks = [_in_true_time(mark, recording) for mark in marks]
        if not recording.pauses:
            _set_breaks(recording, [onsets[line] for line in breaks])
        inside = [mark for mark in marks if 0 <= mark.onset < recording.duration]
        if needed and (outside := len(marks) - len(inside)):
            recording.notes.append(
                caution(
                    f"{path.name} has {count(outside, 'event')} outside the recording's "
                    f"{recording.duration:g} s. Check that its onsets are seconds."
                )
            )
        if needed and (unnamed := len(table.rows) - len(marks)):
            recording.notes.append(
                f"Left out {count(unnamed, 'row')} of events.tsv with no onset or no {column}."
            )
        known = {(round(mark.onset, 2), mark.text) for mark in inside}
        own_bad = [
            mark
            for mark in recording.annotations
            if is_bad(mark.text) and (round(mark.onset, 2), mark.text) not in known
        ]
        recording.annotations = sorted([*inside, *own_bad])
        recording.notes += table.notes
        if needed and column != self.column and marks:
            recording.notes.append(
                f"The events are the column {column} of events.tsv; --target names another."
            )

    def _event_column(self, table: Table) -> str | None:
        if self.column is not None:
            return self.column
        filled = {name: set(table.column(name).values()) for name in _EVENT_COLUMNS}
        names = [name for name, texts in filled.items() if texts]
        asked = [n for n in names if any(is_class(text, self._wanted) for text in filled[n])]
        return next(iter(asked or names), None)


def _read_channels(file: Path, hints: Hints, path: Path) -> Recording:
    with reading(path):
        table = read_table(path, ["name"], "channels.tsv")
        names = {line: tidy_name(name) for line, name in table.column("name").items()}
        types, status = (
            {n: spelling_key(cell) for n, cell in table.column(column).items() if n in names}
            for column in ("type", "status")
        )
        units = table.column("units")
    types = {line: kind for line, kind in types.items() if kind not in _NO_TYPE}
    typed = [names[line] for line, kind in types.items() if "eeg" in kind.split()]
    other = [names[line] for line in types if names[line] not in typed]
    if file.suffix.lower() in PLAIN_FORMATS and hints.unit is None:
        stated = {spelling_key(units.get(line, "")) for line in types if names[line] in typed}
        hints = replace(hints, unit=_UNITS.get(stated.pop()) if len(stated) == 1 else None)
    # Some tools call every channel EEG, and a trigger among them would tell the label.
    plausible = set(find_eeg(typed))
    eeg = [n for at, n in enumerate(typed) if at in plausible or _EEG_IF_SAID.fullmatch(n.upper())]

    recording = None
    if hints.channels is None and eeg and len(types) == len(names):
        with suppress(ValueError):  # the table may name channels that the file lacks
            recording = read_file(file, replace(hints, channels=read_channel_list(eeg)[0]))
            recording.notes = [
                note.replace("or not asked for", "by name, or not listed as EEG in channels.tsv")
                for note in recording.notes
            ]
    if recording is None:
        recording = read_file(file, hints)
        if hints.channels is None:
            with reading(path):
                recording = _drop(recording, other, listed=list(names.values()), table=path)

    bad = {channel_key(n) for line, n in names.items() if status.get(line) == "bad"}
    marked = [n for n in recording.ch_names if bad & set(map(channel_key, [n, *n.split("-")]))]
    if new := [name for name in marked if name not in recording.bads]:
        recording.bads = [*recording.bads, *new]
        recording.notes.append(f"Marked as bad in channels.tsv: {some(new, 12)}.")
    recording.notes += table.notes
    recording.companions.append(path)
    return recording


def _drop(recording: Recording, other: list[str], listed: list[str], table: Path) -> Recording:
    """Drop what a table that does not quite fit its recording calls something other than EEG."""
    keys, known = set(map(channel_key, other)), set(map(channel_key, listed))
    if recording.ch_names == check_channel_names(None, len(listed)) != listed:
        recording = replace(recording, ch_names=check_channel_names(listed, len(listed)))
        recording.notes.append("Named the channels in the order of channels.tsv.")
    if unlisted := [name for name in recording.ch_names if channel_key(name) not in known]:
        recording.notes.append(caution(f"{table.name} does not list {some(unlisted)}."))
    dropped = [name for name in recording.ch_names if channel_key(name) in keys]
    if len(dropped) == len(recording.ch_names):
        recording.notes.append("channels.tsv calls no channel EEG, so its types were not used.")
    elif dropped:
        recording.notes.append(f"Dropped as not EEG by channels.tsv: {some(dropped, 30)}.")
        return pick_channels(recording, [n for n in recording.ch_names if n not in dropped])
    return recording


def _keys(path: Path) -> dict[str, str]:
    return {name: spelling_key(value) for name, value in entities(path).items()}


def _seconds(table: Table, column: str) -> dict[int, float]:
    table.check_numbers(column)
    seconds = {}
    for line, cell in table.column(column).items():
        if cell.upper() == "NA":
            continue
        if (number := parse_number(cell)) is None or (column == "duration" and number < 0):
            raise ValueError(f"line {line} has the {column} {cell!r}. Give seconds, or n/a.")
        seconds[line] = number
    return seconds


def _set_breaks(recording: Recording, onsets: list[float]) -> None:
    """Mark where pieces were joined, which a file that was converted no longer shows."""
    # EEGLAB puts a boundary half a sample before the first sample after it.
    samples = {math.floor(onset * recording.sfreq + 0.51) for onset in onsets}
    if inner := sorted(at for at in samples if 0 < at < recording.data.shape[-1]):
        recording.pauses = [Stretch(at / recording.sfreq, 0.0) for at in inner]
        recording.notes.append("events.tsv marks boundaries between pieces; no window spans one.")


def _in_true_time(mark: Annotation, recording: Recording) -> Annotation:
    first, end = (round(at * recording.sfreq) for at in (mark.onset, mark.onset + mark.duration))
    onset, last = recording.time_at([first, max(first, end - 1)]).tolist()
    return Annotation(onset, last - onset + (end > first) / recording.sfreq, mark.text)


def _stated_rate(path: Path) -> float | None:
    with reading(path):
        try:
            content = json.loads("\n".join(line.text for line in read_lines(path)[0]))
        except json.JSONDecodeError as error:
            raise ValueError(
                f"it is not valid JSON ({error.msg}). Repair it, or give the rate with --sfreq."
            ) from None
    return (
        parse_number(str(content.get("SamplingFrequency"))) if isinstance(content, dict) else None
    )

"""Where subjects and labels come from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...._utils import check_positive, count, some
from ..._files import StrPath, caution, describe_contents
from ..._formats import READABLE_SUFFIXES, parse_number
from ._bids import (
    find_bids,
    find_participants,
    label_by_participant,
    participant_columns,
    with_bids_names,
)
from ._events import check_event_names, names_event
from ._manifest import manifest_columns, read_manifest
from ._pattern import match_pattern
from ._ratings import Threshold, check_cuts, doubt_numeric_labels, scheme_for
from ._sidecars import Sidecars
from ._sources import Source, Trial, merge_spellings, name_list
from ._tables import column_name

_NO_RECORDING = re.compile(
    r"(?i)(.*[_.-])?(readme|licen[cs]e|changes|manifest|participants|channels|events|electrodes"
    r"|scans|sessions)\.(txt|csv|tsv)"
)
_TEXT = (".csv", ".tsv", ".txt", ".tab")


@dataclass(frozen=True, kw_only=True)
class Labelling:
    """The options of :func:`read_folder` that tell subjects and labels."""

    pattern: str | None = None
    manifest: StrPath | None = None
    events: bool | str | Sequence[str] = False
    event_duration: float | None = None
    target: str | None = None
    levels: int | None = None
    threshold: Threshold | None = None
    labelled: bool = True

    def __post_init__(self) -> None:
        if self.pattern is not None and self.manifest is not None:
            raise ValueError("Give a pattern or a manifest, not both.")
        if self.event_duration is not None:
            check_positive("event_duration", self.event_duration)
            if not self.events:
                raise ValueError("A duration of events needs --events (events= in Python).")
        check_event_names(self.event_names)
        check_cuts(2 if self.levels is None else self.levels, self.threshold)

    @property
    def event_names(self) -> list[str]:
        """The annotations that were asked for by name."""
        return [] if isinstance(self.events, bool | None) else name_list(self.events)

    @property
    def column(self) -> str | None:
        """The target, as the tables' headers are kept."""
        return None if self.target is None else column_name(self.target)

    def find_sources(
        self, folder: Path, files: list[Path], sidecars: Sidecars, *, one_file: bool
    ) -> tuple[list[Source], list[str], list[Path]]:
        """Return the stretches to read, notes, and the tables that were read."""
        tables = []
        if self.pattern is not None:
            sources, notes = match_pattern(folder, files, self.pattern)
            sources = with_bids_names(sources)
            if sources[0].label is not None and self.events:
                raise ValueError("Labels come from {label} or from --events. Leave out one.")
            if sources[0].label is not None and self.target:
                raise ValueError(
                    "--target does not apply to a pattern with {label}. Leave out one."
                )
        elif self.manifest is not None:
            path = Path(self.manifest)
            if not path.exists() and (folder / path).exists():
                path = folder / path
            labelled = not self.events or self.target is not None
            sources, notes = read_manifest(
                folder, files, path, target=self.column, labelled=labelled
            )
            tables.append(path)
        else:
            sources, notes = self._find_unaided(folder, files, one_file)

        if self.column is None or sources[0].label is not None:
            return sources, notes, tables
        if self.events and self.column in sidecars.event_columns(sources):
            sidecars.column = self.column
            return sources, [*notes, f"Labels are the column {self.column} of events.tsv."], tables
        participants = find_participants(folder, sources)
        if participants is None or self.column not in participant_columns(participants):
            if (
                not tables
                and not participants
                and all(s.path.suffix.lower() in _TEXT for s in sources)
            ):
                sidecars.label_column = self.column
                return sources, [*notes, f"Labels are the column {self.column}."], tables
            raise self._no_target(tables, participants, sidecars.event_columns(sources))
        sources, said = label_by_participant(sources, participants, self.column)
        return sources, [*notes, *said], [*tables, participants]

    def complete(self, trial: Trial, name: str, *, one_file: bool) -> None:
        """Raise if nothing tells a trial's subject or label, unless it can do without."""
        if trial.subject is None:
            if self.labelled and not one_file:
                raise ValueError(
                    f"The pattern {self.pattern!r} needs {{subject}}, to tell people apart."
                )
            trial.subject = Path(name).with_suffix("").as_posix()
        if trial.label is not None:
            return
        if not self.labelled:
            trial.label = ""
        elif self.pattern is not None:
            raise ValueError(
                f"The pattern {self.pattern!r} needs {{label}}, unless --events gives labels: "
                f"{name} holds none."
            )
        elif self.manifest is not None:
            raise ValueError(
                f"{self.manifest}: it has no column label, and {name} holds no labels. "
                "Add that column, name another with --target, or give --events."
            )
        else:
            raise ValueError(
                f"Nothing tells the label of {name}. Give --events, or name its folder with a "
                "--manifest or a --pattern like '{subject}_{label}.edf'."
            )

    def settle(self, trials: list[Trial]) -> list[str]:
        """Turn the labels of all trials into classes, in place, and return notes."""
        notes = [note for field in ("subject", "session") for note in _merge(trials, field)]
        notes += _merge(trials, "stimulus")
        if not trials:
            return notes
        labels = [trial.label for trial in trials]
        if self.levels is None and self.threshold is None and trials[0].ratings is None:
            notes += doubt_numeric_labels(labels) if self.labelled and not self.events else []
            return [*notes, *_merge(trials, "label")]

        target = self.column or "rating"
        rows = [trial.ratings or {target: _rating(trial)} for trial in trials]
        scheme, said = scheme_for(rows, target, self.levels or 2, self.threshold)
        for trial, ratings in zip(trials, rows, strict=True):
            trial.ratings, trial.label = ratings, scheme.label(ratings)
        return [*notes, *said]

    def absent_events(self, texts: set[str]) -> list[str]:
        """Point out the names that were asked for and that no annotation has."""
        absent = [n for n in self.event_names if not any(names_event(n, text) for text in texts)]
        return (
            [caution(f"No trial has the annotation {some(map(repr, absent))}.")] if absent else []
        )

    def _no_target(
        self, manifests: list[Path], participants: Path | None, of_events: list[str]
    ) -> ValueError:
        columns = {
            "the manifest": [n for path in manifests for n in manifest_columns(path)],
            "participants.tsv": participant_columns(participants) if participants else [],
            "events.tsv, with --events": [n for n in of_events if n not in ("onset", "duration")],
        }
        if known := [f"{some(names, 20)} ({table})" for table, names in columns.items() if names]:
            return ValueError(
                f"There is no column {self.column} for --target here. "
                f"The columns are {'; '.join(known)}."
            )
        return ValueError(
            "--target does not apply here: there is no manifest, participants.tsv or events.tsv "
            f"to have a column {self.column}. Leave it out."
        )

    def _find_unaided(
        self, folder: Path, files: list[Path], one_file: bool
    ) -> tuple[list[Source], list[str]]:
        sources, notes = find_bids(folder, files)
        if sources and (self.events or self.target):
            return [replace(source, label=None) for source in sources], notes
        if sources:
            note = (
                "Labels are the BIDS tasks; --events takes them from events.tsv, and "
                "--target COLUMN from participants.tsv."
            )
            return sources, [*notes, note]
        readable = [
            file
            for file in files
            if one_file
            or (file.suffix.lower() in READABLE_SUFFIXES and not _NO_RECORDING.fullmatch(file.name))
        ]
        if self.labelled and not one_file:
            raise ValueError(
                f"{folder}: say where subjects and labels come from, with --manifest, --dataset or "
                f"a --pattern like '{{subject}}_{{label}}.edf'. {describe_contents(folder, files)}"
            )
        if not readable:
            raise ValueError(f"{folder}: found no recordings. {describe_contents(folder, files)}")
        skipped = [f.relative_to(folder).as_posix() for f in sorted({*files} - {*readable})]
        notes = (
            [f"Skipped {count(len(skipped), 'other file')}: {some(skipped)}."] if skipped else []
        )
        return [Source(path=file) for file in readable], notes


def _rating(trial: Trial) -> float:
    if (rating := parse_number(trial.label)) is None:
        raise ValueError(
            f"--levels and --threshold need numbers, but {trial.name} has the label "
            f"{trial.label!r}. Leave them out, or name a column of ratings with --target."
        )
    return rating


def _merge(trials: list[Trial], field: str) -> list[str]:
    values: list[Any] = [getattr(trial, field) for trial in trials]
    if all(value is None for value in values):
        return []
    values, notes = merge_spellings(["none" if v is None else v for v in values], field)
    for trial, value in zip(trials, values, strict=True):
        setattr(trial, field, value)
    return list(map(caution, notes))

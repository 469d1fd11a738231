"""Trials from the annotations of a recording."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

from ...._utils import some
from ..._files import caution
from ..._formats import Recording
from ._sources import Source, spelling_key

# BrainVision puts a marker's type and a slash before its text.
_BAD = re.compile(r"(?i)(^|/)[\W_]*bad")
_WORD_WITH_BAD = re.compile(r"(^|/)[\W_]*[Bb]ad[a-z]")
_BOOKKEEPING = re.compile(
    r"(?i)edge([\W_]|$)|new segment|(boundary|discontinuity)$|syncstatus/|\s*$"
)
_JITTER = 0.02  # of a trial


def is_bad(text: str) -> bool:
    """Return whether an annotation marks bad signal; as for MNE, all do that start with BAD."""
    return bool(_BAD.search(text))


def check_event_names(wanted: Sequence[str]) -> None:
    """Raise if BAD is asked for as a class; a word such as badminton may be."""
    if bad := [name for name in wanted if is_bad(name) and not _WORD_WITH_BAD.search(name)]:
        raise ValueError(
            f"{bad[0]!r} marks bad signal and is never a class. Leave it out of --events, or "
            "rename it in the files."
        )


def names_event(name: str, text: str) -> bool:
    """Return whether a name that was asked for is this annotation, with or without its type."""
    return spelling_key(name) in (spelling_key(text), spelling_key(text.partition("/")[2]))


def is_class(text: str, wanted: Sequence[str]) -> bool:
    """Return whether an annotation starts a trial; with no names, all do that can."""
    if wanted:
        return any(names_event(name, text) for name in wanted)
    return not (is_bad(text) or _BOOKKEEPING.match(text))


def split_by_events(
    source: Source, recording: Recording, wanted: Sequence[str], duration: float | None
) -> tuple[list[Source], list[str]]:
    """Return a source for each annotation that starts within the given one, and notes."""
    first, last = source.start or 0, source.stop or recording.duration
    marks = sorted({mark for mark in recording.annotations if first <= mark.onset < last})
    texts = dict.fromkeys(mark.text for mark in marks)
    classes = {text for text in texts if is_class(text, wanted)}
    ends = [*(mark.onset for mark in marks if mark.text in classes), last]
    trials, notes = [], []
    if unused := sorted(texts.keys() - classes):
        notes.append(f"Annotations that start and end no trial: {some(map(repr, unused), 8)}.")
    for mark in marks:
        if mark.text not in classes:
            continue
        if duration is not None:
            stop = mark.onset + duration
        elif mark.duration > 1.5 / recording.sfreq:  # BrainVision gives every marker one sample
            stop = mark.onset + mark.duration
        else:
            stop = ends[bisect_right(ends, mark.onset)]
            notes.append(
                "An annotation without a duration lasts until the next trial, or the end; "
                "--event-duration sets a length."
            )
        if duration is not None and stop > last + 0.5 / recording.sfreq:
            notes.append("An event too near the end of its recording was left out.")
            continue
        trials.append(replace(source, label=mark.text, start=mark.onset, stop=min(stop, last)))
    return trials, [*notes, *_doubt_overlaps(trials, recording.sfreq)]


def _doubt_overlaps(trials: list[Source], sfreq: float) -> list[str]:
    """Point out trials that share more than the rounding of their times; they are in order."""
    reached = 0.0
    for trial in trials:
        start, stop = trial.start or 0, trial.stop or 0
        if min(reached, stop) - start > max(1.5 / sfreq, _JITTER * (stop - start)):
            return [
                caution(
                    "Events overlap, so some signal is in two trials, perhaps under two labels. "
                    "Name the classes with --events A,B, or give a shorter --event-duration."
                )
            ]
        reached = max(reached, stop)
    return []

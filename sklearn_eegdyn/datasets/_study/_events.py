"""Trials from the annotations of a recording."""

import re
from collections.abc import Sequence
from dataclasses import replace

from .._formats import Recording
from ._sources import Source, spelling_key

_NOT_A_LABEL = re.compile(r"(?i)bad([ _]|$)|edge([ _]|$)|new segment|boundary$")


def split_by_events(
    source: Source, recording: Recording, wanted: Sequence[str] | None, duration: float | None
) -> tuple[list[Source], list[str]]:
    """Return a source for each annotation that starts within the given one, and notes."""
    first = source.start or 0
    last = source.stop or recording.data.shape[-1] / recording.sfreq
    marks = sorted(mark for mark in recording.annotations if first <= mark.onset < last)
    keys = {spelling_key(name) for name in wanted or ()}
    trials, notes = [], []
    for mark in dict.fromkeys(marks):
        if spelling_key(mark.text) not in keys if keys else _NOT_A_LABEL.match(mark.text):
            notes.append(f"The annotation {mark.text!r} was not used.")
            continue
        if duration is not None:
            stop = mark.onset + duration
        elif mark.duration > 1.5 / recording.sfreq:  # BrainVision gives every marker one sample
            stop = mark.onset + mark.duration
        else:
            later = (m for m in marks if m.onset > mark.onset and not _NOT_A_LABEL.match(m.text))
            stop = next((m.onset for m in later), last)
            notes.append("An annotation without a duration lasts until the next, or the end.")
        if duration is not None and stop > last + 0.5 / recording.sfreq:
            notes.append("An event too near the end of its recording was left out.")
            continue
        trials.append(replace(source, label=mark.text, start=mark.onset, stop=min(stop, last)))
    if not trials:
        found = ", ".join(dict.fromkeys(repr(mark.text) for mark in marks))[:200]
        raise ValueError(
            f"none of its annotations makes a trial; it has {found or 'none'}. "
            "Check --events, or take the labels from the names or a manifest."
        )
    return trials, notes

"""The trials of one recording: what its name, its events and the file itself say, together."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from ...._utils import count, some
from ..._formats import FileTrial, Recording, Stretch
from ._events import is_bad, is_class, split_by_events
from ._labelling import Labelling
from ._sources import Source, Trial, spelling_key


def by_person(recording: Recording, name: str) -> dict[str, Recording]:
    """Part a file of several people or sessions, so that each is judged and cleaned alone."""
    groups = defaultdict(list)
    for trial in recording.trials:
        groups[trial.subject, trial.session].append(trial)
    if len(groups) < 2:
        return {name: recording}
    return {
        f"{name} [{', '.join(filter(None, key))}]": _only(recording, trials)
        for key, trials in groups.items()
    }


def find_trials(
    recording: Recording, name: str, listed: list[Source], labelling: Labelling, *, shared: bool
) -> tuple[list[Trial], list[str]]:
    """Return the trials within the listed stretches, and notes.

    ``shared`` says that the file holds several subjects, which then no name can overrule.
    """
    sources, notes = [], []
    own = recording.trials[0] if recording.trials else FileTrial(0, 0)
    for given in listed:
        source = replace(
            given,
            subject=own.subject if shared else given.subject or own.subject,
            session=given.session or own.session,
        )
        found, said = _split(source, recording, labelling)
        sources += found
        notes += said
    if sources and any(source.label is not None for source in sources):
        if unlabelled := sum(source.label is None for source in sources):
            notes.append(f"Left out {count(unlabelled, 'trial')} with no label.")
        sources = [source for source in sources if source.label is not None]

    # Stretches with one number and label in the file are parts of one trial.
    keys = [(s.trial, s.label) if s.trial else at for at, s in enumerate(sources)]
    numbers: dict[Any, int] = {key: at for at, key in enumerate(dict.fromkeys(keys), 1)}
    return [
        Trial(
            name=name if len(numbers) == 1 else f"{name}#{numbers[key]}",
            subject=source.subject,
            session=source.session,
            label=source.label,
            stimulus=source.stimulus,
            ratings=source.ratings,
            start=source.start or 0,
            stop=source.stop,
        )
        for source, key in zip(sources, keys, strict=True)
    ], notes


def _split(
    source: Source, recording: Recording, labelling: Labelling
) -> tuple[list[Source], list[str]]:
    first, last = source.start or 0, source.stop or np.inf
    held = [trial for trial in recording.trials if first <= (trial.start + trial.stop) / 2 < last]
    labels = dict.fromkeys(trial.label for trial in held if trial.label is not None)
    if labelling.events:
        wanted, duration = labelling.event_names, labelling.event_duration
        if classes := {label for label in labels if is_class(label, wanted)}:
            found = [
                _held(source, trial, min(last, trial.start + (duration or np.inf)))
                for trial in held
                if trial.label in classes
            ]
            return found, []
        found, notes = split_by_events(source, recording, wanted, duration)
        return [replace(s, label=source.label or s.label) for s in found], notes

    notes = []
    if source.label is not None and len(set(map(spelling_key, labels))) > 1:
        notes.append(f"The labels in the file itself were not used: {some(labels)}.")
    if not held or (source.label is not None and not (len(held) > 1 and recording.pauses)):
        return [source], notes
    if bad := {label for label in labels if is_bad(label)}:
        notes.append(f"Left out the trials marked {some(sorted(bad))}.")
    return [_held(source, trial, last) for trial in held if trial.label not in bad], notes


def _held(source: Source, trial: FileTrial, last: float) -> Source:
    return replace(
        source,
        label=source.label or trial.label,
        stimulus=source.stimulus or trial.stimulus,
        trial=trial.trial,
        start=max(trial.start, source.start or 0),
        stop=min(trial.stop, last),
    )


def _only(recording: Recording, trials: list[FileTrial]) -> Recording:
    """Return the samples of these trials, with pauses for the rest, so that all times hold."""
    edges = recording.recorded_before([(trial.start, trial.stop) for trial in trials])
    kept = np.zeros(recording.data.shape[-1], bool)
    for start, stop in np.rint(edges * recording.sfreq).astype(int):
        kept[start:stop] = True
    samples = np.flatnonzero(kept)
    borders = [start for start, _ in recording.pieces()[1:]]
    after = np.flatnonzero((np.diff(samples) > 1) | np.isin(samples[1:], borders)) + 1
    ends = recording.time_at(samples[after - 1]) + 1 / recording.sfreq
    lengths = np.maximum(recording.time_at(samples[after]) - ends, 0)
    pauses = [Stretch(*pause) for pause in zip(ends.tolist(), lengths.tolist(), strict=True)]
    if samples[0]:
        pauses.insert(0, Stretch(0.0, float(recording.time_at(samples[0]))))

    def within(marks: list[Any]) -> list[Any]:
        at = recording.recorded_before([mark.onset for mark in marks]) * recording.sfreq
        inside = kept[np.clip(np.rint(at).astype(int), 0, len(kept) - 1)]
        return [mark for mark, keep in zip(marks, inside, strict=True) if keep]

    return replace(
        recording,
        data=recording.data[:, samples],
        pauses=pauses,
        trials=trials,
        annotations=within(recording.annotations),
        gaps=within(recording.gaps),
    )

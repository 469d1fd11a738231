"""Events from trigger channels and marker columns."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ._recording import Annotation

MARKER_NAME = re.compile(
    r"(?i)(eeg[. ])?(markers?|marks?|trig(ger)?s?|trg|events?|stim?|status|annotations?|elements)"
    r"[ _.]?(\d+|channel|value(int)?|codes?|id|hardware|name|label|type(?<!markertype))?"
)
# A code that stands for this many seconds is a state with a duration; a shorter one is a pulse.
_SHORTEST_STATE = 1.0
_NOTHING = {"", "nan", "na", "n/a", "none", "null"}
_WHOLE = re.compile(r"(-?\d+)[.,]0*")


class Runs(NamedTuple):
    """The stretches over which a column keeps its value; an empty value is ``""``."""

    starts: np.ndarray
    stops: np.ndarray
    values: np.ndarray


def find_runs(column: np.ndarray) -> Runs:
    """Return the runs of a column of numbers or of text, with each value as text."""
    codes, distinct = pd.factorize(column, use_na_sentinel=False)
    merged, texts = pd.factorize(np.array([as_text(value) for value in distinct], dtype=object))
    codes = merged[codes]
    starts = np.flatnonzero(np.diff(codes, prepend=-1))
    return Runs(starts, np.append(starts[1:], len(codes)), texts[codes[starts]])


def as_text(value: object) -> str:
    """Return ``2`` for 2.0, and nothing for a missing value."""
    text = str(value).strip()
    if match := _WHOLE.fullmatch(text):
        return str(int(match[1]))
    return "" if text.lower() in _NOTHING else text


def is_pulsed(runs: Runs) -> bool:
    """Return whether a column is empty or 0 but for single samples."""
    marked = (runs.values != "") & (runs.values != "0")
    lengths = (runs.stops - runs.starts)[marked]
    return bool(marked.any() and np.median(lengths) == 1 and lengths.sum() < runs.stops[-1] / 4)


def marker_events(
    columns: Sequence[tuple[str, np.ndarray]], times: np.ndarray, sfreq: float
) -> list[Annotation]:
    """Return an event for each code; those of all but the first column are ``name/code``."""
    events = []
    for at, (name, column) in enumerate(columns):
        prefix = f"{name}/" if at else ""
        for event in _events(column, times, sfreq):
            # OpenViBE joins the codes that fall on one sample.
            codes = event.text.split(":") if name == "Event Id" else [event.text]
            events += [event._replace(text=prefix + code) for code in codes]
    return sorted(events)


def _events(column: np.ndarray, times: np.ndarray, sfreq: float) -> list[Annotation]:
    if column.dtype.kind == "f" and not (np.abs(column - np.rint(column)) > 0.1).any():
        column = np.rint(column)  # scaling to 16 bits leaves codes slightly off
    runs = find_runs(column)
    marked = (runs.values != "") & (runs.values != "0")
    lengths = runs.stops - runs.starts
    # Noise on an analogue input, or a status that never changes, marks nothing.
    if marked.sum() > max(len(column) / 4, 8) or len(lengths) == 1:
        return []
    texts = runs.values
    idle = pd.Series(lengths).groupby(texts).sum().idxmax()
    others = marked & (texts != idle)
    if others.any() and np.median(lengths[others]) < _SHORTEST_STATE * sfreq / 4:
        marked, texts = others, _without_idle_bits(texts, others, str(idle))
    if not marked.any():
        return []
    onsets = times[runs.starts[marked]]
    held = np.median(lengths[marked]) >= _SHORTEST_STATE * sfreq
    durations = (times[runs.stops[marked] - 1] + 1 / sfreq - onsets) * held
    return list(map(Annotation, onsets.tolist(), durations.round(9).tolist(), texts[marked]))


def _without_idle_bits(texts: np.ndarray, marked: np.ndarray, idle: str) -> np.ndarray:
    """Take off the upper pins of a trigger port that are not wired, and so always high."""
    if not idle.isdecimal() or int(idle) % 256 or not all(map(str.isdecimal, texts[marked])):
        return texts
    if any(int(text) & int(idle) != int(idle) for text in texts[marked]):
        return texts
    texts = texts.copy()
    texts[marked] = [str(int(text) - int(idle)) for text in texts[marked]]
    return texts

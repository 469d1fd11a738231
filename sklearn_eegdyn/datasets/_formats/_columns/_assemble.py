"""A recording from columns whose roles are known."""

import re
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from ...._utils import count
from .._channels import choose_channels, dropped_notes, find_signals, sift_by_values
from .._hints import Hints
from .._markers import as_text, marker_events
from .._recording import Annotation, Recording, check_values
from .._timing import (
    Stamps,
    Timing,
    counter_jumps,
    find_repeats,
    place_samples,
    read_stamps,
    settle_timing,
)
from .._units import settle_units
from ._keys import Keys
from ._layout import Layout
from ._source import Columns

_RATE_IN_PREAMBLE = re.compile(
    r"(?i)\b(sampl(e|ing)[ _]?(rate|freq(uency)?)|sampling|sfreq|srate|fs)( ?[(\[]hz[)\]])?"
    r'\.*[ \t:=,;"]+(eeg_)?(?P<rate>\d+([.,]\d+)?) ?(?P<kilo>khz)?'
)
_RATE_IN_HEADER = re.compile(r"(?i)time:(\d+) ?hz")


def assemble(
    table: Columns,
    layout: Layout,
    hints: Hints,
    rate: float | None = None,
    stops: dict[int, float] | None = None,
) -> Recording:
    """Return the EEG of a table, with its timing, events and trials.

    The file may state its ``rate``, and in ``stops`` the seconds that it paused before rows.
    """
    device = layout.device
    chosen, notes = _choose(table, layout, hints.channels)
    empty_rows = device is not None and device.empty_rows
    data = table.numbers(list(chosen), list(chosen.values()), gaps=empty_rows)
    markers = [(layout.names[at], table.cells(at)) for at in layout.markers if at not in chosen]
    clocks = _stamps(table, layout)
    first = list(islice(clocks, 1))
    repeated = find_repeats(first[0].seconds, data) if first else np.zeros(data.shape[-1], bool)
    if repeated.any():
        notes.append(f"Left out {count(int(repeated.sum()), 'row')} that came twice.")
    rows, lost, between = np.flatnonzero(~repeated), dict[int, int](), list[tuple[int, str]]()
    if empty_rows and np.isfinite(data).mean(axis=-1).min() > 0.1:
        rows, lost, between = _sort_rows(data, markers, repeated)
        if n_outside := lost.pop(0, 0) + lost.pop(len(rows), 0):
            notes.append(f"Left out {count(n_outside, 'row')} without EEG at the start or end.")
    if len(rows) < data.shape[-1]:
        data, markers = data[:, rows], [(name, column[rows]) for name, column in markers]
    check_values(data, list(chosen.values()))

    stamps = (Stamps(seconds[rows], sure) for seconds, sure in chain(first, clocks))
    timing = _find_timing(table, layout, rows, stamps, rate or _stated_rate(table), hints.sfreq)
    recording = Recording(
        data=data, ch_names=list(chosen.values()), sfreq=timing.sfreq, notes=notes + timing.notes
    )
    del data
    units = [layout.units[at] for at in chosen]
    if hints.channels is None and device is None:
        kept, found = sift_by_values(recording, units)
        units, markers = [units[at] for at in kept], markers + found
    settle_units(recording, units, hints.unit)

    columns = {fact: at for fact, at in layout.keys.items() if at not in chosen}
    keys = Keys(
        {fact: table.cells(at)[rows] for fact, at in columns.items()},
        {fact: layout.names[at] for fact, at in columns.items()},
    )
    jumps = timing.jumps | {
        at: max(n_rows / timing.sfreq, timing.jumps.get(at, 0)) for at, n_rows in lost.items()
    }
    jumps |= stops or {}
    expected = [at for at in keys.changes() if at in jumps and not 0 < jumps[at] < 1]
    times = place_samples(recording, jumps, [*keys.borders(timing.stamped), *expected])
    recording.trials = keys.trials(times, timing.sfreq, bool(recording.pauses))
    recording.notes += keys.notes
    recording.annotations = sorted(
        marker_events(markers + keys.markers, times, timing.sfreq)
        + [Annotation(float(times[at]), 0.0, text) for at, text in between]
    )
    return recording


def _choose(
    table: Columns, layout: Layout, wanted: list[str] | None
) -> tuple[dict[int, str], list[str]]:
    names, eeg, device = layout.names, layout.eeg, layout.device
    if wanted and not layout.named and device is None and len(wanted) < len(eeg):
        # The names may be those of the signals alone, without the clock or the marker.
        eeg = [eeg[at] for at in find_signals(table.numbers(eeg, [names[at] for at in eeg]))]
    chosen = choose_channels(names, eeg, wanted)
    if not layout.named and wanted and len(wanted) == len(names):
        names = wanted
    notes = dropped_notes(names, chosen, wanted is not None)
    if device is not None:
        notes = [f"The columns are laid out as by {device.name}. {device.note}".strip(), *notes]
    return chosen, notes


def _sort_rows(
    data: np.ndarray, markers: list[tuple[str, np.ndarray]], repeated: np.ndarray
) -> tuple[np.ndarray, dict[int, int], list[tuple[int, str]]]:
    """Return the rows that are samples, how many are lost before each, and the events between."""
    whole = np.isfinite(data).all(axis=0)
    rows = np.flatnonzero(whole & ~repeated)
    lost: dict[int, int] = {}
    events = []
    others = np.flatnonzero(~whole)
    for row, at in zip(others, np.searchsorted(rows, others).tolist(), strict=True):
        texts = [text for _, column in markers if (text := as_text(column[row])) not in ("", "0")]
        events += [(min(at, len(rows) - 1), text) for text in texts]
        if not texts:
            lost[at] = lost.get(at, 0) + 1
    return rows, lost, events


def _find_timing(
    table: Columns,
    layout: Layout,
    rows: np.ndarray,
    stamps: Iterator[Stamps],
    stated: float | None,
    given: float | None,
) -> Timing:
    device = layout.device
    if device is not None and not (stated or given or layout.stamps):
        stated = device.only_rate
    timing = settle_timing(
        stamps,
        stated,
        given,
        lambda at: table.place(rows[at]),
        device.rates if device else (),
    )
    if device is None or layout.counter is None:
        return timing
    counter = table.numbers([layout.counter], [layout.names[layout.counter]], gaps=True)[0, rows]
    jumps = counter_jumps(counter, device.counter_period, timing.sfreq, timing.jumps)
    if jumps is timing.jumps:
        return timing
    # The counter says where the samples were lost that the stamps only miss.
    return timing._replace(jumps=jumps, notes=[n for n in timing.notes if "not where" not in n])


def _stamps(table: Columns, layout: Layout) -> Iterator[Stamps]:
    names = [layout.names[at].upper() for at in layout.stamps]
    columns = (read_stamps(layout.names[at], table.cells(at)) for at in layout.stamps)
    if names[-2:] == ["TIME_STAMP_S", "TIME_STAMP_MS"]:
        # Emotiv splits a stamp into whole seconds and the rest.
        *_, whole, rest = columns
        if whole and rest:
            yield Stamps(whole.seconds + rest.seconds, True)
    yield from filter(None, columns)


def _stated_rate(table: Columns) -> float | None:
    if table.header and (match := _RATE_IN_HEADER.match(table.header[0])):
        return float(match[1])
    if match := _RATE_IN_PREAMBLE.search(table.preamble):
        return float(match["rate"].replace(",", ".")) * (1000 if match["kilo"] else 1)
    return None

"""Recordings in delimited text, among them the exports of OpenBCI, muse-lsl and Emotiv."""

import re
from pathlib import Path

import numpy as np

from ..._utils import count
from .._files import caution
from ._clock import TIME_COLUMN, measure_rate, stamps_in_seconds
from ._electrodes import choose_channels, find_eeg, is_scalp, tidy_name, usual_case
from ._signal import (
    MOST_MARKER_VALUES,
    Hints,
    Recording,
    drop_counters_and_markers,
    dropped_notes,
    settle_rate,
    settle_unit,
    volts_per,
)
from ._table import NumberTable, parse_table
from ._text import Line, parse_number, read_lines, split_cells, without_empty_end

_RATE_IN_PREAMBLE = re.compile(
    r"(?i)\b(sampl(e|ing)[ _]?(rate|freq(uency)?)|sampling|sfreq|srate|fs)( ?[(\[]hz[)\]])?"
    r'[ \t:=,;"]+(eeg_)?(?P<rate>\d+([.,]\d+)?) ?(?P<kilo>khz)?'
)
_RATE_IN_HEADER = re.compile(r"(?i)time:(\d+) ?hz")
_PLAIN_COLUMN = re.compile(r"(?i)(v|var|x|t|time|sample)[ _.]?\d+")
_FEWEST_SAMPLE_COLUMNS = 32
_NAME_AND_UNIT = re.compile(r"(.*?)[\s_]*[(\[\s_]([^\s_()\[\]]+)[)\]]?")


def read_delimited(path: Path, hints: Hints) -> Recording:
    """Read a text file that has a column, or a row, for each channel."""
    lines, notes = read_lines(path)
    table = parse_table(lines)
    unnamed = table.header is None or _numbers_samples(table.header)
    if unnamed and table.width > len(table.rows) and not _exported_names(table):
        table = _transposed(table)
    elif blank := table.rows[-1].number - table.rows[0].number + 1 - len(table.rows):
        notes.append(f"Skipped {count(blank, 'line')} without values between the samples.")
    header = table.header or _exported_names(table)
    if header is None:
        names, units = [f"ch{n}" for n in range(1, table.width + 1)], [None] * table.width
        eeg = _signal_columns(table, names)
    else:
        names, units = map(list, zip(*map(_name_and_unit, header), strict=True))
        eeg = find_eeg(names)
    chosen = choose_channels(names, eeg, hints.channels)
    if header is None and hints.channels and len(hints.channels) == len(names):
        names = hints.channels
    columns = list(chosen)
    notes += dropped_notes(names, columns, hints.channels is not None)

    recording = Recording(
        data=table.numbers(columns, list(chosen.values())),
        ch_names=list(chosen.values()),
        sfreq=_find_rate(path, table, names, hints.sfreq, notes),
        notes=notes,
    )
    unit_of = {name: units[at] for at, name in chosen.items()}
    if hints.channels is None:
        drop_counters_and_markers(recording)
    stated = [unit_of[name] for name in recording.ch_names]
    if all(stated):
        recording.data *= np.array(stated)[:, np.newaxis]
    elif any(stated):
        raise ValueError("only some channels state a unit. State it for all or for none.")
    else:
        in_microvolts = re.search(r"(?i)openbci|microvolts|\b[uµμ]V\b", table.preamble)
        settle_unit(recording, hints.unit or ("uV" if in_microvolts else None))
    return recording


def _name_and_unit(cell: str) -> tuple[str, float | None]:
    match = _NAME_AND_UNIT.fullmatch(cell)
    volts = volts_per(match[2]) if match else None
    return usual_case(tidy_name(match[1] if match and volts else cell)), volts


def _exported_names(table: NumberTable) -> list[str] | None:
    """Return the columns of the older OpenBCI and Emotiv exports, which have no header row."""
    if labels := re.search(r"(?i)labels:([^,;\t\"\n]+)", table.preamble):
        names = labels[1].split()
        if len(names) != table.width:
            raise ValueError(f"it lists {len(names)} labels for {table.width} columns.")
        return names
    if "openbci" not in table.preamble.lower():
        return None
    stated = re.search(r"(?i)number of channels\s*=\s*(\d+)", table.preamble)
    # Before it stated the number, the program wrote three accelerometer columns after the EEG.
    first_row = without_empty_end(split_cells(table.rows[0].text, table.delimiter))
    n_numbers = next((at for at, cell in enumerate(first_row) if ":" in cell), len(first_row))
    n_channels = int(stated[1]) if stated else n_numbers - 4
    if not 0 < n_channels < table.width or not (stated or n_channels in (4, 8, 16)):
        raise ValueError(f"its {table.width} columns do not fit OpenBCI's layout. Add a header.")
    rest = range(n_channels + 1, table.width)
    return [
        "Sample Index",
        *(f"EXG Channel {number}" for number in range(n_channels)),
        *(f"Aux {at - n_channels}" if at < n_numbers else "Timestamp" for at in rest),
    ]


def _numbers_samples(header: list[str]) -> bool:
    """Return whether a long header is the V1, V2, ... that R or MATLAB gives to plain columns."""
    return len(header) >= _FEWEST_SAMPLE_COLUMNS and all(map(_PLAIN_COLUMN.fullmatch, header[1:]))


def _transposed(table: NumberTable) -> NumberTable:
    """Turn a table with a row for each channel, perhaps led by its name, the usual way round."""
    rows = [split_cells(row.text, table.delimiter)[: table.width] for row in table.rows]
    header = None
    if all(parse_number(row[0]) is None for row in rows):
        header = [row.pop(0) for row in rows]
    labels = header or [f"ch{number}" for number in range(1, len(rows) + 1)]
    for line, row, label in zip(table.rows, rows, labels, strict=True):
        if None in (numbers := [parse_number(cell) for cell in row]):
            raise ValueError(
                f"line {line.number} has a gap in {label}, at sample {numbers.index(None) + 1}. "
                "Repair the line."
            )
    samples = [Line(n, "\t".join(cells)) for n, cells in enumerate(zip(*rows, strict=True), 1)]
    return NumberTable(table.preamble, header, samples, "\t", len(rows))


def _signal_columns(table: NumberTable, names: list[str]) -> list[int]:
    """Return the unnamed columns that are no counter, clock, marker or text."""
    some_rows = table.rows[:: max(1, len(table.rows) // 10)]
    by_column = zip(*(split_cells(row.text, table.delimiter) for row in some_rows), strict=False)
    numeric = [at for at, cells in enumerate(by_column) if set(map(parse_number, cells)) != {None}]
    values = table.numbers(numeric, [names[at] for at in numeric])
    if values.shape[1] < 4 * MOST_MARKER_VALUES:
        return numeric
    signals = [
        at
        for at, column in zip(numeric, values, strict=True)
        if np.mean(np.diff(column) >= 0) < 0.98 and np.unique(column).size > MOST_MARKER_VALUES
    ]
    return signals or numeric


def _find_rate(
    path: Path, table: NumberTable, names: list[str], given: float | None, notes: list[str]
) -> float:
    stated = _stated_rate(table)
    measured = None
    for at, name in enumerate(names):
        if TIME_COLUMN.fullmatch(name) and not is_scalp(name):
            seconds = stamps_in_seconds(name, table.cells(at))
            measured, pauses = (None, None) if seconds is None else measure_rate(seconds)
            if pauses:
                notes.append(caution(f"In {path.name} {pauses}"))
            if measured:
                break
    if stated or not measured:
        return settle_rate(stated, given)
    if given is None:
        notes.append(f"The rate of {measured:g} Hz comes from the time stamps.")
    return settle_rate(measured, given, tolerance=0.02)


def _stated_rate(table: NumberTable) -> float | None:
    if table.header and (match := _RATE_IN_HEADER.match(table.header[0])):
        return float(match[1])
    if match := _RATE_IN_PREAMBLE.search(table.preamble):
        return float(match["rate"].replace(",", ".")) * (1000 if match["kilo"] else 1)
    return None

"""Tables in which time runs along the rows: a row for each channel, or for each segment."""

import re

import numpy as np

from ..._files import Doubt
from .._channels import is_scalp
from .._columns import KEY_NAMES, ArrayColumns, assemble, find_layout, smoothness
from .._hints import Hints
from .._markers import as_text
from .._recording import Recording, set_epochs
from ._cells import parse_number, without_empty_end
from ._table import NumberTable

_SAMPLE_NAME = re.compile(r"(?i)(v|var|x|t|s|time|sample|col)?[ _.]?\d+")
_FEWEST_SAMPLES = 32
_MOST_OTHER_COLUMNS = 6
# Without names, fewer columns than this are always taken for channels.
_FEWEST_UNNAMED_SAMPLES = 100


def read_wide(table: NumberTable, hints: Hints) -> Recording | None:
    """Return the recording if time runs along the rows of the table."""
    header = table.header
    if header is None:
        if table.width > len(table.rows) and not find_layout(table).named:
            return _read_channel_rows(table, hints)
        if table.width >= _FEWEST_UNNAMED_SAMPLES and _runs_along_rows(table, range(table.width)):
            raise ValueError(
                "it seems to have a row for each segment, with time along the row. Name the "
                "columns X1, X2, ... and label in a header, or save a column for each channel."
            )
        return None
    samples = [at for at, name in enumerate(header) if _SAMPLE_NAME.fullmatch(name)]
    if len(samples) < max(_FEWEST_SAMPLES, len(header) - _MOST_OTHER_COLUMNS):
        return None
    # Sorted as text, X10 stands before X2.
    samples.sort(key=lambda at: int(re.sub(r"\D", "", header[at])))
    keys = {
        fact: [as_text(cell) for cell in table.cells(at)]
        for fact, pattern in KEY_NAMES.items()
        for at, name in enumerate(header)
        if pattern.fullmatch(name)
    }
    labels = keys.get("label", [])
    if table.width > len(table.rows) and (not labels or all(map(is_scalp, labels))):
        whole = max(samples) == len(header) - 1 and len(samples) >= len(header) - 1
        return _read_channel_rows(table, hints, samples) if whole else None
    changing = labels and np.mean(np.array(labels[1:]) != np.array(labels[:-1])) > 0.2
    if changing or table.width > len(table.rows) or _runs_along_rows(table, samples):
        return _read_segments(table, samples, keys, hints)
    return None


def _runs_along_rows(table: NumberTable, columns: range | list[int]) -> bool:
    values = np.array([table.preview(at) for at in columns], dtype=object)
    if values.ndim < 2:
        return False
    values = values.astype(float)
    values = values[np.isfinite(values).all(axis=1)]
    values -= values.mean(axis=1, keepdims=True)
    return smoothness(values, 0) > 0.5 and smoothness(values, 1) < 0.3


def _check_lengths(table: NumberTable) -> None:
    for row in np.flatnonzero(table.count_cells() != table.width).tolist():
        if (filled := len(without_empty_end(table.split(table.rows[row])))) != table.width:
            raise ValueError(
                f"{table.place(row)} has {filled} values for {table.width} columns. "
                "Repair or remove that line."
            )


def _read_channel_rows(
    table: NumberTable, hints: Hints, samples: list[int] | None = None
) -> Recording:
    _check_lengths(table)
    names = table.cells(0).tolist()
    named = all(parse_number(name) is None for name in names)
    columns = [at for at in samples or range(table.width) if at or not named]
    values = table.numbers(columns, [f"sample {at + 1}" for at in range(len(columns))])
    turned = ArrayColumns(list(values.T), names if named else None, table.preamble)
    recording = assemble(turned, find_layout(turned), hints)
    recording.notes.append("The table was read as a row for each channel.")
    return recording


def _read_segments(
    table: NumberTable, samples: list[int], keys: dict[str, list[str]], hints: Hints
) -> Recording:
    assert table.header is not None
    _check_lengths(table)
    values = table.numbers(samples, [table.header[at] for at in samples])
    joined = ArrayColumns([values.T.ravel()], None, table.preamble)
    recording = assemble(joined, find_layout(joined), hints)
    set_epochs(recording, [len(samples)] * len(table.rows), **keys)
    recording.notes.append(
        f"The table has a row for each segment: a trial of one channel and {len(samples)} samples."
    )
    if "subject" not in keys:
        recording.notes.append(
            Doubt(
                "No column tells the people apart, so segments of one recording may fall on both "
                "sides of a split, which inflates scores. Add a column named subject."
            )
        )
    return recording

"""Rows of the wrong length: which are a device's habit, and which would shift the values."""

import re

import numpy as np

from .._columns import Layout
from ._cells import parse_number, without_empty_end
from ._table import NumberTable

_ROWS_TO_COMPARE = 25
_SUMMARY = re.compile(r'(?i)[ "]*(grand )?(totals?|sum|mean|average)\b')


def drop_summary(table: NumberTable) -> list[str]:
    """Take out a last line of totals or means; return a note."""
    *before, last = (bool(_SUMMARY.match(row)) for row in table.rows[-_ROWS_TO_COMPARE:])
    if not (before and last) or any(before):
        return []
    return _drop_last(table, "is a summary")


def drop_unfinished_end(table: NumberTable, closed: bool) -> list[str]:
    """Take out a last line that the recorder did not finish; return a note."""
    if len(table.rows) < 3:
        return []
    *before, last = map(table.split, table.rows[-min(_ROWS_TO_COMPARE, 2 + 9999 // table.width) :])
    n_values = len(without_empty_end(last))
    if len(last) < min(map(len, before)) and (not closed or n_values < min(table.row_widths())):
        return _drop_last(table, "is half written")
    if not closed and _ends_early(last, before):
        return _drop_last(table, "ends within a number")
    return []


def _drop_last(table: NumberTable, why: str) -> list[str]:
    place = table.place(len(table.rows) - 1)
    table.remove([len(table.rows) - 1])
    return [f"The last line, {place}, {why} and was left out."]


def _ends_early(last: list[str], before: list[list[str]]) -> bool:
    """Return whether the last cell lacks decimals that all those above it have."""
    decimals = {len(re.split(r"[.,]", row[-1] + ".")[1]) for row in before}
    if len(before) < 10 or len(decimals) > 1 or parse_number(before[-1][-1]) is None:
        return False
    return len(re.split(r"[.,]", last[-1] + ".")[1]) < decimals.pop()


def check_widths(table: NumberTable, layout: Layout) -> None:
    """Raise for a row with too many or too few values, unless only its end can be affected."""
    device, counts = layout.device, table.count_cells()
    ragged = device is not None and device.ragged
    if ragged:
        # The SD card follows each of its remarks with a line that holds one number.
        remarks = np.flatnonzero((counts[1:] == 1) & (np.diff(table.line_numbers) > 1)) + 1
        table.remove(remarks.tolist())
        counts = np.delete(counts, remarks)
    width = len(layout.names)
    if device is not None and not isinstance(device.signature, str) and ragged:
        width = max(device.signature)
    late = _late_markers(counts, width, device.late_markers if device else 0)
    layout.markers += range(width, width + late)
    layout.names += [f"Marker{number}" for number in range(late)]
    layout.units += [None] * late

    needed = max(layout.eeg, default=width - 1) + 1
    shares = np.bincount(counts) / len(counts)
    for row in np.flatnonzero((counts != width) & (counts != width + late)).tolist():
        # One short row among full ones may lack any of its values, not just the last.
        usual = shares[counts[row]] > (max(0.01, 2 / len(counts)) if ragged else 0.5)
        if needed <= counts[row] < width and usual:
            continue
        filled = len(without_empty_end(table.split(table.rows[row])))
        if filled > width or counts[row] < width:
            raise ValueError(
                f"{table.place(row)} has {filled} values for {width} columns. "
                "Repair or remove that line."
            )


def _late_markers(counts: np.ndarray, width: int, most: int) -> int:
    """Return how many columns all rows from some point on have beyond the header."""
    extra = int(counts[-1]) - width
    steady = (np.diff(counts) >= 0).all() and np.count_nonzero(counts > width) > 1
    return extra if 0 < extra <= most and steady else 0

"""Recordings in delimited text."""

from pathlib import Path

from ...._utils import count
from .._columns import assemble, find_layout
from .._hints import Hints
from .._recording import Recording
from ._lines import read_text
from ._sd_card import read_sd_card
from ._structure import parse_table
from ._wide import read_wide
from ._widths import check_widths, drop_summary, drop_unfinished_end


def read_delimited(path: Path, hints: Hints) -> Recording:
    """Read a text file that has a column or a row for each channel, or a row for each segment."""
    if recording := read_sd_card(path, hints):
        return recording
    text = read_text(path)
    table, notes = parse_table(text), text.notes
    notes += drop_summary(table)
    if (recording := read_wide(table, hints)) is None:
        notes += drop_unfinished_end(table, text.closed)
        layout = find_layout(table)
        check_widths(table, layout)
        if hints.target is not None:
            layout.take_labels_from(hints.target)
        if blank := int(table.line_numbers[-1] - table.line_numbers[0]) + 1 - len(table.rows):
            notes.append(f"Skipped {count(blank, 'line')} without values between the samples.")
        counter = [] if layout.counter is None else [layout.counter]
        table.expect([*layout.stamps, *layout.markers, *counter])
        recording = assemble(table, layout, hints)
    elif hints.target is not None:
        raise ValueError("--target needs a table with a row for each sample. Leave it out.")
    recording.notes[:0] = notes
    return recording

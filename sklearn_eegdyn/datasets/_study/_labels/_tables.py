"""Small tables that describe recordings: manifests and the tables of BIDS."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ...._utils import some
from ..._files import caution
from ..._formats import DELIMITERS, WHITESPACE, Line, is_comment, read_lines, split_cells

MISSING = ("", "#N/A", "n/a", "N/A", "NaN", "nan")
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_OTHER_NAMES = dict.fromkeys(("filename", "file_name"), "file")


class Table(NamedTuple):
    """Column names in lower case, and the rows by their line number."""

    header: list[str]
    rows: dict[int, dict[str, str]]
    notes: list[str]
    delimiter: str

    def column(self, name: str) -> dict[int, str]:
        """Return a column's cells by their line number, without those that have no value."""
        if self.header.count(name) > 1:
            raise ValueError(f"it has the column {name} twice. Remove one.")
        cells = {number: row.get(name, "") for number, row in self.rows.items()}
        for number, cell in cells.items():
            if "\n" in cell:
                raise ValueError(
                    f"line {number} has a line break or an open quote in its {name}. Remove it."
                )
        return {number: cell for number, cell in cells.items() if cell not in MISSING}

    def check_numbers(self, name: str) -> None:
        """Raise if a column's only commas are in cells such as ``1,200``, and may group digits."""
        commas = {number: cell for number, cell in self.column(name).items() if "," in cell}
        # Where fields are parted by semicolons, the comma is the decimal mark.
        if commas and self.delimiter != ";" and all(map(_THOUSANDS.fullmatch, commas.values())):
            number, cell = next(iter(commas.items()))
            raise ValueError(
                f"line {number} has the {name} {cell!r}, which may be {cell.replace(',', '')} or "
                f"{cell.replace(',', '.')}. Write it as one of these."
            )


def read_table(path: Path, required: Sequence[str], what: str) -> Table:
    """Read the table below the first line that names the required columns."""
    lines, notes = read_lines(path)
    notes = [caution(f"In {path.name}: {note}") for note in notes]
    at, delimiter, header = _find_header(lines, required, what)
    if comments := [line.number for line in lines[at + 1 :] if is_comment(line)]:
        notes.append(f"Skipped {what}'s lines that start with # or %: {some(comments)}.")

    body = [line for line in lines[at + 1 :] if not is_comment(line)]
    # One reader for all lines, since a quoted cell may span several.
    reader = csv.reader(
        (line.text.strip(" ") + "\n" for line in body), delimiter=delimiter, skipinitialspace=True
    )
    named = len(header) - next(at for at, name in enumerate(reversed(header)) if name)
    rows, position = {}, 0
    try:
        for cells in reader:
            number, cells = body[position].number, [cell.strip() for cell in cells]
            if any(cells[named:]):
                raise ValueError(
                    f"line {number} has more cells than the header. "
                    "Put quotes around a value with the separator in it."
                )
            # An open quote would swallow all rows after its own.
            if reader.line_num > position + 1 and _has_open_quote(body[position : reader.line_num]):
                raise ValueError(f"line {number} has an open quote. Remove it.")
            rows[number] = dict(zip(header, cells + [""] * len(header), strict=False))
            position = reader.line_num
    except csv.Error as error:
        raise ValueError(f"line {body[position].number} cannot be split: {error}.") from None
    return Table(header, rows, notes, delimiter)


def column_name(cell: str) -> str:
    """Return ``start`` for ``# Start (s)``, and ``trial_type`` for ``Trial Type``."""
    name = cell.casefold().lstrip("# ").removesuffix("(s)").removesuffix("[s]").strip(" _")
    name = re.sub(r"[\s-]+", "_", name)
    return _OTHER_NAMES.get(name, name)


def _find_header(
    lines: list[Line], required: Sequence[str], what: str
) -> tuple[int, str, list[str]]:
    candidates = [
        (at, mark, [column_name(cell) for cell in split_cells(line.text, mark)])
        for at, line in enumerate(lines[:50])
        for mark in DELIMITERS
    ]
    at, delimiter, header = max(
        candidates,
        key=lambda found: (len(set(required) & set(found[2])), found[1] != WHITESPACE),
    )
    if missing := [name for name in required if name not in header]:
        raise ValueError(
            f"it has no column {', '.join(missing)}; line {lines[at].number} reads "
            f"{lines[at].text[:80]!r}. The header of {what} names {', '.join(required)}."
        )
    return at, delimiter, header


def _has_open_quote(lines: list[Line]) -> bool:
    return sum(line.text.count('"') for line in lines) % 2 == 1

"""Cells and numbers as people and spreadsheets write them."""

import csv
import re

WHITESPACE = " "
DELIMITERS = ("\t", ";", ",", "|", WHITESPACE)
MISSING = {"nan", "na", "n/a", "null", "none", "inf", "-inf", "#n/a", "?"}

_EXPONENT = r"(?:[eE][+-]?\d+)?"
_POINT = re.compile(rf"[+-]?(?:\d+\.?\d*|\.\d+){_EXPONENT}", re.ASCII)
_COMMA = re.compile(rf"[+-]?\d*,\d+{_EXPONENT}", re.ASCII)
# Only where the grouping mark cannot be the decimal mark.
_GROUPED = re.compile(
    r"(?P<whole>[+-]?\d{1,3}(?P<mark>[., '’])\d{3}(?:(?P=mark)\d{3})*)"
    r"(?:(?!(?P=mark))[.,](?P<fraction>\d+))?",
    re.ASCII,
)
_COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)


def split_cells(text: str, delimiter: str) -> list[str]:
    """Return the cells of one line, without quotes and outer spaces."""
    if '"' not in text:
        cells = text.split() if delimiter == WHITESPACE else text.split(delimiter)
    else:
        text = text.strip() if delimiter == WHITESPACE else text
        try:
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = [text]
    cells = [cell.strip() for cell in cells]
    if "'" in text:
        return [cell[1:-1] if cell[:1] == cell[-1:] == "'" else cell for cell in cells]
    return cells


def without_empty_end(cells: list[str]) -> list[str]:
    """Return the cells without those that trailing separators add."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def parse_number(cell: str) -> float | None:
    """Return the number in a cell, or None. A lone point or comma is the decimal mark."""
    if _POINT.fullmatch(cell):
        return float(cell)
    if _COMMA.fullmatch(cell):
        return float(cell.replace(",", "."))
    if match := _GROUPED.fullmatch(cell):
        return float(f"{match['whole'].replace(match['mark'], '')}.{match['fraction'] or 0}")
    return None


def proves_decimal(cell: str, mark: str) -> bool:
    """Return whether a cell has the mark where it cannot group thousands."""
    return mark in cell and not _COULD_BE_THOUSANDS.fullmatch(cell)


def ambiguous_number(cells: list[str], delimiter: str) -> int | None:
    """Return the position of a cell such as ``1,234`` whose mark may well group thousands."""
    usual, unusual = (",", ".") if delimiter == ";" else (".", ",")
    for mark, other in ((unusual, usual), (usual, unusual)):
        marked = [position for position, cell in enumerate(cells) if mark in cell]
        doubtful = [at for at in marked if _COULD_BE_THOUSANDS.fullmatch(cells[at])]
        if not doubtful:
            continue
        if any(cell.rfind(other) > cell.rfind(mark) or cell.count(mark) > 1 for cell in cells):
            return doubtful[0]
        hundreds = any(re.fullmatch(r"[+-]?[1-9]\d\d", cell) for cell in cells)
        if mark == unusual and hundreds and len(doubtful) == len(marked):
            return doubtful[0]
    return None

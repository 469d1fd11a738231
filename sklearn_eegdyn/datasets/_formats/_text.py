"""Text as people and spreadsheets save it: encodings, separators and ways to write a number."""

import codecs
import csv
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

WHITESPACE = " "
DELIMITERS = ("\t", ";", ",", "|", WHITESPACE)

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = {
    **dict.fromkeys("\ufeff\u200b", ""),
    **dict.fromkeys("\u00a0\u202f\u2009", " "),
    "\u2212": "-",
    "\uff08": "(",
    "\uff09": ")",
}
_BLANK = re.compile(r'[\s,;|"]*|```\w*\s*')
# A spreadsheet's #DIV/0!, #N/A or ##### is a broken value, not a comment.
_COMMENT = re.compile(r'[ "]*(?!#[A-Z/0]+[!?]|#N/A|#NV|#{3,}"?[,;\t])[#%]')
# The five bytes that Windows-1252 leaves undefined stay distinct from each other.
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "backslashreplace") for byte in range(128, 256)
}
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


class Line(NamedTuple):
    """A line that is not blank, and its number in the file."""

    number: int
    text: str


def read_lines(path: Path) -> tuple[list[Line], list[str]]:
    """Return the lines of a text file that are not blank, and a note if its encoding is unsure."""
    text, notes = _decode(path.read_bytes())
    if not text.isascii():
        text = unicodedata.normalize("NFC", text)
        for character, plain in _LOOKALIKES.items():
            text = text.replace(character, plain)
    rows = text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n").split("\n")
    lines = [Line(number, row) for number, row in enumerate(rows, 1) if not _BLANK.fullmatch(row)]
    if lines and re.fullmatch(r'"?sep=.?"?\s*', lines[0].text, re.IGNORECASE):
        del lines[0]
    if not lines:
        raise ValueError("the file is empty but for blank lines. Export it again.")
    return lines, notes


def is_comment(line: Line) -> bool:
    """Return whether the line starts as a comment does."""
    return bool(_COMMENT.match(line.text))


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
    return [cell.strip() for cell in cells]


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


def _decode(data: bytes) -> tuple[str, list[str]]:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("this is a spreadsheet or an archive, not text. Save it as CSV.")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    head = data[:2000]
    if encoding == "utf-8" and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    notes = []
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise ValueError("the file is truncated or is not text. Export it again.") from None
        text = data.decode("utf-8", "surrogateescape").translate(_WINDOWS_1252)
        notes.append(
            "The text is not UTF-8 and was read as Windows-1252; "
            "if letters look wrong, save it as UTF-8."
        )
    if "\0" in text:
        raise ValueError("the file is damaged or is not text. Export it again as CSV.")
    return text, notes

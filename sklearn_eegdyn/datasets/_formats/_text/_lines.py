"""The lines of a text file, without the blank ones."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ._encoding import decode, utf8_pieces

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
_NUMBER_STARTS = list(b"-0123456789")


class Line(NamedTuple):
    """A line that is not blank, and its number in the file."""

    number: int
    text: str


class Text(NamedTuple):
    """Many lines, without an object for each."""

    rows: list[str]
    numbers: np.ndarray  # of each row in the file
    comments: list[int]  # the positions of the rows that are comments
    closed: bool  # whether the last line has its line break
    quoted: bool
    notes: list[str]


def read_text(path: Path) -> Text:
    """Return the lines of a text file that are not blank."""
    notes: list[str] = []
    try:
        rows, quoted = _split_lines(utf8_pieces(path))
    except UnicodeError:
        text, notes = decode(path.read_bytes())
        rows, quoted = _split_lines([text])
        del text
    rows[-1] = rows[-1].rstrip("\x1a")
    closed = not rows[-1]
    wordy = np.flatnonzero(~np.isin(np.array(rows, "U1").view(np.uint32), _NUMBER_STARTS)).tolist()
    kept = np.ones(len(rows), dtype=bool)
    kept[[at for at in wordy if _BLANK.fullmatch(rows[at])]] = False
    if re.fullmatch(r'"?sep=.?"?\s*', rows[kept.argmax()], re.IGNORECASE):
        kept[kept.argmax()] = False
    if not kept.any():
        raise ValueError("the file is empty but for blank lines. Export it again.")
    places = np.flatnonzero(kept)
    comments = np.searchsorted(places, [at for at in wordy if _COMMENT.match(rows[at])]).tolist()
    return Text(list(compress(rows, kept.tolist())), places + 1, comments, closed, quoted, notes)


def _split_lines(pieces: Iterable[str]) -> tuple[list[str], bool]:
    """Return the lines of a text that is cut at line ends, and whether it has quotes."""
    rows, quoted = [""], False
    for text in pieces:
        if not text.isascii():
            text = unicodedata.normalize("NFC", text)
            for character, plain in _LOOKALIKES.items():
                text = text.replace(character, plain)
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        rows[-1:] = text.split("\n")
        quoted |= '"' in text
    return rows, quoted


def read_lines(path: Path) -> tuple[list[Line], list[str]]:
    """Return the lines of a text file that are not blank, and a note if its encoding is unsure."""
    text = read_text(path)
    return list(map(Line, text.numbers.tolist(), text.rows)), text.notes


def is_comment(line: Line) -> bool:
    """Return whether the line starts as a comment does."""
    return bool(_COMMENT.match(line.text))

"""The user's list of channels, as a sequence, a string or a file."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from ..._utils import check_channel_names
from .._files import StrPath, reading
from ._channels import is_scalp, tidy_name, usual_case
from ._text import is_comment, read_lines

Channels = StrPath | Sequence[str] | None

_HEADING = re.compile(r"(?i)((eeg|ch|channel|electrode)[ _]?)?(name|label|channel|electrode)s?:?")
_NUMBER = re.compile(r"[-+.\d)]+")


def read_channel_list(channels: Channels) -> tuple[list[str] | None, list[Path]]:
    """Return the names in a sequence, a comma-separated string or a file, and the file if any."""
    if channels is None:
        return None, []
    if not isinstance(channels, str | os.PathLike):
        return _checked([str(name) for name in channels]), []
    path = Path(channels)
    if isinstance(channels, str) and not _names_a_file(path):
        return _checked(re.split(r"[,;]", channels)), []
    with reading(path):
        return _checked(_names_in_file(path)), [path]


def _names_a_file(path: Path) -> bool:
    # Unlike Path.is_file, this does not raise on a list that is too long for a file's name.
    if os.path.isfile(path) or path.suffix.lower() in (".txt", ".csv", ".tsv"):  # noqa: PTH113
        return True
    return len(path.parts) > 1 and "," not in str(path)


def _names_in_file(path: Path) -> list[str]:
    """Return the column under a heading such as ``name``, or else every name in the file."""
    lines = [line for line in read_lines(path)[0] if not is_comment(line)]
    rows = [[cell.strip(" \"'[]") for cell in re.split(r"[,;\t|]", line.text)] for line in lines]
    for at, row in enumerate(rows):
        headings = [column for column, cell in enumerate(row) if _HEADING.fullmatch(cell)]
        if not headings:
            continue
        if sum(map(bool, row)) == 1:
            rows = rows[at + 1 :]
            break
        # Of "channel, label" the first holds numbers.
        for column in headings:
            names = [other[column] if column < len(other) else "" for other in rows[at + 1 :]]
            if "" in names:
                raise ValueError(f"line {lines[at + 1 + names.index('')].number} has no name.")
            if not all(map(_NUMBER.fullmatch, names)):
                break
        return names
    words = [[word for cell in row if cell for word in _split_at_spaces(cell)] for row in rows]
    while len(words) > 1 and _is_title(words[0]):
        del words[0]
    names = [word for row in words for word in row]
    # An index or coordinates may stand beside the names.
    return [name for name in names if not _NUMBER.fullmatch(name)] or names


def _is_title(row: list[str]) -> bool:
    if len(row) != 1 or is_scalp(row[0]):
        return False
    return row[0].endswith(":") or bool(re.search(r"(?i)\b(channels|montage|list)\b", row[0]))


def _split_at_spaces(text: str) -> list[str]:
    words = text.split()
    sites = sum(map(is_scalp, words))
    beside_numbers = sites == 1 and re.fullmatch(r"\d+[.)]?", words[0])
    return words if beside_numbers or (sites > 1 and "EEG" not in words) else [text]


def _checked(names: list[str]) -> list[str]:
    names = [usual_case(tidy_name(name)) for name in names if name.strip()]
    if not names:
        raise ValueError("the list of channels is empty.")
    return check_channel_names(names, len(names))

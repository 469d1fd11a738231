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
_NUMBER = re.compile(r"[-+.\d)]+(?:[eE][-+]?\d+)?:?")
_SEPARATOR = re.compile(r"[,;\t|\uff0c]")
_WRAPPING = ' "[]{}\u2018\u2019\u201c\u201d'
_AROUND = re.compile(
    r"^\s*\w+\s*=\s*[(\[{]"  # names = [
    r"|^\s*\(|(?<=['\"])\)"  # a tuple's brackets
    r"|^\s*[-*•] "  # a bullet
    r"|\s[#%].*"  # a remark
)
_INDEXED = re.compile(
    r"(?i)(?:(?:ch|chan|channel) ?(\d+)\s*[:=]\s*|(\d+)(?:[.):=]?\s+|[):=]))(\D.*)"
)
_LIST_SUFFIXES = (".txt", ".csv", ".tsv", ".json", ".locs", ".loc", ".ced", ".sfp", ".xyz")


def read_channel_list(channels: Channels) -> tuple[list[str] | None, list[Path]]:
    """Return the names in a sequence, a comma-separated string or a file, and the file if any."""
    if channels is None:
        return None, []
    if not isinstance(channels, str | os.PathLike):
        return _checked([str(name) for name in channels]), []
    path = Path(channels)
    if isinstance(channels, str) and not _names_a_file(path):
        return _checked([name for cell in _cells(channels) for name in _typed_names(cell)]), []
    with reading(path):
        return _checked(_names_in_file(path)), [path]


def _typed_names(cell: str) -> list[str]:
    words = cell.split()
    return words if all(map(is_scalp, words)) else [cell]


def _names_a_file(path: Path) -> bool:
    # Unlike Path.is_file, this does not raise on a list that is too long for a file's name.
    if os.path.isfile(path) or path.suffix.lower() in _LIST_SUFFIXES:  # noqa: PTH113
        return True
    return len(path.parts) > 1 and "," not in str(path)


def _names_in_file(path: Path) -> list[str]:
    """Return the column under a heading such as ``name``, or else every name in the file."""
    lines = [line for line in read_lines(path)[0] if not is_comment(line)]
    rows = [_cells(line.text) for line in lines]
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
        _check_order([other[0] for other in rows[at + 1 :]])
        return names
    words = [[word for cell in row if cell for word in _split_at_spaces(cell)] for row in rows]
    while len(words) > 1 and _is_title(words[0]):
        del words[0]
    names = [word for row in words for word in row]
    # An index or coordinates may stand beside the names.
    plain = [name for name in names if not _NUMBER.fullmatch(name)]
    if plain:
        _check_order(names[::2] if names[1::2] == plain else [row[0] for row in words if row])
    return plain or names


def _cells(text: str) -> list[str]:
    cells = [cell.strip(_WRAPPING) for cell in _SEPARATOR.split(_AROUND.sub("", text))]
    # Where no quote was opened, C3' is a site of its own.
    quoted = any(cell.startswith("'") for cell in cells)
    return [cell.strip("' ") for cell in cells] if quoted else cells


def _check_order(cells: list[str]) -> None:
    """Raise if the names are numbered in another order than they stand in."""
    numbers = [int(match[1]) for cell in cells if (match := re.fullmatch(r"(\d+)[.):]?", cell))]
    if len(set(numbers)) == len(cells) and numbers != sorted(numbers):
        raise ValueError(
            "its names do not stand in the order of their numbers, so it is unclear which counts. "
            "Sort them, or remove the numbers."
        )


def _is_title(row: list[str]) -> bool:
    if len(row) != 1 or is_scalp(row[0]):
        return False
    return row[0].endswith(":") or bool(re.search(r"(?i)\b(channels|montage|list)\b", row[0]))


def _split_at_spaces(text: str) -> list[str]:
    """Return the names and numbers in a cell; a name such as ``EEG 001`` has a space itself."""
    if (indexed := _INDEXED.fullmatch(text)) and sum(map(is_scalp, indexed[3].split())) < 2:
        return [indexed[1] or indexed[2], *_split_at_spaces(indexed[3])]
    words = re.sub(r"(?<=\w) - (?=[A-Za-z])", "-", text).split()
    names = [word for word in words if not _NUMBER.fullmatch(word)]
    sites = [word for word in names if is_scalp(word) or re.fullmatch(r"[A-Za-z]+\d+", word)]
    if (len(sites) > 1 and "EEG" not in words) or len(names) == 1 < len(words) - 1:
        return [word for word in words if word != "and"]
    return [" ".join(words)]


def _checked(names: list[str]) -> list[str]:
    names = [usual_case(tidy_name(name)) for name in names if name.strip()]
    if not names:
        raise ValueError("the list of channels is empty.")
    return check_channel_names(names, len(names))

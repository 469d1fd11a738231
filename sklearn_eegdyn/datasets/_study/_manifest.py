"""Subjects and labels from a table that lists the files."""

import csv
import difflib
import unicodedata
from collections import defaultdict
from pathlib import Path

from ..._utils import count, some
from .._files import caution, list_files, reading
from .._formats import (
    DELIMITERS,
    WHITESPACE,
    Line,
    is_comment,
    parse_number,
    read_lines,
    split_cells,
)
from ._sources import Source, spelling_key, without_point_zero

_COLUMNS = ("file", "subject", "label", "start", "stop", "stimulus")


def read_manifest(folder: Path, path: Path, *, labelled: bool) -> tuple[list[Source], list[str]]:
    """Return a source for each row of the manifest, and notes."""
    files = list_files(folder)
    by_name = defaultdict(list)
    for file in files:
        by_name[_name_key(file.relative_to(folder).as_posix())].append(file)
    required = _COLUMNS[:3] if labelled else _COLUMNS[:2]

    with reading(path):
        lines, notes = read_lines(path)
        notes = [caution(f"In {path.name}: {note}") for note in notes]
        header, rows, comments = _split_table(lines, required)
        if comments:
            notes.append(f"Skipped the manifest's lines that start with # or %: {some(comments)}.")
        sources = {}
        for number, cells in rows:
            try:
                row = _check_row(header, cells, required)
                sources[number] = _source(row, _locate(row["file"], folder, path, by_name))
            except ValueError as error:
                raise ValueError(f"line {number} {error}") from None
        if not sources:
            raise ValueError("it lists no files.")
        notes += _check_repeats(sources)

    if unused := [name for name in header if name and name not in _COLUMNS]:
        notes.append(f"Did not use the manifest's columns {some(unused)}.")
    used = {path.resolve(), *(source.path.resolve() for source in sources.values())}
    if skipped := [f.relative_to(folder).as_posix() for f in files if f.resolve() not in used]:
        notes.append(f"Skipped {count(len(skipped), 'file')} not in the manifest: {some(skipped)}.")
    return list(sources.values()), notes


def _split_table(
    lines: list[Line], required: tuple[str, ...]
) -> tuple[list[str], list[tuple[int, list[str]]], list[int]]:
    """Return the first line that names the columns, the rows below, and the comments' numbers."""
    candidates = [
        (at, mark, [_column_name(cell) for cell in split_cells(line.text, mark)])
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
            f"{lines[at].text[:80]!r}. A manifest's header names {', '.join(required)}."
        )
    if twice := [name for name in _COLUMNS if header.count(name) > 1]:
        raise ValueError(f"it has the column {twice[0]} twice. Remove one.")
    body = [line for line in lines[at + 1 :] if not is_comment(line)]
    # One reader for all lines, since a quoted cell may span several.
    reader = csv.reader(
        (line.text.strip(" ") + "\n" for line in body), delimiter=delimiter, skipinitialspace=True
    )
    rows, position = [], 0
    try:
        for cells in reader:
            rows.append((body[position].number, [cell.strip() for cell in cells]))
            position = reader.line_num
    except csv.Error as error:
        raise ValueError(f"line {body[position].number} cannot be split: {error}.") from None
    return header, rows, [line.number for line in lines[at + 1 :] if is_comment(line)]


def _column_name(cell: str) -> str:
    name = cell.casefold().lstrip("# ").removesuffix("(s)").removesuffix("[s]").strip(" _")
    return "file" if name in ("filename", "file name", "file_name") else name


def _check_row(header: list[str], cells: list[str], required: tuple[str, ...]) -> dict[str, str]:
    named = len(header) - next(at for at, name in enumerate(reversed(header)) if name)
    if any(cells[named:]):
        raise ValueError(
            "has more cells than the header. Put quotes around a value with the separator in it."
        )
    row = dict(zip(header, cells + [""] * len(header), strict=False))
    for name in _COLUMNS:
        if "\n" in row.get(name, ""):
            raise ValueError(f"has a line break or an open quote in its {name}. Remove it.")
        if name in (*required, "stimulus") and row.get(name) in ("", "#N/A", "n/a", "NaN", "nan"):
            raise ValueError(f"has no {name}. Fill it in or remove the line.")
    return row


def _source(row: dict[str, str], path: Path) -> Source:
    start, stop = _seconds(row, "start"), _seconds(row, "stop")
    if stop is not None and stop <= (start or 0):
        raise ValueError(f"stops at {stop:g} s, which is not after its start.")
    return Source(
        path=path,
        subject=without_point_zero(row["subject"]),
        label=without_point_zero(row["label"]) if "label" in row else None,
        stimulus=without_point_zero(row["stimulus"]) if "stimulus" in row else None,
        start=start,
        stop=stop,
    )


def _seconds(row: dict[str, str], column: str) -> float | None:
    if not row.get(column):
        return None
    seconds = parse_number(row[column])
    if seconds is None or not 0 <= seconds < 1e9:
        raise ValueError(f"has the {column} {row[column]!r}. Give seconds from the file's start.")
    return seconds


def _name_key(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _locate(name: str, folder: Path, manifest: Path, by_name: dict[str, list[Path]]) -> Path:
    name = name.replace("\\", "/").removeprefix("./")
    if (folder / name).exists():
        return folder / name
    # Windows and macOS ignore letter case, so a manifest made there may differ in it.
    if len(matches := by_name.get(_name_key(name), [])) == 1:
        return matches[0]
    if (manifest.parent / name).exists():
        return manifest.parent / name
    close = difflib.get_close_matches(_name_key(name), by_name, n=1)
    hint = f" The nearest is {by_name[close[0]][0].relative_to(folder)}." if close else ""
    raise ValueError(f"names {name!r}, which is not in {folder}.{hint}")


def _check_repeats(sources: dict[int, Source]) -> list[str]:
    """Refuse a stretch that is listed twice or for two people; it would be tested on itself."""
    by_file = defaultdict(list)
    for number, source in sources.items():
        span = (source.start or 0, source.stop or float("inf"))
        by_file[source.path.resolve()].append((span, number, spelling_key(source.subject)))
    overlaps = []
    for rows in by_file.values():
        running: list[tuple[tuple[float, float], int, str]] = []
        for later, other, other_subject in sorted(rows):
            running = [row for row in running if later[0] < row[0][1]]
            for span, number, subject in running:
                if span == later or subject != other_subject:
                    raise ValueError(
                        f"lines {number} and {other} list the same stretch of "
                        f"{sources[number].path.name}. Remove one, or give each a start and stop."
                    )
                overlaps.append(f"{number} and {other}")
            running.append((later, other, other_subject))
    return (
        [caution(f"Trials overlap on the manifest's lines {some(overlaps)}.")] if overlaps else []
    )

"""Subjects and labels from a table that lists the files."""

import difflib
import unicodedata
from collections import defaultdict
from pathlib import Path

from ...._utils import count, some
from ..._files import caution, reading
from ..._formats import parse_number
from ._sources import Source, spelling_key, without_point_zero
from ._tables import Table, read_table

_COLUMNS = ("file", "subject", "session", "label", "start", "stop", "stimulus")
_LIKE_TIMES = {"onset", "offset", "begin", "end", "duration", "start_time", "end_time", "stop_time"}


def read_manifest(
    folder: Path, files: list[Path], path: Path, *, target: str | None, labelled: bool
) -> tuple[list[Source], list[str]]:
    """Return a source for each row of the manifest, and notes.

    The labels are the column ``target`` if there is one, else the column ``label`` if there is.
    """
    by_name = defaultdict(list)
    for file in files:
        by_name[_name_key(file.relative_to(folder).as_posix())].append(file)

    with reading(path):
        table = read_table(path, _COLUMNS[:2], "the manifest")
        labels = _label_columns(table, target) if labelled else []
        filled = [n for n in ("file", "subject", "session", "stimulus") if n in table.header]
        columns = {name: table.column(name) for name in (*filled, *labels, "start", "stop")}
        for name in ("start", "stop"):
            table.check_numbers(name)
        sources = {}
        for number, row in table.rows.items():
            try:
                if empty := [name for name in (*filled, *labels) if number not in columns[name]]:
                    raise ValueError(f"has no {empty[0]}. Fill it in or remove the line.")
                sources[number] = _source(row, labels, _locate(row["file"], folder, path, by_name))
            except ValueError as error:
                raise ValueError(f"line {number} {error}") from None
        if not sources:
            raise ValueError("it lists no files.")
        notes = [*table.notes, *_check_repeats(sources)]

    if unused := [name for name in table.header if name and name not in columns]:
        note = f"Did not use the manifest's columns {some(unused, 12)}."
        if "stop" not in table.header and _LIKE_TIMES & set(unused):
            note = caution(f"{note} Only columns named start and stop cut a file.")
        notes.append(note)
    used = {path.resolve(), *(source.path.resolve() for source in sources.values())}
    if skipped := [f.relative_to(folder).as_posix() for f in files if f.resolve() not in used]:
        notes.append(f"Skipped {count(len(skipped), 'file')} not in the manifest: {some(skipped)}.")
    return list(sources.values()), notes


def manifest_columns(path: Path) -> list[str]:
    """Return the columns of a manifest that might hold labels."""
    header = read_table(path, _COLUMNS[:2], "the manifest").header
    return [name for name in header if name not in ("", "file", "subject", "start", "stop")]


def _label_columns(table: Table, target: str | None) -> list[str]:
    if (name := target or "label") in table.header:
        return [name]
    if target == "quadrant" and {"valence", "arousal"} <= set(table.header):
        return ["valence", "arousal"]
    return []


def _source(row: dict[str, str], labels: list[str], path: Path) -> Source:
    start, stop = _seconds(row, "start"), _seconds(row, "stop")
    if stop is not None and stop <= (start or 0):
        raise ValueError(f"stops at {stop:g} s, which is not after its start.")
    cells = {name: without_point_zero(cell) for name, cell in row.items()}
    return Source(
        path=path,
        subject=cells["subject"],
        session=cells.get("session"),
        label=cells[labels[0]] if labels else None,
        stimulus=cells.get("stimulus"),
        ratings={name: _rating(row, name) for name in labels} if len(labels) > 1 else None,
        start=start,
        stop=stop,
    )


def _rating(row: dict[str, str], column: str) -> float:
    if (rating := parse_number(row[column])) is None:
        raise ValueError(f"has the {column} {row[column]!r}. Give a number.")
    return rating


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
        by_file[source.path.resolve()].append((span, number, spelling_key(source.subject or "")))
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

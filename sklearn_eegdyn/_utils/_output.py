"""Writing results: whole or not at all, safe to open in a spreadsheet, never over an input."""

from __future__ import annotations

import os
import re
import secrets
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path that takes the place of ``path`` if the block ends without an error."""
    path = Path(path).resolve()
    check_writable(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    # The suffix stays, since some writers choose their format by it.
    scratch = path.with_name(f".{secrets.token_hex(6)}{path.suffix}")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(text: str, path: str | os.PathLike[str]) -> None:
    """Write text as UTF-8, making the folder if need be."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_table(frame: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Write a table as CSV without its index; text that looks like a formula gets a leading '."""
    safe = frame.copy(deep=False)
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind not in "biuf":
            safe.isetitem(position, frame.iloc[:, position].astype(object).map(_as_text))
    header = [_as_text(str(name)) for name in frame.columns]
    with replacing(path) as scratch:
        # A file name in a legacy code page holds bytes that UTF-8 cannot express.
        safe.to_csv(
            scratch, index=False, header=header, encoding="utf-8", errors="backslashreplace"
        )


def write_tables(tables: Mapping[str, pd.DataFrame], folder: str | os.PathLike[str]) -> list[Path]:
    """Write tables under their file names, all or none, and return their paths."""
    paths = [Path(folder, name) for name in tables]
    for path in paths:
        check_writable(path)
    with ExitStack() as stack:
        for path, table in zip(paths, tables.values(), strict=True):
            write_table(table, stack.enter_context(replacing(path)))
    return paths


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise unless a file can be put at ``path``. Call it before a long run; it writes nothing."""
    path = Path(path).resolve()
    if path.exists() and not path.is_file():
        kind = "a folder" if path.is_dir() else "not an ordinary file"
        raise ValueError(f"Cannot write {path}: it is {kind}. Name a file.")
    folder = next(parent for parent in path.parents if parent.exists())
    if not folder.is_dir():
        raise ValueError(f"Cannot write {path}: {folder} is a file, not a folder.")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise PermissionError(f"Cannot write {path}: {folder} is read-only. Choose another place.")


def check_not_input(
    outputs: Iterable[str | os.PathLike[str]], inputs: Iterable[str | os.PathLike[str]]
) -> None:
    """Raise if one of the output files is one of the input files, under any name or link."""
    existing = [Path(output) for output in outputs if Path(output).exists()]
    for source in map(Path, inputs):
        for output in existing:
            if source.exists() and output.samefile(source):
                raise ValueError(f"{output} is an input of this run. Write the output elsewhere.")


def _as_text(cell: Any) -> Any:
    if isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell):
        return "'" + cell
    return cell

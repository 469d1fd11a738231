"""Finding files, and turning whatever goes wrong with one into a line that names it."""

import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .._utils import some

StrPath = str | os.PathLike[str]

# Recordings that are folders rather than files.
_FOLDER_FORMATS = (".mff", ".ds", ".mefd")
_STRAY_NAMES = {"thumbs.db", "desktop.ini", "__macosx", "__pycache__"}


class ReadingWarning(UserWarning):
    """The files were read, but perhaps not as meant. The data set's notes say the same."""


class Doubt(str):
    """A note on one file that also deserves a warning, once the file has been read."""


class FileError(ValueError):
    """What is wrong with a file; the message starts with its path."""

    def __init__(self, message: str) -> None:
        super().__init__(" ".join(line.strip() for line in message.splitlines()))


def caution(note: str) -> str:
    """Warn, and return the sentence for the data set's notes."""
    warnings.warn(note, ReadingWarning, stacklevel=2)
    return note


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Check that the file has content, and put its path before any ValueError of the block."""
    if path.is_symlink() and not path.exists():
        raise FileNotFoundError(
            f"{path}: this is a link to a file that is not there. In a DataLad data set, fetch "
            "it with datalad get."
        )
    if not path.exists():
        raise FileNotFoundError(f"{path}: there is no such file.")
    if path.is_dir() and path.suffix.lower() not in _FOLDER_FORMATS:
        raise FileError(f"{path}: this is a folder, where a file was expected.")
    if path.is_file() and path.stat().st_size == 0:
        raise FileError(f"{path}: the file is empty. Copy or export it again.")
    try:
        yield
    except FileError:
        raise
    except ValueError as error:
        raise FileError(f"{path}: {error}") from error


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Report any failure of a library's parser as damage; they raise every type of exception."""
    try:
        yield
    except (PermissionError, Warning):
        raise
    except (FileNotFoundError, ImportError) as error:
        raise ValueError(f"something that it needs is missing: {error}") from error
    except NotImplementedError as error:
        raise ValueError(
            f"this variant of its format is not supported ({error}). Export it as EDF."
        ) from error
    except Exception as error:
        cause = str(error).strip()[:200] or type(error).__name__
        raise ValueError(
            f"it is truncated, damaged or not {kind} ({cause}). Copy or export it again."
        ) from error


def check_size(claimed: int, held: int) -> None:
    """Raise if a header promises more bytes than there are."""
    if claimed > held:
        raise ValueError(
            f"the file is truncated: its header claims {claimed:,} bytes, but there are "
            f"{held:,}. Copy or export it again."
        )


def list_files(folder: Path) -> list[Path]:
    """Return all files below a folder in natural order, without hidden and system files."""
    if not folder.exists():
        raise FileNotFoundError(f"{folder}: there is no such folder.")
    if not folder.is_dir():
        raise NotADirectoryError(f"{folder}: this is a file. Name the folder of the recordings.")
    found: list[Path] = []
    visited = set()
    for parent, folders, files in os.walk(folder, onerror=_warn_of_folder, followlinks=True):
        here = Path(parent)
        if here.resolve() in visited:
            folders.clear()
            continue
        visited.add(here.resolve())
        recordings = [name for name in folders if name.lower().endswith(_FOLDER_FORMATS)]
        folders[:] = sorted(n for n in folders if not _is_stray(n) and n not in recordings)
        found += [here / name for name in files + recordings if not _is_stray(name)]
    return sorted(found, key=lambda path: natural_order(path.as_posix()))


def describe_contents(folder: Path, files: list[Path]) -> str:
    """Return a sentence with some of the names in a folder."""
    if not files:
        return "The folder has no files."
    return f"It holds {some(path.relative_to(folder).as_posix() for path in files)}."


def natural_order(text: str) -> list[str | int]:
    """Return a sort key that puts s2 before s10."""
    parts = re.split(r"([0-9]+)", text.casefold())
    return [int(part) if position % 2 else part for position, part in enumerate(parts)]


def _warn_of_folder(error: OSError) -> None:
    # No ReadingWarning: that promises a note, and the command line shows only the notes.
    warnings.warn(f"Skipped the folder {error.filename}: {error.strerror}.", stacklevel=2)


def _is_stray(name: str) -> bool:
    # GAMEEMO keeps its files in a folder named ".csv format", which is not meant to be hidden.
    if re.fullmatch(r"\.[a-z]+ format", name):
        return False
    return name.startswith((".", "~$")) or name.lower() in _STRAY_NAMES

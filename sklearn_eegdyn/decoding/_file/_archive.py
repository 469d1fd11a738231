"""The zip archive: written whole, and read within limits."""

import io
import json
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo, is_zipfile

from ..._utils import replacing

#: The newest version of the format; every older one is read too.
FORMAT = 1

_SUFFIX = ".eegdyn"
_FACTS = "eegdyn.json"
_MOST_MEMBERS = 100_000
_MOST_JSON_BYTES = 2**25
# Arrays are not compressed, so a true file unpacks to its own size and its two JSON texts.
_MOST_EXPANSION = 4


def damaged(path: object, cause: object) -> ValueError:
    """Return the error for a file that cannot be what `write_archive` wrote."""
    cause = " ".join(str(cause).split())[:200].rstrip(".")
    return ValueError(
        f"{path} is damaged, or is no model file of eegdyn ({cause}). "
        "Copy it again, or train the model again."
    )


def is_model_file(path: str | os.PathLike[str]) -> bool:
    """Return whether a file is meant to be a model, by its suffix or its contents."""
    path = Path(path)
    if path.suffix.lower() == _SUFFIX:
        return not path.is_dir()
    if not (path.is_file() and is_zipfile(path)):
        return False
    try:
        with ZipFile(path) as archive:
            return _FACTS in archive.namelist()
    except (BadZipFile, NotImplementedError, ValueError):
        return False


def write_archive(
    path: str | os.PathLike[str], facts: dict[str, Any], members: dict[str, bytes]
) -> None:
    """Write the facts as JSON, and the other members as they are."""
    text = json.dumps({"format": FORMAT, **facts}, indent=1, allow_nan=False)
    members = {_FACTS: text.encode(), **members}
    if any(name.endswith(".json") and len(members[name]) > _MOST_JSON_BYTES for name in members):
        raise ValueError("The model has too many parts for a model file. Train a smaller one.")
    with replacing(path) as scratch, scratch.open("wb") as file:
        with ZipFile(file, "w") as archive:
            for name, content in members.items():
                compression = ZIP_DEFLATED if name.endswith(".json") else ZIP_STORED
                # A bare ZipInfo has a fixed date, so that the same model gives the same bytes.
                archive.writestr(ZipInfo(name), content, compression)
        file.flush()
        os.fsync(file.fileno())


def read_facts(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Return the plain facts of a model file, and build nothing."""
    with _opened(path) as archive:
        return _facts(archive, path)


def read_archive(path: str | os.PathLike[str]) -> tuple[dict[str, Any], dict[str, bytes]]:
    """Return the facts and the other members."""
    with _opened(path) as archive:
        facts = _facts(archive, path)
        names = [name for name in archive.namelist() if name != _FACTS]
        return facts, {name: _read(archive, name, path) for name in names}


def zipped(members: dict[str, bytes]) -> bytes:
    """Return an archive in memory."""
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@contextmanager
def _opened(path: str | os.PathLike[str]) -> Iterator[ZipFile]:
    if not Path(path).exists():
        raise FileNotFoundError(f"There is no model file {path}. Make one with 'eegdyn train'.")
    if not Path(path).is_file():
        raise ValueError(f"{path} is not a file. Name the model file that 'eegdyn train' wrote.")
    with Path(path).open("rb") as file:
        try:
            archive = ZipFile(file)
        except (BadZipFile, NotImplementedError, OSError, ValueError) as error:
            raise damaged(path, "it is not a whole zip archive") from error
        entries = archive.infolist()
        room = _MOST_EXPANSION * Path(path).stat().st_size + 2 * _MOST_JSON_BYTES
        if len(entries) > _MOST_MEMBERS or sum(entry.file_size for entry in entries) > room:
            raise damaged(path, "it would unpack to far more than its size")
        yield archive


def _read(archive: ZipFile, name: str, path: object) -> bytes:
    entry = archive.getinfo(name)
    if name.endswith(".json") and entry.file_size > _MOST_JSON_BYTES:
        raise damaged(path, f"{name} is too large")
    if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise damaged(path, f"{name} has an unknown compression")
    try:
        with archive.open(entry) as member:
            # Without a size, a member that lies about its own would be inflated whole.
            return member.read(entry.file_size + 1)
    except (BadZipFile, EOFError, OSError, RuntimeError, ValueError, zlib.error) as error:
        raise damaged(path, error) from error


def _facts(archive: ZipFile, path: object) -> dict[str, Any]:
    if _FACTS not in archive.namelist():
        raise damaged(path, f"it has no {_FACTS}")
    text = _read(archive, _FACTS, path)
    try:
        facts = json.loads(text)
    except (RecursionError, ValueError) as error:
        raise damaged(path, f"{_FACTS} is not JSON") from error
    version = facts.pop("format", None) if isinstance(facts, dict) else None
    if type(version) is not int or version < 1:
        raise damaged(path, "it states no format version")
    if version > FORMAT:
        raise ValueError(
            f"{path} has the newer format version {version}, and this release reads up to version "
            f"{FORMAT}. Upgrade: pip install --upgrade sklearn-eegdyn"
        )
    return facts

"""The files that a BrainVision header names, which renaming leaves pointing at nothing."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath

from ..._files import Doubt, check_size

_SAMPLE_BYTES = {"INT_16": 2, "INT_32": 4, "IEEE_FLOAT_32": 4}
_SUFFIXES = {"DataFile": (".eeg", ".dat"), "MarkerFile": (".vmrk",)}
_NO_MARKERS = "Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]\n"


@contextmanager
def mended_header(path: Path, notes: list[str], companions: list[Path]) -> Iterator[Path]:
    """Yield the header, or a passing copy that names the files beside it where its own are gone."""
    text = _read(path)
    found: dict[str, Path | None] = {}
    mended = False
    for key, suffixes in _SUFFIXES.items():
        if not (match := re.search(rf"(?mi)^{key}=(.*\S)", text)):
            continue
        named = path.parent / match[1]
        spellings = [*suffixes, *map(str.upper, suffixes)]
        beside = next((file for s in spellings if (file := path.with_suffix(s)).exists()), None)
        old = PureWindowsPath(match[1]).name
        found[key] = named if named.exists() else beside
        if named.exists():
            if beside and not beside.samefile(named):
                notes.append(Doubt(f"The header names {old}, which was read, not {beside.name}."))
            continue
        mended = True
        if beside:
            notes.append(f"The header names {old}, which is missing; {beside.name} was read.")
        elif key == "DataFile":
            raise ValueError(f"its data file, {old}, is missing. Put it beside the header.")
        else:
            notes.append(Doubt(f"The marker file {old} is missing, so there are no events."))
    companions += filter(None, found.values())
    if not mended:
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        empty = Path(folder, "none.vmrk")
        empty.write_text(_NO_MARKERS, encoding="utf-8")
        for key, there in found.items():
            line = f"{key}={(there or empty).absolute()}".replace("\\", r"\\")
            text = re.sub(rf"(?mi)^{key}=.*", line, text)
        copy = Path(folder, path.name)
        copy.write_text(re.sub(r"(?mi)^Codepage=.*", "Codepage=UTF-8", text), encoding="utf-8")
        yield copy


def check_data_size(path: Path, size: int, n_channels: int) -> None:
    """Raise if the data file is shorter than the header says, or ends within a sample."""
    header = dict(re.findall(r"(?m)^(\w+)=(\w+)", _read(path)))
    if header.get("DataFormat") == "BINARY":
        frame = n_channels * _SAMPLE_BYTES.get(header.get("BinaryFormat", ""), 1)
        check_size(frame * max(int(header.get("DataPoints", 1)), -(-size // frame)), size)


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8")
    except UnicodeDecodeError:
        return path.read_text(encoding="latin-1")

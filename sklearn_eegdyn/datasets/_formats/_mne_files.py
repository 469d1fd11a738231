"""The formats that MNE reads, with checks for the damage that it passes over."""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..._utils import some
from .._files import caution, check_size, parsing
from ._bipolar import with_bipolar
from ._electrodes import choose_channels, find_eeg, tidy_name
from ._raw import take_annotations
from ._signal import (
    Hints,
    Recording,
    dropped_notes,
    settle_rate,
    settle_unit,
    volts_per,
)

_EDF_SAMPLE_BYTES = {".edf": 2, ".bdf": 3}
# MNE takes every other spelling of a unit for volts.
_UNITS_THAT_MNE_SCALES = {"uV", "µV", "\x83\xcaV", "mV", "V"}
_BRAINVISION_SAMPLE_BYTES = {"INT_16": 2, "INT_32": 4, "IEEE_FLOAT_32": 4}


def read_with_mne(path: Path, hints: Hints) -> Recording:
    """Read the EEG channels of an EDF, BDF, BrainVision, EEGLAB, FIF or similar file."""
    suffix = path.suffix.lower()
    if suffix in (".vmrk", ".fdt") or (suffix == ".eeg" and path.with_suffix(".vhdr").exists()):
        header = ".set" if suffix == ".fdt" else ".vhdr"
        raise ValueError(f"this is part of a recording. Name its {header} file.")
    units = _check_edf(path) if suffix in _EDF_SAMPLE_BYTES else {}
    raw = _open(path)
    _check_data_file(path, raw)

    names = [tidy_name(name) for name in raw.ch_names]
    types = raw.get_channel_types()
    eeg = find_eeg([name if kind == "eeg" else "" for name, kind in zip(names, types, strict=True)])
    chosen = choose_channels(names, eeg, hints.channels)
    notes = dropped_notes(names, list(chosen), hints.channels is not None)
    kept = [raw.ch_names[at] for at in chosen]
    if units and set(raw.ch_names) <= set(units) and len(kept) < len(names):
        # MNE brings all channels to the rate of the fastest, which may be one that is dropped.
        raw = _open(path, exclude=[name for name in raw.ch_names if name not in kept])
    if units and _is_discontinuous(path):
        notes.append(caution(f"{path.name} may have pauses (EDF+D); it was read as one piece."))
    if bad := [name for name in kept if name in raw.info["bads"]]:
        notes.append(f"Channels marked as bad were kept: {some(bad)}.")
    with parsing("a whole recording"):
        data = raw.get_data([raw.ch_names.index(name) for name in kept], verbose="error")

    recording = Recording(
        data=data,
        ch_names=list(chosen.values()),
        sfreq=settle_rate(raw.info["sfreq"], hints.sfreq),
        bads=[name for at, name in zip(kept, chosen.values(), strict=True) if at in bad],
        notes=notes,
        companions=[*map(Path, filter(None, raw.filenames)), *_marker_file(path)],
    )
    take_annotations(recording, raw)
    _scale_unusual_units(recording, [units.get(name, "V") for name in kept], hints.unit)
    return recording


def from_raw(raw: Any, channels: Sequence[str] | None = None) -> Recording:
    """Return a copy of the EEG channels of an ``mne.io.Raw``, or of those named."""
    names = [tidy_name(name) for name in raw.ch_names]
    types = raw.get_channel_types()
    eeg = find_eeg([name if kind == "eeg" else "" for name, kind in zip(names, types, strict=True)])
    chosen = choose_channels(names, eeg, channels)
    recording = Recording(
        data=raw.get_data(list(chosen), verbose="error"),
        ch_names=list(chosen.values()),
        sfreq=float(raw.info["sfreq"]),
        bads=[name for at, name in chosen.items() if raw.ch_names[at] in raw.info["bads"]],
    )
    take_annotations(recording, raw)
    return with_bipolar(recording, channels)


def _is_discontinuous(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(197).endswith(b"DF+D")


def _marker_file(path: Path) -> list[Path]:
    return [path.with_suffix(".vmrk")] if path.suffix.lower() == ".vhdr" else []


def _open(path: Path, **options: Any) -> Any:
    import mne

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        with parsing("in a format that can be read"):
            raw = mne.io.read_raw(path, verbose="warning", **options)
    if any("Invalid tag" in str(warning.message) for warning in caught):
        raise ValueError("the file is truncated. Copy or export it again.")
    return raw


def _check_edf(path: Path) -> dict[str, str]:
    """Check an EDF or BDF file's size against its header; return each channel's unit."""
    size = path.stat().st_size
    with path.open("rb") as file, parsing("an EDF or BDF file"):
        head = file.read(256).decode("latin-1").replace("\0", " ")
        n_records, n_channels = int(head[236:244]), int(head[252:256])
        block = file.read(256 * n_channels).decode("latin-1").replace("\0", " ")

        def field(offset: int, width: int) -> list[str]:
            starts = range(offset * n_channels, (offset + width) * n_channels, width)
            return [block[start : start + width].strip() for start in starts]

        record_bytes = sum(map(int, field(216, 8))) * _EDF_SAMPLE_BYTES[path.suffix.lower()]
    # A recorder that was never stopped leaves -1 for the number of records.
    check_size(256 * (n_channels + 1) + max(n_records, 1) * record_bytes, size)
    return dict(zip(field(0, 16), field(96, 8), strict=True))


def _check_data_file(path: Path, raw: Any) -> None:
    """Check the size of the data file that lies beside a BrainVision or EEGLAB header."""
    data_file = Path(raw.filenames[0] or path)
    size, n_channels = data_file.stat().st_size, len(raw.ch_names)
    if data_file.suffix.lower() == ".fdt":
        check_size(4 * n_channels * int(raw.n_times), size)
    if path.suffix.lower() == ".vhdr":
        header = dict(re.findall(r"(?m)^(\w+)=(\w+)", path.read_text(encoding="latin-1")))
        if header.get("DataFormat") == "BINARY":
            frame = n_channels * _BRAINVISION_SAMPLE_BYTES.get(header.get("BinaryFormat", ""), 1)
            check_size(frame * max(int(header.get("DataPoints", 1)), -(-size // frame)), size)


def _scale_unusual_units(recording: Recording, units: list[str], given: str | None) -> None:
    if not any(unit in _UNITS_THAT_MNE_SCALES or volts_per(unit) for unit in units):
        settle_unit(recording, given)
        return
    for channel, unit in zip(recording.data, units, strict=True):
        if unit not in _UNITS_THAT_MNE_SCALES:
            channel *= volts_per(unit) or 1.0

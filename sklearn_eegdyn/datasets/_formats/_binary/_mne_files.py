"""The formats that MNE reads, with checks for the damage that it passes over."""

import warnings
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import numpy as np

from ...._utils import some
from ..._files import check_size, parsing
from .._channels import tidy_name, with_bipolar
from .._hints import Hints
from .._markers import marker_events
from .._raw import annotations_of, take_annotations
from .._recording import Recording, set_epochs
from .._timing import describe_pauses, settle_rate
from .._units import volts_per
from ._brainvision import check_data_size, mended_header
from ._epochs import epoch_labels, open_epochs
from ._named import settle_channels, sort_channels

# Other programs use the remaining suffixes that MNE knows, such as .dat, for other things.
_TELLING_SUFFIXES = (".vhdr", ".set", ".fif", ".fif.gz", ".gdf", ".mff")
_HOLDS_EPOCHS = ("The number of trials is", "No raw data in")


def read_with_mne(path: Path, hints: Hints) -> Recording:
    """Read the EEG channels of a BrainVision, EEGLAB, FIF or similar file, epoched or not."""
    suffix, notes, companions = path.suffix.lower(), list[str](), list[Path]()
    if suffix in (".vmrk", ".fdt") or (suffix == ".eeg" and path.with_suffix(".vhdr").exists()):
        header = ".set" if suffix == ".fdt" else ".vhdr"
        raise ValueError(f"this is part of a recording. Name its {header} file.")
    with mended_header(path, notes, companions) if suffix == ".vhdr" else nullcontext(path) as own:
        source = _open(own)
    epoched = not hasattr(source, "filenames")
    if epoched:
        companions += filter(Path.exists, [path.with_suffix(".fdt")])
    else:
        _check_data_file(path, source)
        companions += map(Path, filter(None, source.filenames))

    names = [tidy_name(name) for name in source.ch_names]
    kinds = source.get_channel_types()
    chosen, triggers, dropped = sort_channels(names, kinds, hints.channels)
    with parsing("a whole recording"):
        data = _samples(source, list(chosen))
        codes = list(_samples(source, triggers)) if triggers and not epoched else []
    recording = Recording(
        data=data,
        ch_names=list(chosen.values()),
        sfreq=settle_rate(source.info["sfreq"], hints.sfreq),
        bads=_bads(source, chosen),
        notes=notes + dropped,
        companions=list(dict.fromkeys(companions)),
    )
    units = _units_applied(source, suffix)
    stated = [units[at] for at in chosen]
    if hints.unit is not None:
        data /= np.array([unit or 1.0 for unit in stated])[:, np.newaxis]
    else:
        stated = [unit and 1.0 for unit in stated]
    markers = settle_channels(recording, stated, hints)
    if recording.bads:
        recording.notes.append(f"Channels marked as bad were kept: {some(recording.bads)}.")

    if epoched:
        set_epochs(recording, [len(source.times)] * len(source), **epoch_labels(source, path))
        return recording
    columns = [
        (names[at], row / (units[at] or 1.0) if kinds[at] == "eeg" else row)
        for at, row in zip(triggers, codes, strict=True)
    ]
    _take_events(recording, source, columns + markers)
    if recording.pauses:
        recording.notes.append(describe_pauses(recording.pauses, recording.pieces()[0][1]))
    return recording


def from_raw(raw: Any, channels: Sequence[str] | None = None) -> Recording:
    """Return a copy of the EEG channels of an ``mne.io.Raw``, or of those named."""
    names = [tidy_name(name) for name in raw.ch_names]
    chosen, triggers, _ = sort_channels(names, raw.get_channel_types(), channels)
    recording = Recording(
        data=_samples(raw, list(chosen)),
        ch_names=list(chosen.values()),
        sfreq=float(raw.info["sfreq"]),
        bads=_bads(raw, chosen),
    )
    _take_events(recording, raw, [(names[at], _samples(raw, [at])[0]) for at in triggers])
    return with_bipolar(recording, channels)


def _open(path: Path) -> Any:
    import mne

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            with parsing("in a format that can be read"):
                source = mne.io.read_raw(path, verbose="warning")
        except ValueError as error:
            if any(words in str(error.__cause__) for words in _HOLDS_EPOCHS):
                source = None
            elif path.name.lower().endswith(_TELLING_SUFFIXES) or "damaged" not in str(error):
                raise
            else:
                raise ValueError(_unsupported(path, error)) from error
    if any("Invalid tag" in str(warning.message) for warning in caught):
        raise ValueError("the file is truncated. Copy or export it again.")
    return open_epochs(path) if source is None else source


def _unsupported(path: Path, error: ValueError) -> str:
    suffix = path.suffix.lower()
    cure = "Export the recording as EDF, BrainVision or CSV."
    if suffix in (".xlsx", ".xls", ".ods"):
        cure = "Save the sheet as CSV."
    elif suffix in (".zip", ".gz", ".7z", ".rar", ".tar", ".bz2", ".xz"):
        cure = "Unpack it first."
    elif suffix == ".dat":
        cure += " For DEAP, name its folder with --dataset deap."
    if "Unsupported file type" in str(error.__cause__):
        return f"the format {suffix or 'without a suffix'} is not supported. {cure}"
    cause = str(error.__cause__).strip().partition("\n")[0][:100]
    return f"this kind of {suffix} file is not supported (MNE says: {cause}). {cure}"


def _samples(source: Any, picks: list[int]) -> np.ndarray:
    data = source.get_data(picks, verbose="error")
    return data if data.ndim == 2 else np.concatenate(data, axis=-1)


def _bads(source: Any, chosen: dict[int, str]) -> list[str]:
    return [name for at, name in chosen.items() if source.ch_names[at] in source.info["bads"]]


def _units_applied(source: Any, suffix: str) -> list[float | None]:
    """Return the unit of the file's own numbers in each channel, by which MNE multiplied them."""
    if suffix == ".set":
        return [1e-6] * len(source.ch_names)
    if suffix == ".vhdr":
        known = source.get_channel_types()
        ranges = [channel["range"] for channel in source.info["chs"]]
        return [None if kind == "misc" else r for r, kind in zip(ranges, known, strict=True)]
    if suffix == ".gdf":
        stated = getattr(source, "_orig_units", None) or {}
        return [volts_per(stated.get(name, "")) or 1.0 for name in source.ch_names]
    return [1.0] * len(source.ch_names)


def _take_events(recording: Recording, raw: Any, triggers: list[tuple[str, np.ndarray]]) -> None:
    times = np.arange(recording.data.shape[-1] if triggers else 0) / recording.sfreq
    marks = annotations_of(raw) + marker_events(triggers, times, recording.sfreq)
    take_annotations(recording, sorted(marks))


def _check_data_file(path: Path, raw: Any) -> None:
    """Check the size of the data file that lies beside a BrainVision or EEGLAB header."""
    data_file = Path(raw.filenames[0] or path)
    size, n_channels = data_file.stat().st_size, len(raw.ch_names)
    if data_file.suffix.lower() == ".fdt":
        check_size(4 * n_channels * int(raw.n_times), size)
    if path.suffix.lower() == ".vhdr":
        check_data_size(path, size, n_channels)

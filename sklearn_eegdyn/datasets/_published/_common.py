"""What the readers of published data sets share."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ..._utils import count, some
from .._files import describe_contents, list_files
from .._formats import Recording, check_values, is_numeric, pick_channels
from .._study import Collector, Trial

MICROVOLT = 1e-6


def find_files(
    path: Path, name: str, *, expected: str, where_to_get: str
) -> tuple[dict[Path, re.Match[str]], list[str]]:
    """Return the files at any depth whose name fits the expression, and a note on the rest."""
    folder = path.parent if path.is_file() else path
    files = [path] if path.is_file() else list_files(path) if path.exists() else []
    matches = {f: match for f in files if (match := re.fullmatch(name, f.name, re.IGNORECASE))}
    if not matches:
        contents = describe_contents(folder, files) if path.exists() else "There is no such folder."
        raise FileNotFoundError(f"{path}: found no {expected}. {contents} {where_to_get}")
    skipped = [file.relative_to(folder).as_posix() for file in files if file not in matches]
    notes = [f"Skipped {count(len(skipped), 'other file')}: {some(skipped)}."] if skipped else []
    return matches, notes


def choose_subjects(available: Iterable[int], wanted: Iterable[int] | int | None) -> list[int]:
    """Return the wanted subjects in order, all by default, or raise if one is not there."""
    there = sorted(set(available))
    if wanted is None:
        return there
    wanted = list(wanted) if isinstance(wanted, Iterable) else [wanted]
    if not wanted or any(subject not in there for subject in wanted):
        missing = [repr(subject) for subject in wanted if subject not in there]
        raise ValueError(
            f"There is no subject {some(missing) or 'chosen'}, only {some(there, 40)}."
        )
    return [subject for subject in there if subject in wanted]


def check_unique(files: Iterable[tuple[Any, Path]]) -> None:
    """Raise if two files stand for the same recording."""
    seen: dict[Any, Path] = {}
    for key, file in files:
        if seen.setdefault(key, file) != file:
            raise ValueError(
                f"{seen[key]} and {file} are the same recording. Name a folder with one copy."
            )


def add_trial(
    collector: Collector,
    data: Any,
    trial: Trial,
    *,
    file: Path,
    montage: Sequence[str],
    channels: Sequence[str] | None,
    sfreq: float,
) -> None:
    """Check and keep a matrix in microvolts, either way round."""
    if not is_numeric(data) or data.ndim != 2 or len(montage) not in data.shape:
        raise ValueError(
            f"trial {trial.name} should be a matrix with {len(montage)} channels, "
            f"but is {getattr(data, 'shape', type(data).__name__)}."
        )
    data = data if len(data) == len(montage) else data.T
    whole = Recording(data=data, ch_names=list(montage), sfreq=sfreq, volts=MICROVOLT)
    recording = pick_channels(whole, channels)
    try:
        check_values(recording.data, recording.ch_names)
    except ValueError as error:
        raise ValueError(f"in trial {trial.name}, {error}") from None
    collector.add(recording, f"{file.name}#{trial.name.rpartition('#')[2]}", [trial])

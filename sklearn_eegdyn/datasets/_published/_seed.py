"""SEED (Zheng and Lu, 2015) and SEED-IV (Zheng et al., 2019)."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from ..._utils import some
from .._dataset import EEGDataset
from .._files import StrPath, reading
from .._formats import Channels, is_numeric, read_channel_list, read_mat
from .._study import Collector, Trial, with_shared_options
from ._common import add_trial, check_unique, choose_subjects, find_files

_MONTAGE = (  # noqa: SIM905
    "FP1 FPZ FP2 AF3 AF4 F7 F5 F3 F1 FZ F2 F4 F6 F8 FT7 FC5 FC3 FC1 FCZ FC2 FC4 FC6 FT8 "
    "T7 C5 C3 C1 CZ C2 C4 C6 T8 TP7 CP5 CP3 CP1 CPZ CP2 CP4 CP6 TP8 "
    "P7 P5 P3 P1 PZ P2 P4 P6 P8 PO7 PO5 PO3 POZ PO4 PO6 PO8 CB1 O1 OZ O2 CB2"
).split()
_SFREQ = 200.0
_SEED_EMOTIONS = {-1: "negative", 0: "neutral", 1: "positive"}
_SEED_IV_EMOTIONS = ("neutral", "sad", "fear", "happy")
_SEED_IV_SESSIONS = {
    "1": (1, 2, 3, 0, 2, 0, 0, 1, 0, 1, 2, 1, 1, 1, 2, 3, 2, 2, 3, 3, 0, 3, 0, 3),
    "2": (2, 1, 3, 0, 0, 2, 0, 2, 3, 3, 2, 3, 2, 0, 1, 1, 2, 1, 0, 3, 0, 1, 3, 1),
    "3": (1, 2, 2, 1, 3, 3, 3, 1, 1, 2, 1, 0, 2, 3, 3, 0, 2, 3, 0, 0, 2, 0, 1, 0),
}


@with_shared_options
def load_seed(
    path: StrPath,
    *,
    subjects: Iterable[int] | None = None,
    channels: Channels = None,
    **options: Any,
) -> EEGDataset:
    """Read your copy of SEED's preprocessed EEG (Zheng and Lu, 2015).

    Parameters
    ----------
    path : path
        The folder with ``label.mat`` and files such as ``1_20131027.mat``, or one above it.
    subjects : iterable of int, optional
        The subjects to read, from 1; by default all that are there.
    channels, {options} : optional
        As in :func:`read_folder`. The trials differ in length, so give a ``window``.

    Returns
    -------
    EEGDataset
        62 channels at 200 Hz, in volts, labelled ``negative``, ``neutral`` or ``positive``.
        A subject's three recordings are one group, and ``sessions`` counts them by date.
        ``stimuli`` is the film, from 1.

    Examples
    --------
    >>> data = load_seed("SEED", window=10, dtype="float32")  # doctest: +SKIP
    """
    collector = Collector(**options)
    names, read = read_channel_list(channels)
    files, notes = _find_recordings(Path(path), "SEED", subjects)
    for file, subject in files.items():
        label_file = file.with_name("label.mat")
        if not label_file.exists():
            raise FileNotFoundError(f"{label_file}: not found. SEED keeps its labels in this file.")
        with reading(label_file):
            codes = read_mat(label_file).get("label")
            if not is_numeric(codes) or not set(np.ravel(codes)) <= set(_SEED_EMOTIONS):
                raise ValueError("it should hold a variable label with the values -1, 0 and 1.")
        labels = [_SEED_EMOTIONS[code] for code in np.ravel(codes)]
        dates = sorted(_date(other) for other, owner in files.items() if owner == subject)
        session = dates.index(_date(file)) + 1
        _read_recording(collector, file, subject, session, labels, names, first_film=1)
        read += [label_file, file]
    return collector.finish(notes, read)


@with_shared_options
def load_seed_iv(
    path: StrPath,
    *,
    subjects: Iterable[int] | None = None,
    channels: Channels = None,
    **options: Any,
) -> EEGDataset:
    """Read your copy of SEED-IV's raw EEG (Zheng et al., 2019).

    Parameters
    ----------
    path : path
        The folder ``eeg_raw_data`` with the sessions ``1``, ``2`` and ``3``, or one above it.
    subjects : iterable of int, optional
        The subjects to read, from 1; by default all that are there.
    channels, {options} : optional
        As in :func:`read_folder`. The trials differ in length, so give a ``window``.

    Returns
    -------
    EEGDataset
        62 channels at 200 Hz, in volts, labelled ``neutral``, ``sad``, ``fear`` or ``happy``.
        A subject's three sessions are one group, and in ``sessions``. ``stimuli`` is the film,
        from 1 to 72.

    Examples
    --------
    >>> data = load_seed_iv("SEED_IV", band=(1, 45), window=10)  # doctest: +SKIP
    """
    collector = Collector(**options)
    names, listed = read_channel_list(channels)
    files, notes = _find_recordings(Path(path), "SEED-IV", subjects)
    for file, subject in files.items():
        session = file.absolute().parent.name
        if session not in _SEED_IV_SESSIONS:
            raise ValueError(
                f"{file}: SEED-IV's labels depend on the session, so the file must be in a "
                "folder named 1, 2 or 3."
            )
        labels = [_SEED_IV_EMOTIONS[code] for code in _SEED_IV_SESSIONS[session]]
        first_film = 1 + len(labels) * (int(session) - 1)
        _read_recording(collector, file, subject, int(session), labels, names, first_film)
    return collector.finish(notes, [*listed, *files])


def _find_recordings(
    path: Path, title: str, subjects: Iterable[int] | None
) -> tuple[dict[Path, int], list[str]]:
    matches, notes = find_files(
        path,
        r"(\d+)_(\d+)\.mat|label\.mat",
        expected=f"{title} files such as 1_20131027.mat",
        where_to_get=f"{title} needs a signed licence: ask for it at "
        "https://bcmi.sjtu.edu.cn/home/seed/.",
    )
    # The downloads also hold ready-made features and eye tracking, under the same file names.
    files = {
        file: int(match[1])
        for file, match in matches.items()
        if match[1] and not re.search(r"(?i)feature|eye_", str(file.relative_to(path).parent))
    }
    if not files:
        raise FileNotFoundError(f"{path}: found none of {title}'s EEG, only labels or features.")
    by_session = title == "SEED-IV"
    check_unique(((file.name, by_session and file.parent.name), file) for file in files)
    chosen = choose_subjects(files.values(), subjects)
    return {file: subject for file, subject in files.items() if subject in chosen}, notes


def _date(file: Path) -> int:
    return int(file.stem.partition("_")[2])


def _read_recording(
    collector: Collector,
    file: Path,
    subject: int,
    session: int,
    labels: list[str],
    channels: list[str] | None,
    first_film: int,
) -> None:
    with reading(file):
        content = read_mat(file)
        keys = sorted(
            (int(match[1]), key) for key in content if (match := re.search(r"_eeg(\d+)$", key))
        )
        if [number for number, _ in keys] != list(range(1, len(labels) + 1)):
            raise ValueError(
                f"it should hold {len(labels)} trials named like ab_eeg1 to ab_eeg{len(labels)}, "
                f"but has {len(keys)} among {some(content) or 'no variables'}."
            )
        for number, key in keys:
            film = first_film + number - 1
            trial = Trial(
                name=f"{file.stem}#{film}",
                subject=subject,
                session=session,
                label=labels[number - 1],
                stimulus=film,
            )
            add_trial(
                collector,
                content.pop(key),
                trial,
                file=file,
                montage=_MONTAGE,
                channels=channels,
                sfreq=_SFREQ,
            )

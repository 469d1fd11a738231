"""DEAP (Koelstra et al., 2012)."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from .._dataset import EEGDataset
from .._files import StrPath, caution, reading
from .._formats import Channels, is_numeric, read_channel_list, read_mat, read_pickled_arrays
from .._study import NINE_POINTS, Collector, LabelScheme, Threshold, Trial, with_shared_options
from ._common import add_trial, check_unique, choose_subjects, find_files

_MONTAGE = (  # noqa: SIM905
    "Fp1 AF3 F3 F7 FC5 FC1 C3 T7 CP5 CP1 P3 P7 PO3 O1 Oz Pz "
    "Fp2 AF4 Fz F4 F8 FC6 FC2 Cz C4 T8 CP6 CP2 P4 P8 PO4 O2"
).split()
_SCALES = ("valence", "arousal", "dominance", "liking")
_SFREQ = 128.0
_BASELINE_SAMPLES = 384
_N_VIDEOS = 40
_EMOTION_OF_VIDEO = {
    3: "joy",
    11: "happy",
    14: "happy",
    24: "sad",
    26: "mellow",
    31: "terrible",
    33: "hate",
}


@with_shared_options
def load_deap(
    path: StrPath,
    *,
    target: str = "quadrant",
    levels: int = 2,
    threshold: Threshold = 5.0,
    subjects: Iterable[int] | None = None,
    keep_baseline: bool = False,
    channels: Channels = None,
    **options: Any,
) -> EEGDataset:
    """Read your copy of DEAP's preprocessed files (Koelstra et al., 2012).

    The ``.dat`` files are pickles. Only arrays of numbers are taken from them; a file that names
    anything else is refused without running it.

    Parameters
    ----------
    path : path
        The folder with any of ``s01.dat`` to ``s32.dat`` (or ``.mat``), or one above it.
    target : str, default="quadrant"
        ``"quadrant"`` gives ``HAHV``, ``HALV``, ``LAHV`` and ``LALV``. ``"valence"``,
        ``"arousal"``, ``"dominance"`` or ``"liking"`` gives levels of that rating. ``"emotion"``
        keeps the seven videos tagged joy, happy, sad, mellow, terrible or hate.
    levels : {2, 3}, default=2
        ``low`` and ``high``; or ``low``, ``medium`` from 3.5 and ``high`` from 6.5.
    threshold : float or (float, float), default=5.0
        With two levels or quadrants, a rating of this or more is high. Three levels take two cuts.
    subjects : iterable of int, optional
        The subjects to read, from 1; by default all that are there.
    keep_baseline : bool, default=False
        Keep the 3 s before each video.
    channels, {options} : optional
        As in :func:`read_folder`.

    Returns
    -------
    EEGDataset
        32 channels at 128 Hz, in volts. ``stimuli`` is the video, from 1, and ``ratings`` has
        all four scales.

    Examples
    --------
    >>> data = load_deap("DEAP", target="valence", window=10)  # doctest: +SKIP
    """
    scheme = LabelScheme(
        target=target,
        levels=levels,
        threshold=threshold,
        scales=_SCALES,
        scale=NINE_POINTS,
        other_targets=("emotion",),
    )
    collector = Collector(**options)
    names, listed = read_channel_list(channels)
    files, notes = _find_subjects(Path(path), subjects)
    skip = 0 if keep_baseline else _BASELINE_SAMPLES
    for subject, file in files.items():
        with reading(file):
            notes += _read_subject(collector, file, subject, scheme, names, skip, len(files))

    notes.append("Dropped any channels after the 32nd as not EEG.")
    if not keep_baseline:
        notes.append("Dropped the 3 s of baseline before each video.")
    if target == "emotion":
        notes.append(
            "Labels are the tags of 7 videos, and the other videos were left out. With one or two "
            "videos an emotion, a classifier may recognise the video rather than the emotion."
        )
    else:
        notes.append(scheme.describe())
    return collector.finish(notes, [*listed, *files.values()])


def _find_subjects(path: Path, subjects: Iterable[int] | None) -> tuple[dict[int, Path], list[str]]:
    matches, notes = find_files(
        path,
        r"s(\d\d?)\.(dat|mat)",
        expected="DEAP files, s01.dat to s32.dat",
        where_to_get="DEAP needs a signed licence: ask for it at "
        "https://www.eecs.qmul.ac.uk/mmv/datasets/deap/ and unpack data_preprocessed_python.zip. "
        "If that site is down, ask the authors of its paper, doi:10.1109/T-AFFC.2011.15.",
    )
    check_unique(((int(match[1]), match[2].lower()), file) for file, match in matches.items())
    # Of the two editions, the pickles come last and so win.
    editions = sorted(matches, key=lambda file: file.suffix.lower(), reverse=True)
    files = {int(matches[file][1]): file for file in editions}
    if len(files) < len(matches):
        notes.append("Where a subject has both a .dat and a .mat file, the .dat file was read.")
    return {subject: files[subject] for subject in choose_subjects(files, subjects)}, notes


def _read_subject(
    collector: Collector,
    file: Path,
    subject: int,
    scheme: LabelScheme,
    channels: list[str] | None,
    skip: int,
    n_files: int,
) -> list[str]:
    """Add one file's trials. Its arrays go on return, before the next file is opened."""
    data, table = _read_arrays(file)
    if data.shape[-1] <= skip + 1:
        raise ValueError(f"its trials have {data.shape[-1]} samples, no more than the baseline.")
    by_tag = scheme.target == "emotion"
    videos = [v for v in range(1, len(data) + 1) if not by_tag or v in _EMOTION_OF_VIDEO]
    if not videos:
        raise ValueError(f"none of its {len(data)} videos is tagged with an emotion.")
    videos = [video for video in videos if collector.wants(video)]
    collector.expected_trials = len(videos) * n_files
    ratings = scheme.name_ratings(table)
    for video in videos:
        trial = Trial(
            name=f"s{subject:02}#{video}",
            subject=subject,
            label=_EMOTION_OF_VIDEO[video] if by_tag else scheme.label(ratings[video - 1]),
            stimulus=video,
            ratings=ratings[video - 1],
            start=skip / _SFREQ,
        )
        eeg = data[video - 1, : len(_MONTAGE)]
        add_trial(
            collector, eeg, trial, file=file, montage=_MONTAGE, channels=channels, sfreq=_SFREQ
        )
    if len(data) == _N_VIDEOS:
        return []
    note = f"A file has {len(data)} trials, not 40; they were taken for the videos from 1 on."
    return [caution(note) if by_tag else note]


def _read_arrays(file: Path) -> tuple[np.ndarray, np.ndarray]:
    content = read_mat(file) if file.suffix.lower() == ".mat" else read_pickled_arrays(file)
    if not all(is_numeric(content.get(key)) for key in ("data", "labels")):
        raise ValueError(
            "a DEAP file holds the arrays data and labels, but this has "
            f"{', '.join(map(str, content)) or 'none'}."
        )
    data, table = content["data"], np.atleast_2d(content["labels"])
    if data.ndim == 2:  # MATLAB files lose the first axis of a single trial
        data = data[np.newaxis]
    if data.ndim != 3 or data.shape[1] < len(_MONTAGE) or table.shape != (len(data), len(_SCALES)):
        raise ValueError(
            "DEAP has data of shape (trials, 40 channels, samples) and labels of shape "
            f"(trials, 4), but these are {data.shape} and {table.shape}."
        )
    return data, table

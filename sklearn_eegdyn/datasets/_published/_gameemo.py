"""GAMEEMO (Alakus, Gonen and Turkoglu, 2020)."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .._dataset import EEGDataset
from .._files import StrPath, reading
from .._formats import Channels, Hints, read_channel_list, read_file
from .._study import Collector, Trial, with_shared_options
from ._common import check_unique, choose_subjects, find_files

_LABELS_OF_GAMES = {
    "emotion": ("boring", "calm", "horror", "funny"),
    "quadrant": ("LALV", "LAHV", "HALV", "HAHV"),
    "valence": ("low", "high", "low", "high"),
    "arousal": ("low", "low", "high", "high"),
}


@with_shared_options
def load_gameemo(
    path: StrPath,
    *,
    target: str = "emotion",
    subjects: Iterable[int] | None = None,
    channels: Channels = None,
    **options: Any,
) -> EEGDataset:
    """Read the raw CSV files of GAMEEMO (Alakus, Gonen and Turkoglu, 2020).

    Parameters
    ----------
    path : path
        A folder with files such as ``S01G1AllRawChannels.csv`` at any depth.
    target : {"emotion", "quadrant", "valence", "arousal"}, default="emotion"
        ``boring``, ``calm``, ``horror`` or ``funny``, as the game was meant to be, or where that
        emotion lies in arousal and valence. The players' own ratings are not read.
    subjects : iterable of int, optional
        The subjects to read, from 1; by default all that are there.
    channels, {options} : optional
        As in :func:`read_folder`.

    Returns
    -------
    EEGDataset
        14 channels at 128 Hz, in volts. ``stimuli`` is the game, from 1.

    Examples
    --------
    >>> data = load_gameemo("GAMEEMO", window=5)  # doctest: +SKIP
    """
    if target not in _LABELS_OF_GAMES:
        raise ValueError(f"target must be one of {', '.join(_LABELS_OF_GAMES)}, not {target!r}.")
    collector = Collector(**options)
    names, read = read_channel_list(channels)
    matches, notes = find_files(
        Path(path),
        r"S(\d+)G([1-4])AllRawChannels\.csv",
        expected="GAMEEMO files such as S01G1AllRawChannels.csv",
        where_to_get="GAMEEMO is at https://data.mendeley.com/datasets/b3pn4kwpmn/3.",
    )
    games = {file: (int(match[1]), int(match[2])) for file, match in matches.items()}
    check_unique((key, file) for file, key in games.items())
    chosen = choose_subjects((subject for subject, _ in games.values()), subjects)
    for file, (subject, game) in games.items():
        if subject not in chosen or not collector.wants(game):
            continue
        recording = read_file(file, Hints(sfreq=128, channels=names, unit="uV"))
        trial = Trial(
            name=f"S{subject:02}G{game}",
            subject=subject,
            label=_LABELS_OF_GAMES[target][game - 1],
            stimulus=game,
        )
        with reading(file):
            collector.add(recording, file.name, [trial])
        notes += recording.notes
        read.append(file)
    notes.append("Each label belongs to the game, so a classifier may recognise the game itself.")
    return collector.finish(notes, read)

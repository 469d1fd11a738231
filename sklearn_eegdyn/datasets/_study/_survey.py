"""Judging a folder's recordings one at a time, whether or not they would make a data set."""

from dataclasses import fields
from pathlib import Path
from typing import Any

from ... import quality
from .._files import StrPath
from .._formats import Channels, Hints, pick_channels, read_channel_list
from ._cutting import Cutting
from ._folder import read_folder
from ._labels import Labelling
from ._options import take_options
from ._preparation import Preparation, assess_recording
from ._recordings import Study

_OWN_TABLE = b"file,channel,subject,label,status,"


def check_folder(
    path: StrPath, pattern: str | None = None, *, channels: Channels = None, **options: Any
) -> quality.QualityResult:
    """Find what is wrong with the recordings in a folder, or with one file.

    Each recording is judged whole and as it was recorded. None needs a label, and they may differ
    in rate, channels and length.

    Parameters
    ----------
    path : path
        The folder or file.
    pattern, channels, **options : optional
        As for :func:`read_folder`. With an option that filters or cleans, the files are read as a
        data set, and the result also says what cleaning took.

    Returns
    -------
    sklearn_eegdyn.quality.QualityResult

    Examples
    --------
    >>> import numpy as np, tempfile
    >>> signals = np.random.default_rng(0).normal(0, 20, size=(2, 3, 2560))
    >>> signals[1, 2] = 0
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     np.save(f"{folder}/anna.npy", signals[0])
    ...     np.save(f"{folder}/ben.npy", signals[1])
    ...     check_folder(folder, sfreq=128, channels="Fz,Cz,Pz")
    Dead channels in 1 of 2 recordings: Pz in ben.npy. --interpolate replaces them.
    """
    options = {"pattern": pattern, "labelled": False, **options}
    rest = dict(options)
    labelling, told = (
        {field.name: rest.pop(field.name) for field in fields(kind) if field.name in rest}
        for kind in (Labelling, Hints)
    )
    share = rest.pop("shared_channels", False)
    take_options(Cutting, rest)
    if take_options(Preparation, rest) != Preparation() or rest.get("stimuli") is not None:
        return quality.check(read_folder(path, channels=channels, **options))

    names, listed = read_channel_list(channels)
    study = Study(path, Labelling(**labelling), Hints(channels=names, **told))
    study.keep(lambda source: not _is_own_table(source.path))
    shared = study.shared_channels() if share else None
    judged = [
        (name, assess_recording(pick_channels(recording, shared)), trials)
        for _, name, recording, trials in study
    ]
    said = study.labelling.settle([trial for *_, trials in judged for trial in trials])
    checked = [
        quality.Checked(
            name,
            found,
            quality.joined(trial.subject for trial in trials),
            quality.joined(trial.label for trial in trials),
        )
        for name, found, trials in judged
    ]
    notes = list(dict.fromkeys([*study.notes, *said]))
    return quality.QualityResult(checked, notes=notes, files=[*listed, *study.files])


def _is_own_table(path: Path) -> bool:
    """An earlier check may have written its table among the recordings."""
    if path.suffix != ".csv" or not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(_OWN_TABLE)) == _OWN_TABLE

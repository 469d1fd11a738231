"""DREAMER (Katsigiannis and Ramzan, 2018)."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from .._dataset import EEGDataset
from .._files import StrPath, reading
from .._formats import Channels, is_numeric, read_channel_list, read_mat
from .._study import FIVE_POINTS, Collector, LabelScheme, Threshold, Trial, with_shared_options
from ._common import add_trial, check_unique, choose_subjects, find_files

_MONTAGE = "AF3 F7 F3 FC5 T7 P7 O1 O2 P8 T8 FC6 F4 F8 AF4".split()  # noqa: SIM905
_SCALES = ("valence", "arousal", "dominance")
_SFREQ = 128.0


@with_shared_options
def load_dreamer(
    path: StrPath,
    *,
    target: str = "quadrant",
    levels: int = 2,
    threshold: Threshold = 3.0,
    subjects: Iterable[int] | None = None,
    channels: Channels = None,
    **options: Any,
) -> EEGDataset:
    """Read your copy of DREAMER (Katsigiannis and Ramzan, 2018).

    Parameters
    ----------
    path : path
        ``DREAMER.mat``, or a folder that holds it.
    target : {"quadrant", "valence", "arousal", "dominance"}, default="quadrant"
        Quadrants of arousal and valence, or levels of one rating.
    levels : {2, 3}, default=2
        ``low`` and ``high``; or ``low`` (1, 2), ``medium`` (3) and ``high`` (4, 5).
    threshold : float or (float, float), default=3.0
        With two levels or quadrants, a rating of this or more is high. Three levels take two cuts.
    subjects : iterable of int, optional
        The subjects to read, from 1; by default all.
    channels, {options} : optional
        As in :func:`read_folder`. The trials differ in length, so give a ``window``.

    Returns
    -------
    EEGDataset
        14 channels at 128 Hz, in volts. ``stimuli`` is the film, from 1, and ``ratings`` has all
        three scales.

    Examples
    --------
    >>> data = load_dreamer("DREAMER.mat", band=(4, 45), window=10)  # doctest: +SKIP
    """
    scheme = LabelScheme(
        target=target,
        levels=levels,
        threshold=threshold,
        scales=_SCALES,
        scale=FIVE_POINTS,
    )
    collector = Collector(**options)
    names, listed = read_channel_list(channels)
    matches, notes = find_files(
        Path(path),
        r".*\.mat" if Path(path).is_file() else r"DREAMER\.mat",
        expected="DREAMER.mat",
        where_to_get="Ask for access to DREAMER at https://zenodo.org/records/546113.",
    )
    check_unique((None, file) for file in matches)
    (file,) = matches
    with reading(file):
        people = _as_records(_field(read_mat(file), "DREAMER.Data"))
        for subject in choose_subjects(range(1, len(people) + 1), subjects):
            films, table = _films_and_ratings(people[subject - 1], subject)
            for film, ratings in enumerate(scheme.name_ratings(table), 1):
                trial = Trial(
                    name=f"{subject}#{film}",
                    subject=subject,
                    label=scheme.label(ratings),
                    stimulus=film,
                    ratings=ratings,
                )
                eeg = films[film - 1]
                add_trial(
                    collector, eeg, trial, file=file, montage=_MONTAGE, channels=names, sfreq=_SFREQ
                )
    notes += ["Dropped the ECG and the baseline recordings.", scheme.describe()]
    return collector.finish(notes, [*listed, file])


def _field(struct: Any, dotted: str) -> Any:
    for name in dotted.split("."):
        if not isinstance(struct, dict) or name not in struct:
            raise ValueError(f"it has no {dotted}, so it is not laid out as DREAMER is.")
        struct = struct[name]
    return struct


def _as_records(data: Any) -> list[Any]:
    """Return one struct a subject; a cell of one and a struct array are both read as a dict."""
    if not isinstance(data, dict):
        return list(np.atleast_1d(data))
    if isinstance(data.get("EEG"), list):
        return [dict(zip(data, row, strict=True)) for row in zip(*data.values(), strict=True)]
    return [data]


def _films_and_ratings(person: Any, subject: int) -> tuple[list[Any], np.ndarray]:
    films = _field(person, "EEG.stimuli")
    films = [films] if is_numeric(films) and films.ndim == 2 else list(films)
    scores = [np.ravel(_field(person, f"Score{scale.title()}")) for scale in _SCALES]
    if any(len(column) != len(films) for column in scores):
        raise ValueError(
            f"subject {subject} has {len(films)} trials, "
            f"but {', '.join(str(len(column)) for column in scores)} ratings."
        )
    return films, np.column_stack(scores)

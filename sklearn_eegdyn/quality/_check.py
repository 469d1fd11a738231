"""From a data set, a recording or an array to what is wrong with it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xxhash
from numpy.typing import NDArray

from .._utils import check_channel_names, check_positive
from ._assessment import Assessment, assess
from ._loss import loss_cautions, wholly_lost
from ._marks import Marks
from ._result import Checked, QualityResult
from ._signals import as_signals

if TYPE_CHECKING:
    from ..datasets import EEGDataset

# A shorter trial cannot show what is usual for it, so a subject's are judged together.
_SHORTEST_RECORDING = 20


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Findings:
    """What a reader learned about the recordings that their rows no longer show, by file."""

    marks: dict[str, Marks] = field(default_factory=dict)
    # Empty where the rows are as recorded: they are judged when someone asks.
    assessments: dict[str, Assessment] = field(default_factory=dict)
    taken: pd.DataFrame | None = None
    signature: int | None = None

    def sealed(self, X: NDArray[Any]) -> Findings:
        """Tie the assessments to the rows that were made of those recordings."""
        return replace(self, signature=_signature(X)) if self.assessments else self

    def holds_for(self, X: NDArray[Any]) -> bool:
        """Return whether there are assessments, and ``X`` was not replaced or changed since."""
        return bool(self.assessments) and self.signature == _signature(X)

    def carried(self, X: NDArray[Any], part: NDArray[Any]) -> Findings:
        """Return the findings for ``part``, a selection or a cut of the rows ``X``."""
        return self.sealed(part) if self.holds_for(X) else replace(self, assessments={})


def _signature(X: NDArray[Any]) -> int:
    return xxhash.xxh3_64_intdigest(X[..., :: max(1, X.shape[-1] // 32)].tobytes())


def check(
    data: Any,
    sfreq: float | None = None,
    ch_names: Sequence[str] | None = None,
    *,
    before_preparation: bool = True,
) -> QualityResult:
    """Find bad channels, bad stretches, mains hum and recordings of outlying size.

    Parameters
    ----------
    data : EEGDataset, mne.io.Raw, mne.Epochs or array-like
        An array is one recording, of shape (n_channels, n_times) or (n_trials, n_channels,
        n_times). In a data set made from arrays, each trial of 20 s or more is a recording, or
        else each subject's session. For files see :func:`~sklearn_eegdyn.datasets.check_folder`.
    sfreq : float, optional
        The sampling rate of an array, in Hz.
    ch_names : sequence of str, optional
        The channels of an array. Blinks are looked for only in channels such as Fp1 and AF3.
    before_preparation : bool, default=True
        Whether a data set that its reader filtered or cleaned is judged as it was recorded.
        Otherwise its rows are judged as they are now.

    Returns
    -------
    QualityResult

    Examples
    --------
    >>> from sklearn_eegdyn.datasets import EEGDataset
    >>> X = np.random.default_rng(0).normal(size=(4, 3, 2560))
    >>> X[2, 1] *= 0.001
    >>> data = EEGDataset(X=X, y=[0, 1, 0, 1], groups=[1, 1, 2, 2], sfreq=128)
    >>> check(data).table.query("status != 'sound'")[["file", "channel", "status"]]
                       file channel status
    7  trial 2 of subject 2     ch2   dead
    """
    if isinstance(data, str | os.PathLike):
        raise ValueError("check takes signals. For a path, call datasets.check_folder.")
    if (hasattr(data, "groups") or hasattr(data, "info")) and (sfreq or ch_names is not None):
        raise ValueError("sfreq and ch_names are for arrays. Leave them out.")
    if hasattr(data, "groups"):
        return QualityResult(
            list(_recordings_of(data, before_preparation)),
            taken=_taken_from(data),
            notes=data.notes,
            files=data.files,
            row_seconds=data.X.shape[-1] / data.sfreq,
        )
    marks = Marks()
    if hasattr(data, "info"):
        eeg = data.copy().load_data().pick("eeg", verbose="error")
        noted = zip(*_annotations(eeg), strict=True) if hasattr(eeg, "first_time") else ()
        marks = Marks.of(noted, eeg.info["bads"])
        data, sfreq, ch_names = eeg.get_data(), eeg.info["sfreq"], eeg.ch_names
    signals = as_signals(data)
    names = check_channel_names(ch_names, signals.shape[-2])
    pieces = list(signals.reshape(-1, *signals.shape[-2:]))
    found = assess(pieces, check_positive("sfreq", sfreq), names, marks=marks)
    return QualityResult([Checked("recording", found)])


def _annotations(raw: Any) -> tuple[Any, Any, Any]:
    noted = raw.annotations
    return noted.onset - raw.first_time, noted.duration, noted.description


def cleaning_cautions(dataset: EEGDataset) -> list[str]:
    """Return the cautions on what cleaning took from the classes; none without cleaning."""
    taken = _taken_from(dataset)
    return [] if taken is None else loss_cautions(taken)


def _recordings_of(dataset: EEGDataset, before_preparation: bool) -> Iterator[Checked]:
    findings = dataset.quality or Findings()
    if before_preparation and dataset.origins is not None and findings.holds_for(dataset.X):
        yield from _as_recorded(dataset, dataset.origins, findings)
        return
    seconds = dataset.X.shape[-1] / dataset.sfreq
    for name, rows in _group_rows(dataset):
        starts, marks, origin = np.arange(len(rows)) * seconds, Marks(), None
        if dataset.origins is not None:
            starts, origin = (
                dataset.origins["start"].to_numpy()[rows],
                dataset.origins.iloc[rows[0]],
            )
            marks = findings.marks.get(origin["file"], marks)
        pieces = [dataset.X[row] for row in rows]
        found = assess(pieces, dataset.sfreq, dataset.ch_names, onsets=starts, marks=marks)
        if origin is not None:
            found.duration = float(origin["duration"])
        yield _checked(dataset, name, found, rows, starts)


def _as_recorded(
    dataset: EEGDataset, origins: pd.DataFrame, findings: Findings
) -> Iterator[Checked]:
    rows_of, starts = origins.groupby("file").indices, origins["start"].to_numpy()
    taken = _taken_from(dataset)
    for file, found in findings.assessments.items():
        if (rows := rows_of.get(file)) is not None:
            yield _checked(dataset, file, found, rows, starts[rows])
        elif taken is not None and len(lost := taken[taken["file"] == file]):
            yield Checked(file, found, joined(lost["subject"]), joined(lost["label"]))


def _checked(
    dataset: EEGDataset, name: str, found: Assessment, rows: NDArray[Any], starts: NDArray[Any]
) -> Checked:
    subject, label = joined(dataset.groups[rows]), joined(dataset.y[rows])
    return Checked(name, found, subject, label, rows, starts)


def joined(values: Iterable[Any]) -> str:
    """List the subjects or the labels of one recording."""
    return ", ".join(sorted(set(map(str, values))))


def _group_rows(dataset: EEGDataset) -> Iterator[tuple[str, NDArray[np.intp]]]:
    """Yield the name and the rows of each recording, as far as the data set tells them apart."""
    n_rows, _, n_times = dataset.X.shape
    if dataset.origins is not None:
        parts, wording = dataset.origins["file"].to_numpy(), "{part}"
        if dataset.origins.assign(who=dataset.groups).groupby("file")["who"].nunique().max() > 1:
            wording = "{part}, subject {subject}"
    elif n_rows * n_times / dataset.sfreq / len(pd.unique(dataset.trials)) >= _SHORTEST_RECORDING:
        parts, wording = dataset.trials, "trial {part} of subject {subject}"
    elif dataset.sessions is not None:
        parts, wording = dataset.sessions, "session {part} of subject {subject}"
    else:
        parts, wording = np.zeros(n_rows), "subject {subject}"
    keys = pd.DataFrame({"subject": dataset.groups, "part": parts})
    groups = keys.groupby(["subject", "part"], sort=False).indices
    for (subject, part), rows in sorted(groups.items(), key=lambda group: group[1][0]):
        yield wording.format(subject=subject, part=part), rows


def _taken_from(dataset: EEGDataset) -> pd.DataFrame | None:
    """Return the record of cleaning for the trials and labels that the data set has now."""
    taken = None if dataset.quality is None else dataset.quality.taken
    if taken is None:
        return None
    labels = dict(zip(dataset.trials.tolist(), dataset.y.tolist(), strict=True))
    present = taken["trial"].isin(labels)
    now = taken["trial"][present].map(labels)
    if (now.astype(object) != taken["label"][present].astype(object)).any():
        return taken[present].assign(label=now)
    # A trial that was rejected whole counts, unless its subject or class was set aside later.
    counts = taken["rejected"] == taken["windows"]
    for column in ("subject", "label"):
        counts &= taken[column].isin([*taken[column][present], *wholly_lost(taken, column)])
    return taken[present | counts] if present.any() else None

"""The container that every reader and the simulator return."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from .._utils import check_channel_names, check_positive, count, some
from ..quality import Findings, check
from ._windows import check_room, leftover_note, window_samples

if TYPE_CHECKING:
    import mne

    from ._formats import Hints
    from ._study import Cutting, Preparation

_ORIGINS = ("file", "start", "sfreq", "duration")


@dataclass(kw_only=True, eq=False, repr=False)
class EEGDataset:
    """Labelled EEG of several people, ready for scikit-learn.

    Parameters
    ----------
    X : ndarray of shape (n_rows, n_channels, n_times)
        The signals; a row is a trial or a window of one. The readers give volts.
        A 2-D array is one channel. A float32 or float64 array is not copied.
    y : ndarray of shape (n_rows,)
        The label of each row.
    groups : ndarray of shape (n_rows,)
        The subject of each row.
    sfreq : float
        The sampling rate in Hz.
    ch_names : list of str, optional
        The channel names; ``ch1``, ``ch2`` and so on by default.
    trials : ndarray of shape (n_rows,), optional
        The trial that each row comes from, unique over the whole data set. By default each row
        is its own trial. Ids that start again for each subject become ``subject/id``.
    stimuli : ndarray of shape (n_rows,), optional
        What was shown in each row's trial.
    ratings : pandas.DataFrame of shape (n_rows, n_scales), optional
        The subject's own ratings of each row's trial.
    sessions : ndarray of shape (n_rows,), optional
        The recording session of each row.
    origins : pandas.DataFrame of shape (n_rows, 4), optional
        Where each row was read: its ``file`` below the folder, its ``start`` in seconds from the
        beginning of that recording, and the recording's original ``sfreq`` and ``duration``.
    notes : tuple of str
        Sentences on what was read, dropped, skipped or cropped.
    files : tuple of pathlib.Path
        The files that were read.
    simulated : bool
        Whether the signals come from a simulator.
    hints, preparation, cutting : optional
        Set by the readers: what they were told about the files, what they did to each recording,
        and how they cut it. A trained model repeats this on new recordings.
    quality : optional
        Set by the readers: what they found wrong with the recordings, before any filter.
        :func:`sklearn_eegdyn.quality.check` shows it.

    Examples
    --------
    >>> import numpy as np
    >>> X = np.random.default_rng(0).normal(size=(4, 2, 512))
    >>> data = EEGDataset(X=X, y=[0, 1, 0, 1], groups=[1, 1, 2, 2], sfreq=128)
    >>> data
    <EEGDataset: 4 rows of 4 s, 2 channels at 128 Hz, 2 subjects, 2 classes>
    >>> data.windows(2).trials
    array([0, 0, 1, 1, 2, 2, 3, 3])
    """

    X: np.ndarray
    y: np.ndarray
    groups: np.ndarray
    sfreq: float
    # These two are None only until __post_init__ has filled them in.
    ch_names: list[str] = None  # type: ignore[assignment]
    trials: np.ndarray = None  # type: ignore[assignment]
    stimuli: np.ndarray | None = None
    ratings: pd.DataFrame | None = None
    sessions: np.ndarray | None = None
    origins: pd.DataFrame | None = None
    notes: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()
    simulated: bool = False
    hints: Hints | None = None
    preparation: Preparation | None = None
    cutting: Cutting | None = None
    quality: Findings | None = None

    def __post_init__(self) -> None:
        self.X = _as_signals(self.X)
        n_rows, n_channels, _ = self.X.shape
        self.sfreq = check_positive("sfreq", self.sfreq)
        self.ch_names = check_channel_names(self.ch_names, n_channels)
        self.y = _one_per_row(self.y, "y", n_rows)
        self.groups = _one_per_row(self.groups, "groups", n_rows)
        if self.trials is None:
            self.trials = np.arange(n_rows)
        self.trials = _unique_trials(_one_per_row(self.trials, "trials", n_rows), self.groups)
        if self.stimuli is not None:
            self.stimuli = _one_per_row(self.stimuli, "stimuli", n_rows)
        if self.ratings is not None:
            self.ratings = pd.DataFrame(self.ratings).reset_index(drop=True)
            if len(self.ratings) != n_rows:
                raise ValueError(f"ratings has {len(self.ratings)} rows, but X has {n_rows}.")
        if self.sessions is not None:
            self.sessions = _one_per_row(self.sessions, "sessions", n_rows)
        self.origins = _as_origins(self.origins, n_rows)
        self.notes = (self.notes,) if isinstance(self.notes, str) else tuple(self.notes)
        self._check_finite()

    def __len__(self) -> int:
        return len(self.X)

    def __repr__(self) -> str:
        n_rows, n_channels, n_times = self.X.shape
        return (
            f"<EEGDataset: {n_rows} rows of {n_times / self.sfreq:g} s, "
            f"{n_channels} channels at {self.sfreq:g} Hz, {len(pd.unique(self.groups))} subjects, "
            f"{len(pd.unique(self.y))} classes{', simulated' if self.simulated else ''}>"
        )

    def describe_row(self, row: int) -> str:
        """Return where a row comes from, such as ``s1_rest.edf at 12 s``, for a message."""
        if self.origins is None:
            return f"trial {self.trials[row]} of subject {self.groups[row]}"
        file, start = self.origins["file"].iloc[row], self.origins["start"].iloc[row]
        return f"{file} at {round(start, 2):.10g} s"

    def summary(self) -> str:
        """Return the subjects, labels, channels, rate, size and notes, as ``eegdyn info`` does."""
        rows = pd.DataFrame({"subject": self.groups, "trial": self.trials})
        n_rows, n_channels, n_times = self.X.shape
        facts = {
            "Subjects": [_listed(self.groups)],
            "Labels": [
                f"{label}: {count(len(own), 'row')} from {count(own.trial.nunique(), 'trial')} "
                f"of {count(own.subject.nunique(), 'subject')}"
                for label, own in rows.groupby(self.y)
                if label != ""
            ],
            "Sessions": [] if self.sessions is None else [_listed(self.sessions)],
            "Stimuli": [] if self.stimuli is None else [str(len(pd.unique(self.stimuli)))],
            "Channels": [f"{n_channels}: {', '.join(self.ch_names)}"],
            "Rate": [f"{self.sfreq:g} Hz"],
            "Rows": [f"{n_rows} of {n_times / self.sfreq:g} s, {self.X.nbytes / 1e6:.1f} MB"],
            "Quality": [] if self.quality is None else check(self).summary(),
            "Notes": list(self.notes),
        }
        return "\n".join(
            f"{'' if at else heading:<10}{value}"
            for heading, values in facts.items()
            for at, value in enumerate(values)
        )

    def subset(self, rows: Any) -> EEGDataset:
        """Return the rows that a mask, a slice or positions select, as a data set."""
        positions = np.atleast_1d(np.arange(len(self))[rows])
        return self._with_rows(positions, self.X[positions], self.notes)

    def to_epochs(self) -> mne.EpochsArray:
        """Return the rows as MNE Epochs, with ``subject``, ``trial`` and ``label`` as metadata."""
        import mne

        info = mne.create_info(self.ch_names, self.sfreq, "eeg")
        metadata = pd.DataFrame({"subject": self.groups, "trial": self.trials, "label": self.y})
        if self.sessions is not None:
            metadata["session"] = self.sessions
        # MNE filters in place, so the Epochs get their own signals.
        return mne.EpochsArray(self.X.astype(np.float64), info, metadata=metadata, verbose="error")

    def windows(self, seconds: float, overlap: float = 0) -> EEGDataset:
        """Cut every row into windows, each of which keeps its label, subject and trial.

        Parameters
        ----------
        seconds : float
            The length of a window, at least 0.05.
        overlap : float, default=0
            The fraction of a window that it shares with the next, from 0 to 0.99.

        Returns
        -------
        EEGDataset
            A row for each window, in order of time within each trial. A remainder that does not
            fill a window is left out, and ``notes`` says so.
        """
        length, step = window_samples(seconds, overlap, self.sfreq)
        n_rows, n_channels, n_times = self.X.shape
        if length > n_times:
            raise ValueError(
                f"A window of {seconds:g} s is longer than the trials, which last "
                f"{n_times / self.sfreq:g} s. Choose a shorter window."
            )
        view = sliding_window_view(self.X, length, axis=-1)[:, :, ::step].swapaxes(1, 2)
        check_room(n_rows * view.shape[1], view.nbytes)
        X = view.copy(order="C").reshape(-1, n_channels, length)
        note = leftover_note([[n_times]] * n_rows, length, step, self.sfreq)
        rows = np.repeat(np.arange(n_rows), view.shape[1])
        cut = self._with_rows(rows, X, (*self.notes, note))
        if cut.origins is not None:
            cut.origins["start"] += np.tile(np.arange(view.shape[1]) * step / self.sfreq, n_rows)
        if cut.cutting is not None:
            cut.cutting = replace(cut.cutting, window=seconds, overlap=overlap)
        return cut

    def _with_rows(self, rows: np.ndarray, X: np.ndarray, notes: tuple[str, ...]) -> EEGDataset:
        return replace(
            self,
            X=X,
            y=self.y[rows],
            groups=self.groups[rows],
            trials=self.trials[rows],
            stimuli=None if self.stimuli is None else self.stimuli[rows],
            ratings=None if self.ratings is None else self.ratings.iloc[rows],
            sessions=None if self.sessions is None else self.sessions[rows],
            origins=None if self.origins is None else self.origins.iloc[rows],
            notes=notes,
            quality=None if self.quality is None else self.quality.carried(self.X, X),
        )

    def _check_finite(self) -> None:
        # Row by row, since a mask of the whole array would add an eighth to its memory.
        for trial, row in zip(self.trials, self.X, strict=True):
            finite = np.isfinite(row).all(axis=-1)
            if not finite.all():
                raise ValueError(
                    f"X has NaN or infinite values in trial {trial}, channel "
                    f"{self.ch_names[int(finite.argmin())]}. Repair or remove that trial."
                )


def _as_signals(X: Any) -> np.ndarray:
    try:
        X = np.asarray(X)
    except ValueError:
        raise ValueError("The trials in X differ in shape. Cut them to one length.") from None
    if X.dtype.kind not in "iuf":
        raise ValueError(f"X must hold real numbers, not {X.dtype}.")
    if X.ndim not in (2, 3) or X.size == 0:
        raise ValueError(
            f"X must be a non-empty array of shape (n_trials, n_channels, n_times), not {X.shape}."
        )
    if X.dtype not in (np.float32, np.float64):
        X = X.astype(np.float64)
    return X[:, np.newaxis] if X.ndim == 2 else X


def _one_per_row(values: Any, name: str, n_rows: int) -> np.ndarray:
    array = np.asarray(values)
    if array.shape != (n_rows,):
        raise ValueError(
            f"{name} must have one value for each of the {n_rows} rows of X, "
            f"not shape {array.shape}."
        )
    # Among strings NumPy turns NaN into the text "nan", so look at what was given.
    missing = pd.isna(np.asarray(values, dtype=object))
    if missing.any():
        raise ValueError(f"{name} has no value for row {missing.argmax()}. Remove that row.")
    return array


def _as_origins(origins: Any, n_rows: int) -> pd.DataFrame | None:
    # dataclasses.replace with other rows brings along the origins of the old ones.
    if origins is None or len(table := pd.DataFrame(origins)) != n_rows:
        return None
    if missing := [name for name in _ORIGINS if name not in table]:
        raise ValueError(f"origins has no column {', '.join(missing)}.")
    return table.reset_index(drop=True)


def _listed(values: np.ndarray) -> str:
    distinct = pd.unique(values)
    return f"{len(distinct)}: {some(distinct, 12)}"


def _unique_trials(trials: np.ndarray, groups: np.ndarray) -> np.ndarray:
    pairs = list(zip(groups.tolist(), trials.tolist(), strict=True))
    if len(set(pairs)) == len(pd.unique(trials)):
        return trials
    return np.array([f"{subject}/{trial}" for subject, trial in pairs])

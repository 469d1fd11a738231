"""What in a data set would make a score mislead: refused, or flagged."""

import numpy as np
import xxhash
from scipy.spatial import KDTree
from sklearn.utils.multiclass import type_of_target

from ..datasets import EEGDataset
from ._splitters import count_per

_FEW_SUBJECTS = 6
_SKETCH_SIZE = 16
# The distance between unit vectors that correlate at 0.9999.
_COPY_DISTANCE = np.sqrt(2 * (1 - 0.9999))


def check_dataset(dataset: object) -> None:
    """Raise unless the argument is a data set."""
    if not isinstance(dataset, EEGDataset):
        raise ValueError(
            f"dataset must be an EEGDataset, not {type(dataset).__name__}. "
            "Make one with EEGDataset(X=X, y=y, groups=subjects, sfreq=sfreq)."
        )


def check_design(dataset: EEGDataset) -> list[str]:
    """Raise if no honest score can be had; otherwise return a sentence for each doubt."""
    y, subjects = dataset.y, dataset.groups
    n_subjects = len(np.unique(subjects))
    if n_subjects < 2:
        raise ValueError(
            f"All the data are from subject {subjects[0]}, so there is no new person to test on. "
            "Add subjects, or check how the subject is read from the file names."
        )
    if y.dtype.kind == "f" and type_of_target(y) == "continuous":
        raise ValueError("The labels are continuous. Cut them into classes, such as high and low.")
    if len(np.unique(y)) < 2:
        raise ValueError(f"Every row has the label {y[0]}. Decoding takes at least two classes.")
    if count_per(y, subjects).max() < 2:
        raise ValueError(
            "No class occurs in more than one subject, so none can be tested on a new person. "
            "Check how the label and the subject are read."
        )
    flags = _check_copies(dataset)
    if n_subjects < _FEW_SUBJECTS:
        flags.append(f"With only {n_subjects} subjects the scores say little about other people.")
    return flags


def _check_copies(dataset: EEGDataset) -> list[str]:
    """Refuse a signal filed under two subjects, and flag one that is nearly the same."""
    subjects, trials = dataset.groups, dataset.trials
    projection = np.random.default_rng(0).normal(size=(dataset.X.shape[2], _SKETCH_SIZE))
    first_row: dict[int, int] = {}
    sketches = {}
    for row, signals in enumerate(dataset.X):
        if not np.ptp(signals, axis=-1).any():
            continue  # Flat padding is the same in everyone.
        twin = first_row.setdefault(xxhash.xxh3_128_intdigest(signals.tobytes()), row)
        if subjects[twin] != subjects[row]:
            raise ValueError(
                f"Subjects {subjects[twin]} and {subjects[row]} have the same recording (trials "
                f"{trials[twin]} and {trials[row]}), so it would be both trained and tested on. "
                "Remove one copy."
            )
        sketches[row] = _sketch(signals, projection)
    if not sketches:
        raise ValueError("Every signal is flat. Check that the right channels were read.")

    rows = np.array(list(sketches))
    points = np.array(list(sketches.values()))
    distances, neighbours = KDTree(points).query(points, k=4, distance_upper_bound=_COPY_DISTANCE)
    close = np.isfinite(distances)
    pairs = np.column_stack([rows[close.nonzero()[0]], rows[neighbours[close]]])
    pairs = pairs[subjects[pairs[:, 0]] != subjects[pairs[:, 1]]]
    if not len(pairs):
        return []
    one, other = pairs[0]
    return [
        f"Subjects {subjects[one]} and {subjects[other]} have nearly the same recording (trials "
        f"{trials[one]} and {trials[other]}). If it is a duplicate, every score is inflated: "
        "remove one copy."
    ]


def _sketch(signals: np.ndarray, projection: np.ndarray) -> np.ndarray:
    """Return a short unit vector that a change of units, offset or precision leaves in place."""
    # Differences, since two drifting electrodes can look alike where their EEG does not.
    steps = np.diff(signals.astype(float), axis=-1, prepend=signals[:, :1])
    sketch = np.cos(np.arange(len(signals))) @ steps @ projection
    return sketch / (np.linalg.norm(sketch) or 1)

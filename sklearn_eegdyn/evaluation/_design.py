"""What in a data set would make a score mislead: refused, or flagged."""

import numpy as np
from sklearn.utils.multiclass import type_of_target

from ..datasets import EEGDataset
from ._splitters import count_per

_FEW_SUBJECTS = 6


def check_dataset(dataset: object) -> None:
    """Raise unless the argument is a data set."""
    if not isinstance(dataset, EEGDataset):
        raise ValueError(
            f"dataset must be an EEGDataset, not {type(dataset).__name__}. "
            "Make one with EEGDataset(X=X, y=y, groups=subjects, sfreq=sfreq)."
        )


def check_classes(y: np.ndarray) -> None:
    """Raise unless the labels are two classes or more."""
    if y.dtype.kind == "f" and type_of_target(y) == "continuous":
        raise ValueError("The labels are continuous. Cut them into classes, such as high and low.")
    if len(np.unique(y)) < 2:
        raise ValueError(f"Every row has the label {y[0]}. It takes at least two classes.")


def check_design(dataset: EEGDataset) -> list[str]:
    """Raise if no honest score can be had; otherwise return a sentence for each doubt."""
    y, subjects = dataset.y, dataset.groups
    n_subjects = len(np.unique(subjects))
    check_classes(y)
    if n_subjects > 1 and count_per(y, subjects).max() < 2:
        raise ValueError(
            "No class occurs in more than one subject, so none can be tested on a new person. "
            "Check how the label and the subject are read."
        )
    if 1 < n_subjects < _FEW_SUBJECTS:
        return [f"With only {n_subjects} subjects the scores say little about other people."]
    return []

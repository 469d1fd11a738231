"""Folds that keep people, and stimuli, apart."""

import warnings
from collections.abc import Iterator
from numbers import Integral
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from sklearn.model_selection import (
    BaseCrossValidator,
    GroupKFold,
    StratifiedGroupKFold,
    StratifiedKFold,
)

Split = tuple[np.ndarray, np.ndarray]


class SubjectStimulusKFold(BaseCrossValidator):
    """Hold out subjects and stimuli together.

    A model tested on new people who watched the same videos may recognise the video and not the
    emotion. Here the subjects are divided into folds, and so are the stimuli. Each pair of folds
    is one test set, and its training set shares neither a subject nor a stimulus with it.
    Every row is tested once.

    Parameters
    ----------
    n_splits : int, default=5
        The number of folds of subjects.
    n_stimulus_splits : int, default=3
        The number of folds of stimuli; fewer if some class has fewer stimuli.

    Examples
    --------
    ``groups`` has two columns, the subject and the stimulus:

    >>> import numpy as np
    >>> subjects, stimuli = np.repeat([1, 2], 4), np.tile([1, 2, 3, 4], 2)
    >>> y, groups = stimuli % 2, np.column_stack([subjects, stimuli])
    >>> SubjectStimulusKFold(n_splits=2).get_n_splits(None, y, groups)
    4
    """

    __metadata_request__split: ClassVar[dict[str, bool]] = {"groups": True}

    def __init__(self, n_splits: int = 5, n_stimulus_splits: int = 3) -> None:
        self.n_splits = n_splits
        self.n_stimulus_splits = n_stimulus_splits

    def split(self, X: Any, y: Any = None, groups: Any = None) -> Iterator[Split]:
        """Yield the training rows and the test rows of each fold.

        Parameters
        ----------
        X : array-like of shape (n_rows, ...)
            Not used.
        y : array-like of shape (n_rows,)
            The labels.
        groups : array-like of shape (n_rows, 2)
            The subject and the stimulus of each row.

        Raises
        ------
        ValueError
            If the design cannot tell stimulus from class, as with one video a class.
        """
        for name, count in vars(self).items():
            if name.endswith("_splits") and (not isinstance(count, Integral) or count < 2):
                raise ValueError(f"{name} must be a whole number of at least 2, not {count!r}.")
        if np.ndim(y) != 1 or np.shape(groups) != (len(y), 2):
            raise ValueError(
                "Pass the labels as y, and as groups two columns: each row's subject and stimulus."
            )
        y = np.asarray(y)
        subjects, stimuli = (pd.factorize(column, sort=True)[0] for column in np.asarray(groups).T)
        stimuli_a_class = count_per(y, stimuli)
        if stimuli_a_class.min() < 2:
            raise ValueError(
                f"Class {stimuli_a_class.idxmin()} has only one stimulus, so recognising the "
                "stimulus cannot be told from decoding the class. That takes two stimuli a class."
            )
        n_stimulus_splits = min(self.n_stimulus_splits, stimuli_a_class.min())
        stimulus_splits = _stratified_group_splits(y, stimuli, n_stimulus_splits)
        for seen_subjects, new_subjects in subject_splits(y, subjects, self.n_splits):
            for seen_stimuli, new_stimuli in stimulus_splits:
                train = np.intersect1d(seen_subjects, seen_stimuli)
                test = np.intersect1d(new_subjects, new_stimuli)
                if not len(test):
                    continue
                if len(np.unique(y[train])) < 2:
                    raise ValueError(
                        "Holding out subjects and stimuli together leaves fewer than two classes "
                        "to train on. That takes more subjects or more stimuli."
                    )
                yield train, test

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        """Return the number of folds, which depends on ``y`` and ``groups``."""
        return sum(1 for _ in self.split(X, y, groups))


def count_per(keys: np.ndarray, values: np.ndarray) -> pd.Series:
    """Return how many different values occur with each key."""
    return pd.Series(values).groupby(keys).nunique()


def one_label_each(y: np.ndarray, subjects: np.ndarray) -> bool:
    """Return whether the labels differ only between subjects, as patients and controls do."""
    return bool(count_per(subjects, y).max() == 1)


def subject_splits(y: np.ndarray, subjects: np.ndarray, n_splits: int) -> list[Split]:
    """Return GroupKFold's folds, or stratified ones where those would starve a class."""
    splits = list(GroupKFold(n_splits).split(y, y, subjects))
    if n_splits < len(np.unique(subjects)) and (
        one_label_each(y, subjects) or len(untrained_classes(y, splits))
    ):
        stratified = _stratified_group_splits(y, subjects, n_splits)
        if len(stratified) == n_splits:
            return stratified
    return splits


def shuffled_splits(y: np.ndarray, n_splits: int, seed: int) -> list[Split]:
    """Return stratified folds of rows that pay no heed to subject or trial."""
    n_splits = min(n_splits, np.unique(y, return_counts=True)[1].max())
    return _quiet_splits(StratifiedKFold(n_splits, shuffle=True, random_state=seed), y, None)


def untrained_classes(y: np.ndarray, splits: list[Split]) -> np.ndarray:
    """Return the classes that some training fold lacks."""
    return np.unique(np.concatenate([np.setdiff1d(y, y[train]) for train, _ in splits]))


def _stratified_group_splits(y: np.ndarray, groups: np.ndarray, n_splits: int) -> list[Split]:
    n_splits = min(n_splits, np.unique(y, return_counts=True)[1].max())
    return _quiet_splits(StratifiedGroupKFold(n_splits), y, groups) if n_splits > 1 else []


def _quiet_splits(splitter: Any, y: np.ndarray, groups: np.ndarray | None) -> list[Split]:
    # A class too small for every test fold does no harm, since the folds' predictions are pooled.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The least populated class")
        return [(train, test) for train, test in splitter.split(y, y, groups) if len(test)]

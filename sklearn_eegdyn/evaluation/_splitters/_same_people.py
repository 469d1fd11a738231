"""Folds that test on people whom the model knows, in trials or sessions that it does not."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ._base import Splitter
from ._folds import Split, count_per, one_label_each
from ._order import rank_in_time

_ONE_LABEL = "Each subject has one label, so a model could score by recognising the person."


class WithinSubjectKFold(Splitter):
    """Train and test on one person at a time, with whole trials held out.

    Each class's trials are cut into consecutive runs, in the order of their names, so every fold
    tests every class. A person with fewer than two trials of some class is left out.

    Score each person by their own balanced accuracy. Pooled over people whose classes are of
    different sizes, even a model that knows only each person's commonest label beats chance.

    Parameters
    ----------
    n_splits : int, default=5
        The number of folds for each person; fewer if they have fewer trials of some class.

    Examples
    --------
    ``groups`` has two columns, the subject and the trial:

    >>> import numpy as np
    >>> trials = np.repeat([1, 2, 3, 4], 2)
    >>> groups = np.column_stack([np.ones(8), trials])
    >>> [test.tolist() for _, test in WithinSubjectKFold().split(None, trials % 2, groups)]
    [[0, 1, 2, 3], [4, 5, 6, 7]]
    """

    _beside_subject = "trial"

    def __init__(self, n_splits: int = 5) -> None:
        self.n_splits = n_splits

    def _split(self, y: np.ndarray, *groups: np.ndarray) -> Iterator[Split]:
        subjects, trials = groups
        if one_label_each(y, subjects):
            raise ValueError(_ONE_LABEL)
        classes, labels = np.unique(y, return_inverse=True)
        most_trials = np.zeros(len(classes), dtype=int)
        anyone = False
        for subject in np.unique(subjects):
            rows = np.flatnonzero(subjects == subject)
            order = rank_in_time(trials[rows])
            counts = np.zeros((order.max() + 1, len(classes)))
            np.add.at(counts, (order, labels[rows]), 1)
            # A trial whose label changes midway stays whole, under its commonest.
            of_trial = counts.argmax(axis=1)
            n_trials = np.bincount(of_trial, minlength=len(classes))
            most_trials = np.maximum(most_trials, n_trials)
            n_splits = min(self.n_splits, n_trials.min())
            if n_splits < 2:
                continue
            anyone = True
            runs = [
                np.array_split(np.flatnonzero(of_trial == label), n_splits)
                for label in range(len(classes))
            ]
            for held_out in zip(*runs, strict=True):
                tested = np.isin(order, np.concatenate(held_out))
                yield rows[~tested], rows[tested]
        if not anyone:
            cause = "No subject has two trials of every class"
            if most_trials.min() < 2:
                cause = f"Class {classes[most_trials.argmin()]} has only one trial a subject"
            raise ValueError(f"{cause}, so none can be held out whole. That takes two.")


class SessionSplit(Splitter):
    """Hold out one recording session at a time, and train on everyone's other sessions.

    A person is tested only where they have every class, both in that session and in training.
    Score each person by their own balanced accuracy, or recognising them could earn a score.

    Examples
    --------
    ``groups`` has two columns, the subject and the session:

    >>> import numpy as np
    >>> groups = np.column_stack([np.repeat([1, 2], 4), np.tile([1, 1, 2, 2], 2)])
    >>> [test.tolist() for _, test in SessionSplit().split(None, [0, 1] * 4, groups)]
    [[0, 1, 4, 5], [2, 3, 6, 7]]
    """

    _beside_subject = "session"

    def _split(self, y: np.ndarray, *groups: np.ndarray) -> Iterator[Split]:
        subjects, sessions = groups[0], rank_in_time(groups[1])
        if count_per(subjects, sessions).max() < 2:
            raise ValueError("No subject was recorded in two sessions.")
        if one_label_each(y, subjects):
            raise ValueError(_ONE_LABEL)
        n_classes = len(np.unique(y))

        def complete(rows: np.ndarray) -> pd.Index:
            n_labels = count_per(subjects[rows], y[rows])
            return n_labels.index[n_labels == n_classes]

        anyone = False
        for session in np.unique(sessions):
            held_out = sessions == session
            known = complete(held_out).intersection(complete(~held_out))
            if len(known):
                anyone = True
                tested = held_out & pd.Index(subjects).isin(known)
                yield np.flatnonzero(~held_out), np.flatnonzero(tested)
        if not anyone:
            raise ValueError(
                "No subject has every class both in one session and in the others, so the session "
                "cannot be told from the class."
            )

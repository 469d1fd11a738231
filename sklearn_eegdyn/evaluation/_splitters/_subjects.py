"""Folds that test on new people."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils import check_random_state

from ._base import Splitter
from ._folds import Split, subject_splits
from ._order import earliest


class SubjectKFold(Splitter):
    """Hold out whole subjects: the folds of the ``subject`` protocol.

    They are those of scikit-learn 1.9's ``GroupKFold``, or of its ``StratifiedGroupKFold`` where
    each subject has one label or a training fold would lack a class. They are the same with every
    version, on every processor and in any order of the rows.

    Parameters
    ----------
    n_splits : int, default=5
        The number of folds.

    Examples
    --------
    >>> subjects, y = [1, 1, 2, 2, 3, 3], [0, 1, 0, 1, 0, 1]
    >>> [test.tolist() for _, test in SubjectKFold(3).split(None, y, subjects)]
    [[4, 5], [2, 3], [0, 1]]
    """

    def __init__(self, n_splits: int = 5) -> None:
        self.n_splits = n_splits

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        """Return the number of folds."""
        return self.n_splits

    def _split(self, y: np.ndarray, *groups: np.ndarray) -> Iterator[Split]:
        yield from subject_splits(y, groups[0], self.n_splits)


class SubjectSubsetKFold(Splitter):
    """Test as :class:`SubjectKFold` does, but train on fewer subjects, for a learning curve.

    With one seed, a smaller training set is part of every larger one. Subjects who have only one
    label are drawn in their class's share.

    Parameters
    ----------
    n_subjects : int
        The number of training subjects in each fold.
    n_splits : int, default=5
        The number of folds.
    random_state : int, RandomState or None, default=0
        Decides who is drawn.

    Examples
    --------
    >>> import numpy as np
    >>> subjects, y = np.repeat(np.arange(10), 2), np.tile([0, 1], 10)
    >>> [len(set(subjects[train])) for train, _ in SubjectSubsetKFold(3).split(None, y, subjects)]
    [3, 3, 3, 3, 3]
    """

    def __init__(self, n_subjects: int, n_splits: int = 5, *, random_state: Any = 0) -> None:
        self.n_subjects = n_subjects
        self.n_splits = n_splits
        self.random_state = random_state

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        """Return the number of folds."""
        return self.n_splits

    def _split(self, y: np.ndarray, *groups: np.ndarray) -> Iterator[Split]:
        rng = check_random_state(self.random_state)
        subjects = np.unique(groups[0], return_inverse=True)[1]
        labels = pd.Series(np.unique(y, return_inverse=True)[1]).groupby(subjects)
        strata = labels.min().where(labels.nunique() == 1, -1).to_numpy()
        for train, test in subject_splits(y, subjects, self.n_splits):
            drawn = rng.permutation(np.unique(subjects[train]))
            if len(drawn) < self.n_subjects:
                raise ValueError(
                    f"A training fold has {len(drawn)} subjects, fewer than {self.n_subjects}. "
                    "Ask for fewer, or use more folds."
                )
            alike = pd.Series(drawn).groupby(strata[drawn])
            turns = (alike.cumcount() / alike.transform("size")).to_numpy()
            chosen = drawn[np.argsort(turns, kind="stable")[: self.n_subjects]]
            yield train[np.isin(subjects[train], chosen)], test


class SubjectReferenceKFold(Splitter):
    """Hold out whole subjects, and test only on what was recorded after their first session.

    A held-out person's first session is on neither side, so it is free to calibrate on. Sessions
    are ordered by name: 1, 2, 10, and ``pre`` or ``baseline`` before the rest.

    Parameters
    ----------
    n_splits : int, default=5
        The number of folds of subjects. One in which nobody has a later session is left out.

    Examples
    --------
    ``groups`` has two columns, the subject and the session:

    >>> import numpy as np
    >>> groups = np.column_stack([np.repeat([1, 2], 4), np.tile([1, 1, 2, 2], 2)])
    >>> train, test = next(SubjectReferenceKFold(2).split(None, [0, 1] * 4, groups))
    >>> train.tolist(), test.tolist()
    ([0, 1, 2, 3], [6, 7])
    """

    _beside_subject = "session"

    def __init__(self, n_splits: int = 5) -> None:
        self.n_splits = n_splits

    def _split(self, y: np.ndarray, *groups: np.ndarray) -> Iterator[Split]:
        later = ~earliest(*groups)
        if not later.any():
            raise ValueError("No subject has a second session, so there is nothing to score.")
        for train, test in subject_splits(y, groups[0], self.n_splits):
            if later[test].any():
                yield train, test[later[test]]

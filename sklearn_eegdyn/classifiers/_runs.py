"""The inner folds of a classifier that is not told the subjects."""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
from sklearn.model_selection import BaseCrossValidator, StratifiedKFold


class ClassRuns(BaseCrossValidator):
    """Cut each class into ``n_splits`` runs of rows, or fewer where no class has so many rows.

    Where a subject's rows lie together, that comes close to holding out subjects.
    """

    def __init__(self, n_splits: int = 5) -> None:
        self.n_splits = n_splits

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        """Return the number of folds."""
        most = self.n_splits if y is None else np.unique(y, return_counts=True)[1].max()
        return int(min(self.n_splits, most))

    def split(self, X: Any, y: Any = None, groups: Any = None) -> Iterator[Any]:
        """Yield the training rows and the test rows of each fold."""
        if (n_splits := self.get_n_splits(X, y)) < 2:
            raise ValueError("Tuning takes at least two trials of a class, but each has 1 sample.")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The least populated class")
            splits = list(StratifiedKFold(n_splits).split(y, y))
        yield from splits

"""What the public splitters share."""

from abc import abstractmethod
from collections.abc import Iterator
from numbers import Integral
from typing import Any, ClassVar

import numpy as np
from sklearn.model_selection import BaseCrossValidator

from ._folds import Split


class Splitter(BaseCrossValidator):
    """A splitter that needs the labels, and in ``groups`` the subject and perhaps more."""

    __metadata_request__split: ClassVar[dict[str, bool]] = {"groups": True}
    #: What the second column of ``groups`` holds; None where there is only the subject.
    _beside_subject: ClassVar[str | None] = None

    def split(self, X: Any, y: Any = None, groups: Any = None) -> Iterator[Split]:
        """Yield the training rows and the test rows of each fold.

        Parameters
        ----------
        X : array-like of shape (n_rows, ...)
            Not used.
        y : array-like of shape (n_rows,)
            The labels.
        groups : array-like of shape (n_rows,) or (n_rows, 2)
            The subject of each row, with a second column where the class says so.

        Raises
        ------
        ValueError
            If the design does not allow these folds; the message says why.
        """
        for name, count in vars(self).items():
            if name.startswith("n_") and (not isinstance(count, Integral) or count < 2):
                raise ValueError(f"{name} must be a whole number of at least 2, not {count!r}.")
        other = self._beside_subject
        if np.ndim(y) != 1 or np.shape(groups) != ((len(y), 2) if other else (len(y),)):
            wanted = f"two columns: each row's subject and {other}" if other else "the subjects"
            raise ValueError(f"Pass the labels as y, and as groups {wanted}.")
        yield from self._split(np.asarray(y), *np.asarray(groups).reshape(len(y), -1).T)

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        """Return the number of folds, which depends on ``y`` and ``groups``."""
        return sum(1 for _ in self.split(X, y, groups))

    @abstractmethod
    def _split(self, y: np.ndarray, *groups: np.ndarray) -> Iterator[Split]:
        """Yield the folds of checked input."""

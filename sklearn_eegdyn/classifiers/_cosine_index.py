"""The class whose mean sequence points the same way."""

import warnings
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import validate_data

from .._estimator import read_sequences
from .._utils import row_products, unit_rows

# Stratified folds of equal classes differ by a row, which is not worth a warning.
_UNEQUAL = 1.05


class CosineIndexClassifier(ClassifierMixin, BaseEstimator):
    """Choose the class whose index has the greatest cosine with a row.

    A class's index is the mean of its training rows (Tavakkoli and Motie Nasrabadi, 2022). Rows of
    symbols are compared sample by sample, which only makes sense for trials locked to a stimulus.
    A row or an index of zeros has the cosine 0 with everything; a tie goes to the first class.

    Parameters
    ----------
    center : bool
        Whether each row first loses its own mean, which makes the cosine a correlation. Symbols
        are all positive, so the plain cosine favours the smoothest index: that of the class with
        the most rows. Without centring, ``fit`` therefore warns of unequal classes.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
    indices_ : ndarray of shape (n_classes, n_features)
        The index of each class.

    Examples
    --------
    >>> X, y = [[1, 8], [2, 7], [8, 1]], ["sad", "sad", "happy"]
    >>> CosineIndexClassifier(center=True).fit(X, y).predict([[30, 10]]).tolist()
    ['happy']
    """

    center = False  # For pickles without it.

    def __init__(self, *, center: bool = False) -> None:
        self.center = center

    def fit(self, X: Any, y: Any) -> Self:
        """Average the rows of X (n_samples, n_features) for each label in y."""
        X, y = validate_data(self, X, y)
        check_classification_targets(y)
        if not isinstance(self.center, bool | np.bool_):
            raise ValueError(f"center must be True or False, got {self.center!r}.")
        self.classes_, labels, sizes = np.unique(y, return_inverse=True, return_counts=True)
        means = [X[labels == c].mean(axis=0, dtype=np.float64) for c in range(len(sizes))]
        self.indices_ = self._centred(np.stack(means))
        fewest, most = sizes.min(), sizes.max()
        if not self.center and (most > max(_UNEQUAL * fewest, fewest + 1) or most >= 2 * fewest):
            warnings.warn(
                f"The classes are unequal, with {fewest} to {most} rows, and the plain cosine "
                "favours the largest. Set center=True, or train on equal classes.",
                UserWarning,
                stacklevel=2,
            )
        return self

    def similarity(self, X: Any) -> NDArray[np.float64]:
        """Return the cosine of each row with each index, (n_samples, n_classes)."""
        rows = self._centred(read_sequences(self, X))
        return row_products(unit_rows(rows), unit_rows(self.indices_))

    def decision_function(self, X: Any) -> NDArray[np.float64]:
        """Return the cosines; for two classes, the second less the first, (n_samples,)."""
        cosines = self.similarity(X)
        return cosines[:, 1] - cosines[:, 0] if len(self.classes_) == 2 else cosines

    def predict_proba(self, X: Any) -> NDArray[np.float64]:
        """Return the softmax of the cosines, (n_samples, n_classes).

        It ranks the classes but is not calibrated: on symbols it stays close to uniform.
        """
        return softmax(self.similarity(X), axis=1)

    def predict(self, X: Any) -> NDArray[Any]:
        """Return the class of the greatest cosine, (n_samples,)."""
        best = self.similarity(X).argmax(axis=1)
        return self.classes_[best]

    def _centred(self, rows: NDArray[Any]) -> NDArray[Any]:
        if not self.center:
            return rows
        # Less its first value, a constant row is exactly zero, which rounding of the mean spoils.
        shifted = np.subtract(rows, rows[:, :1], dtype=np.float64, order="C")
        return shifted - shifted.mean(axis=1, keepdims=True)

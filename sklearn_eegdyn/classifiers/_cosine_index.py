"""The class whose mean sequence points the same way."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import validate_data

from .._estimator import read_sequences
from .._utils import row_products, unit_rows


class CosineIndexClassifier(ClassifierMixin, BaseEstimator):
    """Choose the class whose index has the greatest cosine with a row.

    A class's index is the mean of its training rows (Tavakkoli and Motie Nasrabadi, 2022). Rows of
    symbols are compared sample by sample, which only makes sense for trials locked to a stimulus.
    A row or an index of zeros has the cosine 0 with everything; a tie goes to the first class.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
    indices_ : ndarray of shape (n_classes, n_features)
        The index of each class.

    Examples
    --------
    >>> classifier = CosineIndexClassifier().fit([[1, 8], [2, 7], [8, 1]], ["sad", "sad", "happy"])
    >>> classifier.predict([[30, 10]]).tolist()
    ['happy']
    """

    def fit(self, X: Any, y: Any) -> Self:
        """Average the rows of X (n_samples, n_features) for each label in y."""
        X, y = validate_data(self, X, y)
        check_classification_targets(y)
        self.classes_, labels = np.unique(y, return_inverse=True)
        self.indices_ = np.stack(
            [X[labels == c].mean(axis=0, dtype=np.float64) for c in range(len(self.classes_))]
        )
        return self

    def similarity(self, X: Any) -> NDArray[np.float64]:
        """Return the cosine of each row with each index, (n_samples, n_classes)."""
        return row_products(unit_rows(read_sequences(self, X)), unit_rows(self.indices_))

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

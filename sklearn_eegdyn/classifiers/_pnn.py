"""The probabilistic neural network."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets, unique_labels
from sklearn.utils.validation import check_is_fitted, validate_data

from .._utils import check_choice, check_positive, unit_rows
from ._parzen import Patterns


class PNNClassifier(ClassifierMixin, BaseEstimator):
    """Specht's probabilistic neural network: Bayes' rule on a Parzen density for each class.

    The sums are taken in the log domain and in chunks, so any sigma, dimension and number of rows
    give finite probabilities. As sigma shrinks, it becomes the nearest-neighbour rule.

    Parameters
    ----------
    sigma : float or "auto"
        The width of the kernel. ``"auto"`` tries 23 widths, from twice the radius of the data to a
        thousandth of it, and takes the lowest Brier score on up to 500 rows, each left out in turn.
        Windows of one recording resemble each other, so on them that choice is narrow; a search
        with ``GroupKFold`` finds the width for new people.
    kernel : {"gaussian", "dot"}
        exp(-‖x - w‖² / 2σ²), or exp((x · w - 1) / σ²) with both vectors scaled to length one. A
        vector of zeros has the product 0 with all others.
    priors : {"empirical", "uniform"}
        Whether a class's density is weighted by its share of the training rows.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
    class_count_ : ndarray of shape (n_classes,)
        The number of training rows in each class.
    sigma_ : float
        The width in use.

    Examples
    --------
    >>> pnn = PNNClassifier(sigma=1.0).fit([[0.0], [1.0], [4.0]], ["a", "a", "b"])
    >>> pnn.predict_proba([[2.5]]).round(2).tolist()
    [[0.53, 0.47]]
    """

    classes_: NDArray[Any]
    _patterns: Patterns

    def __init__(
        self, sigma: float | str = "auto", *, kernel: str = "gaussian", priors: str = "empirical"
    ) -> None:
        self.sigma = sigma
        self.kernel = kernel
        self.priors = priors

    def fit(self, X: Any, y: Any) -> Self:
        """Store the rows of X (n_samples, n_features) with their labels y."""
        return self._add(X, y, None, reset=True)

    def partial_fit(self, X: Any, y: Any, classes: Any = None) -> Self:
        """Add rows to those stored, with the same result as one ``fit`` on all.

        ``sigma="auto"`` is therefore chosen anew in each call; a number makes adding rows free.

        Parameters
        ----------
        X : array of shape (n_samples, n_features)
        y : array of shape (n_samples,)
            May bring new classes.
        classes : array-like, optional
            All classes that can occur. One without rows so far has the probability 0.
        """
        return self._add(X, y, classes, reset=not hasattr(self, "classes_"))

    def predict_proba(self, X: Any) -> NDArray[np.float64]:
        """Return each class's posterior, (n_samples, n_classes)."""
        check_is_fitted(self, "classes_")
        X = validate_data(self, X, dtype=np.float64, order="C", reset=False)
        queries = self._as_points(X, stored=False)
        return self._patterns.posteriors(queries, self.sigma_, self.priors == "uniform")

    def predict_log_proba(self, X: Any) -> NDArray[np.float64]:
        """Return the logarithm of `predict_proba`; -inf where that is 0."""
        with np.errstate(divide="ignore"):
            return np.log(self.predict_proba(X))

    def predict(self, X: Any) -> NDArray[Any]:
        """Return the most probable class, (n_samples,)."""
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]

    def _as_points(self, X: NDArray[np.float64], *, stored: bool) -> NDArray[np.float64]:
        if self.kernel == "gaussian":
            return X
        # Between unit vectors the two kernels are the same. A vector of zeros gets a direction at
        # right angles to all others.
        is_zero = ~X.any(axis=1)
        return np.column_stack([unit_rows(X), is_zero & stored, is_zero & (not stored)])

    def _add(self, X: Any, y: Any, declared: Any, *, reset: bool) -> Self:
        check_choice("kernel", self.kernel, ("gaussian", "dot"))
        uniform = check_choice("priors", self.priors, ("empirical", "uniform")) == "uniform"
        sigma = (
            None if self.sigma == "auto" else check_positive('sigma, unless "auto",', self.sigma)
        )
        X, y = validate_data(self, X, y, dtype=np.float64, order="C", reset=reset)
        check_classification_targets(y)
        classes = np.unique(y)
        if declared is not None:
            classes = unique_labels(classes, declared)
            if len(classes) > len(np.unique(declared)):
                raise ValueError(f"y holds labels that are not among the classes {declared!r}.")
        if not reset:
            classes = unique_labels(classes, self.classes_)
        rows, labels = self._as_points(X, stored=True), np.searchsorted(classes, y)
        if not reset:
            rows = np.concatenate([self._patterns.rows, rows])
            renumbered = np.searchsorted(classes, self.classes_)[self._patterns.labels]
            labels = np.concatenate([renumbered, labels])
        self._patterns = Patterns(rows, labels, len(classes))
        self.classes_, self.class_count_ = classes, self._patterns.counts
        self.sigma_ = sigma or self._patterns.best_width(uniform)
        return self

"""A ridge classifier whose penalty and confidence are both set on held-out rows."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cholesky, solve_triangular
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.model_selection import check_cv
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from .._utils import check_choice, check_integer, check_positive, row_products
from ._runs import ClassRuns

Array = NDArray[np.float64]

# Against a kernel in which the rows have a variance of about one.
_PENALTIES = np.logspace(-1.5, 2.5, 9)
# Log odds for each standard deviation of the held-out scores. The least keeps their order.
_SLOPES = np.geomspace(0.01, 10, 100)
_JITTER = 1e-8


class HeldOutRidgeClassifier(ClassifierMixin, BaseEstimator):
    """Kernel ridge regression on the classes, each of which counts the same.

    scikit-learn's ``RidgeClassifierCV`` refits for every penalty once it is given folds, and has
    neither a kernel nor probabilities. Here one eigendecomposition a fold serves all penalties. The
    penalty and the slope from scores to log odds are those under which the held-out labels are
    likeliest, so a view that does not carry over to other people says nearly nothing.

    Parameters
    ----------
    kernel : {"linear", "rbf"}
        The Gaussian's width is the root of the features' summed variance.
    penalties : sequence of float, optional
        The candidates; by default nine from 0.03 to 300.
    cv : int, splitter or list of splits
        A number cuts each class into runs of rows.
    max_basis : int
        With more training rows, the model is built on this many evenly spaced ones (Nyström).

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
    penalty_, slope_ : float
    coef_ : ndarray of shape (n_classes, n_features) or (n_classes, n_basis)
        The weights of the features, or with the Gaussian kernel those of the rows of ``basis_``.
    """

    def __init__(
        self,
        kernel: str = "linear",
        *,
        penalties: Sequence[float] | None = None,
        cv: Any = 5,
        max_basis: int = 2000,
    ) -> None:
        self.kernel = kernel
        self.penalties = penalties
        self.cv = cv
        self.max_basis = max_basis

    def fit(self, X: Any, y: Any) -> Self:
        """Tune and fit on X (n_samples, n_features)."""
        check_choice("kernel", self.kernel, ("linear", "rbf"))
        given = _PENALTIES if self.penalties is None else np.ravel(self.penalties)
        penalties = np.array([check_positive("A penalty", value) for value in given])
        X, y = validate_data(self, X, y, dtype=np.float64)
        check_classification_targets(y)
        self.classes_, labels = np.unique(y, return_inverse=True)
        if len(self.classes_) < 2:
            raise ValueError("The classifier needs two classes or more, but y has only one class.")
        targets = np.eye(len(self.classes_))[labels]

        self.mean_, self.spread_ = X.mean(axis=0), float(np.sqrt(X.var(axis=0).sum())) or 1.0
        X = (X - self.mean_) / self.spread_
        n_basis = min(len(X), check_integer("max_basis", self.max_basis))
        chosen = np.linspace(0, len(X) - 1, n_basis).round().astype(int)
        basis = X if n_basis == len(X) else X[chosen]
        gram = self._kernel(X @ basis.T, X, basis)
        root = cholesky(gram[chosen] + _JITTER * np.eye(n_basis), lower=True)
        coordinates = solve_triangular(root, gram.T, lower=True).T

        cv = ClassRuns(int(self.cv)) if isinstance(self.cv, Integral) else check_cv(self.cv)
        self.penalty_, self.slope_ = _tune(coordinates, targets, penalties, list(cv.split(X, y)))
        (weights,), (self.intercept_,) = _ridge(coordinates, targets, np.array([self.penalty_]))
        self.coef_ = solve_triangular(root, weights, lower=True, trans="T").T
        if self.kernel == "linear":
            self.coef_ = self.coef_ @ basis
        else:
            self.basis_ = basis
        return self

    def predict_proba(self, X: Any) -> Array:
        """Return the probabilities, (n_samples, n_classes), with all classes equally likely."""
        check_is_fitted(self)
        X = (validate_data(self, X, dtype=np.float64, reset=False) - self.mean_) / self.spread_
        if self.kernel == "rbf":
            X = self._kernel(row_products(X, self.basis_), X, self.basis_)
        return softmax(self.slope_ * (row_products(X, self.coef_) + self.intercept_), axis=1)

    def predict(self, X: Any) -> NDArray[Any]:
        """Return the likeliest class."""
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]

    def _kernel(self, products: Array, rows: Array, basis: Array) -> Array:
        if self.kernel == "linear":
            return products
        own, other = (np.square(np.ascontiguousarray(part)).sum(axis=1) for part in (rows, basis))
        # Doubled, so that about the mean it varies as much as the linear kernel does.
        return 2 * np.exp(np.minimum(products - (own[:, np.newaxis] + other) / 2, 0))


def _balance(targets: Array) -> Array:
    """Return weights with a mean of one under which the classes that occur count the same."""
    weights = 1 / (targets @ targets.sum(axis=0))
    return weights / weights.mean()


def _ridge(X: Array, targets: Array, penalties: Array) -> tuple[Array, Array]:
    """Return the weights (n_penalties, n_features, n_classes) and the intercepts."""
    balance = _balance(targets)
    centre, level = balance @ X / len(X), balance @ targets / len(X)
    scale = np.sqrt(balance)[:, np.newaxis]
    X, targets = (X - centre) * scale, (targets - level) * scale
    wide = X.shape[1] > len(X)
    values, vectors = np.linalg.eigh(X @ X.T if wide else X.T @ X)
    along = vectors.T @ (targets if wide else X.T @ targets)
    solved = vectors @ (along / (values + penalties[:, np.newaxis])[..., np.newaxis])
    weights = X.T @ solved if wide else solved
    return weights, level - centre @ weights


def _tune(X: Array, targets: Array, penalties: Array, splits: list[Any]) -> tuple[float, float]:
    """Return the penalty and the slope of the highest balanced likelihood."""
    parts = []
    for train, test in splits:
        weights, intercepts = _ridge(X[train], targets[train], penalties)
        parts.append(X[test] @ weights + intercepts[:, np.newaxis])
    targets = targets[np.concatenate([test for _, test in splits])]
    counted = targets * _balance(targets)[:, np.newaxis]
    candidates = []
    for penalty, scores in zip(penalties, np.concatenate(parts, axis=1), strict=True):
        # With two classes this is the deviation of the difference of their scores.
        slopes = _SLOPES / max(2 * np.sqrt(scores.var(axis=1).mean()), _JITTER)
        below = scores - scores.max(axis=1, keepdims=True)
        totals = np.exp(np.multiply.outer(slopes, below.T)).sum(axis=1)
        likelihood = slopes * (below * counted).sum() - np.log(totals) @ counted.sum(axis=1)
        candidates.append((likelihood.max(), float(penalty), float(slopes[likelihood.argmax()])))
    return max(candidates)[1:]

"""Significant features that do not repeat each other."""

import warnings
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils import Tags
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from .._utils import check_fraction, check_integer


def _standardise(X: NDArray[np.float64]) -> NDArray[np.float64]:
    """Constant columns become zero, whatever rounding leaves of them."""
    centred = X - X.mean(axis=0)
    deviation = centred.std(axis=0)
    varies = deviation > 1e-14 * np.abs(X).max(axis=0)
    return np.divide(centred, deviation, out=np.zeros_like(centred), where=varies)


def _distance_from_normal(residuals: NDArray[np.float64]) -> NDArray[np.float64]:
    """The Kolmogorov-Smirnov statistic of each column."""
    n = len(residuals)
    above = np.arange(1, n + 1)[:, None] / n - special.ndtr(
        np.sort(_standardise(residuals), axis=0)
    )
    return np.maximum(above.max(axis=0), 1 / n - above.min(axis=0))


class AnovaCorrSelector(SelectorMixin, BaseEstimator):
    """Rank features by one-way ANOVA, and drop those that correlate with a better one.

    Where no feature is significant, the best one is kept, with a warning.

    Parameters
    ----------
    k : int or "all"
        The most features to keep.
    alpha : float
        Only features with a p-value below this are kept. The p-values treat rows as independent,
        which windows of one recording are not: they rank features and prove nothing.
    max_correlation : float
        A feature is dropped if its absolute correlation with one already kept is above this.

    Attributes
    ----------
    scores_, pvalues_ : ndarray of shape (n_features,)
        The F statistics and their p-values; 0 and 1 for a constant feature.
    selected_ : ndarray of int
        The features kept, the best first.

    Examples
    --------
    >>> y = np.repeat([0, 1], 50)
    >>> X = np.random.default_rng(0).normal(size=(100, 4))
    >>> X[:, 2] += 3 * y
    >>> X[:, 3] = 2 * X[:, 2] + 0.1 * X[:, 0]
    >>> AnovaCorrSelector(alpha=0.001).fit_transform(X, y).shape
    (100, 1)
    """

    def __init__(
        self, k: int | str = 20, *, alpha: float = 0.05, max_correlation: float = 0.9
    ) -> None:
        self.k = k
        self.alpha = alpha
        self.max_correlation = max_correlation

    def fit(self, X: Any, y: Any) -> Self:
        """Choose among the columns of X (n_samples, n_features) for the labels y."""
        alpha = check_fraction("alpha", self.alpha)
        max_correlation = check_fraction("max_correlation", self.max_correlation)
        X, y = validate_data(self, X, y, dtype=np.float64)
        k = X.shape[1] if self.k == "all" else check_integer('k, unless "all",', self.k)
        check_classification_targets(y)
        classes, labels, sizes = np.unique(y, return_inverse=True, return_counts=True)
        if len(classes) < 2:
            raise ValueError("ANOVA compares classes, but y has only one class.")

        # scikit-learn's f_classif subtracts sums of squares, and so gives a negative F for a
        # feature that separates the classes perfectly.
        X = _standardise(X)
        means = np.stack([X[labels == c].mean(axis=0) for c in range(len(classes))])
        residuals = X - means[labels]
        between_df, within_df = len(classes) - 1, max(len(X) - len(classes), 1)
        between = sizes @ means**2 / between_df
        within = (residuals**2).sum(axis=0) / within_df
        self.scores_ = between / np.maximum(within, np.finfo(np.float64).eps ** 2)
        self.pvalues_ = special.fdtrc(between_df, within_df, self.scores_)
        self._normality = _distance_from_normal(residuals), len(X)

        # Rounded, so that the order of equal features does not depend on their unit.
        ranking = np.argsort(-np.log1p(self.scores_).round(9), kind="stable")
        selected: list[int] = []
        for feature in ranking[self.pvalues_[ranking] < alpha]:
            correlations = np.abs(X[:, feature] @ X[:, selected]) / len(X)
            if not np.any(correlations > max_correlation + 1e-12):
                selected.append(feature)
            if len(selected) == k:
                break
        if not selected:
            warnings.warn(
                f"No feature differs between the classes at p < {alpha:g}; the best one is kept.",
                UserWarning,
                stacklevel=2,
            )
        self.selected_ = np.array(selected or ranking[:1])
        return self

    @property
    def normality_pvalues_(self) -> NDArray[np.float64]:
        """Kolmogorov-Smirnov p-values of each feature's standardised within-class residuals.

        They are for reading and take no part in the selection. The mean and variance are estimated,
        so they err on the high side.
        """
        check_is_fitted(self)
        return stats.kstwo.sf(*self._normality)

    def _get_support_mask(self) -> NDArray[np.bool_]:
        check_is_fitted(self)
        return np.isin(np.arange(self.n_features_in_), self.selected_)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags

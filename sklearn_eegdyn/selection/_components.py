"""Principal components, as many as asked for or as there are."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.decomposition import PCA
from sklearn.utils.validation import check_is_fitted, validate_data

from .._utils import check_integer, row_products

# A component with less than this share of the first one's variance points wherever rounding does.
_NO_VARIANCE = 1e-12


class CappedPCA(TransformerMixin, BaseEstimator):
    """scikit-learn's PCA, with fewer components where a training fold does not have so many.

    Parameters
    ----------
    n_components : int
        The most components to keep.

    Attributes
    ----------
    n_components_, components_, mean_, explained_variance_
        As in `sklearn.decomposition.PCA`.
    """

    def __init__(self, n_components: int = 25) -> None:
        self.n_components = n_components

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the components of X (n_samples, n_features)."""
        wanted = check_integer("n_components", self.n_components)
        X = validate_data(self, X, dtype=np.float64, ensure_min_samples=2)
        # Large tables get the randomised solver, whose seed should not be a source of variation.
        with np.errstate(invalid="ignore"):
            pca = PCA(min(wanted, *X.shape), random_state=0).fit(X)
        variances = pca.explained_variance_
        self.n_components_ = max(1, int((variances > _NO_VARIANCE * variances[0]).sum()))
        self.components_ = pca.components_[: self.n_components_]
        self.explained_variance_, self.mean_ = variances[: self.n_components_], pca.mean_
        return self

    def transform(self, X: Any) -> NDArray[np.float64]:
        """Return the coordinates along the components, (n_samples, n_components_)."""
        check_is_fitted(self)
        X = validate_data(self, X, dtype=np.float64, reset=False)
        return row_products(X, self.components_) - row_products(self.mean_[None], self.components_)

    def get_feature_names_out(self, input_features: Sequence[str] | None = None) -> NDArray[Any]:
        """Return ``pca0``, ``pca1``, ..., as scikit-learn's PCA does."""
        check_is_fitted(self)
        return np.asarray([f"pca{i}" for i in range(self.n_components_)], dtype=object)

"""What the two estimators that search for a feature tree share."""

from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.base import BaseEstimator
from sklearn.model_selection import check_cv
from sklearn.utils import check_random_state

from .._utils import check_integer
from ._anova_corr import _standardise
from ._feature_tree import FeatureTree
from ._locality import Features, Locality
from ._tree_search import Plan, TreeSearch


def search_table(X: NDArray[np.float64]) -> NDArray[np.float32]:
    """Standardise and transpose. Single precision is faster, and hides the rounding of a unit."""
    return np.ascontiguousarray(_standardise(X).T, dtype=np.float32)


def rank_features(X: NDArray[np.float64], labels: NDArray[np.intp]) -> list[int]:
    """Order all columns by how well each sorts the classes on its own, the constant ones last."""
    rows = np.arange(len(X))
    codes = labels.astype(np.int32)
    ranked = Locality(search_table(X), codes, rows.astype(np.int32), 1, rows).ranked_features
    return ranked + sorted(set(range(X.shape[1])) - set(ranked))


def _check_not_negative(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < np.inf:
        raise ValueError(f"{name} must be a number of at least 0, got {value!r}.")
    return float(value)


def _as_tree(plan: Plan, X: NDArray[Any], names: tuple[str, ...], above: Features) -> FeatureTree:
    """Write a plan as a tree, with the features that all leaves below share moved up."""
    shared = frozenset.intersection(*(leaf.features for leaf in plan.leaves()))
    size = len(plan.locality)
    own = tuple(sorted(shared - above)), size, plan.hits() / size
    if plan.split is None:
        return FeatureTree(*own, feature_names=names)
    low, high = (X[side.locality.rows, plan.split] for side in plan.sides)
    left, right = (_as_tree(side, X, names, shared) for side in plan.sides)
    return FeatureTree(*own, plan.split, float(low.max() + high.min()) / 2, left, right, names)


class TreeEstimator(BaseEstimator):
    """Turns the parameters of the search, and a table, into ``tree_``."""

    n_neighbors: int
    n_iter: int
    max_depth: int
    max_features: int
    min_samples_leaf: int
    penalty: float
    exploration: float
    max_samples: int | None
    cv: Any
    random_state: Any

    def _search(
        self,
        X: NDArray[np.float64],
        labels: NDArray[np.intp],
        groups: NDArray[np.int32],
        allowed: Any = slice(None),
    ) -> NDArray[np.float64]:
        """Set ``tree_``, using the ``allowed`` columns; return what each column earned."""
        k = check_integer("n_neighbors", self.n_neighbors)
        n_iter = check_integer("n_iter", self.n_iter)
        search = TreeSearch(
            max_depth=check_integer("max_depth", self.max_depth, minimum=0),
            max_features=check_integer("max_features", self.max_features),
            min_leaf=check_integer("min_samples_leaf", self.min_samples_leaf),
            penalty=_check_not_negative("penalty", self.penalty),
            exploration=_check_not_negative("exploration", self.exploration),
            rng=check_random_state(self.random_state),
        )
        rows = np.arange(len(X))
        if self.max_samples is not None and check_integer("max_samples", self.max_samples) < len(X):
            rows = np.sort(search.rng.choice(rows, self.max_samples, replace=False))
        # The search passes over a constant column, so the others keep their positions.
        table = np.zeros(X.shape[::-1], dtype=np.float32)
        table[allowed] = search_table(X[:, allowed])
        plan = search.run(Locality(table, labels.astype(np.int32), groups, k, rows), n_iter)

        names = getattr(self, "feature_names_in_", [f"x{f}" for f in range(X.shape[1])])
        self.tree_ = _as_tree(plan, X, tuple(names), frozenset())
        return np.array([search.earnings[f] for f in range(X.shape[1])]) / len(rows)

    def _neighbour_groups(self, X: NDArray[Any], y: NDArray[Any], groups: Any) -> NDArray[np.int32]:
        """Give one number to rows that may not be each other's neighbours."""
        if groups is not None and np.shape(groups) != (len(X),):
            raise ValueError(
                f"groups must have an entry for each of the {len(X)} rows, but has the shape "
                f"{np.shape(groups)}."
            )
        codes = np.arange(len(X))
        if self.cv is not None:
            splits = check_cv(self.cv, y, classifier=True).split(X, y, groups)
            for fold, (_, test) in enumerate(splits):
                codes[test] = len(X) + fold
        elif groups is not None:
            codes = pd.factorize(np.asarray(groups, dtype=object))[0]
        if np.ptp(codes) == 0:
            raise ValueError(
                "All rows are in one group or fold, so none has a neighbour. Give at least two."
            )
        return codes.astype(np.int32)

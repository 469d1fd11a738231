"""The features that a feature tree finds useful, if only for some of the rows."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.feature_selection import SelectorMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from .._utils import check_choice, check_integer
from ._labels import encode_labels
from ._tree_estimator import TreeEstimator, rank_features

_QUADRANTS = {"HAHV", "HALV", "LAHV", "LALV"}
# Each with the part of a quadrant's name that says it is high.
_TARGETS = {"arousal": "HA", "valence": "HV"}


class LocalSubsetSelector(SelectorMixin, TreeEstimator):
    """Keep the features that earn most in the search for a feature tree.

    Those of the best tree come first, the ones it splits on included. So it keeps a feature that
    matters for only some rows, and one that only says which rows those are.

    Parameters
    ----------
    k : int
        The number of features to keep, or all if there are fewer.
    target : {"arousal", "valence"}, optional
        Makes this one of a pair of selectors. If the labels are three or four of the quadrants
        HAHV, HALV, LAHV and LALV, it selects for that half of the label. With other labels the
        features are dealt to the two in turn, the best first, so their subsets are disjoint.
    n_neighbors, n_iter, max_depth, max_features, min_samples_leaf, max_samples : int
        The search, as in :class:`~sklearn_eegdyn.FeatureTreeClassifier`.
    penalty, exploration : float
        Likewise.
    cv : int, splitter or iterable of splits, optional
        Rows in one test fold do not count as each other's neighbours.
        :func:`~sklearn_eegdyn.evaluation.evaluate` sets folds of subjects here.
    random_state : int, RandomState or None
        Seeds the search.

    Attributes
    ----------
    tree_ : FeatureTree
        The best tree found.
    scores_ : ndarray of shape (n_features,)
        The largest rise in the tree's score that each feature brought; 0 if it was never tried.
    selected_ : ndarray of int
        The features kept, the best first.
    target_ : str or None
        The half of the quadrant that was selected for; None where it was the whole label.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(200, 8))
    >>> y = np.where(X[:, 5] > 0, X[:, 1], X[:, 2]) > 0
    >>> LocalSubsetSelector(3, n_iter=50, random_state=0).fit(X, y).get_feature_names_out().tolist()
    ['x1', 'x2', 'x5']
    """

    def __init__(
        self,
        k: int = 10,
        *,
        target: str | None = None,
        n_neighbors: int = 5,
        n_iter: int = 300,
        max_depth: int = 2,
        max_features: int = 10,
        min_samples_leaf: int = 30,
        penalty: float = 0.5,
        exploration: float = 0.05,
        max_samples: int | None = 2000,
        cv: Any = None,
        random_state: Any = None,
    ) -> None:
        self.k = k
        self.target = target
        self.n_neighbors = n_neighbors
        self.n_iter = n_iter
        self.max_depth = max_depth
        self.max_features = max_features
        self.min_samples_leaf = min_samples_leaf
        self.penalty = penalty
        self.exploration = exploration
        self.max_samples = max_samples
        self.cv = cv
        self.random_state = random_state

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Choose among the columns of X (n_samples, n_features) for the labels y.

        Rows of one of the ``groups``, such as a subject, do not count as each other's neighbours.
        With ``cv``, the groups go to the splitter instead.
        """
        k = check_integer("k", self.k)
        if self.target is not None:
            check_choice("target, unless None,", self.target, _TARGETS)
        X, y = validate_data(self, X, y, dtype=np.float64)
        classes, labels = encode_labels(y, self)
        # Between two quadrants, arousal and valence are one question, or one of them is none.
        are_quadrants = len(classes) > 2 and set(classes.tolist()) <= _QUADRANTS
        self.target_ = self.target if are_quadrants else None
        if self.target_ is not None:
            labels = np.array([_TARGETS[self.target_] in c for c in classes], dtype=np.intp)[labels]

        candidates = rank_features(X, labels)
        if self.target is not None and not are_quadrants:
            # The deal depends on no seed, so two selectors agree on it without meeting.
            candidates = candidates[list(_TARGETS).index(self.target) :: 2] or candidates
        self.scores_ = self._search(X, labels, self._neighbour_groups(X, y, groups), candidates)
        used = self.tree_.used_features
        candidates.sort(key=lambda feature: (feature not in used, -self.scores_[feature]))
        self.selected_ = np.array(candidates[:k])
        return self

    def _get_support_mask(self) -> NDArray[np.bool_]:
        check_is_fitted(self, "selected_")
        return np.isin(np.arange(self.n_features_in_), self.selected_)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags

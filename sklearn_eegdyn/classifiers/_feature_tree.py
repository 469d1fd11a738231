"""Nearest neighbours, on other features in each part of the feature space."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist
from sklearn.base import ClassifierMixin
from sklearn.utils import gen_batches
from sklearn.utils.validation import check_is_fitted, validate_data

from ..selection import TreeEstimator, encode_labels

_MOST_DISTANCES = 2**20


def _votes(distances: NDArray[np.float64], k: int) -> NDArray[np.float64]:
    """Give each of the k nearest an equal vote; those that tie for the last places share them."""
    k = min(k, distances.shape[1])
    radius = np.partition(distances, k - 1, axis=1)[:, [k - 1]]
    # The margin keeps a tie a tie in any unit.
    tied = np.abs(distances - radius) <= 1e-9 * radius
    inside = (distances < radius) & ~tied
    places_left = k - inside.sum(axis=1, keepdims=True)
    return (inside + tied * places_left / tied.sum(axis=1, keepdims=True)) / k


class FeatureTreeClassifier(ClassifierMixin, TreeEstimator):
    """Send a row down a feature tree, and classify it by its nearest neighbours in the leaf.

    The tree splits the rows at medians and gives each leaf its own features. Its score is the
    share of each row's nearest neighbours, in its leaf and on its leaf's features, that have its
    label (Zangeneh Soroush et al., 2018). A Monte Carlo tree search looks for the best. Distances
    are between standardised features.

    Windows of one recording are near neighbours with one label, so by default the score rewards
    features that recognise the recording. Give ``groups`` or ``cv`` to prevent that.

    Parameters
    ----------
    n_neighbors : int
        The number of neighbours, in the score and in prediction.
    n_iter : int
        The budget of the search, in descents from the root.
    max_depth : int
        The most splits on the way to a leaf.
    max_features : int
        The most features of a leaf.
    min_samples_leaf : int
        The fewest rows in a leaf.
    penalty : float
        A feature or a split over n rows must raise their score by ``penalty / sqrt(n)``. At 0 the
        search maximises the bare score, and also keeps what raised it by luck.
    exploration : float
        The weight of the bonus for seldom tried actions (UCB), in units of the score.
    max_samples : int or None
        The search takes a random sample of this many rows, since its time grows with their
        square. Prediction uses all.
    cv : int, splitter or iterable of splits, optional
        Rows in one test fold do not count as each other's neighbours in the score.
        :func:`~sklearn_eegdyn.evaluation.evaluate` sets folds of subjects here.
    random_state : int, RandomState or None
        Seeds the search.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
    tree_ : FeatureTree
        The best tree found.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(200, 8))
    >>> y = np.where(X[:, 5] > 0, X[:, 1], X[:, 2]) > 0
    >>> tree = FeatureTreeClassifier(n_iter=50, max_depth=1, random_state=0).fit(X, y).tree_
    >>> tree.split, tree.leaf_features
    (5, [(2,), (1,)])
    """

    def __init__(
        self,
        n_neighbors: int = 5,
        *,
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
        """Search for a tree on X (n_samples, n_features) and the labels y.

        Rows of one of the ``groups``, such as a subject, do not count as each other's neighbours.
        With ``cv``, the groups go to the splitter instead.
        """
        X, y = validate_data(self, X, y, dtype=np.float64)
        self.classes_, labels = encode_labels(y, self)
        self._search(X, labels, self._neighbour_groups(X, y, groups))
        self._scale = X.std(axis=0)
        leaves = self.tree_.apply(X)
        self._leaves = [
            (self._points(X[leaves == leaf], features), labels[leaves == leaf])
            for leaf, features in enumerate(self.tree_.leaf_features)
        ]
        return self

    def predict_proba(self, X: Any) -> NDArray[np.float64]:
        """Return each class's share of the neighbours, (n_samples, n_classes)."""
        check_is_fitted(self, "tree_")
        X = validate_data(self, X, dtype=np.float64, reset=False)
        leaves = self.tree_.apply(X)
        shares = np.empty((len(X), len(self.classes_)))
        for leaf, features in enumerate(self.tree_.leaf_features):
            points, labels = self._leaves[leaf]
            rows = np.flatnonzero(leaves == leaf)
            if not len(rows):
                continue
            for batch in gen_batches(len(rows), max(_MOST_DISTANCES // len(points), 1)):
                distances = cdist(self._points(X[rows[batch]], features), points)
                votes = _votes(distances, self.n_neighbors)
                shares[rows[batch]] = votes @ np.eye(len(self.classes_))[labels]
        # Rounded, so that equal votes stay equal in whatever order they were summed.
        return shares.round(12)

    def predict(self, X: Any) -> NDArray[Any]:
        """Return the commonest class among the neighbours."""
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]

    def _points(self, X: NDArray[np.float64], features: tuple[int, ...]) -> NDArray[np.float64]:
        columns = list(features)
        return X[:, columns] / self._scale[columns]

"""A network that may answer with a set of classes."""

import warnings
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.neural_network import MLPClassifier
from sklearn.utils.validation import check_is_fitted, validate_data

from .._utils import check_fraction, check_integer, check_positive
from ..evidence import MassFunction
from ..selection import encode_labels

_TOLERANCE = 2e-3


def _memberships(distances: NDArray[np.float64], beta: float) -> NDArray[np.float64]:
    """Return (min d + beta) / (d + beta), with beta in units of the mean distance."""
    softened = distances + beta * (distances.mean() or 1)
    return softened.min(axis=1, keepdims=True) / softened


def _limit_sets(
    members: NDArray[np.bool_], labels: NDArray[np.intp], max_sets: int
) -> NDArray[np.bool_]:
    """Narrow each rare set to the largest common one within it that holds the row's own class."""
    sets, counts = np.unique(members[members.sum(axis=1) > 1], axis=0, return_counts=True)
    if len(sets) <= max_sets:
        return members
    common = sets[np.argsort(-counts, kind="stable")[:max_sets]]
    kept = np.vstack([common, np.eye(members.shape[1], dtype=bool)])
    fits = ~(~members @ kept.T) & kept[:, labels].T
    return kept[(fits * kept.sum(axis=1)).argmax(axis=1)]


class EvidentialMLPClassifier(ClassifierMixin, BaseEstimator):
    """An MLP whose outputs are masses on sets of classes (Zangeneh Soroush et al., 2018).

    Training rows are first relabelled. With ``d`` the distances to the classes' means, a row's
    membership of class ``c`` is ``(min(d) + beta) / (d[c] + beta)``. Its new label is the set of
    its own class and all whose membership reaches ``threshold``. The network has an output for
    each set that occurs, so a row between two classes gets mass on the pair. Scale the features
    first.

    Parameters
    ----------
    hidden_layer_sizes : tuple of int
        The sigmoid units in each hidden layer.
    threshold : float
        From 0 to 1. The lower it is, the larger the sets.
    beta : float
        Softens the memberships near a class's mean; in units of the mean distance.
    max_sets : int
        The most sets of several classes, which bounds the cost with many classes. Beyond it, a
        rare set gives way to the largest common one within it.
    alpha : float
        The weight decay.
    max_iter : int
        The most steps of L-BFGS.
    random_state : int, RandomState or None
        Seeds the first weights.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
    prototypes_ : ndarray of shape (n_classes, n_features)
        The mean of each class.
    focal_sets_ : list of frozenset
        The set of classes that each output stands for.
    set_counts_ : ndarray of shape (n_sets,)
        The number of training rows relabelled as each.
    mlp_ : sklearn.neural_network.MLPClassifier or None
        The network; None where all rows got one set, which then has all the mass.
    n_iter_ : int
        The steps that were taken.

    Examples
    --------
    >>> X = np.linspace(-2, 2, 100)[:, None]
    >>> model = EvidentialMLPClassifier(threshold=0.5, random_state=0).fit(X, X[:, 0] > 0)
    >>> (model.predict_mass([[-2], [0], [2]]).mass({False, True}) > 0.5).tolist()
    [False, True, False]
    """

    def __init__(
        self,
        hidden_layer_sizes: tuple[int, ...] = (20,),
        *,
        threshold: float = 0.8,
        beta: float = 0.01,
        max_sets: int = 100,
        alpha: float = 0.1,
        max_iter: int = 10_000,
        random_state: Any = None,
    ) -> None:
        self.hidden_layer_sizes = hidden_layer_sizes
        self.threshold = threshold
        self.beta = beta
        self.max_sets = max_sets
        self.alpha = alpha
        self.max_iter = max_iter
        self.random_state = random_state

    def fit(self, X: Any, y: Any) -> Self:
        """Relabel the rows of X (n_samples, n_features), and train the network on the sets."""
        threshold = check_fraction("threshold", self.threshold)
        beta = check_positive("beta", self.beta)
        max_sets = check_integer("max_sets", self.max_sets, minimum=0)
        X, y = validate_data(self, X, y, dtype=np.float64)
        self.classes_, labels = encode_labels(y, self)
        # Training magnifies the last digits, which differ between volts and microvolts.
        X = X.astype(np.float32).astype(np.float64)

        self.prototypes_ = np.array([X[labels == c].mean(axis=0) for c in np.unique(labels)])
        members = _memberships(cdist(X, self.prototypes_), beta) >= threshold
        members[np.arange(len(X)), labels] = True
        sets, targets, self.set_counts_ = np.unique(
            _limit_sets(members, labels, max_sets), axis=0, return_inverse=True, return_counts=True
        )
        self.focal_sets_ = [frozenset(self.classes_[row].tolist()) for row in sets]

        self.mlp_, self.n_iter_ = None, 0
        if len(sets) == 1:
            warnings.warn(
                "Every row is about as near to one class as to the others, so all mass goes to "
                "ignorance. Raise threshold, or use features that separate the classes.",
                UserWarning,
                stacklevel=2,
            )
            return self
        self.mlp_ = MLPClassifier(
            self.hidden_layer_sizes,
            activation="logistic",
            solver="lbfgs",
            alpha=self.alpha,
            max_iter=self.max_iter,
            # The rows outside the commonest set make the gradient, so it is small if they are few.
            tol=_TOLERANCE * (1 - self.set_counts_.max() / len(X)),
            random_state=self.random_state,
        ).fit(X, targets.ravel())
        self.n_iter_ = self.mlp_.n_iter_
        return self

    def predict_mass(self, X: Any) -> MassFunction:
        """Return each row's masses on ``focal_sets_``."""
        check_is_fitted(self, "mlp_")
        X = validate_data(self, X, dtype=np.float64, reset=False)
        masses = np.ones((len(X), 1)) if self.mlp_ is None else self.mlp_.predict_proba(X)
        return MassFunction(self.classes_, self.focal_sets_, masses)

    def predict_proba(self, X: Any) -> NDArray[np.float64]:
        """Return the pignistic probabilities, (n_samples, n_classes)."""
        return self.predict_mass(X).pignistic()

    def predict(self, X: Any) -> NDArray[Any]:
        """Return the class of the highest pignistic probability."""
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]

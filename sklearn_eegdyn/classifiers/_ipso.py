"""A cascade-forward network trained by a particle swarm."""

from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.preprocessing import StandardScaler
from sklearn.utils import check_random_state
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from .._utils import check_fraction, check_integer, row_products
from ._swarm import Floats, Swarm

# The hidden activations held at once.
_CHUNK_VALUES = 2**16
_FEWEST_HIDDEN, _MOST_HIDDEN = 4, 32
# At the start the hidden units reach into their bend, and the outputs stay near the class shares.
_HIDDEN_SPREAD, _OUTPUT_SPREAD = 3.0, 0.1


def _layers(weights: Floats, n_inputs: int, n_hidden: int) -> tuple[Floats, Floats]:
    """Cut each particle into (n_hidden, n_inputs) and (n_outputs, n_inputs + n_hidden)."""
    hidden, output = np.split(weights, [n_hidden * n_inputs], axis=1)
    return (
        hidden.reshape(len(weights), n_hidden, n_inputs),
        output.reshape(len(weights), -1, n_inputs + n_hidden),
    )


def _squared_errors(weights: Floats, inputs: Floats, targets: Floats, n_hidden: int) -> Floats:
    """The mean squared error of every particle's network. Samples are in columns."""
    n_inputs, n_samples = inputs.shape
    hidden, output = _layers(weights, n_inputs, n_hidden)
    halved = hidden.reshape(-1, n_inputs) / 2
    errors = np.zeros(len(weights))
    step = max(64, _CHUNK_VALUES // len(halved))
    for start in range(0, n_samples, step):
        chunk = inputs[:, start : start + step]
        activations = halved @ chunk
        np.tanh(activations, out=activations)
        misses = output[..., n_inputs:] @ activations.reshape(len(weights), n_hidden, -1)
        misses += output[..., :n_inputs] @ chunk
        misses -= targets[:, start : start + step]
        errors += np.einsum("pks,pks->p", misses, misses)
    return errors / targets.size


def _nearest_probabilities(outputs: Floats) -> Floats:
    """Project each row onto the simplex, which keeps the order of its entries."""
    outputs = outputs - outputs.max(axis=1, keepdims=True)
    sums = np.cumsum(-np.sort(-outputs, axis=1), axis=1)
    shift = ((sums - 1) / np.arange(1, outputs.shape[1] + 1)).max(axis=1, keepdims=True)
    return np.maximum(outputs - shift, 0)


class IPSOClassifier(ClassifierMixin, BaseEstimator):
    """The network of Nasehi and Pourghassem (2012), trained by an improved particle swarm.

    One layer of log-sigmoid units feeds linear outputs, one a class, which also see the inputs.
    The swarm lowers their mean squared error against one-hot labels. In each generation it also
    steps from its best position away from the second and third best, and halves and reverses the
    step if that fails. The paper only cites this optimiser; it is reconstructed here.

    Parameters
    ----------
    n_hidden : int or "auto"
        The number of hidden units. ``"auto"`` is the number of features, but from 4 to 32.
    n_particles : int
        The size of the swarm, at least 3.
    max_iter : int
        The most generations.
    direction_steps : int
        How often the direction step is tried in a generation; 0 leaves it out.
    patience : int or None
        After so many generations without progress, all particles but the best are scattered around
        it. None, with ``direction_steps=0``, leaves plain particle swarm optimisation.
    tol : float
        The mean squared error at which training stops.
    random_state : int, optional
        Makes the search repeatable.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
    hidden_weights_ : ndarray of shape (n_hidden, 1 + n_features)
        The bias, then the weights of the standardised features.
    output_weights_ : ndarray of shape (n_classes, 1 + n_features + n_hidden)
        The same, then the weights of the hidden units.
    loss_curve_ : ndarray of shape (``n_iter_``,)
        The lowest error after each generation.
    n_iter_ : int
        The number of generations run.

    Examples
    --------
    >>> X, y = [[0, 0], [0, 1], [1, 0], [1, 1]], [0, 1, 1, 0]
    >>> IPSOClassifier(random_state=0).fit(X, y).predict(X).tolist()
    [0, 1, 1, 0]
    """

    def __init__(
        self,
        n_hidden: int | str = "auto",
        *,
        n_particles: int = 30,
        max_iter: int = 200,
        direction_steps: int = 4,
        patience: int | None = 10,
        tol: float = 0.01,
        random_state: Any = None,
    ) -> None:
        self.n_hidden = n_hidden
        self.n_particles = n_particles
        self.max_iter = max_iter
        self.direction_steps = direction_steps
        self.patience = patience
        self.tol = tol
        self.random_state = random_state

    def fit(self, X: Any, y: Any) -> Self:
        """Search for weights that map X (n_samples, n_features) to the labels y."""
        n_particles = check_integer("n_particles", self.n_particles, 3)
        budget = (
            check_integer("max_iter", self.max_iter),
            check_integer("direction_steps", self.direction_steps, 0),
            None if self.patience is None else check_integer("patience", self.patience),
            check_fraction("tol", self.tol),
        )
        X, y = validate_data(self, X, y, dtype=np.float64)
        check_classification_targets(y)
        if self.n_hidden == "auto":
            n_hidden = min(max(X.shape[1], _FEWEST_HIDDEN), _MOST_HIDDEN)
        else:
            n_hidden = check_integer('n_hidden, unless "auto",', self.n_hidden)
        self.classes_, labels = np.unique(y, return_inverse=True)
        self._scaler = StandardScaler().set_output(transform="default").fit(X)
        inputs = np.ascontiguousarray(self._inputs(X).T)
        n_inputs, n_classes = len(inputs), len(self.classes_)

        # The swarm works on centred targets and centred units, 2 sigmoid(z) - 1 = tanh(z / 2).
        # That is the same network, but small weights are then already a fair guess.
        targets = np.eye(n_classes)[:, labels]
        shares = targets.mean(axis=1)
        targets -= shares[:, None]
        spread = np.repeat(
            [_HIDDEN_SPREAD / np.sqrt(n_inputs), _OUTPUT_SPREAD / np.sqrt(n_inputs + n_hidden)],
            [n_hidden * n_inputs, n_classes * (n_inputs + n_hidden)],
        )
        loss = partial(_squared_errors, inputs=inputs, targets=targets, n_hidden=n_hidden)
        rng = np.random.default_rng(check_random_state(self.random_state).randint(2**31 - 1))
        swarm = Swarm(loss, spread, n_particles, rng)
        self.loss_curve_ = swarm.run(*budget)
        self.n_iter_ = len(self.loss_curve_)

        (hidden,), (output,) = _layers(swarm.best[None], n_inputs, n_hidden)
        output[:, 0] += shares - output[:, n_inputs:].sum(axis=1)
        output[:, n_inputs:] *= 2
        self.hidden_weights_, self.output_weights_ = hidden, output
        return self

    def predict_proba(self, X: Any) -> NDArray[np.float64]:
        """Return the probabilities nearest to the network's outputs, (n_samples, n_classes)."""
        check_is_fitted(self, "output_weights_")
        inputs = self._inputs(validate_data(self, X, dtype=np.float64, reset=False))
        activations = expit(row_products(inputs, self.hidden_weights_))
        outputs = row_products(np.hstack([inputs, activations]), self.output_weights_)
        return _nearest_probabilities(outputs)

    def predict(self, X: Any) -> NDArray[Any]:
        """Return the class of the greatest output, (n_samples,)."""
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]

    def _inputs(self, X: Floats) -> Floats:
        standard = self._scaler.transform(X)
        # No weight was learned for a feature that was constant, so it must not count later.
        standard[:, self._scaler.scale_ != np.sqrt(self._scaler.var_)] = 0
        return np.column_stack([np.ones(len(X)), standard])

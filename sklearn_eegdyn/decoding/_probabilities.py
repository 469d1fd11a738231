"""From a classifier's outputs to probabilities that hold for new people, and how well they do.

Temperature scaling (Guo et al., 2017) has one number to learn, which the few subjects of an EEG
study can afford, and it changes no decision. Every class counts the same, as in the score.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import log_softmax, softmax

# Some classifiers say 0 where they mean unlikely.
_LEAST_PROBABILITY = 1e-6
_SHARPNESS_RANGE = (1e-4, 1e4)
_N_BINS = 5


class Reliability(NamedTuple):
    """How often predictions were right, against how sure they were.

    The rows are sorted by the probability of the predicted class into five bins of equal weight,
    or fewer where many are equally sure. Every class has the same weight in all.

    Attributes
    ----------
    confidence, accuracy : tuple of float
        For each bin, the mean probability of the predicted class and the share that was right.
    error : float
        The expected calibration error: the mean distance between those two.
    log_loss : float
        The mean negative logarithm of the true class's probability.
    """

    confidence: tuple[float, ...]
    accuracy: tuple[float, ...]
    error: float
    log_loss: float


def support_of(classifier: Any, X: Any) -> np.ndarray:
    """Return how strongly each row speaks for each class, on a logarithmic scale."""
    if hasattr(classifier, "predict_proba"):
        return log_of(classifier.predict_proba(X))
    if hasattr(classifier, "decision_function"):
        margins = np.asarray(classifier.decision_function(X), dtype=float)
        return np.column_stack([-margins, margins]) / 2 if margins.ndim == 1 else margins
    return votes_of(classifier.predict(X), classifier.classes_)


def log_of(probabilities: Any) -> np.ndarray:
    """Return the support that probabilities stand for."""
    return np.log(np.maximum(np.asarray(probabilities, dtype=float), _LEAST_PROBABILITY))


def votes_of(predicted: Any, classes: Any) -> np.ndarray:
    """Return the support of a classifier that only names a class."""
    return (np.ravel(predicted)[:, np.newaxis] == np.asarray(classes)).astype(float)


def probabilities_of(support: np.ndarray, sharpness: float) -> np.ndarray:
    """Return the calibrated probabilities; the sharpness is one over the temperature."""
    return softmax(sharpness * support, axis=1)


def fit_sharpness(support: np.ndarray, true: np.ndarray, trials: np.ndarray) -> float:
    """Return the sharpness under which the true columns of held-out rows are most likely."""
    n_classes, weights = support.shape[1], _class_weights(true)
    # Platt's (1999) targets: n trials without an error do not justify certainty.
    n_trials = len(np.unique(trials)) / n_classes
    targets = (n_trials * np.eye(n_classes)[true] + 1) / (n_trials + n_classes)

    def loss(logarithm: float) -> float:
        return -weights @ (targets * log_softmax(np.exp(logarithm) * support, axis=1)).sum(axis=1)

    best = minimize_scalar(loss, bounds=np.log(_SHARPNESS_RANGE), method="bounded")
    return float(np.exp(best.x))


def calibrate_across_folds(
    support: np.ndarray, true: np.ndarray, trials: np.ndarray, folds: np.ndarray
) -> np.ndarray:
    """Return each fold's probabilities under the sharpness that the other folds give."""
    probabilities = np.empty_like(support)
    for fold in np.unique(folds):
        own = folds == fold
        sharpness = fit_sharpness(support[~own], true[~own], trials[~own])
        probabilities[own] = probabilities_of(support[own], sharpness)
    return probabilities


def measure_reliability(probabilities: np.ndarray, true: np.ndarray) -> Reliability:
    """Compare probabilities, (n_rows, n_classes), with the true column of each row."""
    weights = _class_weights(true)
    confidence, right = probabilities.max(axis=1), probabilities.argmax(axis=1) == true
    levels = np.arange(1, _N_BINS) / _N_BINS
    edges = np.quantile(confidence, levels, weights=weights, method="inverted_cdf")
    _, bins = np.unique(np.searchsorted(edges, confidence), return_inverse=True)
    shares = np.bincount(bins, weights)
    said, seen = (np.bincount(bins, weights * values) / shares for values in (confidence, right))
    return Reliability(
        confidence=tuple(said.tolist()),
        accuracy=tuple(seen.tolist()),
        error=float(shares @ np.abs(said - seen)),
        log_loss=float(-weights @ log_of(probabilities[np.arange(len(true)), true])),
    )


def _class_weights(true: np.ndarray) -> np.ndarray:
    weights = 1 / np.bincount(true)[true]
    return weights / weights.sum()

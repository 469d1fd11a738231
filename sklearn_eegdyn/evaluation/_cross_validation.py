"""The loop over folds: a fresh copy of the whole estimator is fitted in each."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from sklearn.base import clone

from .._estimator import with_names
from ..datasets import EEGDataset
from ._calibration import Fold, calibrate
from ._methods import tune_by_subject
from ._splitters import Split


class Predictions(NamedTuple):
    """What was said of each row while it was held out."""

    labels: np.ndarray
    probabilities: np.ndarray | None
    folds: np.ndarray


def predict_held_out(
    estimator: Any,
    dataset: EEGDataset,
    y: np.ndarray,
    splits: list[Split],
    *,
    calibrated: bool = False,
    with_probabilities: bool = True,
    after_fold: Callable[[], object] = lambda: None,
) -> Predictions:
    """Predict each row with the model of the fold that holds it out; ``y`` may be permuted."""

    def signals(rows: np.ndarray) -> np.ndarray:
        return with_names(dataset.X[rows], dataset.ch_names, dataset.sfreq)

    subjects = dataset.groups
    classes = np.unique(y)
    labels, folds = np.empty_like(y), np.empty(len(y), dtype=int)
    probabilities = np.zeros((len(y), len(classes)))
    for number, (train, test) in enumerate(splits):
        model = clone(estimator)
        fold = Fold(signals(train), y[train], subjects[train], signals(test), subjects[test])
        tune_by_subject(model, fold.y_train, fold.subjects_train)
        if calibrated:
            model, fold = calibrate(model, fold)
        model.fit(fold.X_train, fold.y_train)
        predicted = np.ravel(model.predict(fold.X_test))
        if len(predicted) != len(test) or not set(predicted.tolist()) <= set(classes.tolist()):
            raise ValueError("It does not predict one of the classes for each row.")
        labels[test], folds[test] = predicted, number
        with_probabilities = with_probabilities and hasattr(model, "predict_proba")
        if with_probabilities:
            columns = np.searchsorted(classes, getattr(model, "classes_", np.unique(y[train])))
            probabilities[np.ix_(test, columns)] = model.predict_proba(fold.X_test)
        del model, fold  # Or two copies of the signals would be alive in the next fold.
        after_fold()
    return Predictions(labels, probabilities if with_probabilities else None, folds)

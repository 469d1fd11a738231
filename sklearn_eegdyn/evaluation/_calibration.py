"""The subject-calibrated protocol: `SubjectScaler` between a method's features and the rest."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.dummy import DummyClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from ..preprocessing import SubjectScaler
from ._stages import features_are_ready, flat_steps, is_predictor, members


class NoFeatureTableError(Exception):
    """The method goes from signals to labels without a table that could be standardised."""


class Fold(NamedTuple):
    """The rows of one fold, without the test labels."""

    X_train: Any
    y_train: np.ndarray
    subjects_train: np.ndarray
    X_test: Any
    subjects_test: np.ndarray


def calibrate(estimator: Any, fold: Fold) -> tuple[Any, Fold]:
    """Run the steps that make features and standardise those for each subject.

    Returns the steps that remain, unfitted, and the fold with the features for signals.
    Metadata routing cannot do this for any estimator: searches and voting ensembles take no
    ``groups`` in ``predict``.
    """
    steps = flat_steps(estimator)
    while not (features_are_ready(fold.X_train, steps[0]) or is_predictor(steps[0])):
        step = steps.pop(0)
        X_train = step.fit_transform(fold.X_train, fold.y_train)
        fold = fold._replace(X_train=X_train, X_test=step.transform(fold.X_test))

    if np.ndim(fold.X_train) == 2:
        return make_pipeline(*steps), _standardise(fold)
    last = steps[-1]
    if isinstance(last, DummyClassifier):
        return last, fold
    if members(last):
        return _calibrate_members(last, fold)
    if hasattr(last, "param_grid") or hasattr(last, "param_distributions"):
        return calibrate(clone(last.fit(fold.X_train, fold.y_train).best_estimator_), fold)
    raise NoFeatureTableError("No step of it puts out a table of features to standardise.")


def _standardise(fold: Fold) -> Fold:
    scaler = SubjectScaler()
    if isinstance(fold.X_train, pd.DataFrame):
        scaler.set_output(transform="pandas")
    return fold._replace(
        X_train=scaler.fit_transform(fold.X_train, groups=fold.subjects_train),
        X_test=scaler.transform(fold.X_test, groups=fold.subjects_test),
    )


def _calibrate_members(ensemble: Any, fold: Fold) -> tuple[Any, Fold]:
    """Lay the members' features side by side, and let each member pick out its own."""
    folds, start = [], 0
    for name, member in members(ensemble):
        rest, features = calibrate(member, fold)
        if np.ndim(features.X_train) != 2:
            features = fold._replace(
                X_train=np.zeros((len(fold.X_train), 1)), X_test=np.zeros((len(fold.X_test), 1))
            )
        stop = start + features.X_train.shape[1]
        pick = FunctionTransformer(np.take, kw_args={"indices": np.arange(start, stop), "axis": 1})
        ensemble.set_params(**{name: make_pipeline(pick, rest)})
        folds.append(features)
        start = stop
    return ensemble, fold._replace(
        X_train=np.hstack([features.X_train for features in folds]),
        X_test=np.hstack([features.X_test for features in folds]),
    )

"""Calibration on a separate recording, which unlike `SubjectScaler`'s can be done live."""

import copy
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.utils import _safe_indexing
from sklearn.utils.metaestimators import available_if

from ._opening import apply_steps, open_to_table
from ._tuning import tune_by_subject

# A short reference gives a noisy spread, so the training people's counts as this many rows of it.
_PRIOR_ROWS = 10


def _offers(method: str) -> Any:
    return available_if(lambda self: hasattr(getattr(self, "rest_", self.estimator), method))


class ReferenceCalibrated:
    """A method whose features are standardised on each person's reference recording.

    ``fit`` it once; ``calibrate`` then gives the classifier for one new person, which treats every
    row on its own. Its attributes are arrays and fitted steps, so it can be stored.
    """

    def __init__(self, estimator: Any) -> None:
        self.estimator = estimator

    def fit(self, X: Any, y: Any, groups: Any, reference: Any = None) -> Self:
        """Fit on the people who have rows in the mask ``reference``; by default all rows are."""
        y, groups = np.asarray(y), np.asarray(groups)
        reference = np.ones(len(y), bool) if reference is None else np.asarray(reference, bool)
        self.steps_, table, rest = open_to_table(self.estimator, X, y, groups)
        self.typical_ = typical_statistics(table, groups, reference)
        rows = np.flatnonzero(pd.Index(groups).isin(groups[reference]))
        table = _safe_indexing(standardise(table, groups, reference, self.typical_), rows)
        self.rest_ = clone(rest)
        tune_by_subject(self.rest_, y[rows], groups[rows])
        self.classes_ = getattr(self.rest_.fit(table, y[rows]), "classes_", np.unique(y[rows]))
        return self

    def calibrate(self, X: Any) -> Self:
        """Return a copy for the one person whose unlabelled reference signals these are."""
        person = copy.copy(self)
        person.mean_, person.scale_ = _statistics(apply_steps(self.steps_, X), self.typical_)
        return person

    def predict(self, X: Any) -> np.ndarray:
        return self.rest_.predict(self._table(X))

    @_offers("predict_proba")
    def predict_proba(self, X: Any) -> np.ndarray:
        return self.rest_.predict_proba(self._table(X))

    @_offers("decision_function")
    def decision_function(self, X: Any) -> np.ndarray:
        return self.rest_.decision_function(self._table(X))

    mean_: np.ndarray
    scale_: np.ndarray

    def _table(self, X: Any) -> Any:
        if not hasattr(self, "mean_"):
            raise ValueError("This model needs the person's reference recording. Calibrate it.")
        return (apply_steps(self.steps_, X) - self.mean_) / self.scale_


def typical_statistics(table: Any, subjects: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """Return the mean of the training references and their variance within a person, (2, n)."""
    everyone = pd.DataFrame(np.asarray(table, dtype=float))
    people = everyone[reference].groupby(subjects[reference])
    freedom = (people.count() - 1).clip(lower=0)
    within = (people.var() * freedom).sum() / freedom.sum()
    mean = everyone[reference].mean().fillna(0.0)
    # Rounding in a constant feature must not be blown up to unit variance.
    least = (100 * np.finfo(float).eps * mean) ** 2
    variance = within.where(within > least, everyone.var())
    return np.array([mean, variance.where(variance > least, 1.0)])


def standardise(
    table: Any, subjects: np.ndarray, reference: np.ndarray, typical: np.ndarray
) -> Any:
    """Standardise each person's rows by those of them that are in the mask ``reference``."""
    values = np.asarray(table, dtype=float)
    means, scales = np.empty((2, *values.shape))
    for subject in pd.unique(subjects):
        own = subjects == subject
        means[own], scales[own] = _statistics(values[own & reference], typical)
    return (table - means) / scales


def _statistics(reference: Any, typical: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return one person's mean and scale; the typical ones for a feature that is undefined."""
    values = np.asarray(reference, dtype=float)
    count = np.sum(~np.isnan(values), axis=0)
    mean = np.where(count > 0, np.nansum(values, axis=0) / np.maximum(count, 1), typical[0])
    squares = np.nansum((values - mean) ** 2, axis=0) + _PRIOR_ROWS * typical[1]
    return mean, np.sqrt(squares / (np.maximum(count - 1, 0) + _PRIOR_ROWS))

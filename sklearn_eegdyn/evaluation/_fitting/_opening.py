"""A method cut in two at its table of features, so that protocols can share and calibrate it.

Metadata routing cannot calibrate just any estimator: searches and voting ensembles take no
``groups`` in ``predict``.
"""

from typing import Any, NamedTuple

import numpy as np
from sklearn.base import clone
from sklearn.dummy import DummyClassifier
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer

from ...classifiers import DempsterShaferEnsemble
from ._stages import features_are_ready, flat_steps, is_predictor, members, parts
from ._tuning import tune_by_subject


class NoFeatureTableError(ValueError):
    """The method goes from signals to labels without a table that could be standardised."""


class Opened(NamedTuple):
    """The fitted steps, what they made of the training rows, and the unfitted rest.

    A step that is a list holds the steps of each member of an ensemble, side by side.
    """

    steps: list[Any]
    X: Any
    rest: Any


def apply_steps(steps: list[Any], X: Any) -> Any:
    """Run the fitted steps of an opened method."""
    for step in steps:
        if isinstance(step, list):
            X = _side_by_side([apply_steps(branch, X) for branch in step])
        else:
            X = step.transform(X)
    return X


def open_method(estimator: Any, X: Any, y: np.ndarray, subjects: np.ndarray) -> Opened:
    """Fit the first steps, as far as fitting the rest apart gives the very same model."""
    # A subclass may do more in fit, as imbalanced-learn's pipeline does when it resamples.
    if any(isinstance(part, Pipeline) and type(part) is not Pipeline for part in parts(estimator)):
        return Opened([], X, estimator)
    opened = _fit_transformers(estimator, X, y, subjects)
    if np.ndim(opened.X) == 2 or type(opened.rest) is not DempsterShaferEnsemble:
        return opened
    branches = {
        name: open_method(member, opened.X, y, subjects) for name, member in members(opened.rest)
    }
    if branches and all(_is_array_table(branch.X) for branch in branches.values()):
        return _join(opened, branches)
    return opened


def open_to_table(estimator: Any, X: Any, y: np.ndarray, subjects: np.ndarray) -> Opened:
    """Fit the steps that make features, wherever they are; a search first picks its parameters."""
    opened = _fit_transformers(estimator, X, y, subjects)
    steps, X, rest = opened
    if np.ndim(X) == 2:
        return opened
    if isinstance(rest, DummyClassifier):
        return Opened([*steps, [[]]], _side_by_side([X]), rest)
    if members(rest):
        branches = {name: open_to_table(member, X, y, subjects) for name, member in members(rest)}
        return _join(opened, branches)
    if hasattr(rest, "param_grid") or hasattr(rest, "param_distributions"):
        search = clone(rest)
        tune_by_subject(search, y, subjects)
        inner = open_to_table(search.fit(X, y).best_estimator_, X, y, subjects)
        return inner._replace(steps=[*steps, *inner.steps])
    raise NoFeatureTableError("No step of it puts out a table of features to standardise.")


def _fit_transformers(estimator: Any, X: Any, y: np.ndarray, subjects: np.ndarray) -> Opened:
    steps, fitted = flat_steps(clone(estimator)), []
    while len(steps) > 1 and not (features_are_ready(X, steps[0]) or is_predictor(steps[0])):
        step = steps.pop(0)
        tune_by_subject(step, y, subjects)
        X = (
            step.fit_transform(X, y)
            if hasattr(step, "fit_transform")
            else step.fit(X, y).transform(X)
        )
        fitted.append(step)
    return Opened(fitted, X, steps[0] if len(steps) == 1 else make_pipeline(*steps))


def _join(ensemble: Opened, branches: dict[str, Opened]) -> Opened:
    """Lay the members' features side by side, and let each member pick out its own."""
    start = 0
    for name, branch in branches.items():
        stop = start + branch.X.shape[1]
        pick = FunctionTransformer(np.take, kw_args={"indices": np.arange(start, stop), "axis": 1})
        ensemble.rest.set_params(**{name: make_pipeline(pick, branch.rest)})
        start = stop
    return Opened(
        [*ensemble.steps, [branch.steps for branch in branches.values()]],
        _side_by_side([branch.X for branch in branches.values()]),
        ensemble.rest,
    )


def _side_by_side(tables: list[Any]) -> np.ndarray:
    """Join tables; signals, which a member ignores, become one column of zeros."""
    return np.hstack([X if np.ndim(X) == 2 else np.zeros((len(X), 1)) for X in tables])


def _is_array_table(X: Any) -> bool:
    return isinstance(X, np.ndarray) and X.ndim == 2 and X.dtype == np.float64

"""What is taken off a fitted estimator before it is stored, and put right after it is read."""

import inspect
from collections.abc import Iterator
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.ensemble import VotingClassifier
from sklearn.impute import SimpleImputer
from sklearn.model_selection import GridSearchCV, RandomizedSearchCV
from sklearn.pipeline import FeatureUnion, Pipeline
from sklearn.svm import SVC
from sklearn.utils import Bunch

from ...classifiers import DempsterShaferEnsemble, EvidentialMLPClassifier
from ...evaluation import ReferenceCalibrated

_UNSET = "deprecated"
# Attributes that a later scikit-learn sets in fit and needs in predict, from those of an earlier.
_LATER_ATTRIBUTES = (
    (SimpleImputer, "_fill_dtype", lambda imputer: imputer._fit_dtype),
    (SVC, "_effective_probability", lambda svc: svc.probability is True),
)


def slim(estimator: Any) -> Any:
    """Strip a fitted estimator, in place, of what only ``fit`` needed, and return what is left.

    A search gives way to its best estimator, and an ensemble forgets its unfitted members. Those
    hold folds, scorers and other private types, which any release of scikit-learn may change.
    """
    if isinstance(estimator, GridSearchCV | RandomizedSearchCV):
        return slim(estimator.best_estimator_)
    if isinstance(estimator, Pipeline):
        estimator.steps = [(name, slim(step)) for name, step in estimator.steps]
    elif isinstance(estimator, FeatureUnion):
        estimator.transformer_list = [(n, slim(step)) for n, step in estimator.transformer_list]
    elif isinstance(estimator, DempsterShaferEnsemble) or (
        isinstance(estimator, VotingClassifier)
        and "drop" not in estimator.named_estimators.values()
    ):
        _slim_members(estimator)
    elif isinstance(estimator, ReferenceCalibrated):
        estimator.estimator, estimator.rest_ = None, slim(estimator.rest_)
    for part in _estimators_in(estimator):
        _forget_machine(part)
        if isinstance(vars(part).get("cv"), list):
            part.cv = len(part.cv)
        if isinstance(part, EvidentialMLPClassifier) and hasattr(part, "focal_sets_"):
            # Older releases of skops cannot store a frozenset.
            sets: list[Any] = [tuple(sorted(each)) for each in part.focal_sets_]
            part.focal_sets_ = sets
    return estimator


def settle(stored: Any) -> None:
    """Fit estimators that were just read to this machine and these libraries, or raise."""
    for part in _estimators_in(stored):
        _forget_machine(part)
        for name, parameter in inspect.signature(type(part).__init__).parameters.items():
            # A later scikit-learn writes "deprecated", which an earlier one would take for a value.
            value = getattr(part, name, _UNSET)
            unset = isinstance(value, str) and value == _UNSET
            if unset and parameter.default is not parameter.empty:
                setattr(part, name, parameter.default)
        for kind, name, derive in _LATER_ATTRIBUTES:
            if isinstance(part, kind) and hasattr(part, "n_features_in_"):
                vars(part).setdefault(name, derive(part))
        if isinstance(part, SVC) and hasattr(part, "support_vectors_"):
            _check_support_vectors(part)


def _slim_members(ensemble: Any) -> None:
    members = {name: slim(member) for name, member in ensemble.named_estimators_.items()}
    ensemble.estimators = list(members.items())
    ensemble.estimators_ = list(members.values())
    ensemble.named_estimators_ = Bunch(**members)


def _forget_machine(estimator: BaseEstimator) -> None:
    """A cache folder or a number of jobs belongs to the machine, and no file may dictate it."""
    for name in ("memory", "n_jobs"):
        if name in vars(estimator) and type(estimator).__module__.startswith("sklearn"):
            setattr(estimator, name, None)


def _check_support_vectors(svc: Any) -> None:
    """libsvm takes the sizes of these arrays on trust, and would read past their ends."""
    counts, (n_vectors, n_features) = svc._n_support, svc.support_vectors_.shape
    if not (
        svc.kernel in ("linear", "poly", "rbf", "sigmoid")
        and (counts >= 0).all()
        and counts.sum() == n_vectors == len(svc.support_)
        and svc.n_features_in_ == n_features
        and svc._dual_coef_.shape == (len(counts) - 1, n_vectors)
        and svc._intercept_.shape == (len(counts) * (len(counts) - 1) // 2,)
    ):
        raise ValueError("an SVC has a kernel of its own, or arrays that do not fit together")


def _estimators_in(value: Any) -> Iterator[BaseEstimator]:
    pending, seen = [value], set()
    while pending:
        item = pending.pop()
        if id(item) in seen or inspect.isroutine(item) or inspect.isclass(item):
            continue
        seen.add(id(item))
        if isinstance(item, BaseEstimator):
            yield item
        if isinstance(item, dict):
            pending += item.values()
        elif isinstance(item, list | tuple | set | frozenset):
            pending += item
        elif isinstance(item, np.ndarray):
            pending += list(item.flat) if item.dtype == object else []
        elif not inspect.ismodule(item):
            pending += getattr(item, "__dict__", {}).values()

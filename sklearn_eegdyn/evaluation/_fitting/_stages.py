"""Where, inside an estimator, the signals have become a table of features."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from sklearn.decomposition import PCA
from sklearn.feature_selection import SelectorMixin
from sklearn.frozen import FrozenEstimator
from sklearn.impute import KNNImputer, SimpleImputer
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import (
    MaxAbsScaler,
    MinMaxScaler,
    PowerTransformer,
    QuantileTransformer,
    RobustScaler,
    StandardScaler,
)

from ...preprocessing import SubjectScaler

_TABLE_STEPS = (
    KNNImputer,
    MaxAbsScaler,
    MinMaxScaler,
    PCA,
    PowerTransformer,
    QuantileTransformer,
    RobustScaler,
    SelectorMixin,
    SimpleImputer,
    StandardScaler,
    SubjectScaler,
)


def flat_steps(estimator: Any) -> list[Any]:
    """Return the steps in the order they run, with nested pipelines opened."""
    if isinstance(estimator, Pipeline):
        return [inner for _, step in estimator.steps for inner in flat_steps(step)]
    return [] if estimator is None or isinstance(estimator, str) else [estimator]


def features_are_ready(X: Any, next_step: Any) -> bool:
    """Return whether ``X`` is a table, about to be imputed, scaled, reduced or classified."""
    return np.ndim(X) == 2 and (isinstance(next_step, _TABLE_STEPS) or is_predictor(next_step))


def is_predictor(step: Any) -> bool:
    """Return whether the step ends a pipeline."""
    return hasattr(step, "predict") or not hasattr(step, "transform")


def members(ensemble: Any) -> list[tuple[str, Any]]:
    """Return the named members of a voting ensemble, and none for any other estimator."""
    named = getattr(ensemble, "estimators", None) or ()
    return [(name, member) for name, member in named if not isinstance(member, str)]


def parts(value: Any) -> Iterator[Any]:
    """Yield every estimator within, the candidates of a parameter grid too."""
    if hasattr(value, "get_params") and not isinstance(value, type):
        yield value
        value = {} if isinstance(value, FrozenEstimator) else value.get_params(deep=False)
    if isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from parts(item)

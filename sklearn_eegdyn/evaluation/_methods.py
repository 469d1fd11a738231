"""From the caller's names and estimators to estimators that are ready for a fold."""

import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.frozen import FrozenEstimator
from sklearn.model_selection import (
    GroupShuffleSplit,
    LeaveOneGroupOut,
    LeavePGroupsOut,
    StratifiedGroupKFold,
)
from sklearn.pipeline import Pipeline

from .. import pipelines
from .._estimator import Featurizer
from ..datasets import EEGDataset
from ._splitters import subject_splits

# These are kept. Any other cv becomes GroupKFold, stratified where that would starve a class.
_GROUP_SPLITTERS = (
    GroupShuffleSplit,
    LeaveOneGroupOut,
    LeavePGroupsOut,
    StratifiedGroupKFold,
)
_DEFAULT_INNER_FOLDS = 5


def name_methods(methods: Any) -> dict[str, Any]:
    """Return each method, a built-in name or an estimator, under the name that reports it."""
    if methods is None:
        methods = pipelines.METHOD_NAMES
    elif isinstance(methods, Mapping):
        methods = methods.items()
    elif isinstance(methods, str | type) or hasattr(methods, "fit") or not np.iterable(methods):
        methods = [methods]
    named: dict[str, Any] = {}
    for item in methods:
        is_pair = isinstance(item, tuple) and len(item) == 2
        method = item[1] if is_pair else item
        check_method(method)
        if is_pair or isinstance(method, str):
            name = str(item[0]) if is_pair else method
        else:
            name = _unused_name(method, named)
        if name in named:
            raise ValueError(f"The method {name} is given twice. Give each a name of its own.")
        named[name] = method
    if not named:
        raise ValueError(f"Name at least one method: {', '.join(pipelines.METHOD_NAMES)}.")
    return named


def check_method(method: Any) -> None:
    """Raise unless the method is a built-in name or an estimator."""
    if isinstance(method, str):
        if method not in pipelines.METHOD_NAMES:
            raise ValueError(
                f"Unknown method {method!r}. Choose from {', '.join(pipelines.METHOD_NAMES)}."
            )
    elif isinstance(method, type) or not (hasattr(method, "fit") and hasattr(method, "get_params")):
        raise ValueError(f"A method is a name or a scikit-learn estimator object, not {method!r}.")


def build_method(
    method: Any, dataset: EEGDataset, *, memory: Any, n_jobs: int | None, seed: int | None
) -> Any:
    """Return an unfitted estimator, with the run's settings wherever the caller left a blank."""
    if isinstance(method, str):
        method = pipelines.make_method(
            method,
            sfreq=dataset.sfreq,
            ch_names=dataset.ch_names,
            memory=memory,
            n_jobs=n_jobs,
            random_state=seed,
        )
    estimator = clone(method)
    for part in _parts(estimator):
        if isinstance(part, FrozenEstimator):
            warnings.warn(
                "A frozen step is not refitted. If it was fitted on any of these subjects, "
                "the score is inflated.",
                stacklevel=2,
            )
            continue
        settings: dict[str, Any] = {"random_state": seed}
        if isinstance(part, Featurizer):
            settings |= {"memory": memory, "n_jobs": n_jobs}
        params = part.get_params(deep=False)
        # The rows that a search picks no longer carry their rate, and would pass for 128 Hz.
        if type(part).__module__.startswith("sklearn_eegdyn."):
            settings["sfreq"] = dataset.sfreq
            if params.get("sfreq") not in (None, dataset.sfreq):
                raise ValueError(
                    f"{type(part).__name__} has sfreq={params['sfreq']}, but the data are at "
                    f"{dataset.sfreq:g} Hz. Leave sfreq out."
                )
        blank = {name for name, value in params.items() if value is None}
        part.set_params(**{name: settings[name] for name in blank & settings.keys()})
    return estimator


def tune_by_subject(estimator: Any, y: np.ndarray, subjects: np.ndarray) -> None:
    """Make every step that cross-validates keep the training fold's subjects apart."""
    params = estimator.get_params(deep=False)
    if "cv" in params:
        if not isinstance(params["cv"], str):
            estimator.set_params(cv=_inner_splits(params["cv"], y, subjects))
        return
    # The splits are row numbers, so they go only where a step is handed the same rows.
    for container in ("steps", "transformer_list", "transformers", "estimators"):
        for member in params.get(container) or ():
            if isinstance(member, tuple) and hasattr(member[1], "get_params"):
                tune_by_subject(member[1], y, subjects)


def _inner_splits(cv: Any, y: np.ndarray, subjects: np.ndarray) -> Any:
    n_subjects = len(np.unique(subjects))
    n_splits = cv if isinstance(cv, int) else getattr(cv, "n_splits", _DEFAULT_INNER_FOLDS)
    if n_subjects > 1:
        if isinstance(cv, _GROUP_SPLITTERS) and getattr(cv, "n_splits", 0) <= n_subjects:
            return list(cv.split(y, y, subjects))
        splits = subject_splits(y, subjects, min(max(n_splits, 2), n_subjects))
        if usable := [split for split in splits if len(np.unique(y[split[0]])) > 1]:
            return usable
    warnings.warn("Too few training subjects to tune by subject; tuned by row.", stacklevel=2)
    return 2


def _parts(value: Any) -> Iterator[Any]:
    """Yield every estimator within, the candidates of a parameter grid too."""
    if hasattr(value, "get_params") and not isinstance(value, type):
        yield value
        value = {} if isinstance(value, FrozenEstimator) else value.get_params(deep=False)
    if isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _parts(item)


def _unused_name(estimator: Any, taken: Mapping[str, Any]) -> str:
    while isinstance(estimator, Pipeline):
        estimator = estimator[-1]
    name = stem = type(estimator).__name__
    number = 1
    while name in taken:
        number += 1
        name = f"{stem}-{number}"
    return name

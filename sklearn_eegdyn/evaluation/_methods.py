"""From the caller's names and estimators to estimators that are ready for a fold."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import Pipeline

from .. import pipelines
from .._estimator import SignalEstimator
from ..datasets import EEGDataset
from ._fitting import Rows, parts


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
    method: Any, dataset: EEGDataset | Rows, *, memory: Any, n_jobs: int | None, seed: int | None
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
    for part in parts(estimator):
        if isinstance(part, FrozenEstimator):
            warnings.warn(
                "A frozen step is not refitted. If it was fitted on any of these subjects, "
                "the score is inflated.",
                stacklevel=2,
            )
            continue
        settings: dict[str, Any] = {"random_state": seed}
        if isinstance(part, SignalEstimator) and hasattr(part, "memory"):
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


def _unused_name(estimator: Any, taken: Mapping[str, Any]) -> str:
    while isinstance(estimator, Pipeline):
        estimator = estimator[-1]
    name = stem = type(estimator).__name__
    number = 1
    while name in taken:
        number += 1
        name = f"{stem}-{number}"
    return name

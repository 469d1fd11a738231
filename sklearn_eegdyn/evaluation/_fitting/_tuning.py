"""Splits for every step that cross-validates, which keep the training subjects apart."""

import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.frozen import FrozenEstimator
from sklearn.model_selection import (
    BaseCrossValidator,
    GroupShuffleSplit,
    LeaveOneGroupOut,
    LeavePGroupsOut,
    StratifiedGroupKFold,
    StratifiedKFold,
)

from .._splitters import Split, subject_splits
from ._stages import parts

# These are kept. Any other cv becomes folds of subjects, stratified where a class would starve.
_GROUP_SPLITTERS = (GroupShuffleSplit, LeaveOneGroupOut, LeavePGroupsOut, StratifiedGroupKFold)
_DEFAULT_INNER_FOLDS = 5
# Their members are handed the very rows that they are.
_CONTAINERS = ("steps", "transformer_list", "transformers", "estimators")
_SHUFFLES = 100

TUNED_BY_ROW = "Too few training subjects to tune by subject; tuned by row."


class _Rows(NamedTuple):
    """The labels and subjects of rows that a step may be fitted on."""

    y: np.ndarray
    subjects: np.ndarray


def tune_by_subject(estimator: Any, y: np.ndarray, subjects: np.ndarray) -> None:
    """Make every step that cross-validates, at any depth, keep these subjects apart."""
    _tune(estimator, [_Rows(y, subjects)], nested=False)


def _tune(value: Any, row_sets: list[_Rows], *, nested: bool) -> None:
    """Set the splits in a parameter's value, which is fitted on one of the ``row_sets``."""
    if isinstance(value, list | tuple):
        for item in value:
            _tune(item, row_sets, nested=nested)
    elif isinstance(value, dict):
        for key, item in value.items():
            if str(key).rpartition("__")[2] == "cv" and isinstance(item, list | tuple):
                value[key] = [_lookup(cv, row_sets) if _is_cv(cv) else cv for cv in item]
            else:
                _tune(item, row_sets, nested=nested)
    elif hasattr(value, "get_params") and not isinstance(value, type | FrozenEstimator):
        _tune_estimator(value, row_sets, nested=nested)


def _tune_estimator(estimator: Any, row_sets: list[_Rows], *, nested: bool) -> None:
    params = estimator.get_params(deep=False)
    cv = params.pop("cv", "none")
    if _is_cv(cv):
        found = [_inner_splits(cv, rows) for rows in row_sets]
        seen = row_sets
        if any("cv" in part.get_params(deep=False) for part in parts(params)):
            seen = _with_training_sets(row_sets, found)
        if nested:
            estimator.set_params(cv=SplitsByLabels(cv, row_sets, found))
        elif found[0] is None:
            estimator.set_params(cv=_by_row(cv, row_sets[0].y))
        else:
            estimator.set_params(cv=found[0])
        row_sets, nested = seen, True
    for name, value in params.items():
        _tune(value, row_sets, nested=nested or name not in _CONTAINERS)


def _is_cv(cv: Any) -> bool:
    return not isinstance(cv, str)


def _lookup(cv: Any, row_sets: list[_Rows]) -> "SplitsByLabels":
    return SplitsByLabels(cv, row_sets, [_inner_splits(cv, rows) for rows in row_sets])


def _inner_splits(cv: Any, rows: _Rows) -> list[Split] | None:
    y, subjects = rows
    cv = cv.cv if isinstance(cv, SplitsByLabels) else cv
    n_subjects = len(np.unique(subjects))
    if n_subjects < 2:
        return None
    if isinstance(cv, _GROUP_SPLITTERS) and getattr(cv, "n_splits", 0) <= n_subjects:
        return list(cv.split(y, y, subjects))
    n_splits = cv if isinstance(cv, int) else getattr(cv, "n_splits", _DEFAULT_INNER_FOLDS)
    splits = subject_splits(y, subjects, min(max(n_splits, 2), n_subjects))
    return [split for split in splits if len(np.unique(y[split[0]])) > 1] or None


def _by_row(cv: Any, y: np.ndarray) -> Any:
    warnings.warn(TUNED_BY_ROW, stacklevel=2)
    if np.unique(y, return_counts=True)[1].min() > 1:
        return 2
    # With one row of a class nothing can be held out. The test fold is not touched either way.
    return None if cv is None else [(np.arange(len(y)),) * 2]


def _with_training_sets(row_sets: list[_Rows], found: list[list[Split] | None]) -> list[_Rows]:
    """Add the splits' training sets, reordered in place until their labels tell them apart."""
    known = {_pattern(rows.y): rows for rows in row_sets}
    rng = np.random.RandomState(0)
    for (y, subjects), splits in zip(row_sets, found, strict=True):
        for train, _ in splits or ():
            for _ in range(_SHUFFLES):
                rows = _Rows(y[train], subjects[train])
                twin = known.setdefault(_pattern(rows.y), rows)
                if _pattern(twin.subjects) == _pattern(rows.subjects):
                    break
                rng.shuffle(train)
    return list(known.values())


def _pattern(values: Any) -> bytes:
    """Return which values are equal, in a form that encoding them leaves as it is."""
    return pd.factorize(np.ravel(values))[0].tobytes()


class SplitsByLabels(BaseCrossValidator):
    """Splits by subject for a step inside a search, which is told neither its rows nor subjects.

    It does get their labels, and the search's training sets are known beforehand, so the order of
    the labels says which of them this is.
    """

    def __init__(self, cv: Any, row_sets: Any, splits: list[list[Split] | None]) -> None:
        self.cv: Any = cv.cv if isinstance(cv, SplitsByLabels) else cv
        self.labels = [pd.factorize(rows.y)[0] for rows in row_sets]
        self.splits = splits

    def split(self, X: Any, y: Any = None, groups: Any = None) -> Iterator[Split]:
        codes = pd.factorize(np.ravel(y))[0]
        sized = [k for k, labels in enumerate(self.labels) if len(labels) == len(codes)]
        matches = [k for k in sized if np.array_equal(self.labels[k], codes)]
        if not matches:  # One class against the rest merges labels.
            matches = [
                k
                for k in sized
                if len(set(zip(self.labels[k], codes, strict=True))) == self.labels[k].max() + 1
            ]
        splits = self.splits[matches[0]] if len(matches) == 1 else None
        if splits is None:
            warnings.warn(TUNED_BY_ROW, stacklevel=2)
        yield from splits or StratifiedKFold(2).split(codes, codes)

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        return len(self.splits[0] or range(2)) if y is None else len(list(self.split(X, y)))

    def __repr__(self) -> str:
        return "SplitsByLabels()"

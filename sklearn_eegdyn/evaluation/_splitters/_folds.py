"""Dealing groups of rows into folds.

The two rules are those of scikit-learn 1.9's ``GroupKFold`` and ``StratifiedGroupKFold``. They are
spelled out here since other versions break ties differently, 1.6 even between processors.
"""

import warnings

import numpy as np
import pandas as pd
from sklearn.model_selection import StratifiedKFold

Split = tuple[np.ndarray, np.ndarray]


def count_per(keys: np.ndarray, values: np.ndarray) -> pd.Series:
    """Return how many different values occur with each key."""
    return pd.Series(values).groupby(keys).nunique()


def one_label_each(y: np.ndarray, subjects: np.ndarray) -> bool:
    """Return whether the labels differ only between subjects, as patients and controls do."""
    return bool(count_per(subjects, y).max() == 1)


def subject_splits(y: np.ndarray, subjects: np.ndarray, n_splits: int) -> list[Split]:
    """Return folds of even size, or stratified ones where those would starve a class."""
    codes = np.unique(subjects, return_inverse=True)[1]
    sizes = np.bincount(codes)
    if n_splits > len(sizes):
        raise ValueError(
            f"{n_splits} folds take at least {n_splits} subjects, but there are {len(sizes)}. "
            "Use fewer folds."
        )
    folds, loads = np.empty(len(sizes), dtype=int), np.zeros(n_splits, dtype=int)
    for subject in np.argsort(sizes, kind="stable")[::-1]:
        folds[subject] = loads.argmin()
        loads[folds[subject]] += sizes[subject]
    splits = _as_splits(folds[codes])
    if n_splits < len(sizes) and (one_label_each(y, subjects) or len(untrained_classes(y, splits))):
        stratified = stratified_splits(y, subjects, n_splits)
        if len(stratified) == n_splits:
            return stratified
    return splits


def stratified_splits(y: np.ndarray, groups: np.ndarray, n_splits: int) -> list[Split]:
    """Return at most ``n_splits`` folds of whole groups, with each class spread evenly."""
    codes, labels = (np.unique(values, return_inverse=True)[1] for values in (groups, y))
    counts = np.zeros((codes.max() + 1, labels.max() + 1))
    np.add.at(counts, (codes, labels), 1)
    totals = counts.sum(axis=0)
    n_splits = min(n_splits, int(totals.max()))
    if n_splits < 2:
        return []
    folds, loads = np.empty(len(counts), dtype=int), np.zeros((n_splits, len(totals)))
    for group in np.argsort(-counts.std(axis=1), kind="stable"):
        folds[group] = _most_level_fold(loads, counts[group], totals)
        loads[folds[group]] += counts[group]
    return _as_splits(folds[codes])


def shuffled_splits(y: np.ndarray, n_splits: int, seed: int) -> list[Split]:
    """Return stratified folds of rows that pay no heed to subject or trial."""
    n_splits = min(n_splits, np.unique(y, return_counts=True)[1].max())
    splitter = StratifiedKFold(n_splits, shuffle=True, random_state=seed)
    # A class too small for every test fold does no harm, since the folds' predictions are pooled.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The least populated class")
        return [(train, test) for train, test in splitter.split(y, y) if len(test)]


def untrained_classes(y: np.ndarray, splits: list[Split]) -> np.ndarray:
    """Return the classes that some training fold lacks."""
    return np.unique(np.concatenate([np.setdiff1d(y, y[train]) for train, _ in splits]))


def _most_level_fold(loads: np.ndarray, added: np.ndarray, totals: np.ndarray) -> int:
    """Return where a group leaves the classes' shares least uneven; of equals, the smallest."""
    best, least, fewest = 0, np.inf, np.inf
    for fold, size in enumerate(loads.sum(axis=1)):
        tried = loads.copy()
        tried[fold] += added
        unevenness = (tried / totals).std(axis=0).mean()
        is_tie = abs(unevenness - least) <= 1e-8 + 1e-5 * least
        if unevenness < least or (is_tie and size < fewest):
            best, least, fewest = fold, unevenness, size
    return best


def _as_splits(folds: np.ndarray) -> list[Split]:
    return [(np.flatnonzero(folds != k), np.flatnonzero(folds == k)) for k in np.unique(folds)]

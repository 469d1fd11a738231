"""The rows on which a person can be calibrated without giving their labels away."""

from typing import Any

import numpy as np
import pandas as pd

from ..._utils import some
from ...datasets import EEGDataset
from .._splitters import Split, count_per, earliest, one_label_each, rank_in_time
from ._layout import CALIBRATED, REFERENCE, Layout

_ONE_LABEL = "Each subject has one label, so removing a subject's mean would remove the class."
# How far two classes may differ in the share of a person's mean that a row's own recording makes.
_PULL_TOLERANCE = 0.01


def calibrated_layout(dataset: EEGDataset, folds: list[Split]) -> Layout:
    """Lay out ``subject-calibrated``, on rows among which no class pulls a person's mean more.

    Windows of one recording share an offset. The longer recording lies nearer the person's mean,
    so after centring the mere size of a feature would tell the class.
    """
    if one_label_each(dataset.y, dataset.groups):
        raise ValueError(_ONE_LABEL)
    rows = pd.DataFrame({"trial": rank_in_time(dataset.trials), "label": dataset.y})
    rows["start"] = 0 if dataset.origins is None else dataset.origins["start"]
    # Bare rows in an array may well be windows of one recording, in any order.
    knows_trials = (
        dataset.origins is not None or dataset.stimuli is not None or rows.trial.duplicated().any()
    )
    kept, n_classes = np.zeros(len(rows), dtype=bool), rows.label.nunique()
    for _, own in rows.groupby(dataset.groups):
        own = own.sort_values(["trial", "start"], kind="stable")
        kept[_level_rows(own, n_classes, knows_trials)] = True
    splits = _within(folds, kept, kept, dataset.y)
    if splits is None:
        raise ValueError(
            "Too few subjects have every class, and calibration would give away who lacks one."
        )
    note = (
        f"on {kept.sum()} of {len(kept)} rows, since classes of unequal length in a person would "
        "give their labels away"
    )
    return Layout(CALIBRATED, splits, "" if kept.all() else note)


def _level_rows(own: pd.DataFrame, n_classes: int, knows_trials: bool) -> pd.Index:
    """Return the rows to keep of one person's, which are in order of time."""
    runs = (own.label != own.label.shift()).cumsum().value_counts()
    n_own = own.label.nunique()
    alternate = knows_trials and len(runs) > n_own and runs.max() <= len(own) / 3
    if n_own < (2 if alternate else n_classes):
        return own.index[:0]
    trials = own.groupby(["label", "trial"]).trial
    sizes = trials.transform("size")
    pulls = [sizes.groupby(own.label).mean(), *([] if alternate else [own.label.value_counts()])]
    if all(np.ptp(pull) <= _PULL_TOLERANCE * len(own) for pull in pulls):
        return own.index
    # Pair the classes' longest trials, then the next, and cut each to the shortest of its pair.
    lengths = trials.size()
    places = lengths.groupby("label").rank(method="first", ascending=False)
    paired = lengths.groupby(places)
    allowed = paired.transform("min").where(paired.transform("size") == n_own, 0)
    limits = allowed.loc[pd.MultiIndex.from_frame(own[["label", "trial"]])].to_numpy()
    return own.index[trials.cumcount().to_numpy() < limits]


def reference_rows(dataset: EEGDataset, label: Any = None) -> np.ndarray:
    """Return a mask of the rows that each person is calibrated on.

    They are the person's first session, or all their rows where no sessions are known; with
    ``label`` only those of that class. Someone who lacks a class that the others' references
    hold gets none, since theirs would stand for something else.
    """
    y, subjects = dataset.y, dataset.groups
    if one_label_each(y, subjects):
        raise ValueError(_ONE_LABEL)
    rows = (
        np.ones(len(y), bool) if dataset.sessions is None else earliest(subjects, dataset.sessions)
    )
    if label is not None:
        rows = rows & (y == find_label(y, label))
    if not rows.any():
        raise ValueError(f"Nobody's first session has class {label} to calibrate on.")
    rows = rows & _has_every_class(y, subjects, rows)
    if not rows.any():
        raise ValueError("The first sessions differ in their classes. Name one to calibrate on.")
    return rows


def find_label(y: np.ndarray, label: Any) -> Any:
    """Return the class that ``label`` names, which may have been typed as text."""
    classes = np.unique(y)
    for known in classes:
        if str(known) == str(label):
            return known
    raise ValueError(f"There is no class {label} to calibrate on. Choose from {some(classes, 12)}.")


def reference_layout(dataset: EEGDataset, folds: list[Split], label: Any) -> Layout:
    """Lay out ``subject-reference``: calibrate on the first session, and score the later ones."""
    y, subjects, sessions = dataset.y, dataset.groups, dataset.sessions
    if sessions is None or (first := earliest(subjects, sessions)).all():
        raise ValueError(
            "No subject has two sessions, and a reference cut from the scored recordings would "
            "give their labels away. Name the sessions, as with {session} in the pattern."
        )
    reference = reference_rows(dataset, label)
    # A class of the first session alone, such as a resting baseline, is only calibrated on.
    trained = np.isin(y, y[~first]) & pd.Index(subjects).isin(subjects[reference])
    scored = trained & ~first & _has_every_class(y, subjects, ~first)
    splits = _within(folds, trained, scored, y)
    if splits is None or len(np.unique(y[scored])) < 2:
        raise ValueError("Too few subjects have both a reference and every class after it.")
    source = f"session {some(pd.unique(sessions[reference]))}"
    if label is not None:
        source = f"class {label} of {source}"
    return Layout(REFERENCE, splits, f"the reference is {source}", reference=reference)


def _has_every_class(y: np.ndarray, subjects: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Return a mask of the people who, among ``rows``, have every class that anyone has there."""
    n_labels = count_per(subjects[rows], y[rows])
    return pd.Index(subjects).isin(n_labels.index[n_labels == len(np.unique(y[rows]))])


def _within(
    folds: list[Split], trained: np.ndarray, scored: np.ndarray, y: np.ndarray
) -> list[Split] | None:
    """Return the folds with only the given rows, or None if they cannot then be run."""
    splits = [(train[trained[train]], test[scored[test]]) for train, test in folds]
    used = [train for train, test in splits if len(test)]
    return splits if len(used) > 1 and all(len(np.unique(y[t])) > 1 for t in used) else None

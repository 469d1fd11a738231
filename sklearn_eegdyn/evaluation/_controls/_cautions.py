"""Decode the labels from each nuisance, on the folds that the methods get."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...datasets import EEGDataset
from ...quality import QualityResult
from .._statistics import estimate_accuracy
from ._copies import find_copies
from ._nuisances import nuisances

Splits = Sequence[tuple[np.ndarray, np.ndarray]]

_ALPHA = 0.05
# How far the correlations between a nuisance's columns are drawn towards none.
_SHRINKAGE = 0.5
_LEAST_SPREAD = 0.1


def check_recordings(dataset: EEGDataset, splits: Splits, quality: QualityResult) -> list[str]:
    """Raise on an exact copy; return a caution for all else that could inflate a score."""
    return [*find_copies(dataset), *control_cautions(dataset, splits, quality), *quality.cautions]


def control_cautions(dataset: EEGDataset, splits: Splits, quality: QualityResult) -> list[str]:
    """Return a caution for each nuisance that surely beats chance, allowing for their number."""
    varied = [
        nuisance._replace(table=nuisance.table.loc[:, varies])
        for nuisance in nuisances(dataset, quality)
        if (varies := np.ptp(nuisance.table.to_numpy(), axis=0) > 1e-9).any()
    ]
    classes, labels = np.unique(dataset.y, return_inverse=True)
    tested = np.concatenate([test for _, test in splits])
    units = dataset.groups if len(np.unique(dataset.groups)) > 1 else dataset.trials
    cautions = []
    for cause, cure, table in varied:
        values = table.to_numpy()
        predicted = [_discriminate(values[a], labels[a], values[b]) for a, b in splits]
        hits = np.concatenate(predicted) == labels[tested]
        estimate = estimate_accuracy(hits, labels[tested], [units[tested]])
        if estimate.interval(1 - _ALPHA / len(varied))[0] > 1 / len(classes) + 1e-12:
            cautions.append(
                f"The labels can be told from {cause}{_strongest(table, labels)}: that alone "
                f"scores {estimate.value:.2f}, where chance is {1 / len(classes):.2f}, so a method "
                f"may be decoding it and not the brain. {cure}"
            )
    return cautions


def _discriminate(train: np.ndarray, labels: np.ndarray, test: np.ndarray) -> np.ndarray:
    """Predict by a shrunk linear discriminant in which every class counts the same.

    It scales by the spread within the classes, so that one dead electrode is not lost among many
    sound ones. scikit-learn's gives no weight to a column without such spread, the plainest case.
    """
    classes, labels, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    means = np.array([train[labels == k].mean(axis=0) for k in range(len(classes))])
    residuals = (train - means[labels]) / np.sqrt(len(classes) * sizes[labels, np.newaxis])
    spread = np.maximum(np.linalg.norm(residuals, axis=0), _LEAST_SPREAD * means.std(axis=0))
    spread[spread < 1e-9] = np.inf
    residuals, means = residuals / spread, means / spread
    covariance = (1 - _SHRINKAGE) * residuals.T @ residuals + _SHRINKAGE * np.eye(len(spread))
    weights = np.linalg.solve(covariance, means.T)
    return classes[((test / spread) @ weights - (means.T * weights).sum(axis=0) / 2).argmax(axis=1)]


def _strongest(table: pd.DataFrame, labels: np.ndarray) -> str:
    """Name the column whose class means lie furthest apart, if there is a choice."""
    if table.shape[1] == 1:
        return f" of {table.columns[0]}" if table.columns[0].startswith("the ") else ""
    separation = table.groupby(labels).mean().var().to_numpy() / table.var().to_numpy()
    return f" (most of all {table.columns[separation.round(9).argmax()]})"

"""The permutation test: the subject protocol, run again on labels that were moved at random."""

import signal
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from threadpoolctl import threadpool_limits

from ..datasets import EEGDataset
from ._cross_validation import predict_held_out
from ._splitters import one_label_each, subject_splits
from ._statistics import balanced_mean


def permute_labels(dataset: EEGDataset, rng: np.random.Generator) -> np.ndarray:
    """Move labels by whole trials within a subject, or by whole subjects if each has one label."""
    y, subjects = dataset.y, dataset.groups
    if one_label_each(y, subjects):
        units, blocks = pd.factorize(subjects)[0], np.zeros(len(y))
    else:
        # With the label in the key, a trial whose label changes midway counts as two.
        units, blocks = pd.MultiIndex.from_arrays([dataset.trials, y]).factorize()[0], subjects
    first_rows = np.unique(units, return_index=True)[1]
    labels, blocks = y[first_rows], blocks[first_rows]
    for block in np.unique(blocks):
        labels[blocks == block] = rng.permutation(labels[blocks == block])
    return labels[units]


def permuted_scores(
    estimator: Any,
    dataset: EEGDataset,
    *,
    n_permutations: int,
    n_folds: int,
    n_jobs: int | None,
    seed: int,
) -> Iterator[float]:
    """Yield the balanced accuracy of each permutation, after refitting in every fold."""
    rng = np.random.default_rng(seed)
    tasks = (
        delayed(_score)(estimator, dataset, permute_labels(dataset, rng), n_folds)
        for _ in range(n_permutations)
    )
    # Processes, since fitting holds the GIL; local ones, since the cached features are here.
    with _deaf_to_interrupts():
        return Parallel(n_jobs, backend="loky", return_as="generator")(tasks)


def p_value(observed: float, permuted: np.ndarray) -> float:
    """Return the share of labellings, the true one among them, that score at least as high."""
    return float((1 + np.sum(permuted >= observed - 1e-12)) / (1 + len(permuted)))


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """Workers started here ignore Ctrl-C, and are stopped by joblib without a traceback each."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _score(estimator: Any, dataset: EEGDataset, y: np.ndarray, n_folds: int) -> float:
    # One BLAS thread rounds the same in a worker as here. Warnings about false labels are noise.
    with threadpool_limits(1), warnings.catch_warnings(action="ignore"):
        splits = subject_splits(y, dataset.groups, n_folds)
        predicted = predict_held_out(estimator, dataset, y, splits, with_probabilities=False)
    return balanced_mean(predicted.labels == y, y)

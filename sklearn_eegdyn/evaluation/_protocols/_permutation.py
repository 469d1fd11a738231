"""Labels moved at random, in a way that keeps the design of the study."""

from collections import defaultdict

import numpy as np
import pandas as pd

from ...datasets import EEGDataset


def permute_labels(dataset: EEGDataset, rng: np.random.Generator) -> np.ndarray:
    """Exchange labels between subjects who are alike, and then between each subject's trials.

    Subjects with one label are alike, and so are the others where they have as many trials. The
    first step is what moves the labels of patients and controls, even if a few have both.
    """
    y = dataset.y
    # With the label in the key, a trial whose label changes midway counts as two.
    units = pd.MultiIndex.from_arrays([dataset.trials, y]).factorize()[0]
    first_rows = np.unique(units, return_index=True)[1]
    labels, owners = y[first_rows], dataset.groups[first_rows]

    alike = defaultdict(list)
    for subject in pd.unique(owners):
        own = np.flatnonzero(owners == subject)
        alike[len(own) if len(np.unique(labels[own])) > 1 else 0].append(own)
    for n_trials, people in alike.items():
        lists = [labels[own[: n_trials or 1]] for own in people]
        if len({tuple(np.sort(held)) for held in lists}) > 1:
            for own, giver in zip(people, rng.permutation(len(people)), strict=True):
                labels[own] = lists[giver]

    if alike.keys() != {0}:
        for subject in np.unique(owners):
            labels[owners == subject] = rng.permutation(labels[owners == subject])
    return labels[units]

"""Protocols whose folds the caller supplies."""

from typing import Any

import numpy as np

from ...datasets import EEGDataset
from ._layout import PROTOCOLS, Layout


def given_layout(name: Any, cv: Any, dataset: EEGDataset) -> Layout:
    """Check a splitter's folds, or a list of them, and find out whether they are leaky."""
    if not isinstance(name, str) or name in PROTOCOLS:
        raise ValueError(f"splits cannot be named {name!r}. Give them a name of their own.")
    y, subjects = dataset.y, dataset.groups
    if hasattr(cv, "split") and not isinstance(cv, str):
        # Splitters that take no groups warn when they are given some.
        takes_groups = not hasattr(
            cv, "get_metadata_routing"
        ) or cv.get_metadata_routing().consumes("split", ["groups"])
        cv = cv.split(dataset.X, y, subjects if takes_groups else None)
    rows = np.arange(len(y))
    try:
        splits = [(rows[np.asarray(train)], rows[np.asarray(test)]) for train, test in cv]
    except (TypeError, IndexError) as error:
        raise ValueError(
            f"splits[{name!r}] must be a splitter, or pairs of training and test rows ({error})."
        ) from None
    if not splits or any(len(np.unique(y[train])) < 2 or not len(test) for train, test in splits):
        raise ValueError(f"Each fold of {name} needs two classes to train on, and a row to test.")
    if any(len(np.intersect1d(*split)) for split in splits):
        raise ValueError(f"A fold of {name} tests a row that it trains on. Keep the two apart.")
    leaky = any(np.isin(subjects[test], subjects[train]).any() for train, test in splits)
    return Layout(name, splits, leaky=leaky)

"""The finished cells of this and of earlier runs."""

import pickle
from collections.abc import Callable
from typing import Any

import joblib
import numpy as np

from .._cache import TrialCache
from ..datasets import EEGDataset


class Finished:
    """Results for one data set and one way of running, kept in the store of the features.

    That store checks its entries, forgets them when the code changes, and never ends a run.
    """

    def __init__(self, memory: Any, dataset: EEGDataset, *run: Any) -> None:
        self._results: dict[str, Any] = {}
        self._cache, self._common = TrialCache.open(memory, "finished cells"), ""
        if self._cache is not None:
            ratings = None if dataset.ratings is None else dataset.ratings.to_dict("list")
            design = dataset.y, dataset.groups, dataset.trials, dataset.stimuli, ratings
            signals = [self._cache.key(trial[None]) for trial in dataset.X]
            self._common = str(joblib.hash((signals, design, dataset.ch_names, dataset.sfreq, run)))

    def recall(self, what: Any, compute: Callable[[], Any]) -> Any:
        """Return what was found before, or compute and keep it."""
        key = str(joblib.hash((self._common, what)))
        if key in self._results:
            return self._results[key]
        entry = None if self._cache is None else self._cache.get(key)
        self._results[key] = compute() if entry is None else pickle.loads(entry[0].tobytes())
        if entry is None and self._cache is not None:
            # An entry is an array of doubles. Unpickling ignores the padding.
            content = pickle.dumps(self._results[key])
            self._cache.put(key, (np.frombuffer(content + bytes(-len(content) % 8)), ""))
        return self._results[key]

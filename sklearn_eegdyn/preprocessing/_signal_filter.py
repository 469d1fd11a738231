"""What the steps share whose output has the shape of their input."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.utils import Tags

from .._estimator import Signals, SignalTransformer, with_names

# Working arrays are a small multiple of this many samples, however many trials there are.
_CHUNK_SAMPLES = 2**20


class SignalFilter(SignalTransformer):
    """Keeps trials, channels and times, and single precision if the signals came in it."""

    def _allocate(self, signals: Signals) -> NDArray[Any]:
        data = signals.data
        is_single = data.dtype.kind == "f" and data.dtype.itemsize == 4
        return np.empty(data.shape, dtype=np.float32 if is_single else np.float64)

    def _shaped_like(self, signals: Signals, changed: NDArray[Any]) -> NDArray[Any]:
        if signals.was_2d:
            return changed[:, 0]
        return with_names(changed, signals.ch_names, signals.sfreq)

    def _apply(self, signals: Signals, change: Callable[[NDArray[Any]], Any]) -> NDArray[Any]:
        """Hand ``change`` a few trials at a time."""
        changed = self._allocate(signals)
        step = max(1, _CHUNK_SAMPLES // changed[0].size)
        for start in range(0, len(changed), step):
            trials = np.ascontiguousarray(signals.data[start : start + step], dtype=np.float64)
            changed[start : start + step] = change(trials)
        return self._shaped_like(signals, changed)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags

"""Features shared between folds that select different channels."""

import contextlib
import os
from typing import Any

import joblib
import numpy as np
from numpy.typing import NDArray

from .._utils import Measured
from ._keys import trial_digest


class RunMemory(joblib.Memory):
    """A cache that also keeps single channels' features in RAM, for the length of one evaluation.

    Folds that select different channels hand a featurizer different trials, which the entries on
    disk cannot serve. An entry on disk for each channel would cost as much as a short signal.
    """

    def __init__(self, location: Any) -> None:
        super().__init__(location, verbose=0)
        self.channels = ChannelMemo()

    def __deepcopy__(self, memo: Any) -> "RunMemory":
        """Stay shared when an estimator is cloned."""
        return self


class ChannelMemo(dict[str, bytes]):
    """The defined features of single signals. Another process starts with none."""

    def __reduce__(self) -> Any:
        return ChannelMemo, ()

    def recall(self, extract: Any, salt: str, block: NDArray[np.float64]) -> Measured:
        """Return ``extract(block)``, computing only the signals that are new."""
        signals = block.reshape(-1, 1, block.shape[2])
        keys = [trial_digest(signal[None], salt) for signal in signals]
        rows = [np.frombuffer(self[key]) if key in self else None for key in keys]
        new = [s for s, row in enumerate(rows) if row is None]
        if new:
            values, causes = extract(signals[new])
            for s, row in zip(new, values[:, 0], strict=True):
                rows[s] = row
                if np.isfinite(row).all():
                    self[keys[s]] = row.tobytes()
        found = Measured.of(np.array(rows))
        if new:
            found.causes[new] = causes[:, 0]
        return found.reshape(*block.shape[:2], -1)


def open_run_memory(memory: Any) -> Any:
    """Return ``memory`` as a `RunMemory`, or as it is where that cannot be done."""
    if isinstance(memory, str | os.PathLike):
        with contextlib.suppress(OSError):
            return RunMemory(os.fspath(memory))
    return memory

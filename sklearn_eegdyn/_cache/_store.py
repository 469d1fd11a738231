"""One entry for each trial's features, in the store of a `joblib.Memory`.

A cache may only ever save time. Whatever goes wrong with it, the values are computed afresh.
"""

import os
import warnings
from typing import Any

import joblib
import numpy as np
import xxhash
from numpy.typing import NDArray

from ._callables import UnkeyableError
from ._keys import function_digest, trial_digest
from ._scratch import ScratchMemory

_FOLDER = "sklearn_eegdyn_features"

#: A trial's values, and the cause of the first that is undefined.
Entry = tuple[NDArray[np.float64], str]


def check_memory(memory: Any) -> None:
    """Raise unless ``memory`` is nothing, a path or a `joblib.Memory`."""
    if not (memory is None or isinstance(memory, str | os.PathLike | joblib.Memory)):
        raise ValueError(f"memory must be None, a folder or a joblib.Memory, got {memory!r}.")


def _warn(problem: object) -> None:
    warnings.warn(f"Features are not being cached: {problem}.", UserWarning, stacklevel=2)


class TrialCache:
    """The entries of one function with one set of parameters.

    It uses joblib's store, which writes by renaming, but not ``Memory.cache``: that would hash
    trials with MD5, trust damaged values, and clear entries when two processes start together.
    """

    def __init__(self, store: Any, salt: str) -> None:
        self._store, self.salt, self._writable = store, salt, True

    @classmethod
    def open(cls, memory: Any, function: Any) -> "TrialCache | None":
        """Return the cache that ``memory`` names, or None if there is none to use."""
        if memory is None:
            return None
        try:
            if not isinstance(memory, joblib.Memory):
                memory = joblib.Memory(os.fspath(memory), verbose=0)
            scratch = isinstance(memory, ScratchMemory)
            store = memory.open_store() if scratch else memory.store_backend
            return None if store is None else cls(store, function_digest(function))
        except OSError as error:
            _warn(f"the cache folder cannot be used ({error})")
        except UnkeyableError as error:
            _warn(f"a callable has no safe key: {error}")
        return None

    def key(self, trial: NDArray[Any]) -> str:
        return trial_digest(trial, self.salt)

    def get(self, key: str) -> Entry | None:
        try:
            checksum, shape, raw, cause = self._store.load_item([_FOLDER, key], verbose=0)
            if checksum == _checksum(key, shape, raw, cause):
                return np.frombuffer(raw).reshape(shape), cause
        except Exception:  # a missing entry is a KeyError; a damaged one can raise anything
            pass
        return None

    def put(self, key: str, entry: Entry) -> None:
        if not self._writable:
            return
        content = (entry[0].shape, entry[0].tobytes(), entry[1])
        self._store.dump_item([_FOLDER, key], (_checksum(key, *content), *content), verbose=0)
        # joblib turns a failed write into a warning, and would repeat it for every trial.
        if not self._store.contains_item([_FOLDER, key]):
            self._writable = False
            _warn(f"{self._store.location} is read-only or full")


def _checksum(key: str, shape: tuple[int, ...], raw: bytes, cause: str) -> str:
    return xxhash.xxh3_128_hexdigest(f"{key}{shape}{cause}".encode() + raw)

"""Digests of data and of code, from which cache keys are made."""

from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from types import FunctionType
from typing import Any

import joblib
import numpy as np
import xxhash
from numpy.typing import NDArray

from .._utils import underlying_signals
from ._callables import describe_callable

_PACKAGE = __name__.partition(".")[0]
_NUMERICAL_LIBRARIES = ("numpy", "scipy", "numba", "PyWavelets")


@cache
def code_version() -> str:
    """Digest the package's source, so that even an unreleased edit makes old entries misses."""
    digest = xxhash.xxh3_128(repr([version(name) for name in _NUMERICAL_LIBRARIES]).encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _describe(value: Any) -> Any:
    if isinstance(value, partial):
        return _describe([value.func, value.args, value.keywords])
    if isinstance(value, dict):
        return [(key, _describe(item)) for key, item in value.items()]
    if isinstance(value, list | tuple):
        return [_describe(item) for item in value]
    if isinstance(value, FunctionType) and value.__module__.startswith(f"{_PACKAGE}."):
        return value.__module__, value.__qualname__
    if callable(value):
        # A user's function is more than its name: two lambdas share one, and an edit keeps it.
        return describe_callable(value)
    return value


def function_digest(function: Any) -> str:
    """Digest a function with its bound parameters and the code that it runs."""
    return str(joblib.hash([code_version(), _describe(function)]))


def trial_digest(trial: NDArray[Any], salt: str) -> str:
    """Digest the content of an array of one trial, ``(1, n_channels, ...)``."""
    samples = underlying_signals(trial)
    digest = xxhash.xxh3_128(f"{salt}{trial.dtype.str}{trial.shape}{samples.shape}".encode())
    digest.update(np.ascontiguousarray(samples).data)
    return digest.hexdigest()

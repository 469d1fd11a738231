"""Digests of data and of code, from which cache keys are made."""

import io
import sys
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle
import joblib
import numpy as np
import xxhash
from numpy.typing import NDArray

from .._utils import underlying_signals

_PACKAGE = __name__.partition(".")[0]
_NUMERICAL_LIBRARIES = ("numpy", "scipy", "numba", "PyWavelets")


@cache
def code_version() -> str:
    """Digest the package's source, so that even an unreleased edit makes old entries misses."""
    digest = xxhash.xxh3_128(repr([version(name) for name in _NUMERICAL_LIBRARIES]).encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


class _CodePickler(cloudpickle.Pickler):
    """Notes the code behind what pickle stores by name alone."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.modules: set[str] = set()
        self.bodies: list[Any] = []

    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, ModuleType):
            self.modules.add(obj.__name__)
        elif callable(obj):
            self.modules.add(getattr(obj, "__module__", None) or "builtins")
        if isinstance(obj, FunctionType):
            # The file on disk may be newer than the function that was loaded from it.
            constants = [c for c in obj.__code__.co_consts if isinstance(c, int | float | str)]
            self.bodies.append((obj.__code__.co_code, constants))
        return super().reducer_override(obj)


def _module_version(name: str) -> tuple[str, str]:
    file = getattr(sys.modules.get(name), "__file__", None)
    source = (
        Path(file).read_bytes() if file and file.endswith(".py") and name != "__main__" else b""
    )
    release = getattr(sys.modules.get(name.partition(".")[0]), "__version__", "")
    return str(release), xxhash.xxh3_128_hexdigest(source)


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
        pickled = io.BytesIO()
        pickler = _CodePickler(pickled)
        pickler.dump(value)
        return pickled.getvalue(), pickler.bodies, [*map(_module_version, sorted(pickler.modules))]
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

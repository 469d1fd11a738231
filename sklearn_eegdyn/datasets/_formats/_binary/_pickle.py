"""Arrays from a pickle that cannot be trusted."""

import pickle
import pickletools
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import IO, Any

import numpy as np

from ..._files import parsing

_MOST_OBJECTS = 100_000


class _Refused(pickle.UnpicklingError):
    """The pickle names something other than an array."""


class _Dtype:
    """Stands in for ``numpy.dtype``, and takes numeric types only."""

    def __init__(self, code: str | bytes, *_: Any) -> None:
        self.value = np.dtype(_text(code))
        if self.value.kind not in "iuf":
            raise _Refused(f"an array of {self.value}")

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self.value = self.value.newbyteorder(_text(state[1]))


class _Array:
    """Stands in for ``numpy.ndarray``. It views the pickle's own bytes, so it allocates nothing."""

    def __init__(self, *_: Any) -> None:
        self.value: np.ndarray | None = None

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        shape, dtype, fortran, data = state[-4:]
        self.value = np.frombuffer(data, dtype.value).reshape(shape, order="F" if fortran else "C")


def _from_buffer(data: bytes, dtype: _Dtype, shape: tuple[int, ...], order: str) -> _Array:
    array = _Array()
    array.__setstate__((shape, dtype, order == "F", data))
    return array


def _encode(text: str, encoding: str) -> bytes:
    """Stands in for ``codecs.encode``, by which Python 3 stores bytes in protocol 2."""
    if encoding != "latin1":
        raise _Refused(f"the codec {encoding}")
    return text.encode("latin-1")


_STAND_INS: dict[str, Callable[..., Any]] = {
    "numpy.ndarray": _Array,
    "numpy.dtype": _Dtype,
    "numpy.core.multiarray._reconstruct": _Array,
    "numpy.core.numeric._frombuffer": _from_buffer,
    "_codecs.encode": _encode,
}


class _ArrayUnpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        stand_in = _STAND_INS.get(f"{module.replace('numpy._core', 'numpy.core')}.{name}")
        if stand_in is None:
            raise _Refused(f"{module}.{name}")
        # A fresh wrapper, since a pickle can set attributes on whatever it is handed.
        return lambda *arguments: stand_in(*arguments)


def read_pickled_arrays(path: Path) -> dict[str, np.ndarray]:
    """Return the numeric arrays in a pickled dict, without calling anything that it names."""
    refused = None
    with path.open("rb") as file, parsing("a pickle of arrays"):
        _check_claims(file, path.stat().st_size)
        file.seek(0)
        try:
            content = _ArrayUnpickler(file, encoding="bytes").load()
        except _Refused as error:
            refused = error
    if refused is not None:
        raise ValueError(
            f"refused, because the pickle asks for {refused}, which is no NumPy array of numbers. "
            "Nothing in it was run. Get the file from its publisher."
        )
    items = content.items() if isinstance(content, dict) else ()
    return {
        _text(key): array.value
        for key, array in items
        if isinstance(array, _Array) and array.value is not None
    }


def _check_claims(file: IO[bytes], size: int) -> None:
    """Walk the opcodes once, since the unpickler allocates whatever size one of them claims."""
    bounded: Any = SimpleNamespace(readline=file.readline, read=lambda n: file.read(min(n, size)))
    for opcode, argument, _ in pickletools.genops(bounded):
        # A number for the memo table makes it that long, at 16 bytes an entry.
        limit = size if opcode.name == "FRAME" else min(size, _MOST_OBJECTS)
        if opcode.name.endswith(("FRAME", "PUT")) and (argument or 0) > limit:
            raise pickle.UnpicklingError("it claims more than it holds")


def _text(value: Any) -> Any:
    return value.decode("latin-1") if isinstance(value, bytes) else value

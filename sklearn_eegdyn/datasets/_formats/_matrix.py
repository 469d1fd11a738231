"""MATLAB and NumPy files."""

import math
import re
import struct
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeGuard

import numpy as np

from ..._utils import some
from .._files import check_size, parsing
from ._electrodes import choose_channels, find_eeg, tidy_name
from ._signal import (
    Hints,
    Recording,
    drop_counters_and_markers,
    dropped_notes,
    settle_rate,
    settle_unit,
)

_RATE_KEY = re.compile(r"(?i)fs|sfreq|srate|fsample|sampl(e|ing)_?(rate|freq(uency)?)")
_NAMES_KEY = re.compile(r"(?i)(ch|chan|channel|electrode)_?(s|names|labels)|labels?")
# Deflate cannot pack more bytes than this into one.
_BEST_COMPRESSION = 1032


def read_mat(path: Path) -> dict[str, Any]:
    """Return the variables of a MATLAB file of any version; structs are dicts, cells lists."""
    import pymatreader

    _check_mat_claims(path)
    with parsing("a MATLAB file"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about objects that are no matrices anyway
        content = pymatreader.read_mat(path)
    return {name: value for name, value in content.items() if not name.startswith("__")}


def is_numeric(value: Any) -> TypeGuard[np.ndarray]:
    """Return whether the value is an array of real numbers."""
    return isinstance(value, np.ndarray) and value.dtype.kind in "iuf"


def read_matrix(path: Path, hints: Hints) -> Recording:
    """Read a ``.mat`` or ``.npy`` file whose matrix has the channels in rows or in columns."""
    if path.suffix.lower() == ".npy":
        variables, matrix = {}, _read_npy(path)
    else:
        variables = dict(_flatten(read_mat(path)))
        matrix = _choose_matrix(variables, hints.key)
    stored = _stored_names(variables, matrix.shape)
    matrix = _channels_first(matrix, stored or hints.channels)
    names = stored or [f"ch{number}" for number in range(1, len(matrix) + 1)]
    chosen = choose_channels(names, find_eeg(names), hints.channels)
    if not stored and hints.channels and len(hints.channels) == len(names):
        names = hints.channels
    recording = Recording(
        data=np.array(matrix[list(chosen)], dtype=np.float64),
        ch_names=list(chosen.values()),
        sfreq=settle_rate(_stored_rate(variables), hints.sfreq),
        notes=dropped_notes(names, list(chosen), hints.channels is not None),
    )
    if hints.channels is None:
        drop_counters_and_markers(recording)
    settle_unit(recording, hints.unit)
    return recording


def _check_mat_claims(path: Path) -> None:
    from scipy.io import matlab

    size = path.stat().st_size
    with parsing("a MATLAB file"):
        version = matlab.matfile_version(path)[0]
    if version == 1:
        with path.open("rb") as file:
            tag = struct.Struct("<II" if file.read(128).endswith(b"IM") else ">II")
            while len(head := file.read(tag.size)) == tag.size:
                check_size(file.seek(tag.unpack(head)[1], 1), size)
    with parsing("a MATLAB file"):
        if version == 2:
            shapes = _hdf5_shapes(path)
        else:
            shapes = [shape for _, shape, kind in matlab.whosmat(path) if kind != "sparse"]
    for shape in shapes:
        if math.prod(shape) > size * _BEST_COMPRESSION:
            check_size(math.prod(shape), size)


def _hdf5_shapes(path: Path) -> list[tuple[int, ...]]:
    import h5py

    shapes: list[tuple[int, ...]] = []
    with h5py.File(path, "r") as file:
        file.visititems(lambda _, item: shapes.append(getattr(item, "shape", None) or ()))
    return shapes


def _read_npy(path: Path) -> np.ndarray:
    with parsing("a NumPy file of numbers"):
        # A memory map is never unpickled, and fails if the header claims more than is there.
        matrix = np.lib.format.open_memmap(path, mode="r")
    if not is_numeric(matrix):
        raise ValueError(f"it holds {matrix.dtype}, not real numbers.")
    return np.squeeze(matrix)


def _flatten(variables: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _choose_matrix(variables: dict[str, Any], key: str | None) -> np.ndarray:
    arrays = {name: v for name, v in variables.items() if is_numeric(v) and v.size > 1}
    matrices = {name: array for name, array in arrays.items() if array.ndim > 1} or arrays
    if not arrays:
        raise ValueError(
            f"it holds no matrix of real numbers, only: {some(variables) or 'nothing'}."
        )
    if key in arrays:
        return arrays[key]
    if key is None and len(matrices) == 1:
        return next(iter(matrices.values()))
    listed = some((f"{name} {array.shape}" for name, array in matrices.items()), 8)
    problem = "it holds several matrices" if key is None else f"it has no matrix {key!r}, but"
    raise ValueError(f"{problem}: {listed}. Choose one with --key (key= in Python).")


def _channels_first(matrix: np.ndarray, names: list[str] | None) -> np.ndarray:
    if matrix.ndim > 2 or matrix.size < 2:
        raise ValueError(
            f"its array has shape {matrix.shape}, but a recording is channels by samples. "
            "Save a file for each trial, or pass the array to EEGDataset in Python."
        )
    matrix = np.atleast_2d(matrix)
    n_rows, n_columns = matrix.shape
    if n_rows == n_columns:
        raise ValueError(
            f"its matrix is square, {matrix.shape}, so channels and samples cannot be told apart."
        )
    if names is not None and len(names) in matrix.shape:
        return matrix if n_rows == len(names) else matrix.T
    return matrix if n_rows < n_columns else matrix.T


def _stored_rate(variables: dict[str, Any]) -> float | None:
    rates = {
        float(value)
        for name, value in variables.items()
        if _RATE_KEY.fullmatch(name.rpartition(".")[2])
        and isinstance(value, int | float | np.number | np.ndarray)
        and np.ndim(value) == 0
    }
    return rates.pop() if len(rates) == 1 else None


def _stored_names(variables: dict[str, Any], shape: tuple[int, ...]) -> list[str] | None:
    for name, value in variables.items():
        if (
            _NAMES_KEY.fullmatch(name.rpartition(".")[2])
            and isinstance(value, list | np.ndarray)
            and np.ndim(value := np.array(value, dtype=object)) == 1
            and len(value) == min(shape)
            and all(isinstance(item, str) for item in value)
        ):
            return [tidy_name(item) for item in value]
    return None

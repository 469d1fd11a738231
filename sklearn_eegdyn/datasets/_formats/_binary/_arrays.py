"""The variables of MATLAB and NumPy files, none of which is ever unpickled."""

import math
import struct
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeGuard

import numpy as np

from ..._files import check_size, parsing

# Deflate cannot pack more bytes than this into one.
_BEST_COMPRESSION = 1032
PICKLED = " (pickled, so not read)"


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


def read_variables(path: Path) -> dict[str, Any]:
    """Return the variables of a file by name, a struct's fields as ``a.b``."""
    suffix = path.suffix.lower()
    if suffix == ".npy":
        return {"": _read_npy(path)}
    return _read_npz(path) if suffix == ".npz" else dict(_flatten(read_mat(path)))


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
    try:
        with parsing("a NumPy file of numbers"):
            # A memory map is never unpickled, and fails if the header claims more than is there.
            matrix = np.lib.format.open_memmap(path, mode="r")
    except ValueError as error:
        if "Python objects" not in str(error.__cause__):
            raise
        raise ValueError(
            "it holds pickled Python objects, which are not supported because they can run code. "
            "Save the numbers with numpy.savez."
        ) from error
    if not is_numeric(matrix):
        raise ValueError(f"it holds {matrix.dtype}, not real numbers.")
    return _squeeze(matrix)


def _squeeze(array: np.ndarray) -> np.ndarray:
    """Drop the axes of length 1, but that of the channels in (n_trials, 1, n_times)."""
    if array.dtype.kind == "S":
        array = np.char.decode(array, "latin-1")
    one_channel = array.ndim == 3 and array.shape.count(1) == 1 == array.shape[1]
    return array if one_channel else np.squeeze(array)


def _read_npz(path: Path) -> dict[str, Any]:
    variables: dict[str, Any] = {}
    with parsing("a NumPy archive"), zipfile.ZipFile(path) as archive:
        for name in (name for name in archive.namelist() if name.endswith(".npy")):
            try:
                with archive.open(name) as file:
                    variables[name[:-4]] = _squeeze(np.lib.format.read_array(file))
            except ValueError as error:
                if "allow_pickle" not in str(error):
                    raise
                variables[name[:-4] + PICKLED] = None
    return variables


def _flatten(variables: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value

"""Signals made ready for the kernels, and the way from any array to a measure's result."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._utils import FLAT, Measured, check_integer, check_policy, report_undefined
from .._kernels import sort_orders

#: The longest signal that a pairwise measure takes by default: over two hours at 128 Hz.
MAX_SAMPLES = 1_000_000

# Working arrays are a small multiple of this many samples, however large the input is.
_BATCH_SAMPLES = 2**17


class Batch:
    """Rows of finite float64 samples, with what several measures need computed once."""

    def __init__(self, signals: NDArray[Any]) -> None:
        # One array type for every input means one compilation of each kernel.
        self.original = np.require(signals, np.float64, ["C", "A", "W", "E"])
        self.n_signals, self.n_times = signals.shape
        self.low, self.high = self.original.min(axis=1), self.original.max(axis=1)
        magnitude = np.maximum(np.abs(self.low), np.abs(self.high))
        # A range of a few units in the last place is rounding, not signal.
        self.flat = self.high - self.low <= 4 * np.finfo(np.float64).eps * magnitude
        # Squares of extreme amplitudes leave the float range; a power of two rescales exactly.
        exponent = np.frexp(magnitude)[1]
        self.exponent = np.where(np.abs(exponent) > 100, exponent, 0)
        self.signals = self.original
        if self.exponent.any():
            self.signals = np.ldexp(self.original, -self.exponent[:, None])

    @cached_property
    def deviation(self) -> NDArray[np.float64]:
        """The population standard deviation of each row of `signals`; zero if it is flat."""
        return self.signals.std(axis=1) * ~self.flat

    @cached_property
    def orders(self) -> NDArray[np.int64]:
        """The indices that sort each row."""
        return sort_orders(self.signals, np.ldexp(self.low, -self.exponent))

    def measured(self, values: ArrayLike, *undefined: tuple[ArrayLike, str]) -> Measured:
        """Attach causes to values with a row for each signal; flat signals have none."""
        flat = self.flat.reshape(-1, *[1] * (np.ndim(values) - 1))
        return Measured.of(values, (flat, FLAT), *undefined)

    def undefined(self, cause: str, *columns: int) -> Measured:
        """Return no value for any signal."""
        return Measured.nowhere((self.n_signals, *columns), cause)


def check_length(n_times: int, max_samples: int | None) -> None:
    """Refuse a signal on which a pairwise measure would run for very long."""
    if max_samples is not None and n_times > check_integer("max_samples", max_samples):
        raise ValueError(
            f"A signal of {n_times:,} samples is longer than the limit of {max_samples:,}: "
            "pairwise measures take time in the square of the length and could run for hours. "
            "Cut it into windows (dataset.windows, --window), or pass max_samples=None."
        )


def as_real_array(x: ArrayLike) -> NDArray[Any]:
    """Return an array of real numbers, without copying one."""
    if np.ma.is_masked(x):
        raise ValueError("The input has masked samples. Fill them or cut them out first.")
    array = np.asarray(x)
    if array.dtype.kind == "O":
        array = array.astype(np.float64)
    if array.dtype.kind not in "biuf" or array.ndim == 0:
        raise ValueError(
            f"Expected an array of real numbers, got {array.dtype} of shape {array.shape}."
        )
    return array


def batches(x: NDArray[Any]) -> Iterator[Batch]:
    """Walk over the signals along the last axis, a bounded number of samples at a time."""
    if x.size == 0:
        raise ValueError(f"The input holds no samples: its shape is {x.shape}.")
    x = np.atleast_2d(x)
    n_signals = math.prod(x.shape[:-1])
    rows = x.reshape(n_signals, -1) if x.ndim == 2 or x.flags.c_contiguous else None
    step = max(1, _BATCH_SAMPLES // x.shape[-1])
    for start in range(0, n_signals, step):
        stop = min(start + step, n_signals)
        if rows is None:
            signals = x[np.unravel_index(np.arange(start, stop), x.shape[:-1])]
        else:
            signals = rows[start:stop]
        with np.errstate(invalid="ignore", over="ignore"):
            batch = Batch(signals)
        broken = ~(np.isfinite(batch.low) & np.isfinite(batch.high))
        if broken.any():
            where = _position(start + int(broken.argmax()), x.shape[:-1])
            raise ValueError(f"The input contains NaN or inf{where}.")
        yield batch


def measure_all(x: NDArray[Any], measure: Callable[[Batch], Measured]) -> Measured:
    """Apply ``measure`` along the last axis, which its own columns, if any, replace."""
    with np.errstate(divide="ignore", invalid="ignore"):
        values, causes = zip(*map(measure, batches(x)), strict=True)
    joined = Measured(np.concatenate(values), np.concatenate(causes))
    return joined.reshape(*x.shape[:-1], *joined.values.shape[1:])


def apply_measure(
    name: str, x: ArrayLike, measure: Callable[[Batch], Measured], on_undefined: str
) -> Any:
    """Run a public measure: a float for one signal, else an array, and one report of NaNs."""
    check_policy(on_undefined)
    array = as_real_array(x)
    values, causes = measure_all(array, measure)
    missing = np.isnan(values)
    if missing.any():
        first = int(missing.argmax())
        signal = first // math.prod(values.shape[array.ndim - 1 :])
        report_undefined(
            f"{name}: {missing.sum()} of {missing.size} values are undefined (NaN). The first"
            f"{_position(signal, array.shape[:-1])}: {causes.flat[first]}.",
            on_undefined,
        )
    return values[()]


def _position(signal: int, shape: tuple[int, ...]) -> str:
    if math.prod(shape) == 1:
        return ""
    return f" in signal {[int(i) for i in np.unravel_index(signal, shape)]}"


def slope(x: NDArray[np.float64], y: NDArray[np.float64]) -> NDArray[np.float64]:
    """Fit each row of ``y`` on ``x`` by least squares, over its finite values."""
    used = np.isfinite(y)
    count = used.sum(axis=1, keepdims=True)
    x = np.where(used, x - np.where(used, x, 0).sum(axis=1, keepdims=True) / count, 0)
    y = np.where(used, y - np.where(used, y, 0).sum(axis=1, keepdims=True) / count, 0)
    return (x * y).sum(axis=1) / (x * x).sum(axis=1)

"""Signals made ready for the kernels, and the way from any array to a measure's result."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._utils import FLAT, Measured, check_integer, check_policy, report_undefined
from .._kernels import sort_orders

#: The longest signal that a pairwise measure takes by default: over two hours at 128 Hz.
MAX_SAMPLES = 1_000_000

# Working arrays are a small multiple of this many samples, however large the input is.
_BATCH_SAMPLES = 2**17
# A range of a few units in the last place is rounding, not signal.
_ROUNDING = 4 * float(np.finfo(np.float64).eps)


def _is_ordinary(low: float, high: float) -> bool:
    magnitude = high if high > -low else -low
    return 2.0**-101 <= magnitude < 2.0**100 and high - low > _ROUNDING * magnitude


class Batch:
    """Rows of finite float64 samples, with what several measures need computed once.

    On one short window NumPy's calls cost more than their work, so they are few and direct here.
    """

    def __init__(self, signals: NDArray[Any]) -> None:
        # One array type for every input means one compilation of each kernel.
        self.original = np.ascontiguousarray(signals, np.float64)
        if not self.original.flags.carray:
            self.original = self.original.copy()
        self.signals = self.original
        self.n_signals, self.n_times = signals.shape
        self.low = np.minimum.reduce(self.original, 1)
        self.high = np.maximum.reduce(self.original, 1)
        #: The lowest and the highest value in each row of `signals`; NaN if one is not finite.
        self.bottom, self.top = self.low, self.high
        self.exponent = np.zeros(self.n_signals, np.intc)
        self.flat = np.zeros(self.n_signals, np.bool_)
        #: Whether all samples are finite, and no row is flat or has to be rescaled.
        self.ordinary = all(map(_is_ordinary, self.low.tolist(), self.high.tolist()))
        if not self.ordinary:
            magnitude = np.maximum(-self.low, self.high)
            # Squares of extreme amplitudes leave the float range; a power of two rescales exactly.
            exponent = np.frexp(magnitude)[1]
            self.exponent = np.where(np.abs(exponent) > 100, exponent, 0)
            if self.exponent.any():
                self.signals = np.ldexp(self.original, -self.exponent[:, None])
            scaled = np.ldexp([self.low, self.high, magnitude], -self.exponent)
            self.bottom, self.top, magnitude = np.where(np.isfinite(magnitude), scaled, np.nan)
            self.flat = self.top - self.bottom <= _ROUNDING * magnitude
        # Before Python 3.12 `cached_property` would make threads wait for each other's batches.
        self._deviation: NDArray[np.float64] | None = None
        self._orders: NDArray[np.int64] | None = None

    @property
    def deviation(self) -> NDArray[np.float64]:
        """The population standard deviation of each row of `signals`; zero if it is flat."""
        if self._deviation is None:
            # The steps of `np.std`, and so its value to the last bit.
            n_times = np.array(float(self.n_times))
            gaps = self.signals - np.add.reduce(self.signals, 1, keepdims=True) / n_times
            gaps *= gaps
            deviation = np.sqrt(np.add.reduce(gaps, 1) / n_times)
            self._deviation = deviation if self.ordinary else deviation * ~self.flat
        return self._deviation

    @property
    def orders(self) -> NDArray[np.int64]:
        """The indices that sort each row."""
        if self._orders is None:
            self._orders = sort_orders(self.signals, self.bottom)
        return self._orders

    def measured(self, values: ArrayLike, *undefined: tuple[ArrayLike, str]) -> Measured:
        """Attach causes to values with a row for each signal; flat signals have none."""
        if not self.ordinary:
            undefined = (self.flat.reshape(-1, *[1] * (np.ndim(values) - 1)), FLAT), *undefined
        return Measured.of(values, *undefined)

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
    if type(x) is not np.ndarray and np.ma.is_masked(x):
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
    if x.ndim == 1:
        x = x[None]
    n_signals = math.prod(x.shape[:-1])
    rows = x if x.ndim == 2 else x.reshape(n_signals, -1) if x.flags.c_contiguous else None
    step = max(1, _BATCH_SAMPLES // x.shape[-1])
    for start in range(0, n_signals, step):
        stop = min(start + step, n_signals)
        if rows is None:
            signals = x[np.unravel_index(np.arange(start, stop), x.shape[:-1])]
        else:
            signals = rows[start:stop]
        batch = Batch(signals)
        if not batch.ordinary and (broken := np.isnan(batch.top)).any():
            where = _position(start + int(broken.argmax()), x.shape[:-1])
            raise ValueError(f"The input contains NaN or inf{where}.")
        yield batch


@np.errstate(divide="ignore", invalid="ignore")
def measure_all(x: NDArray[Any], measure: Callable[[Batch], Measured]) -> Measured:
    """Apply ``measure`` along the last axis, which its own columns, if any, replace."""
    joined, *more = map(measure, batches(x))
    if more:
        joined = Measured(*map(np.concatenate, zip(joined, *more, strict=True)))
    return joined.reshape(*x.shape[:-1], *joined.values.shape[1:])


def apply_measure(
    name: str, x: ArrayLike, measure: Callable[[Batch], Measured], on_undefined: str
) -> Any:
    """Run a public measure: a float for one signal, else an array, and one report of NaNs."""
    check_policy(on_undefined)
    array = as_real_array(x)
    values, causes = measure_all(array, measure)
    missing = np.isnan(values)
    if np.count_nonzero(missing):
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
    if np.count_nonzero(used) == used.size:
        x, y = (z - np.add.reduce(z, -1, keepdims=True) / y.shape[1] for z in (x, y))
    else:
        count = used.sum(axis=1, keepdims=True)
        x = np.where(used, x - np.where(used, x, 0).sum(axis=1, keepdims=True) / count, 0)
        y = np.where(used, y - np.where(used, y, 0).sum(axis=1, keepdims=True) / count, 0)
    return np.add.reduce(x * y, 1) / np.add.reduce(x * x, -1)

"""The delay of an embedding, from the signal's mutual information with its own past."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._utils import Measured, check_integer, too_short
from .._core import Batch, apply_measure, as_real_array
from .._kernels._serial import first_minimum, lagged_information
from ._results import Curve, as_integers


def _positions(batch: Batch, s: int) -> tuple[NDArray[np.float64], int]:
    """Return each sample's place among the histogram's bins, and their number."""
    bins = int(np.clip(np.sqrt(batch.n_times) / 3, 4, 16))
    x, reach = batch.signals[s], 3 * batch.deviation[s]
    x = np.clip(x - x.mean(), -reach, reach)
    return (x - x.min()) / np.ptp(x) * (bins - 1), bins


def _measure_delay(batch: Batch, max_delay: int) -> Measured:
    if batch.n_times < 4:
        return batch.undefined(too_short(4, batch.n_times))
    delays = np.zeros(batch.n_signals)
    for s in np.flatnonzero(~batch.flat).tolist():
        positions, bins = _positions(batch, s)
        delays[s] = first_minimum(positions, min(max_delay, batch.n_times // 4), bins)
    return batch.measured(delays)


def _measure_information(batch: Batch, lags: list[int]) -> Measured:
    if batch.n_times < 4:
        return batch.undefined(too_short(4, batch.n_times), len(lags))
    curves = np.zeros((batch.n_signals, len(lags)))
    for s in np.flatnonzero(~batch.flat).tolist():
        positions, bins = _positions(batch, s)
        curves[s] = [lagged_information(positions, lag, bins) for lag in lags]
    return batch.measured(curves)


def mutual_information_curve(
    x: ArrayLike, *, max_delay: int = 100, on_undefined: str = "warn"
) -> Curve:
    """Mutual information between x[t] and x[t + lag], in nats (Fraser and Swinney, 1986).

    Σ p(a, b) ln(p(a, b) / (p(a) p(b))), over a histogram of up to 16 bins that spans three standard
    deviations each way. Each sample is shared between its two nearest bins, which keeps the curve
    smooth and lowers it. :func:`estimate_delay` takes its first minimum.

    Parameters
    ----------
    x, max_delay, on_undefined
        As in :func:`estimate_delay`.

    Returns
    -------
    Curve
        At the lags from 1 on.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(scale=0.3, size=4000)
    >>> sine = np.sin(2 * np.pi * np.arange(4000) / 40)
    >>> lags, information = mutual_information_curve(sine + noise, max_delay=20)
    >>> print(lags[information.argmin()])
    10
    """
    array = as_real_array(x)
    most = min(check_integer("max_delay", max_delay), max(array.shape[-1] // 4, 1))
    lags = np.arange(1, most + 1)
    measure = partial(_measure_information, lags=lags.tolist())
    return Curve(lags, apply_measure("mutual_information_curve", array, measure, on_undefined))


def estimate_delay(x: ArrayLike, *, max_delay: int = 100, on_undefined: str = "warn") -> Any:
    """Delay at the first minimum of the mutual information (Fraser and Swinney, 1986).

    A minimum of :func:`mutual_information_curve` counts if no lag up to a quarter longer is lower.
    Where there is none, the result is the first lag at which the information is below 1/e of its
    value at lag 1, and failing that the largest lag tried.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    max_delay : int
        The largest lag, in samples; never more than a quarter of the signal.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    int or ndarray of shape (...)
        Integers; floats if any is NaN.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(scale=0.3, size=4000)
    >>> estimate_delay(np.sin(2 * np.pi * np.arange(4000) / 40) + noise)
    10
    """
    measure = partial(_measure_delay, max_delay=check_integer("max_delay", max_delay))
    return as_integers(apply_measure("estimate_delay", x, measure, on_undefined))

"""Detrended fluctuation analysis, plain and multifractal."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._utils import Measured, check_integer
from .._core import (
    Batch,
    Measure,
    Notes,
    Parameter,
    Settings,
    apply_measure,
    declare,
    integer,
    slope,
)
from .._kernels._serial import detrended_variances
from ._scales import check_scales, growing_scales, scales_parameter, settle_scales

_MOMENTS = (-5, -3, -1, 1, 3, 5)
# In squared standard deviations: a smaller variance is the rounding of the running sum.
_ZERO = 1e-18


class MultifractalMeasures(NamedTuple):
    """The result of :func:`multifractal_dfa`."""

    #: The generalised Hurst exponents h(q), of shape (..., n_q).
    exponents: Any
    #: The width of the singularity spectrum, of shape (...).
    width: Any


@lru_cache(maxsize=128)
def _trends(size: int, order: int) -> NDArray[np.float64]:
    if size < order + 2:
        raise ValueError(
            f"A trend of order {order} fits a window of {size} samples exactly. Lower the order, "
            f"or use scales of at least {order + 2}."
        )
    powers = np.polynomial.legendre.legvander(np.linspace(-1, 1, size), order)
    return np.linalg.qr(powers).Q.T[1:].copy()


def _window_variances(batch: Batch, order: int) -> Callable[[int, int], NDArray[np.float64]]:
    """Return a function of the windows' length and first sample that gives their variances."""
    profiles = batch.signals - batch.signals.mean(axis=1, keepdims=True)
    profiles /= batch.deviation[:, None]
    np.cumsum(profiles, axis=1, out=profiles)
    return lambda size, first: detrended_variances(profiles, first, _trends(size, order))


def measure_dfa(batch: Batch, settings: Settings) -> Measured:
    order = settings.dfa_order
    scales, short = settle_scales(
        settings.dfa_scales, lambda n: growing_scales(max(4, order + 2), 0.1 * n), batch.n_times
    )
    if short:
        return batch.undefined(short)
    variances = _window_variances(batch, order)
    squares = np.column_stack([variances(size, 0).mean(axis=1) for size in scales])
    return batch.measured(
        slope(np.log(scales), np.log(squares) / 2),
        (squares.min(axis=1) < _ZERO, "at one scale the trend leaves no fluctuation"),
    )


def _log_power_mean(logs: NDArray[np.float64], power: float) -> NDArray[np.float64]:
    if power == 0:
        return logs.mean(axis=1)
    # Taken relative to the term that weighs most, no power overflows.
    peak = logs.max(axis=1) if power > 0 else logs.min(axis=1)
    return peak + np.log(np.exp(power * (logs - peak[:, None])).mean(axis=1)) / power


def measure_multifractal(batch: Batch, settings: Settings) -> Measured:
    order, q = settings.dfa_order, np.array(settings.mfdfa_q)
    scales, short = settle_scales(
        settings.mfdfa_scales, lambda n: growing_scales(max(16, order + 2), n / 4), batch.n_times
    )
    if short:
        return batch.undefined(short, q.size + 1)
    variances = _window_variances(batch, order)
    fluctuations = np.empty((q.size, batch.n_signals, len(scales)))
    for k, size in enumerate(scales):
        squares = np.hstack([variances(size, 0), variances(size, batch.n_times % size)])
        logs = np.log(np.where(squares < _ZERO, 0, squares)) / 2
        fluctuations[..., k] = [_log_power_mean(logs, power) for power in q]
    exponents = np.column_stack([slope(np.log(scales), curve) for curve in fluctuations])
    exponents[~np.isfinite(fluctuations).all(axis=2).T] = np.nan
    rising = np.argsort(q)
    strengths = np.gradient((q * exponents)[:, rising], axis=1) / np.gradient(q[rising])
    values = np.column_stack([exponents, np.ptp(strengths, axis=1)])
    return batch.measured(values, (np.isnan(values), "a whole window is flat, or pure trend"))


def dfa_exponent(
    x: ArrayLike, *, scales: ArrayLike | None = None, order: int = 1, on_undefined: str = "warn"
) -> Any:
    """Exponent of detrended fluctuation analysis (Peng et al., 1994).

    The running sum of the signal less its mean is cut into windows of s samples, without overlap,
    and F(s) is the root mean square of what a polynomial fitted to each leaves. The exponent is the
    least-squares slope of ln F(s) on ln s: 0.5 for white noise, 1 for pink, 1.5 for Brownian.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    scales : sequence of int, optional
        The window lengths in samples. By default they grow by a fifth from 4 to a tenth of the
        signal. The result depends on them: give them to compare signals of different lengths.
    order : int
        The degree of the polynomial.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    float or ndarray of shape (...)

    Examples
    --------
    >>> print(dfa_exponent(np.random.default_rng(0).normal(size=20_000).cumsum()).round(1))
    1.5
    """
    settings = Settings(
        dfa_scales=check_scales("scales", scales), dfa_order=check_integer("order", order)
    )
    return apply_measure("dfa_exponent", x, partial(measure_dfa, settings=settings), on_undefined)


def multifractal_dfa(
    x: ArrayLike,
    *,
    q: ArrayLike = _MOMENTS,
    scales: ArrayLike | None = None,
    order: int = 1,
    on_undefined: str = "warn",
) -> MultifractalMeasures:
    """Generalised Hurst exponents and the width of their spectrum (Kantelhardt et al., 2002).

    As :func:`dfa_exponent`, but the windows are laid from both ends, and their fluctuations f are
    averaged as F(s) = mean(f^q)^(1/q); for q = 0, geometrically. h(q) is the slope of ln F(s) on
    ln s. The width is the range of α = d(q h) / dq, by finite differences over the given q. A
    short signal has some width even if it is not multifractal: compare it with its surrogates.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    q : sequence of float
        Three or more powers. Negative ones weigh the quiet windows, and have no value if one is
        flat.
    scales : sequence of int, optional
        The window lengths in samples. By default they grow by a fifth from 16 to a quarter of the
        signal.
    order : int
        The degree of the polynomial.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    MultifractalMeasures

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=20_000)
    >>> multifractal_dfa(noise, q=[-2, 0, 2]).exponents.round(1).tolist()
    [0.5, 0.5, 0.5]
    """
    settings = Settings(
        mfdfa_q=_check_powers("q", q),
        mfdfa_scales=check_scales("scales", scales),
        dfa_order=check_integer("order", order),
    )
    measure = partial(measure_multifractal, settings=settings)
    values = apply_measure("multifractal_dfa", x, measure, on_undefined)
    return MultifractalMeasures(values[..., :-1], values[..., -1][()])


def _check_powers(name: str, q: Any) -> tuple[float, ...]:
    powers = np.ravel(q)
    is_real = powers.dtype.kind in "iuf" and np.isfinite(powers).all()
    if not is_real or not 3 <= powers.size == np.unique(powers).size:
        raise ValueError(f"{name} must list three or more different numbers, got {q!r}.")
    return tuple(powers.astype(float).tolist())


def _multifractal_columns(settings: Settings) -> list[str]:
    return [*(f"_h{power:.12g}" for power in settings.mfdfa_q), "_width"]


_ORDER = integer("dfa_order", 1, 1, "The degree of the trend that is taken from each window.")
declare(
    Measure(
        "DFA",
        "detrended fluctuation exponent",
        dfa_exponent,
        measure_dfa,
        [scales_parameter("dfa_scales", "from 4 to a tenth of the length"), _ORDER],
        notes=Notes(
            "Windows without overlap, whose lengths grow by a fifth from 4 samples to a tenth of "
            "the signal.",
            "Equals antropy, and nolds with the same windows. By default nolds overlaps them and "
            "fits by RANSAC.",
        ),
    )
)
declare(
    Measure(
        "MFDFA",
        "multifractal exponents and their width",
        multifractal_dfa,
        measure_multifractal,
        [
            Parameter("mfdfa_q", _MOMENTS, _check_powers, "sequence of float", "The powers q."),
            scales_parameter("mfdfa_scales", "from 16 to a quarter of the length"),
            _ORDER,
        ],
        columns=_multifractal_columns,
        notes=Notes(
            "A column for each h(q), and the width. Windows are laid from both ends, and grow by "
            "a fifth from 16 samples to a quarter of the signal.",
            "Equals MFDFA, which drops q = 0; we average geometrically there.",
        ),
    )
)

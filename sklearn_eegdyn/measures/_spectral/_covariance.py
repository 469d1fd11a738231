"""The logarithm of the covariance between channels, by band or of the delay embedding."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.fft import rfft, rfftfreq

from ..._utils import (
    FLAT,
    Measured,
    check_fraction,
    check_integer,
    check_policy,
    check_positive,
    report_undefined,
)
from .._core import as_real_array, batches
from ._band_power import Bands, check_bands

Array = NDArray[np.float64]
#: Takes the spectra of the live channels and their frequencies, and gives a stack of matrices.
Matrices = Callable[[NDArray[np.complex128], Array], Array]

_BANDS = {
    "delta": (1.0, 4.0),
    "theta": (4.0, 8.0),
    "alpha1": (8.0, 10.0),
    "alpha2": (10.0, 13.0),
    "beta1": (13.0, 18.0),
    "beta2": (18.0, 24.0),
    "beta3": (24.0, 32.0),
    "gamma": (32.0, 45.0),
}
# Above drift and below mains hum.
_PASSBAND = {"passband": (1.0, 45.0)}
# The share of a trial that is faded in and out, so that drift does not leak into every band.
_TAPERED_SHARE = 0.25
# Of the whole variance. Less is rounding, whose logarithm says nothing.
_NO_POWER = 1e-24


def taper(n_times: int) -> Array:
    """Return a Tukey window that is nowhere zero."""
    edge = np.minimum(np.arange(n_times), np.arange(n_times)[::-1]) + 0.5
    return np.sin(np.pi * np.minimum(edge / (_TAPERED_SHARE * n_times), 0.5)) ** 2


def _below_nyquist(bands: Bands, sfreq: float) -> Bands:
    nyquist = check_positive("sfreq", sfreq) / 2
    return {name: (low, min(high, nyquist)) for name, (low, high) in bands.items() if low < nyquist}


def _check_shrinkage(shrinkage: float) -> float:
    return check_fraction("shrinkage", check_positive("shrinkage", shrinkage))


def plan_bands(sfreq: float, bands: Bands | None, shrinkage: float) -> tuple[list[str], Matrices]:
    """Check the parameters; return the matrices' names and the function that gives them."""
    bands = check_bands(_below_nyquist(_BANDS, sfreq) if bands is None else bands, sfreq)
    return list(bands), partial(_by_band, bands=bands, shrinkage=_check_shrinkage(shrinkage))


def plan_delays(
    sfreq: float,
    dimension: int,
    lag: float,
    passband: tuple[float, float] | None,
    emphasis: float,
    shrinkage: float,
) -> tuple[list[str], Matrices]:
    """As `plan_bands`, for the delay embedding."""
    named = _below_nyquist(_PASSBAND, sfreq) if passband is None else {"passband": passband}
    lags = check_positive("lag", lag) * np.arange(check_integer("dimension", dimension))
    return [f"lag{step}" for step in range(dimension)], partial(
        _by_delay,
        lags=tuple(lags.tolist()),
        passband=check_bands(named, sfreq)["passband"],
        emphasis=check_fraction("emphasis", emphasis),
        shrinkage=_check_shrinkage(shrinkage),
    )


def _cross(left: NDArray[np.complex128], right: NDArray[np.complex128]) -> Array:
    """Return the real part of ``left @ right.conj().T``."""
    return np.ascontiguousarray(left).view(float) @ np.ascontiguousarray(right).view(float).T


def _logarithm(matrix: Array, shrinkage: float, total: float) -> Array:
    if np.trace(matrix) <= _NO_POWER * total:
        return np.full_like(matrix, np.nan)
    values, vectors = np.linalg.eigh(matrix, "L")
    return (vectors * np.log(np.maximum(values, 0) + shrinkage * values.mean())) @ vectors.T


def _by_band(spectra: Any, frequencies: Array, bands: Bands, shrinkage: float) -> Array:
    total = np.vdot(spectra, spectra).real
    parts = (spectra[:, slice(*np.searchsorted(frequencies, edges))] for edges in bands.values())
    return np.array([_logarithm(_cross(part, part), shrinkage, total) for part in parts])


def _by_delay(
    spectra: Any,
    frequencies: Array,
    lags: tuple[float, ...],
    passband: tuple[float, float],
    emphasis: float,
    shrinkage: float,
) -> Array:
    total, run = np.vdot(spectra, spectra).real, slice(*np.searchsorted(frequencies, passband))
    hertz = frequencies[run]
    spectra = spectra[:, run] * hertz**emphasis
    # A shift is a turn of phase, so a lag need not be a whole number of samples.
    blocks = np.array([_cross(spectra * np.exp(2j * np.pi * hertz * lag), spectra) for lag in lags])
    steps = np.arange(len(lags))
    # Only the lower triangle is read, so the blocks above it need not be transposed.
    stacked = blocks[np.abs(steps[:, np.newaxis] - steps)].swapaxes(1, 2)
    stacked = stacked.reshape(len(lags) * len(spectra), -1)
    logarithm = _logarithm(stacked, shrinkage, total).reshape(2 * (len(lags), len(spectra)))
    matrices = np.array([logarithm.diagonal(-k, axis1=0, axis2=2).mean(axis=-1) for k in steps])
    # Without the overall gain, which tells more of the skull and the amplifier than of the state.
    matrices[0] -= matrices[0].diagonal().mean() * np.eye(len(spectra))
    return matrices


def measure_covariance(trial: Array, sfreq: float, matrices: Matrices, count: int) -> Measured:
    """Return the ``count`` matrices of one trial, (count, n_channels, n_channels)."""
    n_channels, n_times = trial.shape
    flat = np.concatenate([batch.flat for batch in batches(trial)])
    values = np.full((count, n_channels, n_channels), np.nan)
    if not flat.all():
        live, window = trial[~flat], taper(n_times)
        # Padded to a second, so that every band of a short trial has a frequency in it.
        n_padded = max(n_times, math.ceil(sfreq))
        spectra = rfft((live - live.mean(axis=1, keepdims=True)) * window, n_padded)
        spectra *= math.sqrt(2 / (n_padded * (window @ window)))
        values[np.ix_(np.arange(count), ~flat, ~flat)] = matrices(
            spectra, rfftfreq(n_padded, 1 / sfreq)
        )
    return Measured.of(
        values,
        (flat[:, np.newaxis], FLAT),
        (flat, "a channel that it is paired with is flat"),
        (np.isnan(values), "the band holds no power"),
    )


def _apply(
    name: str, x: ArrayLike, sfreq: float, plan: tuple[list[str], Matrices], on_undefined: str
) -> Array:
    check_policy(on_undefined)
    array, count = as_real_array(x), len(plan[0])
    if array.ndim < 2:
        raise ValueError(f"{name} takes (..., n_channels, n_times), not the shape {array.shape}.")
    values = np.empty((*array.shape[:-2], count, array.shape[-2], array.shape[-2]))
    cause = None
    for at in np.ndindex(array.shape[:-2]):
        values[at], causes = measure_covariance(array[at].astype(float), sfreq, plan[1], count)
        cause = cause or next(iter(causes[np.isnan(values[at])]), None)
    if cause:
        counted = f"{np.isnan(values).sum()} of {values.size} values are undefined (NaN)"
        report_undefined(f"{name}: {counted}. The first: {cause}.", on_undefined)
    return values


def band_covariance(
    x: ArrayLike,
    sfreq: float,
    *,
    bands: Bands | None = None,
    shrinkage: float = 0.02,
    on_undefined: str = "warn",
) -> Array:
    """Matrix logarithm of the covariance between channels in each band (Arsigny et al., 2007).

    log(C + s λ I), where C is the covariance of the tapered signals in the band and λ its mean
    eigenvalue. A flat channel is left out of the matrix, and its row and column are NaN.

    Parameters
    ----------
    x : array-like of shape (..., n_channels, n_times)
        The signals.
    sfreq : float
        The sampling rate in Hz.
    bands : dict of str to (float, float), optional
        In Hz. By default eight, with edges at 1, 4, 8, 10, 13, 18, 24, 32 and 45 Hz, as far as the
        rate allows.
    shrinkage : float
        The s above, which gives full rank to a re-referenced or short trial.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    ndarray of shape (..., n_bands, n_channels, n_channels)

    Examples
    --------
    >>> band_covariance(np.random.default_rng(0).normal(size=(3, 640)), 128).shape
    (8, 3, 3)
    """
    return _apply("band_covariance", x, sfreq, plan_bands(sfreq, bands, shrinkage), on_undefined)


def delay_covariance(
    x: ArrayLike,
    sfreq: float,
    *,
    dimension: int = 6,
    lag: float = 1 / 64,
    passband: tuple[float, float] | None = None,
    emphasis: float = 0.5,
    shrinkage: float = 0.02,
    on_undefined: str = "warn",
) -> Array:
    """Matrix logarithm of the covariance of all channels' joint delay embedding.

    The channels are stacked at ``dimension`` delays, as in the augmented covariance of Carrara
    and Papadopoulo (2023). The blocks of its logarithm that have the same lag are averaged, and the
    mean of the diagonal is taken off, so the gain does not matter. Entry ``[k, i, j]`` relates
    channel i to channel j, k lags earlier.

    Parameters
    ----------
    x : array-like of shape (..., n_channels, n_times)
        The signals.
    sfreq : float
        The sampling rate in Hz.
    dimension : int
        The number of delays, the first of them zero.
    lag : float
        The seconds between two delays. It need not be a whole number of samples.
    passband : (float, float), optional
        The frequencies that count, in Hz; by default 1 to 45, as far as the rate allows.
    emphasis : float
        From 0 to 1. Amplitudes are weighted by the frequency to this power; 0.5 levels a 1/f
        spectrum, whose slow waves would otherwise push the fast ones under the shrinkage.
    shrinkage, on_undefined
        As in :func:`band_covariance`.

    Returns
    -------
    ndarray of shape (..., dimension, n_channels, n_channels)

    Examples
    --------
    The second channel follows the first by two samples, which is one lag:

    >>> noise = np.random.default_rng(0).normal(size=1282)
    >>> matrices = delay_covariance([noise[2:], noise[:-2]], 128)
    >>> bool(matrices[1, 1, 0] > 1 > matrices[1, 0, 1])
    True
    """
    plan = plan_delays(sfreq, dimension, lag, passband, emphasis, shrinkage)
    return _apply("delay_covariance", x, sfreq, plan, on_undefined)

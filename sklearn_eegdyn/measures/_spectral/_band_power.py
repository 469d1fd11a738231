"""Power in frequency bands."""

from collections.abc import Mapping
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray
from scipy.fft import rfft

from ..._utils import Measured, check_positive
from .._core import Batch, apply_measure

Bands = Mapping[str, tuple[float, float]]

EEG_BANDS = {
    "delta": (1.0, 4.0),
    "theta": (4.0, 8.0),
    "alpha": (8.0, 13.0),
    "beta": (13.0, 30.0),
    "gamma": (30.0, 45.0),
}


def check_edges(name: str, edges: Any) -> tuple[float, float]:
    """Return ``edges`` if they are the lower and the upper frequency of a band."""
    pair = list(edges) if np.iterable(edges) else []
    if len(pair) != 2 or not all(isinstance(e, Real) for e in pair) or not 0 <= pair[0] < pair[1]:
        raise ValueError(f"{name} must be (low, high) in Hz, got {edges!r}.")
    return float(pair[0]), float(pair[1])


def check_bands(bands: Bands | None, sfreq: float) -> dict[str, tuple[float, float]]:
    """Return valid bands; of the default ones, what lies below the Nyquist frequency."""
    nyquist = check_positive("sfreq", sfreq) / 2
    if bands is None:
        bands = {
            name: (low, min(high, nyquist))
            for name, (low, high) in EEG_BANDS.items()
            if low < nyquist
        }
    if not isinstance(bands, Mapping) or not bands:
        raise ValueError(f"bands must map names to (low, high) below {nyquist:g} Hz, got {bands}.")
    for name, edges in bands.items():
        if check_edges(f"Band {name!r}", edges)[1] > nyquist:
            raise ValueError(
                f"Band {name!r} reaches {edges[1]:g} Hz, past the Nyquist frequency of "
                f"{nyquist:g} Hz. Lower its edge."
            )
    return {str(name): (float(low), float(high)) for name, (low, high) in bands.items()}


def welch_power(signals: NDArray[np.float64], n: int) -> NDArray[np.float64]:
    """Return the power of each row at each frequency, from segments of ``n`` samples."""
    taper = 0.5 - 0.5 * np.cos(2 * np.pi * np.arange(n) / n)
    segments = sliding_window_view(signals, n, axis=1)[:, :: n - n // 2]
    tapered = segments - segments.mean(axis=2, keepdims=True)
    tapered *= taper
    spectra = rfft(tapered, overwrite_x=True).view(np.float64)
    squares = np.einsum("stf,stf->sf", spectra, spectra)
    power = (squares[:, ::2] + squares[:, 1::2]) / (segments.shape[1] * n * (taper**2).sum())
    power[:, 1 : (n + 1) // 2] *= 2
    return power


def measure_band_power(
    batch: Batch, sfreq: float, bands: Bands, segment: float, relative: bool, log: bool
) -> Measured:
    n = min(max(round(segment * sfreq), 2), batch.n_times)
    power = welch_power(batch.original, n)
    frequencies = np.arange(power.shape[1]) * sfreq / n
    runs = [np.searchsorted(frequencies, edges) for edges in bands.values()]
    values = np.stack([power[:, start:stop].sum(axis=1) for start, stop in runs], axis=1)
    # What the transform leaves in an empty band is rounding noise, whose logarithm says nothing.
    empty = values <= 1e-28 * power.sum(axis=1, keepdims=True)
    if relative:
        values /= values.sum(axis=1, keepdims=True)
    return batch.measured(
        np.log(values) if log else values,
        ([start == stop for start, stop in runs], "the signal is too short to resolve the band"),
        (empty & log, "the band holds no power"),
    )


def band_power(
    x: ArrayLike,
    *,
    sfreq: float,
    bands: Bands | None = None,
    segment: float = 2.0,
    relative: bool = False,
    log: bool = False,
    on_undefined: str = "warn",
) -> Any:
    """Power in frequency bands: the spectral density of Welch (1967), summed over [low, high).

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    sfreq : float
        The sampling rate in Hz.
    bands : dict of str to (low, high), optional
        In Hz. By default delta 1-4, theta 4-8, alpha 8-13, beta 13-30 and gamma 30-45, as far as
        they lie below the Nyquist frequency.
    segment : float
        The length in seconds of the Hann-tapered segments, which overlap by half.
    relative : bool
        Whether to divide by the sum over the bands.
    log : bool
        Whether to take the natural logarithm.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    ndarray of shape (..., n_bands)

    Examples
    --------
    >>> band_power(2 * np.sin(2 * np.pi * 10 * np.arange(512) / 128), sfreq=128).round(3).tolist()
    [0.0, 0.0, 2.0, 0.0, 0.0]
    """
    measure = partial(
        measure_band_power,
        sfreq=sfreq,
        bands=check_bands(bands, sfreq),
        segment=check_positive("segment", segment),
        relative=bool(relative),
        log=bool(log),
    )
    return apply_measure("band_power", x, measure, on_undefined)

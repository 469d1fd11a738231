"""The entropy of the power spectrum."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import entr

from ..._utils import Measured, check_positive, too_short
from .._core import Batch, Measure, Notes, Parameter, Settings, apply_measure, declare, optional
from ._band_power import check_bands, check_edges, welch_power

_SEGMENT_SAMPLES = 256


def measure_spectral_entropy(batch: Batch, settings: Settings) -> Measured:
    segment, band = settings.spectral_segment, settings.spectral_band
    if batch.n_times < 4:
        return batch.undefined(too_short(4, batch.n_times))
    n = _SEGMENT_SAMPLES if segment is None else max(round(segment * settings.sfreq), 4)
    n = min(n, batch.n_times)
    power = welch_power(batch.signals, n)
    whole = power.sum(axis=1)
    if band is not None:
        check_bands({f"{band[0]:g}-{band[1]:g}Hz": band}, settings.sfreq)
        start, stop = np.searchsorted(np.arange(power.shape[1]) * settings.sfreq / n, band)
        if stop - start < 2:
            return batch.undefined("the segments are too short to resolve the band")
        power = power[:, start:stop]
    total = power.sum(axis=1)
    return batch.measured(
        entr(power / total[:, None]).sum(axis=1) / math.log(power.shape[1]),
        (total <= 1e-28 * whole, "the segments hold no power in the band"),
    )


def spectral_entropy(
    x: ArrayLike,
    sfreq: float,
    *,
    segment: float | None = None,
    band: tuple[float, float] | None = None,
    on_undefined: str = "warn",
) -> Any:
    """Entropy of the power spectrum, from 0 to 1 (Inouye et al., 1991).

    -Σ p ln p / ln k, where p is the share of the power at each of the k frequencies of Welch's
    estimate, from Hann-tapered segments that overlap by half.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    sfreq : float
        The sampling rate in Hz.
    segment : float, optional
        The length of a segment in seconds; by default 256 samples. At most the whole signal.
    band : (low, high), optional
        Only the frequencies in [low, high) Hz count; by default all. Give it and ``segment`` to
        compare recordings of different rates.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    float or ndarray of shape (...)

    Examples
    --------
    >>> print(spectral_entropy(np.random.default_rng(0).normal(size=20_000), 128).round(2))
    1.0
    """
    settings = Settings(
        sfreq=check_positive("sfreq", sfreq),
        spectral_segment=optional(check_positive)("segment", segment),
        spectral_band=optional(check_edges)("band", band),
    )
    measure = partial(measure_spectral_entropy, settings=settings)
    return apply_measure("spectral_entropy", x, measure, on_undefined)


def _is_in_hertz(settings: Settings) -> bool:
    return settings.spectral_segment is not None or settings.spectral_band is not None


declare(
    Measure(
        "SpecEn",
        "spectral entropy",
        spectral_entropy,
        measure_spectral_entropy,
        [
            Parameter(
                "spectral_segment",
                None,
                optional(check_positive),
                "float or None",
                "The length of Welch's segments in seconds; by default 256 samples.",
            ),
            Parameter(
                "spectral_band",
                None,
                optional(check_edges),
                "(low, high) or None",
                "The frequencies that count, in Hz; by default all.",
            ),
        ],
        needs_rate=_is_in_hertz,
        notes=Notes(
            "From 0 to 1. Welch's spectrum from segments of 256 samples, over all frequencies.",
            "Equals antropy with Welch's method. Its default is one periodogram, and bits.",
        ),
    )
)

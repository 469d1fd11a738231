"""Energies in octave bands, by a continuous or a discrete wavelet."""

import math
import re
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
import pywt
from numpy.typing import ArrayLike, NDArray

from ..._utils import Measured, check_integer, check_positive
from .._core import Batch, apply_measure
from ._filter_energy import filtered_energy, power_gains, without_mean

MORLET = "cmor1.5-1.0"

_MORLET_NAME = re.compile(r"cmor(\d+\.?\d*)-(\d+\.?\d*)")
# Scales in a band: with four, the usual Morlet wavelets cover an octave evenly.
_VOICES = 4
# A wavelet ends where its envelope has fallen to exp(-_REACH**2).
_REACH = 4.0


class Octaves(NamedTuple):
    """A wavelet and its checked bands, (low, high) in Hz, from the lowest."""

    sfreq: float
    wavelet: str
    edges: tuple[tuple[float, float], ...]

    def names(self) -> list[str]:
        return [f"{low:.4g}-{high:.4g}Hz" for low, high in self.edges]


def check_octaves(sfreq: float, wavelet: str, lowest: float, n_bands: int) -> Octaves:
    """Return the bands that the wavelet can give for those asked for."""
    sfreq, lowest = check_positive("sfreq", sfreq), check_positive("lowest", lowest)
    lows = [lowest * 2**band for band in range(check_integer("n_bands", n_bands))]
    if lows[-1] >= sfreq / 2:
        raise ValueError(
            f"The wavelet band {lows[-1]:g}-{2 * lows[-1]:g} Hz lies above the Nyquist frequency "
            f"of {sfreq / 2:g} Hz. Lower n_bands or lowest."
        )
    morlet = _MORLET_NAME.fullmatch(wavelet) if isinstance(wavelet, str) else None
    if morlet and all(float(number) > 0 for number in morlet.groups()):
        return Octaves(sfreq, wavelet, tuple((low, min(2 * low, sfreq / 2)) for low in lows))
    if wavelet not in pywt.wavelist(kind="discrete"):
        raise ValueError(
            f"wavelet must be a complex Morlet wavelet such as {MORLET!r}, or a discrete one of "
            f"PyWavelets such as 'db4', got {wavelet!r}."
        )
    # A discrete transform can only halve the sampling rate, so it takes the nearest such bands.
    finest = max(1, round(math.log2(sfreq / lows[-1])) - 1)
    levels = range(finest + len(lows) - 1, finest - 1, -1)
    return Octaves(sfreq, wavelet, tuple((sfreq / 2 ** (j + 1), sfreq / 2**j) for j in levels))


def _morlet_kernels(name: str, cycles_a_sample: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Sample the wavelet at each frequency, with a gain of one there.

    `pywt.cwt` looks its kernels up in a coarse table, which at large scales leaks between bands.
    """
    wavelet = pywt.ContinuousWavelet(name)
    scales = wavelet.center_frequency / cycles_a_sample
    reach = math.ceil(_REACH * math.sqrt(wavelet.bandwidth_frequency) * scales.max())
    kernels = []
    for scale in scales:
        wavelet.lower_bound, wavelet.upper_bound = -reach / scale, reach / scale
        values = wavelet.wavefun(length=2 * reach + 1)[0]
        kernels.append(values / np.abs(values).sum())
    return np.array(kernels)


@lru_cache(maxsize=4)
def _morlet_gains(octaves: Octaves, n_times: int) -> NDArray[np.float64]:
    wavelet = pywt.ContinuousWavelet(octaves.wavelet)
    sharpness = 2 * np.pi**2 * wavelet.bandwidth_frequency * wavelet.center_frequency**2
    # A sine excites several scales; dividing by their joint gain counts its power once.
    neighbours = 2.0 ** (np.arange(-2 * _VOICES, 2 * _VOICES + 1) / _VOICES)
    overlap = np.exp(-sharpness * (neighbours - 1) ** 2).sum()

    low, high = np.array(octaves.edges).T[..., None]
    centres = low * (high / low) ** ((np.arange(_VOICES) + 0.5) / _VOICES)
    kernels = _morlet_kernels(octaves.wavelet, centres.ravel() / octaves.sfreq)
    gains = power_gains(kernels, n_times).reshape(len(centres), _VOICES, -1).sum(axis=1)
    # A complex wavelet sees half of a real signal's power. A cut band has its scales closer.
    return gains * 2 * np.log2(high / low) / overlap


def _discrete_energy(signals: NDArray[np.float64], octaves: Octaves) -> NDArray[np.float64]:
    approximation, energies = signals, []
    for _ in range(round(math.log2(octaves.sfreq / octaves.edges[0][1]))):
        approximation, detail = pywt.dwt(approximation, octaves.wavelet, mode="periodization")
        energies.append(np.square(detail).sum(axis=1))
    return np.stack(energies[::-1][: len(octaves.edges)], axis=1) / signals.shape[1]


def measure_wavelet_energy(batch: Batch, octaves: Octaves, log: bool) -> Measured:
    if _MORLET_NAME.fullmatch(octaves.wavelet):
        values = filtered_energy(without_mean(batch), _morlet_gains(octaves, batch.n_times))
    else:
        values = _discrete_energy(without_mean(batch), octaves)
    unresolved = [batch.n_times * low < octaves.sfreq for low, _ in octaves.edges]
    # What a transform leaves in an empty band is rounding noise, which scaling would blow up.
    empty = values <= 1e-24 * values.sum(axis=1, keepdims=True)
    values[empty] = 0
    return batch.measured(
        np.log(values) if log else values,
        (unresolved, "the signal is too short for one period of the band"),
        (empty & log, "the band holds no power"),
    )


def wavelet_energy(
    x: ArrayLike,
    *,
    sfreq: float,
    wavelet: str = MORLET,
    lowest: float = 2.0,
    n_bands: int = 5,
    log: bool = False,
    on_undefined: str = "warn",
) -> Any:
    """The energy a sample in octave bands, as in Nasehi and Pourghassem (2012).

    For a signal within the bands the energies add up to about its variance.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    sfreq : float
        The sampling rate in Hz.
    wavelet : str
        A name of PyWavelets. ``"cmorB-C"`` is the complex Morlet wavelet of bandwidth B and centre
        C, applied at four scales a band; the top band ends at the Nyquist frequency at most. A
        discrete wavelet, such as ``"db4"``, gives the levels nearest to the bands asked for.
    lowest : float
        The lower edge of the first band, in Hz.
    n_bands : int
        The number of octaves.
    log : bool
        Whether to take the natural logarithm.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    ndarray of shape (..., n_bands)
        From the lowest band: by default 2-4, 4-8, 8-16, 16-32 and 32-64 Hz.

    Examples
    --------
    >>> sine = 2 * np.sin(2 * np.pi * 11 * np.arange(1280) / 128)
    >>> wavelet_energy(sine, sfreq=128).round(1).tolist()
    [0.0, 0.0, 2.0, 0.0, 0.0]
    """
    octaves = check_octaves(sfreq, wavelet, lowest, n_bands)
    measure = partial(measure_wavelet_energy, octaves=octaves, log=bool(log))
    return apply_measure("wavelet_energy", x, measure, on_undefined)

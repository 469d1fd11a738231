"""The energy that filters let through, from one Fourier transform of the signal."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from ..._utils import row_products
from .._core import Batch


def without_mean(batch: Batch) -> NDArray[np.float64]:
    """An offset would meet the zeros beyond the signal's ends as a step, and ring in every band."""
    return batch.original - batch.original.mean(axis=1, keepdims=True)


def power_gains(kernels: NDArray[Any], n_times: int) -> NDArray[np.float64]:
    """Return the weights, one row a kernel, with which `filtered_energy` sums a power spectrum."""
    half = fft.next_fast_len((n_times + kernels.shape[-1]) // 2 + 1, real=True)
    gains = np.abs(fft.fft(kernels, 2 * half)) ** 2 / (2 * half * n_times)
    # A real signal has the same power at -f as at f.
    gains[..., 1:half] += gains[..., :half:-1]
    return np.ascontiguousarray(gains[..., : half + 1])


def filtered_energy(
    signals: NDArray[np.float64], gains: NDArray[np.float64]
) -> NDArray[np.float64]:
    """The energy of each whole convolution over the signal's length, by Parseval's theorem."""
    spectra = fft.rfft(signals, 2 * (gains.shape[1] - 1))
    return row_products(spectra.real**2 + spectra.imag**2, gains)

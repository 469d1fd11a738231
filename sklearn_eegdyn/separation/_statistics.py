"""The sets of matrices that are diagonal for independent sources."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from ._whitening import Array, pooled

_FFT_LENGTH = 512
_CHUNK = 4096


def lagged_covariances(signals: Array, max_lag: int) -> Array:
    """Return the symmetric covariances at lags 0, 1, ... as (n_lags, n_sources, n_sources).

    The lags go up to ``max_lag`` or a third of a trial, and never reach into the next trial.
    """
    n_sources, n_trials, n_times = signals.shape
    max_lag = min(max_lag, max(n_times // 3, 1))
    # Each block is correlated with itself and the samples that follow, all lags in one transform.
    step = min(_FFT_LENGTH - max_lag, n_times)
    length = fft.next_fast_len(step + max_lag, real=True)
    padded = np.pad(signals, [(0, 0), (0, 0), (0, -n_times % step + max_lag)])
    blocks = sliding_window_view(padded, step + max_lag, axis=2)[:, :, ::step]
    early, late = (
        fft.rfft(part, length).reshape(n_sources, -1, length // 2 + 1).transpose(2, 0, 1).copy()
        for part in (blocks[..., :step], blocks)
    )
    sums = fft.irfft(early.conj() @ late.swapaxes(1, 2), length, axis=0)[: max_lag + 1]
    return (sums + sums.swapaxes(1, 2)) / (2 * n_trials * n_times)


def cumulant_matrices(white: Array) -> Array:
    """Return the fourth-order cumulants, applied to an orthonormal basis of symmetric matrices."""
    samples = pooled(white)
    n, n_samples = samples.shape
    first, second = np.triu_indices(n)
    moments = np.zeros((len(first), len(first)))
    for start in range(0, n_samples, _CHUNK):
        chunk = samples[:, start : start + _CHUNK]
        products = chunk[first] * chunk[second]
        moments += products @ products.T
    # What white Gaussian signals would give.
    is_square = (first == second).astype(float)
    cumulants = moments / n_samples - np.outer(is_square, is_square) - np.diag(1 + is_square)
    matrices = np.empty((len(first), n, n))
    matrices[:, first, second] = matrices[:, second, first] = cumulants
    return matrices * np.sqrt(2 - is_square)[:, None, None]

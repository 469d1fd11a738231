"""WASOBI: second-order separation with the weights that are best for autoregressive sources."""

import numpy as np
from scipy import fft

from ._diagonalise import wedge
from ._statistics import lagged_covariances
from ._whitening import Array, Unmixed

_ORDER = 10
_ROUNDS = 3
_UNIFORM_STEPS, _WEIGHTED_STEPS = 30, 10
_N_FREQUENCIES = 2048
# White noise added to each model, so that a filter's stop band does not get infinite weight.
_NOISE_FLOOR = 1e-5


def solve_wasobi(white: Array) -> Unmixed:
    """Unmix white signals, and estimate the interference that remains."""
    covariances = lagged_covariances(white, _ORDER)
    # The axes of one lag (AMUSE) are a start from which U-WEDGE needs few steps.
    rows = wedge(covariances, np.linalg.eigh(covariances[1])[1].T, _UNIFORM_STEPS)
    for _ in range(_ROUNDS):
        filters, _ = _fit_models(rows, covariances)
        rows = wedge(covariances, rows, _WEIGHTED_STEPS, _pair_weights(filters))
    return Unmixed(rows, _interference(*_fit_models(rows, covariances), white[0].size))


def _fit_models(rows: Array, covariances: Array) -> tuple[Array, Array]:
    """Return each source's AR polynomial and its autocovariance matrix at unit innovation."""
    lags = np.arange(len(covariances))
    autocovariances = np.einsum("mki,ki->km", rows @ covariances, rows)
    autocovariances[:, 0] *= 1 + _NOISE_FLOOR
    toeplitz = autocovariances[:, np.abs(lags[:, None] - lags)]
    # By the Yule-Walker equations, this is the polynomial over the innovation's variance.
    scaled = np.linalg.inv(toeplitz)[:, 0]
    return scaled / scaled[:, :1], toeplitz * scaled[:, :1, None]


def _pair_weights(filters: Array) -> Array:
    """Invert the covariance of each pair's lagged cross-correlations (Bartlett's formula)."""
    first, second = np.triu_indices(len(filters), 1)
    spectra = np.abs(fft.rfft(filters, _N_FREQUENCIES)) ** -2
    products = fft.irfft(spectra[first] * spectra[second])
    lags = np.arange(filters.shape[1])
    covariance = products[:, np.abs(lags[:, None] - lags)] + products[:, lags[:, None] + lags]
    return np.linalg.inv(covariance / products[:, :1, None] + 1e-12 * np.eye(len(lags)))


def _interference(filters: Array, toeplitz: Array, n_samples: int) -> Array:
    phi = np.einsum("ki,lij,kj->kl", filters, toeplitz, filters)
    power = toeplitz[:, 0, 0]
    contrast = np.maximum(phi * phi.T - 1, np.finfo(float).eps)
    ratios = phi.T * power / (n_samples * contrast * power[:, None])
    np.fill_diagonal(ratios, 0)
    return ratios

"""The covariance between channels, as a vector that a linear classifier can use."""

from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.fft import rfft, rfftfreq
from sklearn.base import TransformerMixin

from .._cache import check_memory
from .._estimator import SignalEstimator, Signals, extract_trials
from .._utils import FLAT, Measured, check_choice, check_policy
from ..measures import Bands, check_bands, taper


class CovarianceTangents(TransformerMixin, SignalEstimator):
    """Shrunk covariance matrices in the tangent space at their training mean (Barachant, 2012).

    Parameters
    ----------
    sfreq : float, optional
        The sampling rate in Hz; by default that of the Epochs.
    by_band : bool
        Whether each of the five EEG bands has a matrix and a tangent space of its own.
    mean : {"riemann", "logeuclid"}
        How the point of tangency is found. The second needs no iteration.
    on_undefined, memory, n_jobs
        As in :class:`NonlinearFeaturizer`. The features of a flat channel are undefined.
    """

    def __init__(
        self,
        sfreq: float | None = None,
        *,
        by_band: bool = False,
        mean: str = "riemann",
        on_undefined: str = "warn",
        memory: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        self.sfreq = sfreq
        self.by_band = by_band
        self.mean = mean
        self.on_undefined = on_undefined
        self.memory = memory
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any = None) -> Self:
        """Learn the mean matrix of each band."""
        self._fit(X)
        return self

    def transform(self, X: Any) -> NDArray[np.float64]:
        """Return the upper triangle of each band's matrix, (n_trials, n_bands * n_pairs)."""
        return self._project(self._covariances(self._read(X)))

    def fit_transform(self, X: Any, y: Any = None) -> NDArray[np.float64]:
        """Fit and transform, with one pass over the signals."""
        return self._project(self._fit(X))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[Any]:
        """Return names such as ``Fp1__Fp2``, or by band ``Fp1__Fp2_alpha``."""
        names = self._channel_names(input_features)
        suffixes = [f"_{band}" for band in self.bands_] if self.bands_ else [""]
        pairs = list(zip(*np.triu_indices(len(names)), strict=True))
        return np.asarray(
            [f"{names[i]}__{names[j]}{suffix}" for suffix in suffixes for i, j in pairs],
            dtype=object,
        )

    def _fit(self, X: Any) -> list[tuple[NDArray[np.float64], float]]:
        check_policy(self.on_undefined)
        check_memory(self.memory)
        check_choice("mean", self.mean, ("riemann", "logeuclid"))
        signals = self._read_for_fit(X)
        self.bands_ = check_bands(None, self.sfreq_) if self.by_band else None
        bands = self._covariances(signals)
        self.spaces_ = [_TangentSpace(*band, self.mean) for band in bands]
        return bands

    def _covariances(self, signals: Signals) -> list[tuple[NDArray[np.float64], float]]:
        """Return each band's matrices, and the number of independent samples behind one."""
        n_trials, n_channels, n_times = signals.data.shape
        names = [f"{band} covariance" for band in self.bands_] if self.bands_ else ["covariance"]
        values = extract_trials(
            partial(_measure_covariances, sfreq=self.sfreq_, bands=self.bands_),
            signals,
            [name for name in names for _ in range(n_channels)],
            owner="Tangent space",
            on_undefined=self.on_undefined,
            memory=self.memory,
            n_jobs=self.n_jobs,
        )
        matrices = np.moveaxis(values.reshape(n_trials, n_channels, -1, n_channels), 2, 0)
        widths = [high - low for low, high in self.bands_.values()] if self.bands_ else []
        samples = [2 * width * n_times / self.sfreq_ for width in widths] or [n_times]
        return list(zip(matrices, samples, strict=True))

    def _project(self, bands: list[tuple[NDArray[np.float64], float]]) -> NDArray[np.float64]:
        return np.hstack(
            [space.project(*band) for space, band in zip(self.spaces_, bands, strict=True)]
        )


class _TangentSpace:
    """pyRiemann's tangent space, for matrices of any rank in which dead channels are NaN."""

    def __init__(self, matrices: NDArray[np.float64], n_samples: float, mean: str) -> None:
        from pyriemann.tangentspace import TangentSpace

        self.channels = np.flatnonzero(_alive(matrices).any(axis=0))
        if not len(self.channels):
            return
        matrices = matrices[:, self.channels[:, np.newaxis], self.channels]
        alive = _alive(matrices)
        # Near 1 in any unit of measurement, so that pyRiemann's tolerances mean the same.
        self.unit = np.nanmedian(matrices.diagonal(axis1=1, axis2=2))
        share = np.sqrt(alive.sum(axis=0))
        self.typical = np.nansum(matrices, axis=0) / np.outer(share, share)
        self.space = TangentSpace(metric={"mean": mean, "map": "riemann"})
        self.space.fit(self._regularised(matrices[alive.any(axis=1)], n_samples))

    def project(self, matrices: NDArray[np.float64], n_samples: float) -> NDArray[np.float64]:
        """Return the tangent vectors, with NaN for each pair that has a dead channel."""
        rows, columns = np.triu_indices(matrices.shape[1])
        vectors = np.full((len(matrices), len(rows)), np.nan)
        if len(self.channels):
            known = matrices[:, self.channels[:, np.newaxis], self.channels]
            pairs = np.isin(rows, self.channels) & np.isin(columns, self.channels)
            vectors[:, pairs] = self.space.transform(self._regularised(known, n_samples))
        vectors[np.isnan(matrices[:, rows, columns])] = np.nan
        return vectors

    def _regularised(self, matrices: NDArray[np.float64], n_samples: float) -> NDArray[np.float64]:
        whole = np.array([_complete(matrix, self.typical) for matrix in matrices])
        return _shrink(whole / self.unit, n_samples)


def _measure_covariances(block: NDArray[Any], sfreq: float, bands: Bands | None) -> Measured:
    """Return each channel's row of each band's matrix, (n_trials, n_channels, n_columns)."""
    n_times = block.shape[2]
    centred = block - block.mean(axis=2, keepdims=True)
    if bands is None:
        parts = [centred]
    else:
        spectra = rfft(centred * taper(n_times), norm="ortho").view(np.float64)
        runs = 2 * np.searchsorted(rfftfreq(n_times, 1 / sfreq), list(bands.values()))
        parts = [spectra[..., start:stop] for start, stop in runs]
    matrices = np.stack([part @ part.swapaxes(1, 2) for part in parts], axis=2) / n_times

    flat = np.ptp(block, axis=2) == 0
    power = matrices.diagonal(axis1=1, axis2=3)
    empty = power <= 1e-24 * centred.var(axis=2)[:, np.newaxis]
    measured = Measured.of(
        matrices,
        (flat[:, :, np.newaxis, np.newaxis], FLAT),
        (flat[:, np.newaxis, np.newaxis], "a channel that it is paired with is flat"),
        (empty.swapaxes(1, 2)[..., np.newaxis] | empty[:, np.newaxis], "the band holds no power"),
    )
    return measured.reshape(*block.shape[:2], -1)


def _alive(matrices: NDArray[np.float64]) -> NDArray[np.bool_]:
    return ~np.isnan(matrices.diagonal(axis1=-2, axis2=-1))


def _complete(matrix: NDArray[np.float64], typical: NDArray[np.float64]) -> NDArray[np.float64]:
    """Predict dead channels from the live ones, or their absence would distort every feature."""
    alive = _alive(matrix)
    if alive.all():
        return matrix
    live = np.ix_(alive, alive)
    regression = np.linalg.lstsq(typical[live], typical[alive], rcond=1e-10)[0].T
    regression[alive] = np.eye(alive.sum())
    return typical + regression @ (matrix[live] - typical[live]) @ regression.T


def _shrink(matrices: NDArray[np.float64], n_samples: float) -> NDArray[np.float64]:
    """Apply the oracle approximating shrinkage of Chen et al. (2010), which gives full rank."""
    n_channels = matrices.shape[1]
    level = np.trace(matrices, axis1=1, axis2=2)[:, np.newaxis, np.newaxis] / n_channels
    square = np.mean(matrices**2, axis=(1, 2), keepdims=True)
    numerator = square + level**2
    weight = numerator / np.maximum((n_samples + 1) * (square - level**2 / n_channels), numerator)
    return (1 - weight) * matrices + weight * level * np.eye(n_channels)

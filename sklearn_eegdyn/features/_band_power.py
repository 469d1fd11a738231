"""Spectral features: the baseline that the nonlinear ones have to beat."""

from functools import partial
from typing import Any

from .._estimator import Extractor, Featurizer
from .._utils import check_positive
from ..measures import Bands, check_bands, measure_all, measure_band_power


class BandPowerFeaturizer(Featurizer):
    """The power of each channel in frequency bands, by :func:`~.measures.band_power`.

    Parameters
    ----------
    sfreq : float, optional
        The sampling rate in Hz. By default that of the Epochs; for an array 128, with a warning.
    bands : dict of str to (low, high), optional
        In Hz. By default delta, theta, alpha, beta and gamma.
    segment : float
        The length in seconds of Welch's segments.
    relative : bool
        Whether to divide by the sum over the bands.
    log : bool
        Whether to take the natural logarithm.
    on_undefined, memory, n_jobs
        As in :class:`NonlinearFeaturizer`.

    Examples
    --------
    >>> import numpy as np
    >>> X = np.random.default_rng(0).normal(size=(5, 1, 256))
    >>> BandPowerFeaturizer(sfreq=128).fit(X).get_feature_names_out(["Oz"]).tolist()
    ['Oz__delta', 'Oz__theta', 'Oz__alpha', 'Oz__beta', 'Oz__gamma']
    """

    def __init__(
        self,
        sfreq: float | None = None,
        *,
        bands: Bands | None = None,
        segment: float = 2.0,
        relative: bool = False,
        log: bool = True,
        on_undefined: str = "warn",
        memory: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        self.sfreq = sfreq
        self.bands = bands
        self.segment = segment
        self.relative = relative
        self.log = log
        self.on_undefined = on_undefined
        self.memory = memory
        self.n_jobs = n_jobs

    def _feature_labels(self) -> list[str]:
        return list(check_bands(self.bands, self.sfreq_))

    def _extractor(self) -> Extractor:
        measure = partial(
            measure_band_power,
            sfreq=self.sfreq_,
            bands=check_bands(self.bands, self.sfreq_),
            segment=check_positive("segment", self.segment),
            relative=bool(self.relative),
            log=bool(self.log),
        )
        return partial(measure_all, measure=measure)

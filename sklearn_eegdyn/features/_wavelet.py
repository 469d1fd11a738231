"""Wavelet energies."""

from functools import partial
from typing import Any

from .._estimator import Extractor, Featurizer
from ..measures import MORLET, Octaves, check_octaves, measure_all, measure_wavelet_energy


class WaveletFeaturizer(Featurizer):
    """The energy of each channel in octave bands, by :func:`~.measures.wavelet_energy`.

    Parameters
    ----------
    sfreq : float, optional
        The sampling rate in Hz. By default that of the Epochs; for an array 128, with a warning.
    wavelet : str
        A complex Morlet wavelet, ``"cmorB-C"``, or a discrete wavelet of PyWavelets such as
        ``"db4"``. The bands of a discrete one are tied to the sampling rate; the names of the
        features give those in use.
    lowest : float
        The lower edge of the first band, in Hz.
    n_bands : int
        The number of octaves.
    log : bool
        Whether to take the natural logarithm.
    on_undefined, memory, n_jobs
        As in :class:`NonlinearFeaturizer`.

    Examples
    --------
    >>> import numpy as np
    >>> X = np.random.default_rng(0).normal(size=(5, 1, 256))
    >>> WaveletFeaturizer(sfreq=128).fit(X).get_feature_names_out(["F3"]).tolist()
    ['F3__2-4Hz', 'F3__4-8Hz', 'F3__8-16Hz', 'F3__16-32Hz', 'F3__32-64Hz']
    """

    def __init__(
        self,
        sfreq: float | None = None,
        *,
        wavelet: str = MORLET,
        lowest: float = 2.0,
        n_bands: int = 5,
        log: bool = False,
        on_undefined: str = "warn",
        memory: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        self.sfreq = sfreq
        self.wavelet = wavelet
        self.lowest = lowest
        self.n_bands = n_bands
        self.log = log
        self.on_undefined = on_undefined
        self.memory = memory
        self.n_jobs = n_jobs

    def _octaves(self) -> Octaves:
        return check_octaves(self.sfreq_, self.wavelet, self.lowest, self.n_bands)

    def _feature_labels(self) -> list[str]:
        return self._octaves().names()

    def _extractor(self) -> Extractor:
        measure = partial(measure_wavelet_energy, octaves=self._octaves(), log=bool(self.log))
        return partial(measure_all, measure=measure)

"""Features of Gabor filters."""

from functools import partial
from typing import Any

from .._estimator import Extractor, Featurizer, Signals, check_same_length
from .._utils import check_choice
from ..measures import OUTPUTS, Bank, check_bank, measure_all, measure_gabor


class GaborSDFeaturizer(Featurizer):
    """The Gabor features of Nasehi and Pourghassem (2012), by :func:`~.measures.gabor_features`.

    By default each channel is convolved once, with the sum of forty kernels, and the features are
    the DFT magnitudes of the result's magnitude. ``Fp1__SD_dft0.4Hz`` thus says how strongly the
    amplitude at Fp1 swells and fades at 0.4 Hz.

    Parameters
    ----------
    sfreq : float, optional
        The sampling rate in Hz. By default that of the Epochs; for an array 128, with a warning.
    sum_over : {"both", "directions", "none"}
        Over what the kernels are summed: by default that leaves 1, 5 or 40 filters. The directions
        of a scale differ only in phase, so ``"none"`` repeats each feature for each of them.
    output : {"spectrum", "energy"}
        For each filter, ``n_times // 2 + 1`` DFT magnitudes, or one energy. With ``"spectrum"`` all
        trials must be as long as in ``fit``.
    bank : {"octave", "literal"}
        Scales an octave apart, or the paper's eq. 3 as printed: one frequency at five shifts.
    frequency, n_scales, n_directions, bandwidth
        As in :func:`~.measures.gabor_bank`.
    log : bool
        Whether to take the natural logarithm.
    on_undefined, memory, n_jobs
        As in :class:`NonlinearFeaturizer`.

    Examples
    --------
    >>> import numpy as np
    >>> X = np.random.default_rng(0).normal(size=(5, 1, 320))
    >>> GaborSDFeaturizer(sfreq=128).fit_transform(X).shape
    (5, 161)
    >>> energies = GaborSDFeaturizer(sfreq=128, sum_over="directions", output="energy").fit(X)
    >>> energies.get_feature_names_out(["Fp1"])[:2].tolist()
    ['Fp1__2Hz_energy', 'Fp1__4Hz_energy']
    """

    def __init__(
        self,
        sfreq: float | None = None,
        *,
        sum_over: str = "both",
        output: str = "spectrum",
        bank: str = "octave",
        frequency: float = 2.0,
        n_scales: int = 5,
        n_directions: int = 8,
        bandwidth: float = 1.0,
        log: bool = False,
        on_undefined: str = "warn",
        memory: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        self.sfreq = sfreq
        self.sum_over = sum_over
        self.output = output
        self.bank = bank
        self.frequency = frequency
        self.n_scales = n_scales
        self.n_directions = n_directions
        self.bandwidth = bandwidth
        self.log = log
        self.on_undefined = on_undefined
        self.memory = memory
        self.n_jobs = n_jobs

    def _checked_bank(self) -> Bank:
        return check_bank(
            self.sfreq_,
            sum_over=self.sum_over,
            bank=self.bank,
            frequency=self.frequency,
            n_scales=self.n_scales,
            n_directions=self.n_directions,
            bandwidth=self.bandwidth,
        )

    def _feature_labels(self) -> list[str]:
        endings = ["energy"]
        if self.output == "spectrum":
            step = self.sfreq_ / self.n_times_
            endings = [f"dft{k * step:g}Hz" for k in range(self.n_times_ // 2 + 1)]
        return [f"{name}_{end}" for name, _ in self._checked_bank().filters() for end in endings]

    def _check_input(self, signals: Signals, *, fitting: bool) -> None:
        if fitting:
            self.n_times_ = signals.n_times
        elif self.output == "spectrum":
            check_same_length(self, signals.n_times, self.n_times_)

    def _extractor(self) -> Extractor:
        measure = partial(
            measure_gabor,
            bank=self._checked_bank(),
            output=check_choice("output", self.output, OUTPUTS),
            log=bool(self.log),
        )
        return partial(measure_all, measure=measure)

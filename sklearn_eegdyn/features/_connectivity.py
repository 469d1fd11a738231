"""What the channels share, beyond what one source seen by both would give."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import TransformerMixin

from .._cache import check_memory
from .._estimator import Extractor, SignalEstimator, extract_trials
from .._utils import Measured, check_choice, check_policy
from ..measures import Batch, check_pattern, measure_symbolic_information


def _medians(matrix: Measured) -> Measured:
    """Return each channel's median over the partners with which it has a value."""
    medians = Measured(matrix.values.diagonal().copy(), matrix.causes.diagonal().copy())
    usable = np.flatnonzero(~np.isnan(medians.values))
    if usable.size == 1:
        return medians.blank((~np.isnan(medians.values), "all other channels are flat"))
    for channel in usable:
        medians.values[channel] = np.median(matrix.values[channel, usable[usable != channel]])
    return medians


def _measure_trials(block: NDArray[np.float64], by: str, **pattern: Any) -> Measured:
    if block.shape[1] == 1:
        return Measured.nowhere((len(block), 1), "there is no second channel")
    matrices = [measure_symbolic_information(Batch(trial), **pattern) for trial in block]
    if by == "channel":
        return Measured.rows([_medians(matrix) for matrix in matrices])
    pairs = np.triu_indices(block.shape[1], 1)
    return Measured.rows([Measured(values[pairs], causes[pairs]) for values, causes in matrices])


class ConnectivityFeaturizer(TransformerMixin, SignalEstimator):
    """Weighted symbolic mutual information between channels (King et al., 2013).

    The values are those of :func:`~sklearn_eegdyn.measures.symbolic_mutual_information`. The pairs
    of a flat channel are NaN, and so is the one column that a single channel gives. For one
    frequency band, put a :class:`BandpassFilter` first.

    Parameters
    ----------
    dimension, delay : int
        The length of a pattern, up to 5, and the samples between two of its values. The measure
        responds to frequencies up to ``sfreq / (dimension * delay)``.
    by : {"pair", "channel"}
        A column for each pair, such as ``Fp1__Fp2_wSMI``, or for each channel the median over its
        pairs, such as ``Fp1__wSMI``, which a scalp map can show.
    weighted : bool
        Whether equal and mirrored patterns, which volume conduction gives, are left out. Without
        the weights the names end in ``SMI``.
    lowpass : bool
        Whether to take away the frequencies that would alias first.
    on_undefined, memory, n_jobs
        As in :class:`NonlinearFeaturizer`.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(5, 3, 300))
    >>> ConnectivityFeaturizer().fit(X).get_feature_names_out(["Fz", "Cz", "Pz"]).tolist()
    ['Fz__Cz_wSMI', 'Fz__Pz_wSMI', 'Cz__Pz_wSMI']
    """

    def __init__(
        self,
        dimension: int = 3,
        delay: int = 1,
        *,
        by: str = "pair",
        weighted: bool = True,
        lowpass: bool = True,
        on_undefined: str = "warn",
        memory: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        self.dimension = dimension
        self.delay = delay
        self.by = by
        self.weighted = weighted
        self.lowpass = lowpass
        self.on_undefined = on_undefined
        self.memory = memory
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the parameters and remember the channels of X (n_trials, n_channels, n_times)."""
        check_policy(self.on_undefined)
        check_memory(self.memory)
        self._extractor()
        self._read_for_fit(X)
        return self

    def transform(self, X: Any) -> NDArray[np.float64]:
        """Return (n_trials, n_features), with the pairs of the first channel first."""
        return extract_trials(
            self._extractor(),
            self._read(X),
            self.get_feature_names_out().tolist(),
            owner=type(self).__name__,
            on_undefined=self.on_undefined,
            memory=self.memory,
            n_jobs=self.n_jobs,
            per_channel=False,
        )

    def get_feature_names_out(self, input_features: Sequence[str] | None = None) -> NDArray[Any]:
        """Return names such as ``Fp1__Fp2_wSMI``; ``input_features`` names the channels."""
        channels, label = self._channel_names(input_features), "wSMI" if self.weighted else "SMI"
        if self.by == "channel" or len(channels) == 1:
            return np.asarray([f"{channel}__{label}" for channel in channels], dtype=object)
        return np.asarray([f"{a}__{b}_{label}" for a, b in combinations(channels, 2)], dtype=object)

    def _extractor(self) -> Extractor:
        pattern = check_pattern(self.dimension, self.delay, self.weighted, self.lowpass)
        by = check_choice("by", self.by, ("pair", "channel"))
        return partial(_measure_trials, by=by, **pattern)

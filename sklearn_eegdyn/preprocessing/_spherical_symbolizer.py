"""Signals to sequences of symbols."""

import warnings
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import TransformerMixin
from sklearn.utils import Tags

from .._estimator import SignalEstimator, check_same_length
from .._utils import check_choice, check_integer, check_positive
from ..measures import PARTITIONS, estimate_alphabet_size, spherical_symbols

# The sample from which the alphabet is learned.
_MOST_TRIALS = 15


class SphericalSymbolizer(TransformerMixin, SignalEstimator):
    """Turn each trial into one sequence of symbols, by :func:`~.measures.spherical_symbols`.

    A time point's symbol says how far it lies from the trial's mean point in channel space. It
    does not change when that space is rotated, shifted or scaled.

    Parameters
    ----------
    n_symbols : int or "auto"
        The number of shells. ``"auto"`` is the median :func:`~.measures.estimate_alphabet_size` of
        up to 15 evenly spaced training trials, without the flat ones.
    partition : {"max-entropy", "uniform"}
        Whether the shells hold equally many points, or are equally wide.
    threshold : float
        For ``"auto"``, the gain in bits below which a further symbol is the last.

    Attributes
    ----------
    n_symbols_ : int
        The size of the alphabet.
    n_times_ : int
        The length of the trials, and so of the sequences.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(5, 4, 200))
    >>> symbols = SphericalSymbolizer().fit_transform(X)
    >>> symbols.shape, np.bincount(symbols[0]).tolist()
    ((5, 200), [0, 25, 25, 25, 25, 25, 25, 25, 25])
    """

    def __init__(
        self,
        n_symbols: int | str = "auto",
        *,
        partition: str = "max-entropy",
        threshold: float = 0.2,
    ) -> None:
        self.n_symbols = n_symbols
        self.partition = partition
        self.threshold = threshold

    def fit(self, X: Any, y: Any = None) -> Self:
        """Learn the size of the alphabet from signals (n_trials, n_channels, n_times)."""
        check_choice("partition", self.partition, PARTITIONS)
        threshold = check_positive("threshold", self.threshold)
        signals = self._read_for_fit(X)
        if signals.axes_hint:
            warnings.warn(signals.axes_hint.strip(), UserWarning, stacklevel=2)
        data = signals.data
        if self.n_symbols == "auto":
            count = min(_MOST_TRIALS, len(data))
            sample = (data[step * len(data) // count] for step in range(count))
            sizes = sorted(
                int(estimate_alphabet_size(trial, threshold=threshold))
                for trial in sample
                if (trial != trial[:, :1]).any()
            )
            self.n_symbols_ = sizes[len(sizes) // 2] if sizes else 2
        else:
            self.n_symbols_ = check_integer('n_symbols, unless "auto",', self.n_symbols, 2)
        self.n_times_ = data.shape[2]
        return self

    def transform(self, X: Any) -> NDArray[np.int64]:
        """Return symbols from 1 to ``n_symbols_``, of shape (n_trials, n_times)."""
        signals = self._read(X)
        check_same_length(self, signals.n_times, self.n_times_)
        return spherical_symbols(signals.data, n_symbols=self.n_symbols_, partition=self.partition)

    def get_feature_names_out(self, input_features: Sequence[str] | None = None) -> NDArray[Any]:
        """Return ``t0``, ``t1``, ..., one a time point; ``input_features`` names the channels."""
        self._channel_names(input_features)
        return np.asarray([f"t{time}" for time in range(self.n_times_)], dtype=object)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = []
        return tags

"""The base of every estimator that turns each channel into named features."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import TransformerMixin

from .._cache import check_memory
from .._utils import check_policy
from ..measures import delay_embedding
from ._base import SignalEstimator
from ._contract import Signals
from ._trials import Extractor, extract_trials


class Featurizer(TransformerMixin, SignalEstimator, ABC):
    """A subclass names its features and gives the function that computes them.

    It learns nothing from the values in ``fit``, so its output can be cached for each trial. With
    ``_input_kind = "trajectories"`` it gets signals embedded in two dimensions with delay 1.
    """

    _share_channels: ClassVar[bool] = False

    on_undefined: str
    memory: Any
    n_jobs: int | None

    @abstractmethod
    def _feature_labels(self) -> list[str]:
        """Name the features of one channel."""

    @abstractmethod
    def _extractor(self) -> Extractor:
        """Check the parameters and bind them to a module-level function with `functools.partial`.

        The cache key is made of this, so it must hold all that the values depend on.
        """

    def _check_input(self, signals: Signals, *, fitting: bool) -> None:
        """Refuse input of a shape that cannot be used; when fitting, note what must stay."""

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the parameters and remember the channels.

        Parameters
        ----------
        X : array of shape (n_trials, n_channels, n_times) or mne.Epochs
            A 2-D array is one channel.
        y : ignored
        """
        check_policy(self.on_undefined)
        check_memory(self.memory)
        self._check_input(self._read_for_fit(X), fitting=True)
        self._extractor()
        return self

    def transform(self, X: Any) -> NDArray[np.float64]:
        """Compute the features.

        Parameters
        ----------
        X : array of shape (n_trials, n_channels, n_times) or mne.Epochs
            With the channels seen in ``fit``.

        Returns
        -------
        ndarray of shape (n_trials, n_channels * n_features)
            All features of the first channel, then of the second; NaN where undefined.
        """
        signals = self._read(X)
        self._check_input(signals, fitting=False)
        if self._input_kind == "trajectories" and signals.data.ndim == 3:
            # One sample makes no pair; as a point of its own it gives NaN, like all short signals.
            dimension = min(2, signals.n_times)
            signals = replace(signals, data=delay_embedding(signals.data, dimension=dimension))
        values = extract_trials(
            self._extractor(),
            signals,
            self._feature_labels(),
            owner=type(self).__name__,
            on_undefined=self.on_undefined,
            memory=self.memory,
            n_jobs=self.n_jobs,
            share_channels=self._share_channels,
        )
        return values.reshape(len(values), -1)

    def get_feature_names_out(self, input_features: Sequence[str] | None = None) -> NDArray[Any]:
        """Return names such as ``Fp1__CD``; ``input_features`` names the channels."""
        channels, labels = self._channel_names(input_features), self._feature_labels()
        return np.asarray([f"{c}__{label}" for c in channels for label in labels], dtype=object)

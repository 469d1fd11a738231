"""The logarithm of the covariance between channels, as named features."""

from collections.abc import Sequence
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import TransformerMixin

from .._cache import check_memory
from .._estimator import SignalEstimator, extract_trials
from .._utils import Measured, check_choice, check_policy
from ..measures import Bands, measure_covariance, plan_bands, plan_delays


def _measure_entries(block: NDArray[Any], measure: Any, entries: NDArray[np.intp]) -> Measured:
    rows = [Measured(*(part.take(entries) for part in measure(trial))) for trial in block]
    return Measured.rows(rows)


class CovarianceFeaturizer(TransformerMixin, SignalEstimator):
    """How the channels vary together, in each band or across the delays of a joint embedding.

    The features are the entries of :func:`~sklearn_eegdyn.measures.band_covariance` or
    :func:`~sklearn_eegdyn.measures.delay_covariance`. ``fit`` learns nothing from the values.
    Lost rank and short trials are covered by the shrinkage; the pairs of a flat channel are NaN.

    Parameters
    ----------
    sfreq : float, optional
        The sampling rate in Hz; by default that of the Epochs.
    by : {"band", "delay"}
        By band the features are named like ``Fp1__Fp2_theta``. By delay, ``Fp1__Fp2_lag3`` relates
        Fp1 to Fp2 three lags earlier, so past ``lag0`` both orders of a pair occur.
    bands : dict of str to (float, float), optional
        By default eight bands from 1 to 45 Hz.
    dimension, lag, passband, emphasis
        The embedding, as in :func:`~sklearn_eegdyn.measures.delay_covariance`. ``lag`` is in
        seconds, so the features mean the same at any sampling rate.
    shrinkage : float
        The share of the mean eigenvalue that is added to the diagonal.
    on_undefined, memory, n_jobs
        As in :class:`NonlinearFeaturizer`.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(5, 2, 256))
    >>> featurizer = CovarianceFeaturizer(128, by="delay", dimension=2).fit(X)
    >>> print(*featurizer.get_feature_names_out(["Fz", "Cz"]))
    Fz__Fz_lag0 Fz__Cz_lag0 Cz__Cz_lag0 Fz__Fz_lag1 Fz__Cz_lag1 Cz__Fz_lag1 Cz__Cz_lag1
    """

    def __init__(
        self,
        sfreq: float | None = None,
        *,
        by: str = "band",
        bands: Bands | None = None,
        dimension: int = 6,
        lag: float = 1 / 64,
        passband: tuple[float, float] | None = None,
        emphasis: float = 0.5,
        shrinkage: float = 0.02,
        on_undefined: str = "warn",
        memory: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        self.sfreq = sfreq
        self.by = by
        self.bands = bands
        self.dimension = dimension
        self.lag = lag
        self.passband = passband
        self.emphasis = emphasis
        self.shrinkage = shrinkage
        self.on_undefined = on_undefined
        self.memory = memory
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the parameters and remember the channels of X (n_trials, n_channels, n_times)."""
        check_policy(self.on_undefined)
        check_memory(self.memory)
        self._read_for_fit(X)
        self._plan()
        return self

    def transform(self, X: Any) -> NDArray[np.float64]:
        """Return (n_trials, n_features): all pairs of one band or lag, then those of the next."""
        signals = self._read(X)
        names, matrices = self._plan()
        measure = partial(
            measure_covariance, sfreq=self.sfreq_, matrices=matrices, count=len(names)
        )
        return extract_trials(
            partial(_measure_entries, measure=measure, entries=np.flatnonzero(self._kept())),
            signals,
            self.get_feature_names_out().tolist(),
            owner=type(self).__name__,
            on_undefined=self.on_undefined,
            memory=self.memory,
            n_jobs=self.n_jobs,
            per_channel=False,
        )

    def get_feature_names_out(self, input_features: Sequence[str] | None = None) -> NDArray[Any]:
        """Return names such as ``Fp1__Fp2_theta``; ``input_features`` names the channels."""
        channels = np.asarray(self._channel_names(input_features), dtype=object)
        names = np.asarray(self._plan()[0], dtype=object)
        matrix, row, column = np.nonzero(self._kept())
        return (channels + "__")[row] + channels[column] + ("_" + names)[matrix]

    def _plan(self) -> tuple[list[str], Any]:
        if check_choice("by", self.by, ("band", "delay")) == "band":
            return plan_bands(self.sfreq_, self.bands, self.shrinkage)
        embedding = self.dimension, self.lag, self.passband, self.emphasis
        return plan_delays(self.sfreq_, *embedding, self.shrinkage)

    def _kept(self) -> NDArray[np.bool_]:
        """Mark the entries that are features: of a symmetric matrix, the upper triangle."""
        matrix, row, column = np.ogrid[
            : len(self._plan()[0]), : self._n_channels, : self._n_channels
        ]
        return (row <= column) | ((self.by == "delay") & (matrix > 0))

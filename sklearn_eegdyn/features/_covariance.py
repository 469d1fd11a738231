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


def _measure_pairs(block: NDArray[Any], measure: Any, n_partners: int) -> Measured:
    """Give each channel its pairs with the next ``n_partners``, counted round in a circle."""
    own = np.arange(block.shape[1])[:, np.newaxis]
    partners = (own + np.arange(n_partners)) % len(own)
    values, causes = (
        np.array([matrices[:, own, partners].swapaxes(0, 1) for matrices in part])
        for part in zip(*map(measure, block), strict=True)
    )
    return Measured(values, causes).reshape(*block.shape[:2], -1)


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
        n_channels = self._n_channels
        # Half of the circle holds every pair of a symmetric matrix.
        n_partners = n_channels // 2 + 1 if self.by == "band" else n_channels
        measure = partial(
            measure_covariance, sfreq=self.sfreq_, matrices=matrices, count=len(names)
        )
        values = extract_trials(
            partial(_measure_pairs, measure=measure, n_partners=n_partners),
            signals,
            [f"the {name} covariance" for name in names for _ in range(n_partners)],
            owner=type(self).__name__,
            on_undefined=self.on_undefined,
            memory=self.memory,
            n_jobs=self.n_jobs,
        )
        matrix, row, column = self._entries()
        row, column = np.where(
            (column - row) % n_channels < n_partners, (row, column), (column, row)
        )
        at = (row * len(names) + matrix) * n_partners + (column - row) % n_channels
        return values.reshape(len(values), -1).take(at, axis=1)

    def get_feature_names_out(self, input_features: Sequence[str] | None = None) -> NDArray[Any]:
        """Return names such as ``Fp1__Fp2_theta``; ``input_features`` names the channels."""
        channels, names = self._channel_names(input_features), self._plan()[0]
        return np.asarray(
            [f"{channels[i]}__{channels[j]}_{names[k]}" for k, i, j in self._entries().T],
            dtype=object,
        )

    def _plan(self) -> tuple[list[str], Any]:
        if check_choice("by", self.by, ("band", "delay")) == "band":
            return plan_bands(self.sfreq_, self.bands, self.shrinkage)
        embedding = self.dimension, self.lag, self.passband, self.emphasis
        return plan_delays(self.sfreq_, *embedding, self.shrinkage)

    def _entries(self) -> NDArray[np.intp]:
        """Return the matrix, the row and the column of each feature, (3, n_features)."""
        entries = np.indices((len(self._plan()[0]), self._n_channels, self._n_channels))
        matrix, row, column = entries
        return entries[:, (row <= column) | ((self.by == "delay") & (matrix > 0))]

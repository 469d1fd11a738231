"""Features as distances from those of the trial's own linear surrogates."""

from collections.abc import Sequence
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import TransformerMixin, clone
from sklearn.pipeline import Pipeline

from .._cache import check_memory
from .._estimator import Featurizer, SignalEstimator, extract_trials, with_names
from .._utils import Measured, check_integer, check_policy
from ..measures import check_flag, distances, draw_seed, matched_length, with_surrogates
from ._nonlinear import NonlinearFeaturizer

# The wrapper reports, caches and shares out whole trials, so its featurizer need not.
_TAKEN_OVER = {"on_undefined": "ignore", "memory": None, "n_jobs": None}


def _features(transform: Any, stack: NDArray[np.float64]) -> Measured:
    values = np.asarray(transform(stack), dtype=np.float64)
    found = Measured.of(values, (np.isnan(values), "the featurizer gives no value"))
    featurizer = getattr(transform, "__self__", None)
    if isinstance(featurizer, Featurizer) and featurizer._input_kind == "signals":
        # Only the first undefined column is reported, and a table does not hold its cause.
        missing = np.isnan(found.values)
        for row in np.argwhere(missing.T)[:1, 1]:
            found.causes[row] = featurizer._extractor()(stack[row, None]).causes.ravel()
    return found


def _measure_trials(block: NDArray[np.float64], transform: Any, **surrogates: Any) -> Measured:
    stacks = (with_surrogates(trial, **surrogates) for trial in block)
    return Measured.rows([distances(_features(transform, stack)) for stack in stacks])


class SurrogateFeaturizer(TransformerMixin, SignalEstimator):
    """Each feature's distance from its own IAAFT surrogates, in their standard deviations.

    A feature that only restates the spectrum and the distribution scatters about 0 with a
    deviation near 1. One that is the same for all surrogates, such as DeEn, is NaN. Each channel
    has surrogates of its own, so a feature between channels is compared with uncoupled ones. For
    p-values see :func:`~sklearn_eegdyn.measures.surrogate_test`.

    Parameters
    ----------
    featurizer : estimator, optional
        Any transformer or pipeline from signals to named features; by default sample entropy.
    n_surrogates : int
        The number for each signal. The featurizer's work grows by this factor.
    match_ends : bool or "auto"
        Whether to use only that stretch of each signal, 85 % or a little more, whose ends meet most
        smoothly. This shifts the channels against each other, so "auto" does it only for this
        package's featurizers of single channels, alone or at the end of a pipeline.
    undistort : bool
        As in :func:`~sklearn_eegdyn.measures.make_surrogates`. Without it, skewed linear noise
        lies far from its surrogates.
    random_state : int or numpy.random.RandomState, optional
        Makes ``fit`` repeatable. After ``fit`` a trial always gets the same surrogates.
    on_undefined, memory, n_jobs
        As in :class:`NonlinearFeaturizer`. They replace the featurizer's own.

    Attributes
    ----------
    featurizer_ : estimator
        The fitted featurizer.
    seed_ : int
        What the surrogates are drawn from.

    Examples
    --------
    >>> x = [0.4]
    >>> for _ in range(499):
    ...     x.append(4 * x[-1] * (1 - x[-1]))
    >>> X = np.array([x, np.random.default_rng(0).normal(size=500)])
    >>> (np.abs(SurrogateFeaturizer(random_state=0).fit_transform(X)) > 3).tolist()
    [[True], [False]]
    """

    def __init__(
        self,
        featurizer: Any = None,
        *,
        n_surrogates: int = 19,
        match_ends: bool | str = "auto",
        undistort: bool = True,
        random_state: Any = None,
        on_undefined: str = "warn",
        memory: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        self.featurizer = featurizer
        self.n_surrogates = n_surrogates
        self.match_ends = match_ends
        self.undistort = undistort
        self.random_state = random_state
        self.on_undefined = on_undefined
        self.memory = memory
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any = None) -> Self:
        """Fit the featurizer on signals (n_trials, n_channels, n_times), and draw the seed."""
        check_policy(self.on_undefined)
        check_memory(self.memory)
        given = NonlinearFeaturizer("SpEn") if self.featurizer is None else self.featurizer
        if isinstance(given, type) or not hasattr(given, "get_feature_names_out"):
            raise ValueError(
                "featurizer must be a transformer with named features, such as "
                f"NonlinearFeaturizer(['SpEn']), got {given!r}."
            )
        match_ends = self._options(given)["match_ends"]
        featurizer = clone(given)
        own = {name: name.rpartition("__")[2] for name in featurizer.get_params()}
        featurizer.set_params(**{n: _TAKEN_OVER[k] for n, k in own.items() if k in _TAKEN_OVER})
        signals = self._read_for_fit(X)
        data = signals.data[..., : matched_length(signals.n_times) if match_ends else None]
        self.featurizer_ = featurizer.fit(with_names(data, signals.ch_names, signals.sfreq), y)
        self.seed_ = draw_seed(self.random_state)
        return self

    def transform(self, X: Any) -> NDArray[np.float64]:
        """Return (n_trials, n_features), in the featurizer's order."""
        signals = self._read(X)
        options = self._options(self.featurizer_)
        return extract_trials(
            partial(
                _measure_trials, transform=self.featurizer_.transform, seed=self.seed_, **options
            ),
            signals,
            self.get_feature_names_out().tolist(),
            owner=type(self).__name__,
            on_undefined=self.on_undefined,
            memory=self.memory,
            n_jobs=self.n_jobs,
            per_channel=False,
        )

    def get_feature_names_out(self, input_features: Sequence[str] | None = None) -> NDArray[Any]:
        """Return names such as ``Fp1__SpEn_z``; ``input_features`` names the channels."""
        channels = self._channel_names(input_features)
        names = self.featurizer_.get_feature_names_out(channels)
        return np.asarray([f"{name}_z" for name in names], dtype=object)

    def _options(self, featurizer: Any) -> dict[str, Any]:
        last = featurizer[-1] if isinstance(featurizer, Pipeline) else featurizer
        if self.match_ends == "auto":
            match_ends = isinstance(last, Featurizer)
        else:
            match_ends = check_flag('match_ends, unless "auto",', self.match_ends)
        return {
            "n": check_integer("n_surrogates", self.n_surrogates, 2),
            "match_ends": match_ends,
            "undistort": check_flag("undistort", self.undistort),
        }

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "seed_")

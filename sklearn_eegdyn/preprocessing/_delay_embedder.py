"""Signals to trajectories."""

from typing import Any, Self

import numpy as np
import xxhash
from numpy.typing import NDArray

from .._estimator import Signals, SignalTransformer, with_names
from .._utils import check_integer
from ..measures import delay_embedding, estimate_delay, estimate_dimension

# The sample. With fewer signals, chance gives the folds of a cross-validation different delays, and
# each delay has its own features to compute. The dimension costs far more a signal.
_DELAY_SIGNALS, _DIMENSION_SIGNALS = 1024, 64
_MOST_TIMES = 2048

# Delays by the digest of their signal: folds and grid candidates ask for the same ones again.
_known_delays: dict[int, float] = {}
_MOST_KNOWN = 50_000


def _sample_signals(data: NDArray[Any], most: int) -> NDArray[np.float64]:
    n_trials, n_channels = data.shape[:2]
    count = min(n_trials * n_channels, most)
    steps = np.arange(count)
    # Stepping through the channels as well keeps an even stride from landing on one of them.
    channels = steps % n_channels if n_channels <= count else steps * n_channels // count
    return np.ascontiguousarray(data[steps * n_trials // count, channels, :_MOST_TIMES], np.float64)


def _delays(sample: NDArray[np.float64]) -> NDArray[np.float64]:
    keys = [xxhash.xxh3_128_intdigest(signal.data) for signal in sample]
    delays = np.array([_known_delays.get(key, 0.0) for key in keys])
    if (new := delays == 0).any():
        delays[new] = estimate_delay(sample[new], on_undefined="ignore")
        if len(_known_delays) > _MOST_KNOWN:
            _known_delays.clear()
        _known_delays.update(zip(keys, delays.tolist(), strict=True))
    return delays


def _median(estimates: NDArray[Any], fallback: int) -> int:
    defined = estimates[~np.isnan(estimates)]
    return int(np.median(defined)) if defined.size else fallback


class DelayEmbedder(SignalTransformer):
    """Reconstruct each channel's phase space from delayed copies of it.

    An ``"auto"`` value is the median estimate over the first 2,048 samples of evenly spaced
    training signals: up to 1,024 for the delay and 64 for the dimension. It shrinks to fit a short
    signal, whereas a number that does not fit is an error.

    Parameters
    ----------
    dimension : int or "auto"
        The number of coordinates; ``"auto"`` uses :func:`~.measures.estimate_dimension`.
    delay : int or "auto"
        The samples between two coordinates; ``"auto"`` uses :func:`~.measures.estimate_delay`.

    Attributes
    ----------
    dimension_, delay_ : int
        The values in use: 2 and 1 where no training signal gives an estimate.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(5, 4, 100))
    >>> DelayEmbedder(dimension=3, delay=10).fit_transform(X).shape
    (5, 4, 80, 3)
    """

    def __init__(self, dimension: int | str = 2, delay: int | str = "auto") -> None:
        self.dimension = dimension
        self.delay = delay

    def fit(self, X: Any, y: Any = None) -> Self:
        """Learn the delay and the dimension from signals (n_trials, n_channels, n_times)."""
        for name, value in (("dimension", self.dimension), ("delay", self.delay)):
            if value != "auto":
                check_integer(f'{name}, unless "auto",', value)
        signals = self._read_for_fit(X)
        if self.delay == "auto":
            sample = _sample_signals(signals.data, _DELAY_SIGNALS)
            delay = _median(_delays(sample), fallback=1)
        else:
            delay = int(self.delay)
        if self.dimension == "auto":
            sample = _sample_signals(signals.data, _DIMENSION_SIGNALS)
            estimates = estimate_dimension(sample, delay=delay, on_undefined="ignore")
            dimension = _median(estimates, fallback=2)
        else:
            dimension = int(self.dimension)
        self.dimension_, self.delay_ = self._shrink(dimension, delay, signals)
        return self

    def transform(self, X: Any) -> NDArray[Any]:
        """Return a read-only view of shape (n_trials, n_channels, n_points, dimension)."""
        signals = self._read(X)
        dimension, delay = self._shrink(self.dimension_, self.delay_, signals)
        trajectories = delay_embedding(signals.data, dimension=dimension, delay=delay)
        return with_names(trajectories, signals.ch_names, signals.sfreq)

    def _shrink(self, dimension: int, delay: int, signals: Signals) -> tuple[int, int]:
        # A learned value leaves half of the samples as points, where it can.
        room = signals.n_times // 2
        if self.delay == "auto" and dimension > 1:
            delay = max(1, min(delay, room // (dimension - 1)))
        if self.dimension == "auto":
            dimension = min(dimension, room // delay + 1)
        needed = (dimension - 1) * delay + 1
        if signals.n_times < needed:
            width = f" (n_features={signals.n_times})" if signals.was_2d else ""
            raise ValueError(
                f"dimension={dimension} and delay={delay} need {needed} samples, but the signals "
                f"are too short: they have {signals.n_times}{width}. Lower them or use longer "
                f"windows.{signals.axes_hint}"
            )
        return dimension, delay

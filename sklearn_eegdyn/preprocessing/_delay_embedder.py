"""Signals to trajectories."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .._base import SignalTransformer
from .._contract import Signals, with_names
from .._parameters import check_integer
from ..measures import delay_embedding, estimate_delay, estimate_dimension

# An eighth of the signals, within these bounds, is the sample. With fewer, chance gives the folds
# of a cross-validation different delays, and each delay has its own features to compute.
_LEAST_SIGNALS, _MOST_SIGNALS = 64, 1024
_MOST_TIMES = 2048


def _sample_signals(data: NDArray[Any], most: int) -> NDArray[Any]:
    n_trials, n_channels = data.shape[:2]
    n_signals = n_trials * n_channels
    count = min(n_signals, max(_LEAST_SIGNALS, min(n_signals // 8, most)))
    steps = np.arange(count)
    # Stepping through the channels as well keeps an even stride from landing on one of them.
    channels = steps % n_channels if n_channels <= count else steps * n_channels // count
    return data[steps * n_trials // count, channels, :_MOST_TIMES]


def _median(estimates: NDArray[Any], fallback: int) -> int:
    defined = estimates[~np.isnan(estimates)]
    return int(np.median(defined)) if defined.size else fallback


class DelayEmbedder(SignalTransformer):
    """Reconstruct each channel's phase space from delayed copies of it.

    An ``"auto"`` value is the median estimate over up to 1,024 evenly spaced training signals, of
    which the first 2,048 samples are used. It shrinks to fit a short signal, whereas a number that
    does not fit is an error.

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
            sample = _sample_signals(signals.data, _MOST_SIGNALS)
            delay = _median(estimate_delay(sample, on_undefined="ignore"), fallback=1)
        else:
            delay = int(self.delay)
        if self.dimension == "auto":
            sample = _sample_signals(signals.data, _LEAST_SIGNALS)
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

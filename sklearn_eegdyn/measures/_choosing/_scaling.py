"""What the fits share: an embedding for each signal, and the test of a straight stretch."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.fft import irfft, rfft, rfftfreq

from ..._utils import FLAT, Measured, check_integer, too_short
from .._core import Batch, Settings, check_length
from ._dimension import fewest_false
from ._results import as_integers

_LEAST_TIMES = 100


class ScalingFit(NamedTuple):
    """A fit over a scaling region; each field has a value for each signal."""

    #: The dimension, or the exponent per sample; NaN where there is no region.
    slope: Any
    #: The region's first radius in standard deviations, or its first step in samples.
    start: Any
    #: The region's last radius or step.
    stop: Any
    #: The embedding dimension that was used.
    dimension: Any
    #: The delay that was used, in samples.
    delay: Any
    #: The Theiler window that was used, in samples.
    theiler: Any


#: Takes a batch of one signal, its embedding and its mean period. Gives the slope, start and stop,
#: or the reason why there are none.
Finder = Callable[[Batch, Settings, int], tuple[float, float, float] | str]


def straight_slope(x: NDArray[Any], y: NDArray[np.float64], tolerance: float) -> float:
    """Return the least-squares slope, or NaN unless each third rises at nearly that rate."""
    centred = x - x.mean()
    slope = float(centred @ y / (centred @ centred))
    edges = np.linspace(x[0], x[-1], 4)
    thirds = np.diff(np.interp(edges, x, y)) / np.diff(edges)
    return slope if (np.abs(thirds - slope) < tolerance * slope).all() else math.nan


def time_scales(x: NDArray[np.float64]) -> tuple[int, int]:
    """Return the lag at which the autocorrelation is below 1 - 1/e, and the mean period."""
    power = np.abs(rfft(x - x.mean(), 2 * x.size)) ** 2
    correlation = irfft(power)[: x.size]
    lag = int(np.argmax(correlation < (1 - 1 / math.e) * correlation[0]))
    period = math.ceil(power.sum() / (power @ rfftfreq(2 * x.size)))
    # A drift has no period, and would leave no pair of points.
    return max(min(lag, x.size // 50), 1), max(min(period, x.size // 20), 1)


class Fits:
    """Fits signal after signal. Only the slope is reported as undefined; the rest is kept here."""

    def __init__(self, find: Finder, max_samples: int | None, **embedding: Any) -> None:
        self.find, self.max_samples = find, max_samples
        self.given = {
            name: check_integer(f'{name}, unless "auto",', value, int(name != "theiler"))
            for name, value in embedding.items()
            if not (isinstance(value, str) and value == "auto")
        }
        self.details: list[Sequence[float]] = []

    def measure(self, batch: Batch) -> Measured:
        """Return the slope of each signal."""
        check_length(batch.n_times, self.max_samples)
        return Measured.rows([self._fit(Batch(x[None])) for x in batch.original]).reshape(-1)

    def result(self, slopes: Any) -> ScalingFit:
        """Join the slopes of all signals with their regions and embeddings."""
        start, stop, *embedding = np.array(self.details, float).T.reshape(-1, *np.shape(slopes))
        return ScalingFit(slopes, start, stop, *map(as_integers, embedding))

    def _fit(self, batch: Batch) -> Measured:
        if batch.flat[0] or batch.n_times < _LEAST_TIMES:
            self.details.append([math.nan] * 5)
            return batch.undefined(
                FLAT if batch.flat[0] else too_short(_LEAST_TIMES, batch.n_times)
            )
        lag, period = time_scales(batch.signals[0])
        delay, theiler = self.given.get("delay", lag), self.given.get("theiler", period)
        # The least dimension without false neighbours still leaves the attractor pinched.
        dimension = self.given.get("dimension") or fewest_false(batch, 0, delay)[0] + 1
        settings = Settings(dimension=dimension, delay=delay, theiler=theiler, max_samples=None)
        region = self.find(batch, settings, period)
        if isinstance(region, str):
            self.details.append([math.nan, math.nan, dimension, delay, theiler])
            return batch.undefined(region)
        self.details.append([*region[1:], dimension, delay, theiler])
        return batch.measured(region[:1])

"""What the training signals looked like: to notice another unit, and signals unlike them."""

import warnings
from collections import deque
from typing import NamedTuple, Self

import numpy as np

from ..measures import band_power

# The least and the most that the limit of the distance may be.
_LIMITS = (2.0, 3.0)
_MOST_ROWS = 2000
# Of a natural logarithm of power. Simulated or few training signals can be all but equal.
_LEAST_SPREAD = 0.25
# Amplifiers and people differ by less than this, and units by a thousand.
_SIZE_MARGIN = 5.0
_REMEMBERED_WINDOWS = 63


class DecodingWarning(UserWarning):
    """Something was assumed about a recording, or its predictions deserve less trust."""


class Profile(NamedTuple):
    """The usual size of a training window, and the mean and spread of its log band powers."""

    size: float
    centre: np.ndarray  # (n_channels, n_bands)
    spread: np.ndarray
    #: The distance beyond which a window is unlike the training data.
    limit: float

    @classmethod
    def of(cls, X: np.ndarray, sfreq: float, subjects: np.ndarray) -> Self:
        """Describe training windows, (n_rows, n_channels, n_times)."""
        rows = np.unique(np.linspace(0, len(X) - 1, _MOST_ROWS).round().astype(int))
        powers = np.array([_log_powers(X[row], sfreq) for row in rows])
        sizes = [size for row in rows if (size := size_of(X[row]))]
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            limit = _limit(powers, subjects[rows])
            return cls(float(np.median(sizes or [1.0])), *_moments(powers), limit)

    def distance(self, window: np.ndarray, sfreq: float) -> float:
        """Return the root mean square of a window's standard scores; NaN if it is flat."""
        scores = (_log_powers(window, sfreq) - self.centre) / self.spread
        scores = scores[np.isfinite(scores)]
        return float(np.sqrt(np.mean(scores**2))) if scores.size else np.nan


class UnitGuess:
    """Follows the size of a recording, and tells by which power of 1000 its unit is off."""

    def __init__(self, usual_size: float) -> None:
        self._usual_size = usual_size
        self._sizes: deque[float] = deque(maxlen=_REMEMBERED_WINDOWS)
        self.gain = 1.0

    def update(self, window: np.ndarray) -> float:
        """Take in the next window, and return the factor that brings it to the model's unit."""
        if size := size_of(window):
            self._sizes.append(size)
            shortfall = np.log10(self._usual_size / np.median(self._sizes))
            exponent = 3 * round(shortfall / 3)
            # Between two units, what was last believed stands.
            if abs(shortfall - exponent) <= np.log10(_SIZE_MARGIN):
                self.gain = 10.0**exponent
        return self.gain


def size_of(window: np.ndarray) -> float:
    """Return the median over live channels of the mean step, which offset and drift leave alone."""
    steps = np.abs(np.diff(window)).mean(axis=-1, dtype=np.float64)
    return float(np.median(steps[steps > 0])) if steps.any() else 0.0


def _moments(powers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.nanmean(powers, axis=0), np.fmax(np.nanstd(powers, axis=0), _LEAST_SPREAD)


def _limit(powers: np.ndarray, subjects: np.ndarray) -> float:
    """Return how far the most unusual training subject lies from the others, within bounds."""
    distances = []
    for subject in np.unique(subjects):
        centre, spread = _moments(powers[subjects != subject])
        scores = (powers[subjects == subject] - centre) / spread
        distances.append(np.nanmedian(np.sqrt(np.nanmean(scores**2, axis=(1, 2)))))
    # One person has no others, and so gets the widest limit.
    return float(np.clip(np.nan_to_num(np.nanmax(distances), nan=_LIMITS[1]), *_LIMITS))


def _log_powers(window: np.ndarray, sfreq: float) -> np.ndarray:
    return band_power(window, sfreq=sfreq, log=True, on_undefined="ignore")

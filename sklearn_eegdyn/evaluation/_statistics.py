"""Balanced accuracy, and how far it would move with other subjects."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

# Two subjects in different folds each help to train the model that is tested on the other, so
# their scores are correlated, which resampling the finished predictions cannot see. Such a pair
# adds to the variance at most what it adds through the two subjects' own scores: a factor of two.
_CROSS_VALIDATION_FACTOR = 2.0


class Estimate(NamedTuple):
    """A balanced accuracy, or a difference of two, with its uncertainty.

    Attributes
    ----------
    value : float
        The measured value.
    standard_error : float
        From leaving out one subject at a time, widened for the overlap of the training folds.
    degrees_of_freedom : int
        Of the Student's t distribution behind the interval.
    limits : tuple of float
        The range that the quantity can take.

    Examples
    --------
    >>> low, high = Estimate(0.7, 0.04, 35).interval()
    >>> print(f"{low:.2f} to {high:.2f}")
    0.62 to 0.78
    """

    value: float
    standard_error: float
    degrees_of_freedom: int
    limits: tuple[float, float] = (0.0, 1.0)

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """Return the ends of the two-sided confidence interval."""
        if not 0 < level < 1:
            raise ValueError(f"level must lie between 0 and 1, as 0.95 does, not {level!r}.")
        margin = float(stats.t.ppf((1 + level) / 2, self.degrees_of_freedom)) * self.standard_error
        return max(self.value - margin, self.limits[0]), min(self.value + margin, self.limits[1])


def balanced_mean(values: np.ndarray, y: np.ndarray) -> float:
    """Average within each class and then over classes; of hits, that is the balanced accuracy."""
    _, classes = np.unique(y, return_inverse=True)
    return float(np.mean(np.bincount(classes, values) / np.bincount(classes)))


def estimate_accuracy(hits: np.ndarray, y: np.ndarray, units: Sequence[np.ndarray]) -> Estimate:
    """Estimate balanced accuracy; ``units`` are the rows' subjects, and perhaps their stimuli."""
    return _estimate(hits, y, units, null=1 / len(np.unique(y)), limits=(0.0, 1.0))


def estimate_difference(
    hits: np.ndarray, reference_hits: np.ndarray, y: np.ndarray, units: Sequence[np.ndarray]
) -> Estimate:
    """Estimate the paired difference in balanced accuracy of two methods on the same rows."""
    return _estimate(hits.astype(float) - reference_hits, y, units, null=0.0, limits=(-1.0, 1.0))


def _estimate(
    values: np.ndarray,
    y: np.ndarray,
    units: Sequence[np.ndarray],
    *,
    null: float,
    limits: tuple[float, float],
) -> Estimate:
    value = balanced_mean(values, y)
    counts = [len(np.unique(unit)) for unit in units]
    variance = sum(_jackknife_variance(values, y, unit) for unit in units)
    # Subjects who all agree leave no variance. The floor is what one at the null would give.
    floor = abs(value - null) / counts[0]
    error = max(float(np.sqrt(_CROSS_VALIDATION_FACTOR * variance)), floor)
    return Estimate(value, error, min(counts) - 1, limits)


def _jackknife_variance(values: np.ndarray, y: np.ndarray, unit: np.ndarray) -> float:
    """Return the variance of the balanced mean, from leaving out each unit's rows in turn."""
    cells = np.unique(unit, return_inverse=True)[1], np.unique(y, return_inverse=True)[1]
    sums, sizes = np.zeros((2, cells[0].max() + 1, cells[1].max() + 1))
    np.add.at(sums, cells, values)
    np.add.at(sizes, cells, 1)
    # A class that only the unit left out has keeps its mean.
    means = np.tile(sums.sum(axis=0) / sizes.sum(axis=0), (len(sums), 1))
    remaining = sizes.sum(axis=0) - sizes
    np.divide(sums.sum(axis=0) - sums, remaining, out=means, where=remaining > 0)
    return float((len(sums) - 1) * means.mean(axis=1).var())

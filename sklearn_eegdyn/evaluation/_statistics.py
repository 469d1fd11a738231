"""Balanced accuracy, and how far it would move with other subjects."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy import stats

# Two subjects in different folds each help to train the model that is tested on the other, so
# their scores are correlated, which resampling the finished predictions cannot see. Such a pair
# adds to the variance at most what it adds through the two subjects' own scores: a factor of two.
_CROSS_VALIDATION_FACTOR = 2.0

#: The score is that of all rows together, or the mean of each person's own. People with their own
#: models share no training data, so their scores are independent.
Pooling = Literal["rows", "people", "own models"]


class Estimate(NamedTuple):
    """A balanced accuracy, or a difference of two, with its uncertainty.

    Attributes
    ----------
    value : float
        The measured value.
    standard_error : float
        From leaving out one subject at a time (for one person, one trial), widened for the overlap
        of the training folds.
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


def p_value(observed: float, permuted: np.ndarray) -> float:
    """Return the share of labellings, the true one among them, that score at least as high."""
    return float((1 + np.sum(permuted >= observed - 1e-12)) / (1 + len(permuted)))


def estimate_accuracy(
    hits: np.ndarray, y: np.ndarray, units: Sequence[np.ndarray], pooling: Pooling = "rows"
) -> Estimate:
    """Estimate balanced accuracy; ``units`` are the rows' subjects, and perhaps their stimuli."""
    return _estimate(hits, y, units, pooling, null=1 / len(np.unique(y)))


def estimate_difference(
    hits: np.ndarray,
    reference_hits: np.ndarray,
    y: np.ndarray,
    units: Sequence[np.ndarray],
    pooling: Pooling = "rows",
) -> Estimate:
    """Estimate the paired difference in balanced accuracy of two methods on the same rows."""
    differences = hits.astype(float) - reference_hits
    return _estimate(differences, y, units, pooling, null=0.0)._replace(limits=(-1.0, 1.0))


def _estimate(
    values: np.ndarray, y: np.ndarray, units: Sequence[np.ndarray], pooling: Pooling, *, null: float
) -> Estimate:
    tallies = [_tally(values, y, unit) for unit in units]
    sums, sizes = tallies[0]
    n_units = len(sums)
    if pooling == "rows":
        value = balanced_mean(values, y)
        variance = sum(_jackknife_variance(*tally) for tally in tallies)
    else:
        personal = (sums / sizes).mean(axis=1)
        value, variance = float(personal.mean()), personal.var(ddof=1) / n_units
    if pooling != "own models":
        variance *= _CROSS_VALIDATION_FACTOR

    # Subjects who all agree leave no variance. The floor is what one at the null would give, to
    # the whole and to each class that only some of them have.
    holders = np.count_nonzero(sizes, axis=0)
    shifts = (sums.sum(axis=0) / sizes.sum(axis=0) - null) / holders
    floor = max(
        abs(value - null) / n_units, np.linalg.norm(shifts[holders < n_units]) / len(shifts)
    )
    freedom = max(min(len(tally[0]) for tally in tallies) - 1, 1)
    if (of_rare_class := _welch_freedom(holders)) < freedom / 2:
        freedom = max(int(of_rare_class), 1)
    return Estimate(value, float(max(np.sqrt(variance), floor)), freedom)


def _welch_freedom(holders: np.ndarray) -> float:
    """Return Welch's degrees of freedom for a mean of classes that this many subjects have."""
    return float(np.sum(1 / holders) ** 2 / np.sum(1 / (holders**2 * np.maximum(holders - 1, 1))))


def _tally(values: np.ndarray, y: np.ndarray, unit: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the sum and the number of the values, each of shape (n_units, n_classes)."""
    cells = np.unique(unit, return_inverse=True)[1], np.unique(y, return_inverse=True)[1]
    sums, sizes = np.zeros((2, cells[0].max() + 1, cells[1].max() + 1))
    np.add.at(sums, cells, values)
    np.add.at(sizes, cells, 1)
    return sums, sizes


def _jackknife_variance(sums: np.ndarray, sizes: np.ndarray) -> float:
    """Return the variance of the balanced mean, from leaving out each unit's rows in turn."""
    # A class that only the unit left out has keeps its mean.
    means = np.tile(sums.sum(axis=0) / sizes.sum(axis=0), (len(sums), 1))
    remaining = sizes.sum(axis=0) - sizes
    np.divide(sums.sum(axis=0) - sums, remaining, out=means, where=remaining > 0)
    return float((len(sums) - 1) * means.mean(axis=1).var())

"""The size of one feature's difference, its interval, and what is left of it beyond band power."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats
from scipy.linalg import block_diag
from scipy.optimize import brentq

from ._layout import Part

_TAILS = (0.975, 0.025)
_LEAST_FREEDOM_BEYOND_POWER = 3


class Effect(NamedTuple):
    """The columns of the table that describe a feature's effect; NaN where there is none."""

    effect: float = np.nan
    ci_low: float = np.nan
    ci_high: float = np.nan
    effect_beyond_power: float = np.nan
    beyond_power_ci_low: float = np.nan
    beyond_power_ci_high: float = np.nan
    remaining: float = np.nan


class _Fit(NamedTuple):
    #: Of each class from the first, and their covariance for a residual variance of one.
    differences: np.ndarray
    covariance: np.ndarray
    variance: float
    freedom: int


def name_effect(design: str, n_classes: int) -> str:
    """Return what `estimate_effect` gives for a design."""
    if n_classes > 2:
        return "partial ω²"
    return "Cohen's dz" if design == "paired" else "Cohen's d"


def estimate_effect(values: np.ndarray, power: np.ndarray, parts: Sequence[Part]) -> Effect:
    """Fit ``values`` (n_cells,) on the classes, and then on ``power`` (n_cells, n_bands) too."""
    n_differences = parts[0].classes.shape[1] - 1
    columns = np.column_stack([values, power[:, np.isfinite(power).any(axis=0)]])
    blocks, deviations, n_means = [], {}, 0
    for part in parts:
        part = part.within(np.isfinite(values[part.cells]))
        if not part.freedom:
            continue
        table = np.nan_to_num(part.centred(np.hstack([part.classes[:, 1:], columns[part.cells]])))
        n_blocks = len(table) - part.freedom
        own = _fit(table[:, :n_differences], table[:, n_differences], n_differences, n_blocks)
        if own.variance > 1e-20:
            # Each part is weighed by its own noise: people differ more than a person's states do.
            deviations[part.paired] = np.sqrt(own.variance), own.freedom
            blocks.append(table / np.sqrt(own.variance))
            n_means += n_blocks
    if not blocks:
        return Effect()
    design, target, _ = np.split(np.vstack(blocks), [n_differences, n_differences + 1], axis=1)
    if np.linalg.matrix_rank(design) < n_differences:
        return Effect()
    plain = _fit(design, target[:, 0], n_differences, n_means)
    covariates = block_diag(*(block[:, n_differences + 1 :] for block in blocks))
    beyond = _fit(np.hstack([design, covariates]), target[:, 0], n_differences, n_means)
    weights = np.linalg.solve(plain.covariance, plain.differences)
    squares = plain.differences @ weights
    remaining = np.nan
    if beyond.freedom >= _LEAST_FREEDOM_BEYOND_POWER and squares > 0:
        remaining = beyond.differences @ weights / squares

    if n_differences > 1:
        freedoms, ratio = (n_differences, plain.freedom), squares / n_differences / plain.variance
        size = sum(freedoms) + 1
        ends = _noncentralities(lambda shift: stats.ncf.cdf(ratio, *freedoms, shift), squares, 0)
        shift = n_differences * max(ratio - 1, 0)
        shifts = np.array([shift, *ends, shift * np.maximum(remaining, 0) ** 2])
        return Effect(*shifts / (shifts + size))._replace(remaining=remaining)

    # A paired difference is scaled by the differences' deviation, any other by that of people.
    deviation, freedom = deviations.get(False) or deviations[True]
    deviation *= 1 if False in deviations else np.sqrt(2)
    error = np.sqrt(plain.covariance.item() * plain.variance)
    t = plain.differences.item() / error
    ends = _noncentralities(lambda shift: stats.nct.cdf(t, freedom, shift), t, -np.inf)
    size = np.array([t, *ends]) * error / deviation
    if np.isnan(remaining):
        return Effect(*size)
    margin = stats.t.ppf(_TAILS[0], beyond.freedom) * np.sqrt(beyond.covariance * beyond.variance)
    rest = (beyond.differences + margin.item() * np.array([0, -1, 1])) / deviation
    return Effect(*np.r_[size, rest, remaining])


def _fit(design: np.ndarray, target: np.ndarray, n_differences: int, n_means: int) -> _Fit:
    inverse = np.linalg.pinv(design)
    coefficients = inverse @ target
    freedom = len(target) - n_means - int(np.linalg.matrix_rank(design))
    squares = np.square(target - design @ coefficients).sum()
    covariance = inverse[:n_differences] @ inverse[:n_differences].T
    return _Fit(
        coefficients[:n_differences], covariance, squares / freedom if freedom > 0 else 0, freedom
    )


def _noncentralities(below: Callable[[float], float], about: float, least: float) -> list[float]:
    """Return the two under which the observed statistic lies at either tail (Steiger, 2004)."""
    reach = 12 * abs(about) + 60
    low, high = max(least, about - reach), about + reach

    def excess(shift: float, tail: float) -> float:
        share = below(shift)
        # Far out in a tail SciPy may give NaN.
        return (shift < about if np.isnan(share) else share) - tail

    return [
        brentq(excess, low, high, args=(tail,), xtol=1e-8) if excess(low, tail) > 0 else low
        for tail in _TAILS
    ]

"""Fuzzy entropy."""

from functools import partial
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from ..._utils import Measured, check_integer, too_short
from .._core import (
    MAX_SAMPLES,
    Batch,
    Measure,
    Notes,
    Settings,
    apply_measure,
    check_length,
    declare,
    integer,
)
from .._kernels import mean_similarity
from ._shared import TEMPLATES


def _measure_fuzzy_entropy(batch: Batch, settings: Settings) -> Measured:
    check_length(batch.n_times, settings.max_samples)
    dimension = settings.entropy_dimension
    if batch.n_times < dimension + 2:
        return batch.undefined(too_short(dimension + 2, batch.n_times))
    similarities = np.zeros((2, batch.n_signals))
    for s in np.flatnonzero(~batch.flat):
        x = (batch.signals[s] - batch.signals[s].mean()) / (settings.tolerance * batch.deviation[s])
        longer = sliding_window_view(x, dimension + 1)
        for k, templates in enumerate((longer[:, :-1], longer)):
            shapes = templates - templates.mean(axis=1, keepdims=True)
            similarities[k, s] = mean_similarity(shapes, settings.fuzzy_power)
    return batch.measured(
        np.log(similarities[0] / similarities[1]),
        (~similarities.all(axis=0), "no two templates are at all alike within the tolerance"),
    )


def fuzzy_entropy(
    x: ArrayLike,
    *,
    dimension: int = 2,
    tolerance: float = 0.2,
    power: int = 1,
    max_samples: int | None = MAX_SAMPLES,
    on_undefined: str = "warn",
) -> Any:
    """Fuzzy entropy (Chen et al., 2007).

    -ln(A / B), where B sums the similarity exp(-(d / r) ** ``power``) over all pairs of templates
    of ``dimension`` samples, and A over the same with one more sample. Each template is taken less
    its own mean, d is the Chebyshev distance and r the tolerance.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    dimension, tolerance
        As in :func:`sample_entropy`.
    power : int
        How steeply the similarity falls around the tolerance.
    max_samples, on_undefined
        As in :func:`correlation_sum`.

    Returns
    -------
    float or ndarray of shape (...)

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=2000)
    >>> print(fuzzy_entropy(noise).round(1))
    1.6
    """
    settings = Settings(
        entropy_dimension=check_integer("dimension", dimension),
        tolerance=tolerance,
        fuzzy_power=check_integer("power", power),
        max_samples=max_samples,
    )
    measure = partial(_measure_fuzzy_entropy, settings=settings)
    return apply_measure("fuzzy_entropy", x, measure, on_undefined)


declare(
    Measure(
        "FuEn",
        "fuzzy entropy",
        fuzzy_entropy,
        _measure_fuzzy_entropy,
        [*TEMPLATES, integer("fuzzy_power", 1, 1, "The n in the similarity exp(-(d / r) ** n).")],
        pairwise=True,
        notes=Notes(
            "The similarity is exp(-(d / r)ⁿ), of templates less their means, so the unit does "
            "not matter.",
            "Equals EntropyHub and NeuroKit2 at n = 1. EntropyHub has exp(-dⁿ / r) and n = 2 by "
            "default: give it our tolerance to the power n.",
        ),
    )
)

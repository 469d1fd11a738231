"""Sample entropy."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._utils import Measured, check_integer, check_positive, too_short
from .._core import (
    MAX_SAMPLES,
    Batch,
    Measure,
    Parameter,
    Settings,
    apply_measure,
    check_length,
    declare,
    integer,
)
from .._kernels import count_matches
from ._shared import LONGEST_SIGNAL


def measure_sample_entropy(batch: Batch, settings: Settings) -> Measured:
    check_length(batch.n_times, settings.max_samples)
    dimension = settings.entropy_dimension
    if batch.n_times < dimension + 2:
        return batch.undefined(too_short(dimension + 2, batch.n_times))
    tolerances = settings.tolerance * batch.deviation
    matches = np.zeros((batch.n_signals, 2), dtype=np.int64)
    for share in batch.shares():
        count_matches(batch.signals, batch.orders, dimension, tolerances, share, matches)
    return batch.measured(
        np.log(matches[:, 0] / matches[:, 1]),
        (matches[:, 1] == 0, "no two templates match within the tolerance"),
    )


def sample_entropy(
    x: ArrayLike,
    *,
    dimension: int = 2,
    tolerance: float = 0.2,
    max_samples: int | None = MAX_SAMPLES,
    on_undefined: str = "warn",
) -> Any:
    """Sample entropy (Richman and Moorman, 2000).

    -ln(A / B), where B pairs of templates of ``dimension`` samples are closer than the tolerance
    in the Chebyshev distance, and A of those still are with one more sample.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    dimension : int
        The length of a template.
    tolerance : float
        In standard deviations of the signal.
    max_samples, on_undefined
        As in :func:`correlation_sum`.

    Returns
    -------
    float or ndarray of shape (...)

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=5000)
    >>> print(sample_entropy(noise).round(1))
    2.2
    """
    settings = Settings(
        entropy_dimension=check_integer("dimension", dimension),
        tolerance=tolerance,
        max_samples=max_samples,
    )
    measure = partial(measure_sample_entropy, settings=settings)
    return apply_measure("sample_entropy", x, measure, on_undefined)


TEMPLATES = (
    integer("entropy_dimension", 2, 1, "The length of a template."),
    Parameter(
        "tolerance",
        0.2,
        check_positive,
        "float",
        "How close templates must be, in standard deviations.",
    ),
    LONGEST_SIGNAL,
)
declare(
    Measure(
        "SpEn", "sample entropy", sample_entropy, measure_sample_entropy, TEMPLATES, pairwise=True
    )
)

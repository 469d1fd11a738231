"""The largest Lyapunov exponent."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._utils import Measured, check_integer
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
    slope,
)
from .._kernels import mean_log_divergence
from ._shared import EMBEDDING, LONGEST_SIGNAL, span, why_short


def why_no_neighbours(settings: Settings, n_times: int, theiler: int, horizon: int) -> str | None:
    """Return the cause, if some point has no neighbour that can be followed to the horizon."""
    if n_times - span(settings) - horizon + 1 >= 2 * theiler + 2:
        return None
    return why_short(settings, n_times, 2 * theiler, horizon - 1)


def measure_lyapunov(batch: Batch, settings: Settings) -> Measured:
    check_length(batch.n_times, settings.max_samples)
    theiler, horizon = settings.lyapunov_theiler, settings.horizon
    if cause := why_no_neighbours(settings, batch.n_times, theiler, horizon):
        return batch.undefined(cause)
    shape = (settings.dimension, settings.delay)
    curve = mean_log_divergence(
        batch.signals, batch.orders, batch.deviation, shape, theiler, horizon
    )
    return batch.measured(
        slope(np.arange(float(horizon)), curve),
        (
            np.isfinite(curve).sum(axis=1) < 2,
            "the signal repeats exactly, so neighbours never part",
        ),
    )


def lyapunov_exponent(
    x: ArrayLike,
    *,
    dimension: int = 3,
    delay: int = 1,
    theiler: int = 10,
    horizon: int = 20,
    max_samples: int | None = MAX_SAMPLES,
    on_undefined: str = "warn",
) -> Any:
    """Largest Lyapunov exponent per sample (Rosenstein, Collins and De Luca, 1993).

    Each embedded point is paired with its nearest neighbour, the earliest one where distances
    agree to nine digits. The exponent is the least-squares slope of the mean of ln d(k) on k, where
    d(k) is a pair's distance k steps later. Distances of zero, to rounding, are left out.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    dimension, delay : int
        The delay embedding; the delay is in samples.
    theiler : int
        A neighbour is more than this many samples away.
    horizon : int
        The number of steps in the fit. Keep it below the time at which the distances level off.
    max_samples, on_undefined
        As in :func:`correlation_sum`.

    Returns
    -------
    float or ndarray of shape (...)

    Examples
    --------
    The logistic map has the exponent ln 2.

    >>> x = [0.4]
    >>> for _ in range(2000):
    ...     x.append(4 * x[-1] * (1 - x[-1]))
    >>> print(lyapunov_exponent(x, dimension=2, horizon=5).round(1))
    0.7
    """
    settings = Settings(
        dimension=dimension,
        delay=delay,
        lyapunov_theiler=check_integer("theiler", theiler, 0),
        horizon=horizon,
        max_samples=max_samples,
    )
    measure = partial(measure_lyapunov, settings=settings)
    return apply_measure("lyapunov_exponent", x, measure, on_undefined)


declare(
    Measure(
        "LLE",
        "largest Lyapunov exponent",
        lyapunov_exponent,
        measure_lyapunov,
        [
            *EMBEDDING,
            integer("lyapunov_theiler", 10, 0, "A neighbour is more than this many samples away."),
            integer("horizon", 20, 2, "The number of steps in the fit."),
            LONGEST_SIGNAL,
        ],
        pairwise=True,
        notes=Notes(
            "Rosenstein's, per sample, in nats, fitted over the whole horizon. Of neighbours that "
            "are equally near to nine digits the earliest is taken, so the unit does not matter.",
            "Equals nolds with a least-squares fit. nolds lets rounding choose among neighbours, "
            "and so can differ slightly on coarse signals that are not stored as integers.",
        ),
    )
)

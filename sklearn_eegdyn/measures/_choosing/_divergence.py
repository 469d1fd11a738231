"""How nearest neighbours drift apart, and the Lyapunov exponent where they do so steadily."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._utils import Measured, check_integer
from .._core import MAX_SAMPLES, Batch, Settings, apply_measure, check_flag, check_length
from .._kernels import mean_log_divergence, nearest_neighbours
from .._pairwise import why_no_neighbours
from ._results import Curve
from ._scaling import Fits, ScalingFit, straight_slope, time_scales

_PERIODS, _MOST_STEPS = 15, 150
_LEAST_GROWTH, _STRAIGHT = 4.0, 0.15
# In squared standard deviations: a smaller distance is rounding.
_ZERO = 1e-18
_REPEATS = "the signal repeats exactly, so neighbours never part"


def _across_flow(
    batch: Batch, s: int, shape: tuple[int, int], theiler: int, steps: NDArray[Any]
) -> NDArray[np.float64]:
    (dimension, delay), deviation = shape, batch.deviation[s]
    n_points = batch.n_times - (dimension - 1) * delay - int(steps[-1])
    x = batch.signals[s]
    neighbours = nearest_neighbours(x, batch.orders[s], n_points, shape, theiler, deviation)
    x = (x - x.mean()) / deviation
    velocity, curve = np.gradient(x), np.full(steps.size, np.nan)
    for k, step in enumerate(steps):
        shifts = range(step, step + dimension * delay, delay)
        gaps = np.array([x[t : t + n_points] - x[t:][neighbours] for t in shifts])
        flow = np.array([velocity[t : t + n_points] + velocity[t:][neighbours] for t in shifts])
        speeds = np.einsum("ct,ct->t", flow, flow)
        speeds[speeds <= _ZERO] = np.inf
        gaps -= flow * (np.einsum("ct,ct->t", gaps, flow) / speeds)
        squares = np.einsum("ct,ct->t", gaps, gaps)
        if (apart := squares[squares > _ZERO]).size:
            curve[k] = np.log(apart).mean() / 2
    return curve


def _check_plane(dimension: Any) -> None:
    if isinstance(dimension, int | np.integer) and dimension == 1:
        raise ValueError("In one dimension nothing lies across the flow. Use dimension=2 or more.")


def divergence_curve(
    x: ArrayLike,
    *,
    dimension: int = 3,
    delay: int = 1,
    theiler: int = 10,
    horizon: int = 20,
    across_flow: bool = False,
    max_samples: int | None = MAX_SAMPLES,
    on_undefined: str = "warn",
) -> Curve:
    """Mean of ln d(k), the distance of nearest neighbours k steps later (Rosenstein et al., 1993).

    Distances are in standard deviations. In chaos the curve rises straight before it levels off.
    :func:`lyapunov_exponent` is the slope of all of it.

    Parameters
    ----------
    x, dimension, delay, theiler, horizon, max_samples, on_undefined
        As in :func:`lyapunov_exponent`.
    across_flow : bool
        Whether to count only that part of a distance which is at right angles to the pair's mean
        velocity, as :func:`fit_lyapunov_exponent` does. The part along the flow is a shift in
        time, which does not grow at the same rate and bends the curve.

    Returns
    -------
    Curve
        At the steps from 0 to ``horizon - 1``.

    Examples
    --------
    The logistic map doubles small distances.

    >>> x = [0.4]
    >>> for _ in range(2000):
    ...     x.append(4 * x[-1] * (1 - x[-1]))
    >>> np.exp(np.diff(divergence_curve(x, dimension=1, horizon=4).values)).round(1).tolist()
    [2.0, 2.0, 2.0]
    """
    settings = Settings(
        dimension=dimension,
        delay=delay,
        lyapunov_theiler=check_integer("theiler", theiler, 0),
        horizon=horizon,
        max_samples=max_samples,
    )
    if check_flag("across_flow", across_flow):
        _check_plane(dimension)
    shape, theiler = (settings.dimension, settings.delay), settings.lyapunov_theiler
    steps = np.arange(settings.horizon)

    def measure(batch: Batch) -> Measured:
        check_length(batch.n_times, settings.max_samples)
        if cause := why_no_neighbours(settings, batch.n_times, theiler, steps.size):
            return batch.undefined(cause, steps.size)
        if across_flow:
            curves = np.zeros((batch.n_signals, steps.size))
            for s in np.flatnonzero(~batch.flat).tolist():
                curves[s] = _across_flow(batch, s, shape, theiler, steps)
        else:
            curves = mean_log_divergence(
                batch.signals, batch.orders, batch.deviation, shape, theiler, steps.size
            )
        return batch.measured(curves, (np.isnan(curves), _REPEATS))

    return Curve(steps, apply_measure("divergence_curve", x, measure, on_undefined))


def _searched(batch: Batch, settings: Settings, period: int) -> Curve | str:
    """Return the curve in which a region is sought, or the reason why there is none."""
    last = min(_PERIODS * period, batch.n_times // 4)
    steps = np.arange(0, last + 1, math.ceil(last / _MOST_STEPS))
    if cause := why_no_neighbours(settings, batch.n_times, settings.theiler, steps[-1] + 1):
        return cause
    curve = _across_flow(batch, 0, (settings.dimension, settings.delay), settings.theiler, steps)
    return _REPEATS if np.isnan(curve).mean() > 0.5 else Curve(steps, curve)


def fitted_divergence(x: NDArray[np.float64], fit: ScalingFit) -> Curve:
    """Return the curve that `fit_lyapunov_exponent` saw of one signal."""
    batch = Batch(x[None])
    settings = Settings(dimension=fit.dimension, delay=fit.delay, theiler=fit.theiler)
    if isinstance(found := _searched(batch, settings, time_scales(batch.signals[0])[1]), str):
        raise ValueError(f"There is no curve to draw: {found}.")
    return found


def _find_rise(batch: Batch, settings: Settings, period: int) -> tuple[float, float, float] | str:
    if isinstance(searched := _searched(batch, settings, period), str):
        return searched
    steps, curve = searched
    # Until the coordinates that were chosen to be near have passed, even noise drifts apart.
    for start in np.flatnonzero(steps >= (settings.dimension - 1) * settings.delay):
        grown = curve >= curve[start] + math.log(_LEAST_GROWTH)
        ends = np.flatnonzero(grown & (steps >= steps[start] + max(period, 3)))
        if ends.size:
            at = slice(start, ends[0] + 1)
            if not np.isnan(found := straight_slope(steps[at], curve[at], _STRAIGHT)):
                return found, steps[start], steps[ends[0]]
    return "there is no scaling region: the distance of neighbours does not grow at a steady rate"


def fit_lyapunov_exponent(
    x: ArrayLike,
    *,
    dimension: int | str = "auto",
    delay: int | str = "auto",
    theiler: int | str = "auto",
    max_samples: int | None = MAX_SAMPLES,
    on_undefined: str = "warn",
) -> ScalingFit:
    """Largest Lyapunov exponent over a scaling region that is found; NaN and a warning if none is.

    The least-squares slope per sample of :func:`divergence_curve` (Rosenstein et al., 1993), taken
    across the flow. The exponent is a limit for small distances, so the region is the earliest
    stretch, within 15 mean periods, that

    - starts once the embedding's span has passed, and lasts at least one mean period;
    - takes the distance to four times what it was;
    - has thirds whose slopes are within 15 % of the whole's.

    Measurement noise lowers the result before it hides the region.

    Parameters
    ----------
    x, dimension, delay, theiler, max_samples, on_undefined
        As in :func:`fit_correlation_dimension`; the dimension is at least 2.

    Returns
    -------
    ScalingFit
        Each field is a number, or an array of shape (...). Multiply the slope by the sampling rate
        for the exponent per second.

    Examples
    --------
    Hénon's map has the exponent 0.42.

    >>> x = [0.1, 0.1]
    >>> for _ in range(3000):
    ...     x.append(1 - 1.4 * x[-1] ** 2 + 0.3 * x[-2])
    >>> print(fit_lyapunov_exponent(x).slope.round(1))
    0.4
    """
    _check_plane(dimension)
    fits = Fits(_find_rise, max_samples, dimension=dimension, delay=delay, theiler=theiler)
    return fits.result(apply_measure("fit_lyapunov_exponent", x, fits.measure, on_undefined))

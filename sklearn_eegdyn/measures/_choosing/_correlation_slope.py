"""The local slope of the correlation sum, and the correlation dimension where it is level."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._utils import Measured
from .._core import MAX_SAMPLES, Batch, Settings, apply_measure, slope
from .._pairwise import ClosePairs
from ._results import Curve
from ._scaling import Fits, ScalingFit, straight_slope

_AN_OCTAVE = 4
_RADII = 2.0 ** (np.arange(-9 * _AN_OCTAVE, _AN_OCTAVE + 1) / _AN_OCTAVE)
# With fewer pairs, a slope is mostly the error of counting them.
_LEAST_PAIRS = 100
_LEAST_OCTAVES = 2
_STRAIGHT, _SATURATED = 0.05, 0.1


def correlation_slope_curve(
    x: ArrayLike,
    *,
    dimension: int = 3,
    delay: int = 1,
    radii: ArrayLike | None = None,
    theiler: int = 0,
    max_samples: int | None = MAX_SAMPLES,
    on_undefined: str = "warn",
) -> Curve:
    """Local slope of the correlation sum, d ln C / d ln r (Grassberger and Procaccia, 1983).

    The slope at a radius is taken between the radii on either side of it. A signal has a
    correlation dimension only if the curve is level somewhere, at a height that stays when the
    embedding dimension is raised.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    radii : array-like of shape (n_radii,), optional
        Three or more, in standard deviations. By default four an octave, from 1/512 to 2.
    dimension, delay, theiler, max_samples, on_undefined
        As in :func:`correlation_sum`.

    Returns
    -------
    Curve
        At the radii in rising order, without the first and the last. A curve is NaN, without a
        warning, below the distance of the closest pair.

    Examples
    --------
    >>> circle = np.sin(0.7 * np.arange(2000))
    >>> correlation_slope_curve(circle, radii=[0.1, 0.2, 0.4, 0.8]).values.round(1).tolist()
    [1.0, 1.0]
    """
    settings = Settings(
        dimension=dimension,
        delay=delay,
        radii=_RADII if radii is None else np.unique(radii),
        theiler=theiler,
        max_samples=max_samples,
    )
    if len(settings.radii) < 3:
        raise ValueError(f"radii must hold three or more different radii, got {radii!r}.")

    def measure(batch: Batch) -> Measured:
        return ClosePairs(batch, settings, sums=True, lines=False).correlation_sum()

    sums = apply_measure("correlation_slope_curve", x, measure, on_undefined)
    at, logs = np.array(settings.radii), np.log(np.where(sums > 0, sums, np.nan))
    return Curve(at[1:-1], (logs[..., 2:] - logs[..., :-2]) / np.log(at[2:] / at[:-2]))


def _log_counts(batch: Batch, embedding: Settings, dimension: int) -> NDArray[np.float64]:
    settings = Settings(**vars(embedding) | {"dimension": dimension, "radii": _RADII})
    counts = ClosePairs(batch, settings, sums=True, lines=False).counts[0]
    return np.log(np.where(counts >= _LEAST_PAIRS, counts, np.nan))


def _find_level(batch: Batch, settings: Settings, period: int) -> tuple[float, float, float] | str:
    if batch.n_times < (settings.dimension + 1) * settings.delay + settings.theiler + 2:
        return "the signal is too short for this embedding and Theiler window"
    own, higher = (_log_counts(batch, settings, settings.dimension + more) for more in (0, 2))
    radii, usable = np.log(_RADII), np.flatnonzero(np.isfinite(own + higher))
    cause = "there is no scaling region: the correlation sum's slope is not level over two octaves"
    for size in range(usable.size, _LEAST_OCTAVES * _AN_OCTAVE, -1):
        for start in range(usable.size - size + 1):
            at = usable[start : start + size]
            if np.isnan(found := straight_slope(radii[at], own[at], _STRAIGHT)):
                continue
            if abs(slope(radii[at], higher[None, at])[0] - found) < _SATURATED * found:
                return found, _RADII[at[0]], _RADII[at[-1]]
            cause = "there is no scaling region: the slope grows with the dimension, as for noise"
    return cause


def fit_correlation_dimension(
    x: ArrayLike,
    *,
    dimension: int | str = "auto",
    delay: int | str = "auto",
    theiler: int | str = "auto",
    max_samples: int | None = MAX_SAMPLES,
    on_undefined: str = "warn",
) -> ScalingFit:
    """Correlation dimension over a scaling region that is found; NaN and a warning if none is.

    The least-squares slope of ln C(r) on ln r (Grassberger and Procaccia, 1983), over the widest
    range of radii in which

    - each radius holds at least 100 pairs, and the last is at least four times the first;
    - the slope of each third is within 5 % of the whole's;
    - two more embedding dimensions change the slope by less than 10 %.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    dimension : int or "auto"
        By default one more than :func:`estimate_dimension` gives.
    delay : int or "auto"
        In samples. By default the lag at which the autocorrelation falls below 1 - 1/e, which
        suits maps as well as flows; at most a fiftieth of the signal.
    theiler : int or "auto"
        Pairs this many samples apart or fewer are left out. By default the period of the mean
        frequency; at most a twentieth of the signal.
    max_samples, on_undefined
        As in :func:`correlation_sum`.

    Returns
    -------
    ScalingFit
        Each field is a number, or an array of shape (...).

    Examples
    --------
    Hénon's attractor has the dimension 1.22.

    >>> x = [0.1, 0.1]
    >>> for _ in range(3000):
    ...     x.append(1 - 1.4 * x[-1] ** 2 + 0.3 * x[-2])
    >>> print(fit_correlation_dimension(x).slope.round(1))
    1.2
    """
    fits = Fits(_find_level, max_samples, dimension=dimension, delay=delay, theiler=theiler)
    return fits.result(apply_measure("fit_correlation_dimension", x, fits.measure, on_undefined))

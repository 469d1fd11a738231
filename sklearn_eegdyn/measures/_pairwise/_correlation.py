"""The correlation sum and dimension."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._utils import Measured, check_positive
from .._core import MAX_SAMPLES, Batch, Notes, Parameter, Settings, apply_measure
from ._pairs import ClosePairs, declare_of_pairs

_USUAL_RADII = tuple(np.geomspace(0.1, 0.5, 10).tolist())


def correlation_sum(
    x: ArrayLike,
    *,
    dimension: int = 3,
    delay: int = 1,
    radii: ArrayLike | None = None,
    theiler: int = 0,
    max_samples: int | None = MAX_SAMPLES,
    on_undefined: str = "warn",
) -> Any:
    """Share of the pairs of embedded points that lie within each radius.

    C(r) is the number of pairs with ``j - i > theiler`` and a Euclidean distance of at most r,
    over the number of pairs with ``j - i > theiler`` (Grassberger and Procaccia, 1983). A point is
    never its own neighbour.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    dimension, delay : int
        The delay embedding; the delay is in samples.
    radii : array-like of shape (n_radii,), optional
        In standard deviations of the signal. By default ten, log-spaced from 0.1 to 0.5.
    theiler : int
        Pairs this many samples apart or fewer are left out.
    max_samples : int or None
        Longer signals are refused, because the time grows with the square of the length.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    ndarray of shape (..., n_radii)

    Examples
    --------
    >>> correlation_sum([0, 1, 0, 1, 0], dimension=1, radii=[0.5, 3]).tolist()
    [0.4, 1.0]
    """
    settings = Settings(
        dimension=dimension, delay=delay, radii=radii, theiler=theiler, max_samples=max_samples
    )

    def measure(batch: Batch) -> Measured:
        return ClosePairs(batch, settings, sums=True, lines=False).correlation_sum()

    return apply_measure("correlation_sum", x, measure, on_undefined)


def correlation_dimension(
    x: ArrayLike,
    *,
    dimension: int = 3,
    delay: int = 1,
    radii: ArrayLike | None = None,
    theiler: int = 0,
    max_samples: int | None = MAX_SAMPLES,
    on_undefined: str = "warn",
) -> Any:
    """Correlation dimension (Grassberger and Procaccia, 1983).

    The least-squares slope of log C(r) on log r, over the radii with C(r) > 0.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    dimension, delay, radii, theiler, max_samples, on_undefined
        As in :func:`correlation_sum`.

    Returns
    -------
    float or ndarray of shape (...)

    Examples
    --------
    >>> circle = np.sin(0.7 * np.arange(2000))
    >>> print(correlation_dimension(circle).round(1))
    1.0
    """
    settings = Settings(
        dimension=dimension, delay=delay, radii=radii, theiler=theiler, max_samples=max_samples
    )

    def measure(batch: Batch) -> Measured:
        return ClosePairs(batch, settings, sums=True, lines=False).correlation_dimension()

    return apply_measure("correlation_dimension", x, measure, on_undefined)


def _check_radii(name: str, radii: Any) -> tuple[float, ...]:
    if radii is None:
        return _USUAL_RADII
    if not np.size(radii):
        raise ValueError(f"{name} must hold at least one radius.")
    return tuple(check_positive(f"Each of {name}", radius) for radius in np.ravel(radii).tolist())


_RADII = Parameter(
    "radii",
    None,
    _check_radii,
    "array-like or None",
    "In standard deviations; by default ten, log-spaced from 0.1 to 0.5.",
)
declare_of_pairs(
    "CD",
    "correlation dimension",
    correlation_dimension,
    _RADII,
    notes=Notes(
        "Fitted over ten radii from 0.1 to 0.5. Euclidean distance up to and including the "
        "radius. A point is not its own neighbour.",
        "The counts equal those of SciPy's KD-tree. nolds counts each point as its own "
        "neighbour, and so gives about 2.5 where 2.98 is right, for 8,064 samples of noise in "
        "three dimensions.",
    ),
)

"""What the curves and the estimates are returned as."""

from typing import Any, NamedTuple

import numpy as np


class Curve(NamedTuple):
    """A curve for each signal, from which a parameter is chosen."""

    #: The lags, dimensions, radii or steps, of shape (n_points,).
    at: Any
    #: The curves, of shape (..., n_points).
    values: Any


def as_integers(values: Any) -> Any:
    """Return whole numbers as integers, unless one is NaN."""
    if np.isnan(values).any():
        return values
    return int(values) if np.ndim(values) == 0 else values.astype(int)

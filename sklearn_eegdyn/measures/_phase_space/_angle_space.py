"""The angle space of a trajectory, and its Poincaré sections."""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core import as_real_array

# Digitised signals often turn by exactly 0 or π. Within this margin of a straight line they are
# taken to, or rounding, and so the unit, would choose between π and -π.
_STRAIGHT = 1e-9
# Single precision needs a wider margin, but where it blurs turns beyond this, none can help.
_MOST_BLUR = 0.01


class AngleSpace(NamedTuple):
    """The result of :func:`angle_space`: polar coordinates of each inner point of a trajectory."""

    #: The turn at each inner point, in radians.
    angle: NDArray[np.float64]
    #: The length of the step that arrives there.
    length: NDArray[np.float64]

    @property
    def angle_variability(self) -> NDArray[np.float64]:
        """AV, the first difference of the angle."""
        return np.diff(self.angle, axis=-1)

    @property
    def length_variability(self) -> NDArray[np.float64]:
        """LV, the first difference of the length."""
        return np.diff(self.length, axis=-1)


def angle_margin(points: NDArray[Any]) -> Any:
    """Return how far rounding may have moved the turn at each inner point, in radians."""
    if points.dtype.kind != "f" or points.dtype.itemsize > 4:
        return _STRAIGHT
    axes = np.moveaxis(points, -1, 0).astype(np.float64, order="C")
    size = np.linalg.norm(axes, axis=0)
    length = np.linalg.norm(np.diff(axes), axis=0)
    error = np.finfo(np.float32).eps / 2 * (size[..., :-1] + size[..., 1:])
    tilt = error / np.where(length > 0, length, np.inf)
    return _STRAIGHT + np.minimum(tilt[..., :-1] + tilt[..., 1:], _MOST_BLUR)


def angle_space(trajectory: ArrayLike, *, signed: bool = True) -> AngleSpace:
    """Turn and step length along a trajectory (Zangeneh Soroush et al., 2019).

    At each inner point the angle is atan2(u × v, u · v) from the arriving step u to the leaving
    step v, and the length is that of u. A reversal is π, and a turn from or to a step of no length
    is 0. In more than two dimensions the sign is that of the turn in the first two.

    Parameters
    ----------
    trajectory : array-like of shape (..., n_points, dimension)
        For example from :func:`delay_embedding`.
    signed : bool
        Whether clockwise turns are negative.

    Returns
    -------
    AngleSpace
        ``angle`` and ``length``, each of shape (..., n_points - 2).

    Examples
    --------
    >>> angle, length = angle_space([[0, 0], [2, 0], [2, 1], [3, 1]])
    >>> np.degrees(angle).tolist(), length.tolist()
    ([90.0, -90.0], [2.0, 1.0])
    """
    points = as_real_array(trajectory)
    if points.ndim < 2 or points.shape[-1] == 0:
        raise ValueError(
            f"Expected a trajectory of shape (..., n_points, dimension), got {points.shape}. "
            "delay_embedding makes one of a signal."
        )
    steps = [np.diff(axis.astype(np.float64)) for axis in np.moveaxis(points, -1, 0)]
    if not all(np.isfinite(step).all() for step in steps):
        raise ValueError("The trajectory contains NaN or inf.")
    u, v = [step[..., :-1] for step in steps], [step[..., 1:] for step in steps]
    dot = np.sum([a * b for a, b in zip(u, v, strict=True)], axis=0)
    margin = angle_margin(points) * np.abs(dot)

    planes = (u[i] * v[j] - u[j] * v[i] for i, j in combinations(range(len(steps)), 2))
    first_plane = next(planes, np.zeros_like(dot))
    cross = np.abs(first_plane)
    for plane in planes:
        cross = np.hypot(cross, plane)
    # Adding zero turns -0.0, for which atan2 gives π, into 0.0.
    angle = np.arctan2(cross * (cross > margin), dot + 0.0)
    if signed:
        angle *= 1 - 2 * (first_plane < -margin)
    return AngleSpace(angle, np.sqrt(sum(a * a for a in u)))


def count_crossings(
    space: AngleSpace, radius: NDArray[np.float64], blur: Any = _STRAIGHT
) -> list[NDArray[np.intp]]:
    """Count how often the path crosses the x and y axes, the two bisectors, and a circle."""
    x, y = space.length * np.cos(space.angle), space.length * np.sin(space.angle)
    # y - x and y + x are the root of two times the distance from a bisector.
    margin = np.sqrt(2) * blur * space.length
    counts = [_sign_changes(side * (np.abs(side) > margin)) for side in (y, x, y - x, y + x)]

    outside = space.length - radius[..., None]
    # A step between two points outside the circle crosses it twice if it cuts through.
    dx, dy = np.diff(x), np.diff(y)
    x, y = x[..., :-1], y[..., :-1]
    along, squared = -(x * dx + y * dy), dx * dx + dy * dy
    cuts = (x * dy - y * dx) ** 2 < radius[..., None] ** 2 * squared
    cuts &= (along > 0) & (along < squared) & (outside[..., :-1] > 0) & (outside[..., 1:] > 0)
    return [*counts, _sign_changes(outside) + 2 * cuts.sum(axis=-1)]


def _sign_changes(side: NDArray[np.float64]) -> NDArray[np.intp]:
    """A point on the section keeps the side of the one before it: touching is not crossing."""
    last_off = np.maximum.accumulate(np.arange(side.shape[-1]) * (side != 0), axis=-1)
    sign = np.take_along_axis(np.sign(side), last_off, axis=-1)
    return (sign[..., :-1] * sign[..., 1:] < 0).sum(axis=-1)

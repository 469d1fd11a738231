"""A signal's phase space and angle space."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..measures import AngleSpace, angle_space
from ._axes import GUIDE, SQUARE, WIDE, get_axes, style
from ._signal import phase_plane, time_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_phase_space(
    x: ArrayLike, *, delay: int | str = "auto", ax: Axes | None = None, **line: Any
) -> Axes:
    """Draw a signal against itself, a delay later.

    Parameters
    ----------
    x : array-like of shape (n_times,)
        One channel of one trial.
    delay : int or "auto"
        In samples; by default from :func:`~sklearn_eegdyn.measures.estimate_delay`.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.
    **line
        Passed to :meth:`~matplotlib.axes.Axes.plot`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> plot_phase_space(np.sin(0.3 * np.arange(200)), delay=5).get_ylabel()
    'x(t + 5)'
    """
    points, lag = phase_plane(x, delay)
    ax = get_axes(ax, SQUARE)
    ax.plot(*points.T, **style(line, linewidth=0.5, marker=".", markersize=2.5))
    ax.set(xlabel="x(t)", ylabel=f"x(t + {lag})", aspect="equal")
    return ax


def plot_angle_space(
    x: ArrayLike,
    *,
    delay: int | str = "auto",
    signed: bool = True,
    ax: Axes | None = None,
    **line: Any,
) -> Axes:
    """Draw each turn θ and step length L of the phase space as the point (L cos θ, L sin θ).

    Parameters
    ----------
    x, delay
        As in :func:`plot_phase_space`.
    signed : bool
        Whether clockwise turns are negative.
    ax : matplotlib.axes.Axes, optional
        Where to draw; polar axes work too.
    **line
        Passed to :meth:`~matplotlib.axes.Axes.plot`; ``linestyle="-"`` joins the points.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> plot_angle_space(np.sin(0.3 * np.arange(200)), delay=2).get_xlabel()
    'L cos θ'
    """
    angle, length = _angle_space(x, delay, signed)
    ax = get_axes(ax, SQUARE)
    _draw_polar(ax, angle, length, style(line, linestyle="", linewidth=0.4, marker="."), "L ")
    return ax


def plot_angles(
    x: ArrayLike,
    *,
    delay: int | str = "auto",
    signed: bool = True,
    ax: Axes | None = None,
    **line: Any,
) -> Axes:
    """Draw the angle plot: the turns on the unit circle, each joined to the next.

    Parameters
    ----------
    x, delay, signed, ax, **line
        As in :func:`plot_angle_space`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> plot_angles(np.sin(0.3 * np.arange(200)), delay=2).get_xlabel()
    'cos θ'
    """
    from matplotlib.patches import Circle

    angle = _angle_space(x, delay, signed).angle
    ax = get_axes(ax, SQUARE)
    faint = float(np.clip(100 / len(angle), 0.1, 0.8))
    _draw_polar(ax, angle, np.ones_like(angle), style(line, linewidth=faint, marker="."), "")
    if ax.name != "polar":
        ax.add_patch(Circle((0, 0), 1, fill=False, color=GUIDE, linewidth=0.5))
    return ax


def plot_angle_variability(
    x: ArrayLike,
    *,
    delay: int | str = "auto",
    signed: bool = True,
    sfreq: float | None = None,
    ax: Axes | None = None,
    **line: Any,
) -> Axes:
    """Draw AV, the change from each turn of the phase space to the next.

    Parameters
    ----------
    x, delay, signed
        As in :func:`plot_angle_space`.
    sfreq : float, optional
        The sampling rate in Hz, for a time axis in seconds.
    ax, **line
        As in :func:`plot_phase_space`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> plot_angle_variability(np.sin(0.3 * np.arange(200)), delay=2).get_ylabel()
    'AV (rad)'
    """
    values = _angle_space(x, delay, signed).angle_variability
    return _draw_series(values, "AV (rad)", sfreq, ax, line)


def plot_length_variability(
    x: ArrayLike,
    *,
    delay: int | str = "auto",
    sfreq: float | None = None,
    ax: Axes | None = None,
    **line: Any,
) -> Axes:
    """Draw LV, the change from each step length of the phase space to the next.

    Parameters
    ----------
    x, delay, sfreq, ax, **line
        As in :func:`plot_angle_variability`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> plot_length_variability(np.sin(0.3 * np.arange(200)), delay=2, sfreq=128).get_xlabel()
    'Time (s)'
    """
    return _draw_series(_angle_space(x, delay, True).length_variability, "LV", sfreq, ax, line)


def _angle_space(x: ArrayLike, delay: int | str, signed: bool) -> AngleSpace:
    return angle_space(phase_plane(x, delay, n_points=4)[0], signed=signed)


def _draw_polar(
    ax: Axes, angle: NDArray[Any], radius: NDArray[Any], line: dict[str, Any], factor: str
) -> None:
    line = {"markersize": 4} | line
    if ax.name == "polar":
        ax.plot(angle, radius, **line)
        return
    ax.plot(radius * np.cos(angle), radius * np.sin(angle), **line)
    for draw_axis in (ax.axhline, ax.axvline):
        draw_axis(0, color=GUIDE, linewidth=0.5, zorder=1)
    # Centred on the origin, so that an angle can be read off.
    ax.update_datalim(radius.max() * np.array([[-1, -1], [1, 1]]))
    ax.autoscale_view()
    ax.set(xlabel=f"{factor}cos θ", ylabel=f"{factor}sin θ", aspect="equal")


def _draw_series(
    values: NDArray[Any], name: str, sfreq: float | None, ax: Axes | None, line: dict[str, Any]
) -> Axes:
    step, label = time_axis(sfreq)
    ax = get_axes(ax, WIDE)
    ax.plot(np.arange(len(values)) * step, values, **style(line, linewidth=0.7))
    ax.set(xlabel=label, ylabel=name, xmargin=0)
    return ax

"""Signals as images: recurrences, visits to the phase space, and symbols."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from .._utils import check_positive
from ..measures import as_real_array, delay_embedding, density_matrix
from ._axes import SQUARE, WIDE, add_colorbar, get_axes
from ._signal import as_signal, phase_plane, time_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PIXELS = 2000


def plot_recurrence(
    x: ArrayLike,
    *,
    dimension: int = 3,
    delay: int = 1,
    radius: float = 0.5,
    sfreq: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the recurrence plot that :func:`~sklearn_eegdyn.measures.recurrence_measures` describes.

    Beyond 2,000 points a pixel is a square of pairs, shaded by the share that recur.

    Parameters
    ----------
    x : array-like of shape (n_times,)
        One channel of one trial.
    dimension, delay : int
        The delay embedding; the delay is in samples.
    radius : float
        In standard deviations of the signal.
    sfreq, ax
        As in :func:`plot_angle_variability`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> ax = plot_recurrence([0, 1, 0], dimension=1)
    >>> ax.images[0].get_array().tolist()
    [[1.0, 0.0, 1.0], [0.0, 1.0, 0.0], [1.0, 0.0, 1.0]]
    """
    signal = as_signal(x)
    points = delay_embedding(signal, dimension=dimension, delay=delay)
    reach = check_positive("radius", radius) * signal.std()
    step, label = time_axis(sfreq)
    if np.ptp(signal) == 0:
        raise ValueError("The signal is flat, so it has no recurrence plot. Choose another.")

    side = -(-len(points) // _MOST_PIXELS)
    starts = np.arange(0, len(points), side)
    widths = np.diff(starts, append=len(points))
    shares = [
        np.add.reduceat((cdist(points[start : start + side], points) < reach).mean(axis=0), starts)
        for start in starts
    ]
    ax = get_axes(ax, SQUARE)
    edges = (-0.5 * step, (len(points) - 0.5) * step)
    ax.imshow(shares / widths, cmap="Greys", vmin=0, vmax=1, origin="lower", extent=edges * 2)
    ax.set(xlabel=label, ylabel=label)
    ax.grid(False)
    return ax


def plot_density_matrix(
    x: ArrayLike, *, delay: int | str = "auto", bins: int = 20, ax: Axes | None = None
) -> Axes:
    """Draw how often the phase space visits each cell: its :func:`~.measures.density_matrix`.

    Parameters
    ----------
    x, delay
        As in :func:`plot_phase_space`, whose axes the picture shares.
    bins : int
        The number of cells along each side.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> plot_density_matrix([0, 0, 0, 1, 1], delay=1, bins=2).images[0].get_array().tolist()
    [[2, 0], [1, 1]]
    """
    from matplotlib.ticker import MaxNLocator

    points, lag = phase_plane(x, delay, n_points=2)
    counts = density_matrix(points, bins=bins)
    low, high = points.min(axis=0), points.max(axis=0)
    if (low == high).any():
        raise ValueError("The signal is flat, so it has no density matrix. Choose another.")
    ax = get_axes(ax, (5.2, 4.2))
    extent = (low[0], high[0], low[1], high[1])
    image = ax.imshow(
        counts.T, cmap="Greys", vmin=0, origin="lower", extent=extent, interpolation="nearest"
    )
    add_colorbar(ax, image, "Points", ticks=MaxNLocator(6, integer=True))
    ax.set(xlabel="x(t)", ylabel=f"x(t + {lag})")
    ax.grid(False)
    return ax


def plot_symbols(symbols: ArrayLike, *, sfreq: float | None = None, ax: Axes | None = None) -> Axes:
    """Draw one sequence of symbols as steps, or several as the lines of an image.

    Parameters
    ----------
    symbols : array-like of shape (n_times,) or (n_trials, n_times)
        From :class:`~sklearn_eegdyn.SphericalSymbolizer`, or means of such sequences.
    sfreq, ax
        As in :func:`plot_angle_variability`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> plot_symbols([1, 3, 3, 2]).get_ylabel(), plot_symbols([[1, 3], [3, 2]]).get_ylabel()
    ('Symbol', 'Trial')
    """
    from matplotlib import colormaps
    from matplotlib.ticker import MaxNLocator

    sequences = as_real_array(symbols).astype(np.float64)
    if sequences.ndim > 2 or not sequences.size or not np.isfinite(sequences).all():
        raise ValueError(
            "Expected finite symbols of shape (n_times,) or (n_trials, n_times), got "
            f"{sequences.shape}. SphericalSymbolizer makes them of signals."
        )
    step, label = time_axis(sfreq)
    edges = (np.arange(sequences.shape[-1] + 1) - 0.5) * step
    low, high = sequences.min(), sequences.max()
    ax = get_axes(ax, WIDE)
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if sequences.ndim == 1:
        ax.stairs(sequences, edges, baseline=None)
        ax.set(xlabel=label, ylabel="Symbol", xlim=(edges[0], edges[-1]))
        return ax

    colours = colormaps["viridis"]
    if whole := not (sequences % 1).any():
        low, high = low - 0.5, high + 0.5
        colours = colours.resampled(int(min(high - low, colours.N)))
    extent = (edges[0], edges[-1], len(sequences) - 0.5, -0.5)
    image = ax.imshow(
        sequences,
        colours,
        vmin=low,
        vmax=high,
        aspect="auto",
        extent=extent,
        interpolation="nearest",
    )
    add_colorbar(
        ax, image, "Symbol", ticks=MaxNLocator(8, integer=whole, min_n_ticks=1, steps=[1, 2, 5, 10])
    )
    ax.set(xlabel=label, ylabel="Trial", aspect="auto")
    ax.grid(False)
    return ax

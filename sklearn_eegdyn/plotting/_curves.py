"""The curves from which an embedding and a scaling region are chosen."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import measures
from .._utils import check_fraction
from ._axes import GUIDE, get_axes, style
from ._signal import as_signal, settled_delay, time_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SIZE = (5.0, 3.5)
_NO_REGION = "no scaling region"


def plot_mutual_information(
    x: ArrayLike, *, max_delay: int = 100, ax: Axes | None = None, **line: Any
) -> Axes:
    """Draw a signal's mutual information with its own past, and the delay chosen from it.

    Parameters
    ----------
    x : array-like of shape (n_times,)
        One channel of one trial.
    max_delay : int
        As in :func:`~sklearn_eegdyn.measures.estimate_delay`.
    ax, **line
        As in :func:`plot_phase_space`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> plot_mutual_information(np.sin(0.3 * np.arange(500)), max_delay=20).get_xlabel()
    'Lag (samples)'
    """
    signal = as_signal(x)
    curve = measures.mutual_information_curve(signal, max_delay=max_delay, on_undefined="raise")
    delay = measures.estimate_delay(signal, max_delay=max_delay)
    ax = _axes_of_whole_numbers(ax)
    ax.plot(*curve, **line)
    ax.axvline(delay, color=GUIDE, linestyle="--", label=f"delay {delay}")
    ax.set(xlabel="Lag (samples)", ylabel="Mutual information (nats)")
    ax.set_ylim(bottom=0)
    ax.legend(fontsize="small")
    return ax


def plot_false_neighbours(
    x: ArrayLike,
    *,
    delay: int | str = "auto",
    max_dimension: int = 10,
    threshold: float = 0.01,
    ax: Axes | None = None,
    **line: Any,
) -> Axes:
    """Draw the share of false neighbours in each dimension, and the first that is low enough.

    Parameters
    ----------
    x, delay
        As in :func:`plot_phase_space`. For an iterated map, pass ``delay=1``.
    max_dimension, threshold
        As in :func:`~sklearn_eegdyn.measures.estimate_dimension`.
    ax, **line
        As in :func:`plot_phase_space`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> plot_false_neighbours(np.sin(0.3 * np.arange(500)), delay=5).get_xlabel()
    'Embedding dimension (delay 5)'
    """
    signal, threshold = as_signal(x), check_fraction("threshold", threshold)
    lag = settled_delay(signal, delay)
    dimensions, shares = measures.false_neighbour_curve(
        signal, delay=lag, max_dimension=max_dimension, on_undefined="raise"
    )
    ax = _axes_of_whole_numbers(ax)
    ax.plot(dimensions, 100 * shares, **style(line, marker="o", markersize=4))
    enough, limit = dimensions[shares <= threshold], f"{100 * threshold:g} %"
    label = limit if enough.size else f"{limit}: never reached"
    ax.axhline(100 * threshold, color=GUIDE, linestyle=":", label=label)
    if enough.size:
        ax.axvline(enough[0], color=GUIDE, linestyle="--", label=f"dimension {enough[0]}")
    ax.set(xlabel=f"Embedding dimension (delay {lag})", ylabel="False neighbours (%)")
    ax.legend(fontsize="small")
    return ax


def plot_correlation_slope(
    x: ArrayLike,
    *,
    dimension: int | str = "auto",
    delay: int | str = "auto",
    theiler: int | str = "auto",
    ax: Axes | None = None,
    **line: Any,
) -> Axes:
    """Draw the correlation sum's slope in three dimensions, and the scaling region if there is one.

    Parameters
    ----------
    x : array-like of shape (n_times,)
        One channel of one trial.
    dimension, delay, theiler
        As in :func:`~sklearn_eegdyn.measures.fit_correlation_dimension`. The next two dimensions
        are drawn too.
    ax, **line
        As in :func:`plot_phase_space`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> plot_correlation_slope(np.sin(0.3 * np.arange(500))).get_xscale()
    'log'
    """
    signal = as_signal(x)
    fit = _fit(measures.fit_correlation_dimension, signal, dimension, delay, theiler)
    curves = {
        m: measures.correlation_slope_curve(
            signal, dimension=m, delay=fit.delay, theiler=fit.theiler, on_undefined="raise"
        )
        for m in range(fit.dimension, fit.dimension + 3)
    }
    ax = get_axes(ax, _SIZE)
    for m, curve in curves.items():
        ax.plot(*curve, **style(line, linewidth=1, label=f"dimension {m}"))
    if found := np.isfinite(fit.slope):
        _draw_fit(ax, [fit.start, fit.stop], [fit.slope] * 2, f"fit: {fit.slope:.3g}")
    ax.set(xscale="log", xlabel="Radius (standard deviations)", ylabel="d ln C / d ln r")
    ax.set_xlim(curve.at[0] / 1.3, curve.at[-1] * 1.3)
    ax.xaxis.set_major_formatter("{x:g}")
    # The first few pairs give wild slopes, which would squeeze the rest.
    ax.set_ylim(0, 2 * fit.slope if found else fit.dimension + 4)
    ax.legend(title=None if found else _NO_REGION, fontsize="small")
    return ax


def plot_divergence(
    x: ArrayLike,
    *,
    dimension: int | str = "auto",
    delay: int | str = "auto",
    theiler: int | str = "auto",
    sfreq: float | None = None,
    ax: Axes | None = None,
    **line: Any,
) -> Axes:
    """Draw how nearest neighbours drift apart across the flow, and the scaling region if any.

    Parameters
    ----------
    x : array-like of shape (n_times,)
        One channel of one trial.
    dimension, delay, theiler
        As in :func:`~sklearn_eegdyn.measures.fit_lyapunov_exponent`.
    sfreq : float, optional
        The sampling rate in Hz, for a time axis in seconds and an exponent per second.
    ax, **line
        As in :func:`plot_phase_space`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=500)
    >>> plot_divergence(noise).get_legend().get_title().get_text()
    'no scaling region'
    """
    signal, (step, time) = as_signal(x), time_axis(sfreq)
    fit = _fit(measures.fit_lyapunov_exponent, signal, dimension, delay, theiler)
    steps, curve = measures.fitted_divergence(signal, fit)
    ax = get_axes(ax, _SIZE)
    label = f"dimension {fit.dimension}, delay {fit.delay}"
    ax.plot(steps * step, curve, **style(line, label=label))
    if found := np.isfinite(fit.slope):
        inside, ends = (steps >= fit.start) & (steps <= fit.stop), np.array([fit.start, fit.stop])
        heights = curve[inside].mean() + fit.slope * (ends - steps[inside].mean())
        unit = "sample" if sfreq is None else "second"
        _draw_fit(ax, ends * step, heights, f"fit: {fit.slope / step:.3g} per {unit}")
    ax.set(xlabel=time, ylabel="Mean ln distance")
    ax.legend(title=None if found else _NO_REGION, fontsize="small")
    return ax


def _axes_of_whole_numbers(ax: Axes | None) -> Axes:
    from matplotlib.ticker import MaxNLocator

    ax = get_axes(ax, _SIZE)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    return ax


def _fit(function: Any, signal: Any, dimension: Any, delay: Any, theiler: Any) -> Any:
    """Return a fit that may lack a region, which the figure then says, but has an embedding."""
    embedding = {"dimension": dimension, "delay": delay, "theiler": theiler}
    fit = function(signal, **embedding, on_undefined="ignore")
    return function(signal, **embedding, on_undefined="raise") if np.isnan(fit.delay) else fit


def _draw_fit(ax: Axes, ends: Any, heights: Any, label: str) -> None:
    ax.axvspan(*ends, color=GUIDE, alpha=0.15, linewidth=0)
    ax.plot(ends, heights, color="black", linestyle="--", linewidth=1.2, label=label)

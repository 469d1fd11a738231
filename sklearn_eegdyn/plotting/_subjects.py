"""What a comparison of features tested: each subject's points."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._utils import some
from ..evaluation import FeatureComparison
from ._axes import GUIDE, HONEST, get_axes
from ._names import literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SPREAD = 0.12


def plot_subject_means(
    comparison: FeatureComparison, channel: str, feature: str, *, ax: Axes | None = None
) -> Axes:
    """Draw a point for each subject and class, and a bar at each class's mean.

    A subject's points are joined by a line.

    Parameters
    ----------
    comparison : FeatureComparison
        From :func:`~sklearn_eegdyn.evaluation.compare_features`.
    channel, feature : str
        A line of its table.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from sklearn_eegdyn.datasets import make_eeg
    >>> from sklearn_eegdyn.evaluation import compare_features
    >>> data = make_eeg(n_subjects=6, n_trials=4, n_channels=1, duration=2, random_state=0)
    >>> comparison = compare_features(data, features="FD")
    >>> len(plot_subject_means(comparison, data.ch_names[0], "FD").lines)
    6
    """
    check_comparison(comparison)
    table = comparison.table
    for column, wanted in (("channel", channel), ("feature", feature)):
        if wanted not in (known := list(table[column].unique())):
            raise ValueError(f"The table has no {column} {wanted!r}, only {some(known)}.")
        table = table[table[column] == wanted]
    means = comparison.subjects.iloc[:, table.index[0]].unstack("label")
    places = np.arange(means.shape[1])

    ax = get_axes(ax, (1.6 + 0.9 * len(places), 3))
    offsets = np.linspace(-_SPREAD, _SPREAD, len(means))
    for offset, own in zip(offsets, means.to_numpy(), strict=True):
        has = ~np.isnan(own)
        points = places[has] + offset, own[has]
        ax.plot(*points, "o-", color=GUIDE, lw=0.5, ms=3.5, mfc=HONEST, mew=0, alpha=0.8)
    ax.hlines(means.mean(), places - 0.3, places + 0.3, ax.xaxis.label.get_color(), zorder=3)
    ax.set_xticks(places, [literal(label, 14) for label in means.columns])
    ax.set(xlim=(-0.5, len(places) - 0.5), ylabel=literal(feature, 36))
    return ax


def check_comparison(comparison: object) -> None:
    """Raise unless it is what `compare_features` returns."""
    if not isinstance(comparison, FeatureComparison):
        raise ValueError(
            f"comparison must be what compare_features returns, not {type(comparison).__name__}."
        )

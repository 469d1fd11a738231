"""Pictures of a decoder: its predictions over time, and how far its probabilities hold."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._utils import replacing
from ..decoding import PROBABILITY, Decoder, DecoderScore
from ._axes import GUIDE, HONEST, SQUARE, WIDE, get_axes, legend_below, name_rows
from ._names import literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PANELS = 4
_MOST_NAMED = 150
_ROW_INCHES = 0.16
_DOTS_PER_INCH = 120


def plot_timeline(rows: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw a decoder's predictions over time.

    For one recording each class's probability is a line, under a strip in the colour of the
    predicted class. Several recordings get a strip each, which is paler where the decoder is less
    sure. Windows of doubtful quality are marked, and rejected ones are left grey.

    Parameters
    ----------
    rows : pandas.DataFrame
        From :meth:`~sklearn_eegdyn.decoding.Decoder.predict` or a stream; with a column
        ``recording``, of several recordings.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from sklearn_eegdyn.datasets import make_eeg
    >>> from sklearn_eegdyn.decoding import train
    >>> data = make_eeg(n_subjects=6, n_trials=8, n_channels=4, duration=2, random_state=0)
    >>> stream = train("band-power", data, folds=2).stream()
    >>> plot_timeline(stream.push(np.hstack(data.X[:8]))).get_xlabel()
    'Time (s)'
    """
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    recordings = _recordings(rows)
    ax = get_axes(ax, WIDE if len(recordings) == 1 else _size_of_strips(len(recordings)))
    columns = [name for name in rows.columns if str(name).startswith(PROBABILITY)]
    colours = _colours(len(columns))
    if len(recordings) == 1:
        _draw_lines(ax, rows, columns, colours)
    else:
        for at, own in enumerate(recordings.values()):
            _draw_strip(ax, own, columns, colours, at - 0.42, 0.84)
        every = -(-len(recordings) // _MOST_NAMED)
        name_rows(ax, [name if at % every == 0 else "" for at, name in enumerate(recordings)])
        ax.tick_params(axis="y", length=0, labelsize="x-small")
    ax.set_xlim(min(0, rows["start"].min()), rows["stop"].max())
    ax.set_xlabel("Time (s)")

    handles: list[Any] = [Patch(color=colour) for colour in colours]
    names = [name.removeprefix(PROBABILITY) for name in columns]
    if (rows["quality"] != "ok").any():
        handles.append(Line2D([], [], color="black", marker="x", markersize=4, linestyle=""))
        names.append("doubtful quality")
    if rows["rejected"].any():
        handles.append(Patch(color=GUIDE))
        names.append("rejected")
    legend_below(ax, handles, names, min(len(names), 6))
    return ax


def plot_reliability(score: Decoder | DecoderScore, *, ax: Axes | None = None) -> Axes:
    """Draw how often held-out predictions were right, against how sure they were.

    Probabilities that mean what they say lie on the diagonal; below it they are too sure.

    Parameters
    ----------
    score : Decoder or DecoderScore
        A decoder's own score, before and after calibration, or one from its ``evaluate``.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from sklearn_eegdyn.datasets import make_eeg
    >>> from sklearn_eegdyn.decoding import train
    >>> data = make_eeg(n_subjects=6, n_trials=8, n_channels=4, duration=2, random_state=0)
    >>> plot_reliability(train("band-power", data, folds=2)).get_ylabel()
    'Share that was right'
    """
    found = score.score if isinstance(score, Decoder) else score
    if not isinstance(found, DecoderScore):
        raise ValueError("There is no score to draw. Pass a Decoder with one, or a DecoderScore.")
    ax = get_axes(ax, SQUARE)
    curves = {"uncalibrated": (found.uncalibrated, GUIDE), "calibrated": (found.calibrated, HONEST)}
    lowest = found.chance
    for name, (curve, colour) in curves.items():
        if curve is not None:
            label = f"{name}, error {curve.error:.3f}"
            ax.plot(curve.confidence, curve.accuracy, "o-", color=colour, label=label)
            lowest = min(lowest, *curve.accuracy)
    ax.axline((0, 0), (1, 1), color=GUIDE, linestyle=":", linewidth=1)
    limits = (max(lowest - 0.05, -0.02), 1.02)
    ax.set(xlim=limits, ylim=limits, aspect="equal")
    ax.set(xlabel="Probability of the predicted class", ylabel="Share that was right")
    ax.legend(frameon=False, loc="upper left", fontsize="small")
    return ax


def write_timeline(rows: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Write the timeline as a picture: a panel each for a few recordings, or else strips."""
    recordings = _recordings(rows)
    if len(recordings) > _MOST_PANELS:
        figure = _figure(_size_of_strips(len(recordings)))
        plot_timeline(rows, ax=figure.subplots())
    else:
        figure = _figure((WIDE[0] + 2, (WIDE[1] + 0.4) * len(recordings)))
        panels = figure.subplots(len(recordings), squeeze=False)[:, 0]
        for ax, (name, own) in zip(panels, recordings.items(), strict=True):
            plot_timeline(own, ax=ax).set_title(literal(name, 80), fontsize="medium")
    with replacing(path) as scratch:
        figure.savefig(scratch)


def write_reliability(score: Decoder | DecoderScore, path: str | os.PathLike[str]) -> None:
    """Write the reliability curve as a picture."""
    figure = _figure(SQUARE)
    plot_reliability(score, ax=figure.subplots())
    with replacing(path) as scratch:
        figure.savefig(scratch)


def _figure(size: tuple[float, float]) -> Any:
    from matplotlib.figure import Figure

    return Figure(size, dpi=_DOTS_PER_INCH, layout="constrained")


def _size_of_strips(n_recordings: int) -> tuple[float, float]:
    return WIDE[0] + 2, 1.8 + _ROW_INCHES * min(n_recordings, _MOST_NAMED)


def _recordings(rows: pd.DataFrame) -> dict[Any, pd.DataFrame]:
    needed = {"start", "stop", "quality", "rejected"}
    if not isinstance(rows, pd.DataFrame) or not needed <= set(rows.columns) or rows.empty:
        raise ValueError("There are no rows of a decoder to draw. Pass what predict returned.")
    return dict(iter(rows.groupby("recording", sort=False))) if "recording" in rows else {"": rows}


def _colours(n_classes: int) -> np.ndarray:
    from matplotlib import colormaps

    # Grey, the eighth, is kept for rejected windows.
    if n_classes <= 7:
        return colormaps["tab10"](np.arange(n_classes))
    return colormaps["turbo"](np.linspace(0, 1, n_classes))


def _spans(rows: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Return the time that each window stands for: overlapping ones meet halfway."""
    starts, stops = rows["start"].to_numpy(copy=True), rows["stop"].to_numpy(copy=True)
    overlaps = np.flatnonzero((starts[1:] < stops[:-1]) & (starts[1:] > starts[:-1]))
    stops[overlaps] = starts[overlaps + 1] = (stops[overlaps] + starts[overlaps + 1]) / 2
    return starts, stops


def _draw_lines(ax: Axes, rows: pd.DataFrame, columns: list[str], colours: np.ndarray) -> None:
    starts, stops = _spans(rows)
    # A third point a window, which is NaN before a pause, so that no line crosses it.
    joined = np.append(np.isclose(starts[1:], stops[:-1]), False)
    times = np.column_stack([starts, stops, np.where(joined, stops, np.nan)]).ravel()
    for column, colour in zip(columns, colours, strict=True):
        ax.plot(times, rows[column].mask(rows["rejected"]).repeat(3), color=colour, linewidth=1.5)
    ax.axhline(1 / len(columns), color=GUIDE, linestyle=":", linewidth=1)
    _draw_strip(ax, rows, columns, colours, 1.04, 0.1)
    ax.set(ylim=(-0.02, 1.16), yticks=np.linspace(0, 1, 5), ylabel="Probability")


def _draw_strip(
    ax: Axes, rows: pd.DataFrame, columns: list[str], colours: np.ndarray, y: float, height: float
) -> None:
    from matplotlib.colors import to_rgba

    starts, stops = _spans(rows)
    probabilities, chance = rows[columns].to_numpy(), 1 / len(columns)
    strength = 0.2 + 0.8 * (probabilities.max(axis=1, keepdims=True) - chance) / (1 - chance)
    faces = 1 - np.clip(strength, 0, 1) * (1 - colours[probabilities.argmax(axis=1)])
    faces[rows["rejected"].to_numpy()] = to_rgba(GUIDE)
    spans = list(zip(starts, stops - starts, strict=True))
    ax.broken_barh(spans, (y, height), facecolors=faces, linewidth=0, antialiased=False)
    middles = ((starts + stops) / 2)[(rows["quality"] != "ok").to_numpy()]
    ax.plot(middles, np.full(len(middles), y + height / 2), "x", color="black", markersize=4)

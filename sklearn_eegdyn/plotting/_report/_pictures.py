"""Matplotlib's drawings inside a report, and values over the channels."""

import base64
import io
import re
import warnings
from collections.abc import Callable
from functools import partial
from itertools import repeat
from typing import Any

import numpy as np

from .._axes import HONEST
from .._scalp import colour_scale, plot_scalp_map
from .._sites import find_positions
from ._html import Markup, name, table, tag

_PIXELS_AN_INCH = 96
_SETTINGS = {
    # The browser sets the text, in any script.
    "svg.fonttype": "none",
    "svg.hashsalt": "sklearn_eegdyn",
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": f"cycler(color=[{HONEST!r}])",
}


def scalp_maps(
    panels: dict[Any, Any],
    channels: list[str],
    limits: tuple[float, float],
    unit: str,
    marked: dict[Any, Any] | None = None,
) -> Markup:
    """Show each caption's values over the channels: as heads, or without positions as bars.

    ``marked`` says for each caption which channels get a star.
    """
    if find_positions(channels) is None:
        reason = "Too few of the channels' names give a position for a scalp map."
        bars = bar_table(panels, channels, limits, unit, marked)
        return tag("div", bars, tag("p", reason, class_="note"))
    draw = partial(
        plot_scalp_map, ch_names=channels, limits=limits, colorbar=False, show_names=False
    )
    figures = [
        tag(
            "figure",
            image(
                partial(draw, values, marked=marked and marked[caption]),
                (1.75, 1.75),
                f"Scalp map of {unit}: {caption}",
            ),
            tag("figcaption", name(caption)),
        )
        for caption, values in panels.items()
    ]
    scale = image(partial(_draw_scale, limits, unit), (2.6, 0.6), f"Colour scale of {unit}")
    return tag("div", tag("div", figures, class_="panels"), scale)


def bar_table(
    columns: dict[Any, Any],
    names: list[str],
    limits: tuple[float, float],
    corner: str,
    marked: dict[Any, Any] | None = None,
) -> Markup:
    """Return a table with a bar for each name in each caption's values, all on one scale."""
    decimals = 1 if limits[1] >= 2 else 2

    def cell(value: float, star: bool) -> Markup:
        if np.isnan(value):
            return tag("td", "undefined", class_="none")
        start, stop = np.interp(sorted([0, value]), limits, (0, 1))
        edges = f"--from:{start:.0%};--to:{stop:.0%}"
        text = f"{'★ ' if star else ''}{value:z.{decimals}f}"
        return tag("td", text, style=edges, class_="below" if value < 0 else None)

    headings = [tag("th", corner), *(tag("th", name(caption)) for caption in columns)]
    cells = [
        map(cell, values, marked[caption] if marked else repeat(False))
        for caption, values in columns.items()
    ]
    rows = [
        tag("tr", tag("th", name(own), scope="row"), line)
        for own, *line in zip(names, *cells, strict=True)
    ]
    return table(headings, rows, "bars")


def _draw_scale(limits: tuple[float, float], unit: str, ax: Any) -> None:
    from matplotlib.colorbar import Colorbar

    Colorbar(ax, colour_scale(limits), orientation="horizontal", label=unit)


def image(draw: Callable[..., Any], size: tuple[float, float], description: str) -> Markup:
    """Draw on a figure that pyplot never sees, whatever style the user has set."""
    from matplotlib import style
    from matplotlib.figure import Figure

    stream = io.StringIO()
    with style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=size, layout="constrained")
        draw(ax=figure.add_subplot())
        unsigned = dict.fromkeys(["Creator", "Date", "Format", "Type"])
        figure.savefig(stream, format="svg", dpi=60, metadata=unsigned)
    svg = re.sub(r"\n\s*", " ", stream.getvalue()[stream.getvalue().index("<svg") :])
    source = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
    return tag("img", src=source, alt=description, width=round(_PIXELS_AN_INCH * size[0]))

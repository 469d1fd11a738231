"""Where on the head the classes differ in band power: a description, not a test."""

import base64
import io
import re
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...datasets import EEGDataset
from ...features import BandPowerFeaturizer
from ...measures import check_bands
from .._axes import HONEST
from .._scalp import colour_scale, plot_lobe_shares, plot_scalp_map
from .._sites import find_lobes, find_positions
from ._html import Markup, name, table, tag

_CAVEAT = (
    "These pictures use every row and its label. They are no evidence that new subjects can be "
    "decoded and do not show what a method used. Even noise has a strongest place, and eyes and "
    "muscles leave maps too."
)
_BEST_SHARE = 0.2
_MOST_BEST = 100
_DECIBELS = 10 / np.log(10)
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


def maps(dataset: EEGDataset) -> Markup:
    """Return the section with the scalp maps and the lobe shares."""
    return tag(
        "section",
        tag("h2", "Where the classes differ"),
        tag("p", tag("b", "Descriptive, not held-out. "), _CAVEAT, class_="remarks"),
        _pictures(dataset) or tag("p", "Band power is undefined or constant in these rows."),
        id="maps",
    )


def describe_power(dataset: EEGDataset) -> tuple[pd.Series, pd.DataFrame, bool]:
    """Return each feature's η², each class's dB above the mean, and if that is within subjects."""
    featurizer = BandPowerFeaturizer(dataset.sfreq, on_undefined="ignore")
    power = _DECIBELS * pd.DataFrame(
        np.asarray(featurizer.fit_transform(dataset.X), dtype=np.float64),
        columns=featurizer.get_feature_names_out(dataset.ch_names),
    )
    y, subjects = pd.Series(dataset.y), pd.Series(dataset.groups)
    # People differ more than states do, so compare each with themselves where the design allows.
    paired = y.groupby(subjects).transform("nunique") > 1
    within = y[paired].nunique() == y.nunique()
    if within:
        power, y = (power - power.groupby(subjects).transform("mean"))[paired], y[paired]
    power = power - power.mean()
    classes = power.groupby(y)
    total = (power**2).sum()
    explained = (classes.mean() ** 2 * classes.count()).sum() / total.where(total > 1e-12)
    return explained, classes.mean(), within


def _pictures(dataset: EEGDataset) -> list[Markup]:
    try:
        bands = check_bands(None, dataset.sfreq)
    except ValueError:  # Even delta lies past the Nyquist frequency.
        return []
    explained, means, within = describe_power(dataset)
    if not explained.max() > 0:
        return []
    channels = dataset.ch_names
    by_band = pd.DataFrame(explained.to_numpy().reshape(len(channels), -1), columns=list(bands))
    strongest = by_band.mean().idxmax()
    levels = means.to_numpy().reshape(len(means), len(channels), -1)
    levels = levels[..., list(bands).index(strongest)]
    reach = np.nanmax(np.abs(levels))
    band_panels = {
        f"{band}, {low:g}\xa0to\xa0{high:g}\xa0Hz": 100 * by_band[band]
        for band, (low, high) in bands.items()
        if by_band[band].notna().any()
    }
    show = _bars if find_positions(channels) is None else _heads
    baseline = "each subject's own mean" if within else "the mean of all rows"
    return [
        tag("h3", "By band"),
        tag("p", f"How much of the variance of log power about {baseline} the class explains."),
        show(band_panels, channels, (0, 100 * explained.max()), "η² (%)"),
        tag("h3", "By class"),
        tag("p", f"Power in the {strongest} band, where they differ most, against {baseline}."),
        show(dict(zip(means.index, levels, strict=True)), channels, (-reach, reach), "dB"),
        *_lobes(explained, channels),
    ]


def _lobes(explained: pd.Series, channels: list[str]) -> list[Markup]:
    lobes = find_lobes(channels)
    if lobes is None or len(set(lobes)) < 2:
        return []
    n_best = min(int(np.ceil(_BEST_SHARE * explained.count())), _MOST_BEST)
    draw = partial(plot_lobe_shares, explained.nlargest(n_best).index, channels)
    return [
        tag("h3", "By lobe"),
        tag("p", f"The {n_best} of {explained.count()} band powers that differ most, by place."),
        _image(draw, (4.2, 1.1 + 0.3 * len(set(lobes))), "Each lobe's share of those features"),
    ]


def _heads(
    panels: dict[Any, Any], channels: list[str], limits: tuple[float, float], unit: str
) -> Markup:
    """Return a captioned scalp map for each set of values, all on one scale."""
    draw = partial(
        plot_scalp_map, ch_names=channels, limits=limits, colorbar=False, show_names=False
    )
    figures = [
        tag(
            "figure",
            _image(partial(draw, values), (1.75, 1.75), f"Scalp map of {unit}: {caption}"),
            tag("figcaption", name(caption)),
        )
        for caption, values in panels.items()
    ]
    scale = _image(partial(_draw_scale, limits, unit), (2.6, 0.6), f"Colour scale of {unit}")
    return tag("div", tag("div", figures, class_="panels"), scale)


def _bars(
    panels: dict[Any, Any], channels: list[str], limits: tuple[float, float], unit: str
) -> Markup:
    """Return a table with a bar for each channel in each set of values, all on one scale."""

    def cell(value: float) -> Markup:
        if np.isnan(value):
            return tag("td", "undefined", class_="none")
        start, stop = np.interp(sorted([0, value]), limits, (0, 1))
        edges = f"--from:{start:.0%};--to:{stop:.0%}"
        return tag("td", f"{value:z.1f}", style=edges, class_="below" if value < 0 else None)

    headings = [tag("th", unit), *(tag("th", name(caption)) for caption in panels)]
    rows = [
        tag("tr", tag("th", name(channel), scope="row"), map(cell, values))
        for channel, *values in zip(channels, *panels.values(), strict=True)
    ]
    reason = "Too few of the channels' names give a position for a scalp map."
    return tag("div", table(headings, rows, "bars"), tag("p", reason, class_="note"))


def _draw_scale(limits: tuple[float, float], unit: str, ax: Any) -> None:
    from matplotlib.colorbar import Colorbar

    Colorbar(ax, colour_scale(limits), orientation="horizontal", label=unit)


def _image(draw: Callable[..., Any], size: tuple[float, float], description: str) -> Markup:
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

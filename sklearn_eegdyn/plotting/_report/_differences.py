"""The report of a comparison of features."""

import os
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ..._utils import check_writable
from ...evaluation import FeatureComparison
from .._subjects import check_comparison, plot_subject_means
from ._frame import write_page
from ._html import Markup, name, table, tag
from ._pictures import image, scalp_maps
from ._sections import data_section, opening, repetition

_TITLE = "EEG features compared between classes"
_MOST_MAPS = 40
_MOST_PLOTTED = 8
_FIRST_LINES = 15
_MOST_LINES = 2000


def write_comparison_report(comparison: FeatureComparison, path: str | os.PathLike[str]) -> Path:
    """Write a comparison of features as one HTML file, which opens offline and runs no script.

    It has the cautions, a scalp map of each feature with the significant sites marked, the
    subjects' points, the table, and a methods paragraph.

    Parameters
    ----------
    comparison : FeatureComparison
        From :func:`~sklearn_eegdyn.evaluation.compare_features`.
    path : path
        The file. It is replaced whole or not at all, and its folder is made if need be.

    Returns
    -------
    pathlib.Path
        The file.
    """
    check_comparison(comparison)
    check_writable(path)
    return write_page(
        path,
        _TITLE,
        opening(comparison, _TITLE, comparison.headline),
        _maps(comparison),
        _points(comparison),
        _effects(comparison),
        tag("section", tag("h2", "Methods"), tag("p", comparison.methods), id="methods"),
        data_section(comparison),
        repetition(comparison),
    )


def _maps(comparison: FeatureComparison) -> Markup | None:
    channels, lines = comparison.dataset["ch_names"], comparison.table
    placed = comparison.ranked.query("channel != ''")["feature"].unique()
    if not len(placed):
        return None
    lines = lines[lines["feature"].isin(placed[:_MOST_MAPS]) & (lines["channel"] != "")]
    lines = lines.assign(found=lines.index.isin(comparison.findings.index))
    by_feature = {
        feature: own.set_index("channel").reindex(channels)
        for feature, own in lines.groupby("feature", sort=False)
    }
    reach = lines["effect"].abs().max() or 1.0
    shown = f" These are the {_MOST_MAPS} surest of {len(placed)} features."
    return tag(
        "section",
        tag("h2", "Where the classes differ"),
        tag(
            "p",
            f"{comparison.effect_name} at each channel. A star marks a corrected p of at most "
            f"0.05. {comparison.direction}{shown if len(placed) > _MOST_MAPS else ''}",
        ),
        scalp_maps(
            {feature: own["effect"] for feature, own in by_feature.items()},
            channels,
            (-reach if comparison.direction else 0, reach),
            comparison.effect_name,
            marked={feature: own["found"].eq(True) for feature, own in by_feature.items()},
        ),
        id="maps",
    )


def _points(comparison: FeatureComparison) -> Markup:
    size = (1.2 + 0.55 * len(comparison.classes), 2.2)
    surest = comparison.ranked.drop_duplicates("feature").head(_MOST_PLOTTED)
    figures = [
        tag(
            "figure",
            image(
                partial(plot_subject_means, comparison, line.channel, line.feature),
                size,
                f"Each subject's {line.feature} {line.channel} by class",
            ),
            tag("figcaption", name(line.channel), f" (corrected p = {_p(line.p_corrected)})"),
        )
        for line in surest.itertuples()
    ]
    return tag(
        "section",
        tag("h2", "Each subject"),
        tag(
            "p",
            "Each feature at its surest channel, which flatters it. A point is a subject's mean, "
            "and a bar the mean of a class.",
        ),
        tag("div", figures, class_="panels"),
        id="subjects",
    )


def _effects(comparison: FeatureComparison) -> Markup:
    ranked = comparison.ranked
    first, rest = ranked[:_FIRST_LINES], ranked[_FIRST_LINES:_MOST_LINES]
    more = tag("summary", f"The next {len(rest)} of {len(ranked)}"), _table(comparison, rest)
    return tag(
        "section",
        tag("h2", "Effects, the surest first"),
        tag(
            "p",
            "The intervals are of 95 % and not corrected. Beyond band power is the effect once the "
            "same channel's five band powers are accounted for: where little remains, the feature "
            "restates the spectrum.",
        ),
        _table(comparison, first),
        None if rest.empty else tag("details", more),
        id="effects",
    )


def _table(comparison: FeatureComparison, lines: pd.DataFrame) -> Markup:
    found = comparison.findings.index
    headings = [
        "Channel",
        "Feature",
        *(("Mean, ", name(label)) for label in comparison.classes),
        comparison.effect_name,
        "p",
        "Corrected p",
        "Beyond band power",
        "Remains",
    ]

    def row(at: Any, line: Any) -> Markup:
        cells = [
            *(f"{line[f'mean_{label}']:#.4g}" for label in comparison.classes),
            _interval(*line[["effect", "ci_low", "ci_high"]]),
            _p(line["p"]),
            _p(line["p_corrected"]),
            _interval(
                *line[["effect_beyond_power", "beyond_power_ci_low", "beyond_power_ci_high"]]
            ),
            # A share of an effect that may be none says nothing.
            f"{line['remaining']:z.0%}" if at in found and pd.notna(line["remaining"]) else "",
        ]
        names = [tag("th", name(line[column]), scope="row") for column in ("channel", "feature")]
        return tag(
            "tr", names, [tag("td", c) for c in cells], class_="found" if at in found else None
        )

    rows = [row(at, line) for at, line in lines.iterrows()]
    return table([tag("th", heading) for heading in headings], rows, "effects")


def _interval(value: float, low: float, high: float) -> Any:
    if pd.isna(value):
        return ""
    return f"{value:z.2f} ", None if pd.isna(low) else tag("small", f"{low:z.2f} to {high:z.2f}")


def _p(value: float) -> str:
    return f"{value:.2f}" if value >= 0.1 else f"{value:#.2g}"

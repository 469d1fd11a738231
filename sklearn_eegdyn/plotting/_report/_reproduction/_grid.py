"""Each cell's three figures, side by side."""

from functools import partial
from typing import Any

import pandas as pd

from ....papers import CellResult, ReproductionResult, percent
from .._comparison import chart, scale
from .._html import Markup, table, tag
from .._pictures import image

_LEAK = (
    "The paper's protocol puts the same people in training and test, so a model can score by "
    "recognising them. It says nothing of a new person."
)
_METRIC = (
    "The paper's protocol is {protocol}, and its metric is {metric}. On new subjects no person was "
    "in both training and test, and the score is balanced accuracy with its 95 % interval. "
    "All are in per cent. The chart shows the last from 0 to 1, with chance dashed."
)


def grid(result: ReproductionResult) -> Markup:
    """Return a table for each of the paper's, and the curves of its sweeps."""
    lines = result.table.assign(result=list(result.cells))
    is_leaky = any(cell.paper_protocol and cell.paper_protocol.leaky for cell in result.cells)
    tables = [
        (tag("h3", title), _table(rows, result, is_leaky))
        for title, rows in lines.groupby("table", sort=False)
    ]
    return tag(
        "section",
        tag("h2", "The paper's grid"),
        tag("p", _METRIC.format(protocol=result.protocol, metric=result.metric)),
        tag("p", tag("b", "Leaky. "), _LEAK, class_="leaky key") if is_leaky else None,
        tables[:1],
        _sweeps(lines),
        tables[1:],
        id="grid",
    )


def _table(rows: pd.DataFrame, result: ReproductionResult, is_leaky: bool) -> Markup:
    chances = rows["chance"].dropna().unique()
    where = "its own recordings" if result.own_recordings else "DEAP"
    headings = [
        tag("th", "Cell"),
        tag("th", "Paper", tag("small", f"on {where}")) if result.on_deap else None,
        tag(
            "th",
            "Ours, paper's protocol",
            tag("small", result.metric),
            class_="leaky" if is_leaky else None,
        ),
        tag("th", "Ours, new subjects", tag("small", "balanced accuracy")),
        tag("th", scale(chances[0]) if len(chances) == 1 else None, class_="chart"),
    ]
    body = [_row(line, result) for _, line in rows.iterrows()]
    return table(filter(None, headings), body, "comparison")


def _row(line: pd.Series, result: ReproductionResult) -> Markup:
    cell: CellResult = line["result"]
    start = [tag("th", cell.name.replace(" = ", "\xa0=\xa0"), scope="row", style="width:17rem")]
    if result.on_deap:
        start.append(tag("td", _published(cell), data_label="Paper"))
    if cell.new_subjects is None:
        reason = tag("td", cell.reason, colspan=3, class_="none", style="white-space:normal")
        return tag("tr", start, reason)
    rates = line[["sensitivity", "specificity"]].map(percent)
    ours = (
        f"{'leaky ' * line['leaky']}{percent(line['paper_protocol'])} ",
        _rates(*rates) if result.metric.startswith("one-against") else None,
        tag("small", f"majority {percent(line['metric_of_majority'])}"),
    )
    interval = f"{percent(line['ci_low'])} to {percent(line['ci_high'])}"
    honest = tag("b", percent(line["balanced_accuracy"])), " ", tag("small", interval)
    return tag(
        "tr",
        start,
        tag("td", ours, class_="leaky" if line["leaky"] else None, data_label="Paper's protocol"),
        tag("td", honest, class_="score", data_label="New subjects"),
        tag("td", chart(cell.new_subjects, None), class_="chart"),
        class_="best" if line["above_chance"] and cell is result.best else None,
    )


def _published(cell: CellResult) -> Any:
    figures = {key: percent(value, as_printed=True) for key, value in cell.published.items()}
    if not figures:
        return tag("small", "no figure")
    has_rates = "sensitivity" in figures
    rates = _rates(figures["sensitivity"], figures["specificity"]) if has_rates else None
    return figures["score"], " ", rates


def _rates(sensitivity: str, specificity: str) -> Markup:
    return tag("small", f"sens. {sensitivity}, spec. {specificity}")


def _sweeps(lines: pd.DataFrame) -> list[Markup]:
    swept = lines[[cell.sweep is not None for cell in lines["result"]]]
    swept = swept.dropna(subset="balanced_accuracy")
    if swept.empty:
        return []
    places = [cell.sweep for cell in swept["result"]]
    swept = swept.join(pd.DataFrame(places, swept.index, columns=["axis", "series", "at"]))
    pictures = [
        image(partial(_draw_sweep, axis, rows), (4.6, 3.4), f"Balanced accuracy by {axis}")
        for axis, rows in swept.groupby("axis", sort=False)
    ]
    return [tag("h3", "The sweeps on new subjects"), tag("div", pictures, class_="panels")]


def _draw_sweep(axis: str, rows: pd.DataFrame, ax: Any) -> None:
    from matplotlib import colormaps

    step = (rows["at"].max() - rows["at"].min()) / 60
    for number, (series, points) in enumerate(rows.groupby("series", sort=False)):
        low, value, high = (
            100 * points[["ci_low", "balanced_accuracy", "ci_high"]].to_numpy(float).T
        )
        ax.errorbar(
            points["at"] + (number - 1.5) * step,
            value,
            (value - low, high - value),
            color=colormaps["tab10"](number),
            marker="osD^"[number % 4],
            markersize=4,
            elinewidth=0.7,
            label=series,
        )
    ax.axhline(100 * rows["chance"].iloc[0], color="grey", linestyle="--", label="chance")
    ax.set(xlabel=axis, ylabel="balanced accuracy (%)", xticks=rows["at"].unique())
    ax.figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize="small")

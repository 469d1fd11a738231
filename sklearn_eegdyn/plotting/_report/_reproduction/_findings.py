"""A paper's confusion matrices, lists of features and channels, and maps."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ....papers import Finding, ReproductionResult
from ..._sites import LOBES, find_lobes
from .._detail import shade
from .._html import Markup, name, table, tag
from .._pictures import scalp_maps

_ROW_HEADING = "min-width:3rem;overflow-wrap:normal"
_CAVEAT = (
    "As in the paper, these use every row and its label. They are no evidence that new subjects "
    "can be decoded: noise has best features and strongest places too."
)


def confusions(result: ReproductionResult) -> Markup | None:
    """Return the confusion matrices that the paper has, beside ours."""
    parts = []
    for cell in result.cells:
        if cell.confusion is None or cell.paper_protocol is None or cell.new_subjects is None:
            continue
        leak = " (leaky)" * cell.paper_protocol.leaky
        matrices = {
            "Paper": cell.confusion,
            f"Ours, paper's protocol{leak}": cell.paper_protocol.confusion,
            "Ours, new subjects": cell.new_subjects.confusion,
        }
        order = list(cell.new_subjects.confusion.index)
        if set(cell.confusion.index) == set(order):
            order = list(cell.confusion.index)
        panels = {
            caption: _confusion(counts.loc[order, order] if len(counts) == len(order) else counts)
            for caption, counts in matrices.items()
            if not counts.empty
        }
        parts += [tag("h3", cell.name), _side_by_side(panels)]
    if not parts:
        return None
    text = "A line for each true class: the share of it that went to each class, and the count."
    return tag("section", tag("h2", "Confusion matrices"), tag("p", text), parts, id="confusion")


def findings(result: ReproductionResult) -> Markup | None:
    """Return the section with the paper's other tables and figures."""
    if not result.findings:
        return None
    return tag(
        "section",
        tag("h2", "The paper's other tables and figures"),
        tag("p", tag("b", "Descriptive, not held-out. "), _CAVEAT, class_="remarks"),
        [(tag("h3", each.title), tag("p", each.text), _show(each)) for each in result.findings],
        id="maps",
    )


def _show(finding: Finding) -> Markup:
    values = finding.table
    if finding.kind == "maps":
        panels = {label: row.to_numpy() for label, row in values.iterrows()}
        return scalp_maps(panels, list(values.columns), (0, 1), "activity")
    if finding.kind == "lobes":
        return _lobes(values)
    cell = _p_value if finding.kind == "p-values" else _words
    tables = {"Paper": finding.published, "Ours": values}
    return _side_by_side(
        {who: _table(each, cell, "confusion") for who, each in tables.items() if each is not None}
    )


def _side_by_side(panels: dict[str, Markup]) -> Markup:
    boxes = [
        tag("div", tag("b", caption, class_="note"), panel, style="max-width:100%")
        for caption, panel in panels.items()
    ]
    return tag("div", boxes, class_="panels", style="gap:0 1.5rem")


def _table(values: pd.DataFrame, cell: Callable[[Any], Markup], class_: str) -> Markup:
    headings = [tag("th"), *(tag("th", name(column)) for column in values.columns)]
    rows = [
        tag("tr", tag("th", name(label), scope="row", style=_ROW_HEADING), map(cell, row))
        for label, *row in values.itertuples()
    ]
    return table(headings, rows, class_)


def _confusion(counts: pd.DataFrame) -> Markup:
    def cell(pair: tuple[int, int]) -> Markup:
        count, share = pair[0], pair[0] / pair[1]
        return tag("td", f"{share:.0%} ", tag("small", count), class_=shade(share))

    pairs = [[(count, row.sum()) for count in row] for row in counts.to_numpy()]
    return _table(pd.DataFrame(pairs, counts.index, counts.columns), cell, "confusion")


def _p_value(value: Any) -> Markup:
    if isinstance(value, str):
        return tag("td", name(value))
    # Four decimals are what the papers print.
    text = f"{round(value, 4):g}" if value >= 0.001 else f"{value:.2g}"
    return tag("td", text, class_="s3" if value < 0.05 else "none")


def _words(value: Any) -> Markup:
    return tag("td", name(value or "none"), class_="s0", style="white-space:normal")


def _lobes(weights: pd.DataFrame) -> Markup:
    """Return each lobe's share of each class's weight, beside its share of the electrodes."""
    lobes = find_lobes(list(weights.columns))
    by_channel = weights.T.assign(**{"all electrodes": 1.0})
    sums = by_channel.groupby(pd.Index(lobes or weights.columns), sort=False).sum()
    if lobes:
        sums = sums.loc[[lobe for lobe in (*LOBES, "other") if lobe in lobes]]
    shares = sums / sums.sum()

    def cell(share: float) -> Markup:
        return tag(
            "td", f"{share:.0%}", style=f"--from:0%;--to:{share / shares.max(axis=None):.0%}"
        )

    note = (
        "A lobe with many electrodes has a large share by chance, so compare with the last column."
        if lobes
        else "The channels' names give no lobes, so each stands alone."
    )
    return tag("div", _table(shares, cell, "bars"), tag("p", note, class_="note"))

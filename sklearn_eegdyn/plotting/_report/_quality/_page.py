"""The page, and its parts that are words and tables."""

import os
import re
from pathlib import Path

from ...._utils import check_not_input, check_writable, count
from ....quality import QualityResult
from .._frame import remarks, write_page
from .._html import Markup, name, table, tag
from ._grid import grid
from ._traces import worst_stretches

_TITLE = "EEG quality report"
_MOST_LISTED = 500


def write_quality_report(result: QualityResult, path: str | os.PathLike[str]) -> Path:
    """Write what is wrong with recordings as one HTML file, which opens offline and runs no script.

    It has the findings, a picture of recordings by channels, the worst stretches, and what
    cleaning took from each class.

    Parameters
    ----------
    result : QualityResult
        From :func:`~sklearn_eegdyn.quality.check` or :func:`~sklearn_eegdyn.datasets.check_folder`.
    path : path
        The file. It is replaced whole or not at all, and its folder is made if need be.

    Returns
    -------
    pathlib.Path
        The file.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from sklearn_eegdyn.datasets import make_eeg
    >>> from sklearn_eegdyn.quality import check
    >>> result = check(make_eeg(n_subjects=2, n_trials=4, random_state=0))
    >>> with TemporaryDirectory() as folder:
    ...     write_quality_report(result, f"{folder}/quality.html").name
    'quality.html'
    """
    if not isinstance(result, QualityResult):
        raise ValueError(f"result must come from quality.check, not be a {type(result).__name__}.")
    check_writable(path)
    check_not_input([path], result.files)
    findings = [tag("li", _with_options(finding)) for finding in result.findings]
    opening = tag(
        "header",
        tag("h1", _TITLE),
        tag("p", " ".join(result.summary()), id="headline"),
        remarks("flags", "Cautions", result.cautions),
        tag("div", tag("h3", "Findings"), tag("ul", findings), id="findings", class_="remarks")
        if findings
        else None,
    )
    return write_page(
        path,
        _TITLE,
        opening,
        _cleaning(result),
        grid(result),
        worst_stretches(result),
        _recordings(result),
        remarks("notes", "What was read", result.notes),
    )


def _with_options(sentence: str) -> list[str]:
    parts = re.split(r"(?<= )(--[a-z]+)", sentence)
    return [
        tag("code", p, style="white-space: nowrap") if i % 2 else p for i, p in enumerate(parts)
    ]


def _cleaning(result: QualityResult) -> Markup | None:
    if result.cleaning is None:
        return None
    rows = [
        tag(
            "tr",
            tag("th", name(own["label"] if own["label"] != "" else "all")),
            tag("td", f"{own['rejected']} of {own['windows']}"),
            tag("td", f"{own['rejected'] / own['windows']:.1%}"),
            tag("td", f"{own['trials_interpolated']} of {own['trials']}"),
        )
        for own in result.cleaning.to_dict("records")
    ]
    headings = [tag("th", h) for h in ("Class", "Rows rejected", "Share", "Trials interpolated")]
    note = tag("p", "The rest of this page shows the recordings before cleaning.", class_="note")
    title = tag("h2", "What cleaning took")
    return tag("section", title, table(headings, rows, "cleaning"), note, id="cleaning")


def _recordings(result: QualityResult) -> Markup:
    recordings = result.recordings
    rows = [
        tag(
            "tr",
            tag("th", name(own["file"])),
            tag("td", name(own["label"])),
            tag("td", f"{own['seconds']:.4g} s at {own['sfreq']:g} Hz"),
            tag("td", f"{own['spoilt']:.0%}"),
            tag("td", own["findings"], style="white-space: normal"),
        )
        for own in recordings.head(_MOST_LISTED).to_dict("records")
    ]
    headings = [tag("th", h) for h in ("Recording", "Label", "Length", "Unfit", "Findings")]
    shown = count(len(recordings), "recording")
    title = f"The first {len(rows)} of {shown}" if len(rows) < len(recordings) else f"All {shown}"
    listing = tag("details", tag("summary", title), table(headings, rows, "recordings"))
    return tag("section", tag("h2", "Recording by recording"), listing, id="recordings")

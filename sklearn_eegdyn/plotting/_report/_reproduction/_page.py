"""The page, and its parts that are only words."""

import os
from pathlib import Path

from ...._utils import check_writable
from ....papers import ReproductionResult
from .._frame import remarks, write_page
from .._html import tag
from .._sections import data_section, opening, repetition
from ._findings import confusions, findings
from ._grid import grid


def write_reproduction_report(result: ReproductionResult, path: str | os.PathLike[str]) -> Path:
    """Write a paper's experiments as one HTML file, which opens offline and runs no script.

    Parameters
    ----------
    result : ReproductionResult
        From :func:`~sklearn_eegdyn.papers.reproduce`.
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
    >>> from sklearn_eegdyn.papers import reproduce
    >>> data = make_eeg(6, 8, n_channels=3, duration=1, random_state=0)
    >>> result = reproduce("symbolic", data.subset(data.y < "L"), folds=2)
    >>> with TemporaryDirectory() as folder:
    ...     write_reproduction_report(result, f"{folder}/report.html").name
    'report.html'
    """
    if not isinstance(result, ReproductionResult):
        raise ValueError(
            f"result must be the ReproductionResult from reproduce, not {type(result).__name__}."
        )
    check_writable(path)
    title = f"The experiments of {result.citation}: {result.paper}"
    return write_page(
        path,
        title,
        opening(
            result,
            title,
            result.headline,
            remarks("adapted", "Adapted to these recordings", result.adaptations),
            remarks("changed", "Changed on request", result.settings),
        ),
        grid(result),
        confusions(result),
        findings(result),
        tag(
            "section",
            tag("h2", "What the paper leaves open"),
            tag("ul", [tag("li", choice) for choice in result.choices]),
            id="choices",
        ),
        data_section(result),
        repetition(result),
    )

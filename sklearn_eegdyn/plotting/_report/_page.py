"""The page, and its parts that are only words."""

import os
from pathlib import Path
from typing import Any

from ..._utils import check_not_input, check_writable
from ...datasets import EEGDataset
from ...evaluation import EvaluationResult, check_dataset
from ...papers import ReproductionResult
from .._scores import check_result
from ._comparison import comparisons
from ._curve import learning_curve
from ._detail import details
from ._frame import remarks, write_page
from ._html import Markup, facts, name, tag
from ._maps import maps

_TITLE = "EEG decoding report"


def write_report(
    result: EvaluationResult, path: str | os.PathLike[str], *, dataset: EEGDataset | None = None
) -> Path:
    """Write an evaluation as one HTML file, which opens offline and runs no script.

    It has the verdict, the comparison of the methods with its leakage gap, each method's detail,
    what was read and dropped, and what it takes to repeat the run.

    Parameters
    ----------
    result : EvaluationResult
        From :func:`~sklearn_eegdyn.evaluation.evaluate`.
    path : path
        The file. It is replaced whole or not at all, and its folder is made if need be.
    dataset : EEGDataset, optional
        The data that were evaluated. The report then also describes where on the head the classes
        differ in band power.

    Returns
    -------
    pathlib.Path
        The file.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from sklearn_eegdyn.datasets import make_eeg
    >>> from sklearn_eegdyn.evaluation import evaluate
    >>> data = make_eeg(n_subjects=6, n_trials=4, n_channels=1, duration=1, random_state=0)
    >>> with TemporaryDirectory() as folder:
    ...     write_report(evaluate("majority", data, folds=2), f"{folder}/report.html").name
    'report.html'
    """
    check_result(result)
    check_writable(path)
    if dataset is not None:
        _check_evaluated(dataset, result)
        check_not_input([path], dataset.files)
    return write_page(
        path,
        _TITLE,
        opening(result, _TITLE, result.conclusion),
        comparisons(result),
        learning_curve(result),
        remarks("skipped", "Skipped", result.skipped),
        details(result),
        None if dataset is None else maps(dataset),
        data_section(result),
        repetition(result),
    )


def _check_evaluated(dataset: EEGDataset, result: EvaluationResult) -> None:
    check_dataset(dataset)
    rows, channels = result.dataset["n_rows"], result.dataset["ch_names"]
    if (len(dataset), list(dataset.ch_names)) != (rows, channels):
        raise ValueError(
            f"dataset is not the one that was evaluated, which had {rows} rows and the channels "
            f"{', '.join(channels)}. Pass that one, or none."
        )


def opening(
    result: EvaluationResult | ReproductionResult, title: str, conclusion: str, *more: Any
) -> Markup:
    """Return the header: the verdict with its cautions, what failed, and any further boxes."""
    simulated = (
        "The EEG is simulated. The scores show how the tool works, not what recordings give."
    )
    # The cautions share the verdict's box, so that neither is read without the other.
    verdict = tag(
        "div",
        tag("p", conclusion),
        remarks("flags", "Cautions", result.flags),
        id="headline",
        class_="cautioned" if result.flags else "firm" if result.decodable else "unsure",
    )
    return tag(
        "header",
        tag("h1", title),
        verdict,
        tag("p", simulated, id="simulated", class_="note") if result.dataset["simulated"] else None,
        remarks("failures", "Failed", result.failures),
        more,
    )


def data_section(result: EvaluationResult | ReproductionResult) -> Markup:
    """Return the section on what was read and dropped."""
    data = result.dataset
    classes = [tag("li", name(label), f": {n} rows") for label, n in data["class_counts"].items()]
    channels = [(", " if at else "", name(channel)) for at, channel in enumerate(data["ch_names"])]
    notes = [tag("li", note) for note in data["notes"]]
    quality = [tag("li", line) for line in data.get("quality", ())]
    summary = {
        "Subjects": data["n_subjects"],
        "Trials": data["n_trials"],
        "Stimuli": data["n_stimuli"],
        "Rows": f"{data['n_rows']} of {data['seconds']:g} s at {data['sfreq']:g} Hz",
        "Classes": tag("ul", classes),
        "Channels": (f"{len(channels)}: ", channels),
        "Quality": tag("ul", quality) if quality else None,
        "Notes": tag("ul", notes) if notes else None,
    }
    return tag(
        "section",
        tag("h2", "What was read and dropped"),
        facts(summary),
        remarks("warnings", "Warnings from the methods", result.warnings),
        id="data",
    )


def repetition(result: EvaluationResult | ReproductionResult) -> Markup:
    """Return the section with the command, the settings, the seed and the versions."""
    settings = [tag("li", setting) for setting in result.settings]
    summary = {
        "Command": tag("code", result.command),
        "Settings": tag("ul", settings) if settings else None,
        "Seed": result.seed,
        "Versions": ", ".join(f"{library} {v}" for library, v in result.versions.items()),
    }
    return tag("section", tag("h2", "To repeat this run"), facts(summary), id="repeat")

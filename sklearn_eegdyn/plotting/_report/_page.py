"""The report of an evaluation."""

import os
from pathlib import Path

from ..._utils import check_not_input, check_writable
from ...datasets import EEGDataset
from ...evaluation import EvaluationResult, check_dataset
from .._scores import check_result
from ._comparison import comparisons
from ._curve import learning_curve
from ._detail import details
from ._frame import remarks, write_page
from ._maps import maps
from ._patterns import patterns
from ._sections import data_section, opening, repetition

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
        differ in band power, and what a covariance method leans on.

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
        None if dataset is None else [patterns(result, dataset), maps(dataset)],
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

"""One runner for the five papers' grids, on top of `evaluate`."""

import os
import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from tqdm.auto import tqdm

from .._cache import check_memory
from .._utils import check_seed
from ..datasets import EEGDataset, load_deap, read_folder
from ..evaluation import (
    SUBJECT,
    EvaluationResult,
    EvaluationWarning,
    check_dataset,
    check_jobs,
    evaluate,
    one_line,
    versions,
)
from . import _tasks
from ._bench import Bench
from ._design import Cell, Finding, Paper, Task
from ._experiments import find_paper
from ._finished import Finished
from ._result import CellResult, ReproductionResult
from ._sharing import row_numbers

_PAPER_PROTOCOL = "paper"
_ONE_STIMULUS = (
    "Each class has one stimulus, which is in training and test under both protocols. No score "
    "here can tell the class from the stimulus."
)


def reproduce(
    paper: str,
    data: EEGDataset | str | os.PathLike[str],
    *,
    settings: Mapping[str, Any] | Iterable[str] | None = None,
    folds: int | str = 5,
    memory: Any = None,
    n_jobs: int | None = None,
    random_state: int | None = 0,
    progress: bool = False,
) -> ReproductionResult:
    """Run a paper's own grid of experiments, under its protocol and on new subjects.

    On DEAP the labels, videos and channels are the paper's, and its figures stand beside ours.
    Other recordings keep their labels, and the result says what had to be adapted. Cells share
    features and fits wherever their settings and training rows are the same.

    Parameters
    ----------
    paper : {"angle-space", "symbolic", "density", "local-subset", "gabor"}
        Whose experiments to run.
    data : path or EEGDataset
        A folder of DEAP's preprocessed files, which is read as the paper read it, or any data set.
        One from :func:`~sklearn_eegdyn.datasets.load_deap` gets the paper's labels.
    settings : dict, or list of ``"name=value"``, optional
        Parameters to change in every cell that has them, as in
        :func:`~sklearn_eegdyn.evaluation.configure_methods`; not those that the grid varies.
    folds : int or "loso", default=5
        The folds of subjects for the score on new subjects. The paper's protocol has its own.
    memory : str, path or joblib.Memory, optional
        Where finished cells and costly features are kept, so that another run resumes.
    n_jobs : int, optional
        The number of trials whose features are computed at once. It changes no score.
    random_state : int or None, default=0
        The seed of the paper's folds and of every step. None draws one, which the result records.
    progress : bool, default=False
        Whether to show a progress bar.

    Returns
    -------
    ReproductionResult
        A cell that raises is listed in ``failures``, and the others go on.

    Examples
    --------
    >>> from sklearn_eegdyn.datasets import make_eeg
    >>> data = make_eeg(n_subjects=6, n_trials=8, n_channels=3, duration=1, random_state=0)
    >>> result = reproduce("symbolic", data, folds=2)
    >>> result.table[["cell", "leaky", "chance"]].head(2)
                             cell  leaky    chance
    0  2 classes, maximum entropy  False  0.500000
    1  3 classes, maximum entropy  False  0.333333
    """
    design = find_paper(paper)
    check_memory(memory)
    check_jobs(n_jobs)
    seed = check_seed(random_state)
    dataset = _read(design, data) if isinstance(data, str | os.PathLike) else data
    check_dataset(dataset)
    if len(pd.unique(dataset.groups)) < 2:
        raise ValueError(
            "A paper's grid is also scored on new subjects, and there is only one. Read more, or "
            f"evaluate the method {design.name} within this person."
        )
    bench = Bench(design, dataset, settings, memory=memory, n_jobs=n_jobs, seed=seed)
    # No n_jobs here: folds in other processes could share no work.
    run = _Run(bench, folds=folds, random_state=seed, progress=progress)
    # Held back, since every cell would repeat them.
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        finished = Finished(memory, bench.source, design.name, folds, seed, versions())
        checked = run.check_recordings(finished)
        cells = tuple(
            run.score(cell, finished)
            for cell in tqdm(bench.cells, unit="cell", disable=not progress, leave=False)
        )
        findings = run.describe(finished) if any(cell.new_subjects for cell in cells) else ()
    run.warnings += [one_line(each.message) for each in caught if each.category is UserWarning]

    result = ReproductionResult(
        paper=design.name,
        citation=design.citation,
        protocol=design.split.description,
        metric=design.metric,
        on_deap=bench.on_deap,
        own_recordings=design.own_recordings,
        cells=cells,
        findings=findings,
        adaptations=tuple(bench.adaptations),
        choices=design.choices,
        settings=tuple(bench.record),
        flags=tuple(run.flags),
        failures=tuple(run.failures),
        warnings=_once_each(run.warnings),
        dataset=checked.dataset | {"notes": _notes(bench)},
        command=(
            f"reproduce({design.name!r}, data, settings={settings!r}, folds={folds!r}, "
            f"random_state={seed})"
        ),
        seed=checked.seed,
        versions=checked.versions,
    )
    for message in (*result.flags, *(f"Failed {failure}" for failure in result.failures)):
        warnings.warn(message, EvaluationWarning, stacklevel=2)
    for message in result.warnings:
        warnings.warn(message, UserWarning, stacklevel=2)
    return result


class _Run:
    """The calls of `evaluate` for one grid, and what they had to say."""

    def __init__(self, bench: Bench, **options: Any) -> None:
        self.bench, self.options = bench, {"protocols": SUBJECT, **options}
        self.flags: list[str] = []
        self.failures: list[str] = []
        self.warnings: list[str] = []

    def check_recordings(self, finished: Finished) -> EvaluationResult:
        """Look at the signals once for each kind of label, which spares every cell doing so."""
        targets = dict.fromkeys(cell.task.target for cell in self.bench.cells)
        results = []
        for target in targets:
            data = self.bench.dataset(Task(target))
            check = partial(evaluate, "majority", data, **self.options)
            origins = None if data.origins is None else data.origins.to_csv()
            key = "check", target, data.notes, origins, data.sessions, data.simulated
            results.append(finished.recall(key, check))
            if _one_stimulus_a_class(data) and _ONE_STIMULUS not in self.flags:
                self.flags.append(_ONE_STIMULUS)
        for target, result in zip(targets, results, strict=True):
            for flag in result.flags:
                if not all(flag in other.flags for other in results):
                    self.flags.append(f"With the labels of {target}: {flag}")
                elif flag not in self.flags:
                    self.flags.append(flag)
        return results[0]

    def score(self, cell: Cell, finished: Finished) -> CellResult:
        """Evaluate one cell, unless this or an earlier run has."""
        unscored = _unscored(cell, self.bench.identity(cell))
        try:
            result = finished.recall(unscored.experiment, lambda: self._evaluate(cell))
        except _tasks.NotPossibleError as error:
            return replace(unscored, reason=str(error))
        except ValueError as error:
            self.failures.append(f"{unscored.name}: {one_line(error)}")
            return replace(unscored, reason=one_line(error), failed=True)
        self.warnings += result.warnings
        scores = {score.protocol: score for score in result.scores}
        return replace(
            unscored, paper_protocol=scores[_PAPER_PROTOCOL], new_subjects=scores[SUBJECT]
        )

    def describe(self, finished: Finished) -> tuple[Finding, ...]:
        """Return the paper's tables and figures that are no scores."""
        bench = self.bench
        key = "findings", [bench.identity(cell) for cell in bench.cells]
        try:
            findings = finished.recall(key, lambda: tuple(bench.paper.describe(bench)))
        except Exception as error:  # The scores took long, and are worth keeping.
            self.failures.append(f"the other tables: {type(error).__name__}: {one_line(error)}")
            return ()
        return findings if bench.on_deap else tuple(f._replace(published=None) for f in findings)

    def _evaluate(self, cell: Cell) -> EvaluationResult:
        data, paper = self.bench.dataset(cell.task), self.bench.paper
        result = evaluate(
            {paper.name: self.bench.shared_model(cell)},
            row_numbers(data),
            splits={
                _PAPER_PROTOCOL: _tasks.paper_splits(
                    data, paper.split, self.options["random_state"]
                )
            },
            checks=False,
            **self.options,
        )
        if result.failures:
            raise ValueError(result.failures[0].reason)
        return result


def _read(paper: Paper, path: str | os.PathLike[str]) -> EEGDataset:
    return load_deap(path, **paper.reading) if _tasks.holds_deap(path) else read_folder(path)


def _one_stimulus_a_class(data: EEGDataset) -> bool:
    return data.stimuli is not None and pd.Series(data.stimuli).groupby(data.y).nunique().max() < 2


def _unscored(cell: Cell, experiment: str) -> CellResult:
    confusion = None
    if cell.confusion is not None:
        labels = list(cell.confusion)
        confusion = pd.DataFrame(list(cell.confusion.values()), index=labels, columns=labels)
    return CellResult(
        table=cell.table,
        name=", ".join(cell.condition.values()),
        condition=dict(cell.condition),
        published={name: round(value / 100, 4) for name, value in cell.published.items()},
        experiment=experiment,
        confusion=confusion,
        sweep=cell.sweep,
    )


def _notes(bench: Bench) -> tuple[str, ...]:
    """Return the reader's notes, with the labels that were used in place of those it gave."""
    notes = [note for note in bench.source.notes if note]
    if not bench.on_deap:
        return tuple(notes)
    targets = dict.fromkeys(str(cell.task.target) for cell in bench.cells)
    labels = [_tasks.describe_labels(bench.source, target, bench.paper) for target in targets]
    return *(note for note in notes if not note.startswith("Labels are")), *labels


def _once_each(messages: list[str]) -> tuple[str, ...]:
    """Drop the messages that repeat an earlier one with other numbers."""
    kinds: dict[str, str] = {}
    for message in messages:
        kinds.setdefault(re.sub(r"[\d.,]+", "", message), message)
    return tuple(kinds.values())

"""One evaluation: its folds as tasks, and their outcomes gathered into scores."""

import os
import secrets
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from tqdm.auto import tqdm

from .._cache import RunMemory
from ..datasets import EEGDataset
from ._curve import CurvePoint
from ._fitting import Fold, Outcome, Predictions, Rows, Workers, join_folds, run_fold
from ._headline import best_baseline
from ._methods import build_method
from ._protocols import (
    CALIBRATED,
    REFERENCE,
    STIMULUS,
    WITHIN,
    Layout,
    Plan,
    main_splits,
    permute_labels,
)
from ._result import Omission
from ._score import Score, prediction_table
from ._statistics import Estimate, Pooling, balanced_mean, estimate_accuracy, estimate_difference
from ._warnings import Notice, noticing

_BAND_POWER = "band-power"
_PERMUTATIONS = "permutations"
# With this many methods a run outlasts the start of the workers, which then compile side by side.
_MANY_METHODS = 6


class _Task(NamedTuple):
    """Folds of one method. It travels to a worker, so it holds a name rather than a pipeline."""

    name: str
    method: Any
    data: Rows
    y: np.ndarray
    folds: list[Fold]
    memory: Any
    seed: int
    #: The process that made the task, and a token of its run.
    home: tuple[int, str]


def _work(task: _Task, n_jobs: int | None) -> list[Outcome]:
    memory = task.memory
    if isinstance(memory, RunMemory) and os.getpid() != task.home[0]:
        memory = _worker_memory(task.home).setdefault("memory", memory)
    notices: list[Notice] = []
    try:
        with noticing(notices):
            estimator = build_method(
                task.method, task.data, memory=memory, n_jobs=n_jobs, seed=task.seed
            )
    except Exception as error:
        return [Outcome(errors=dict.fromkeys(task.folds[0].splits, Notice.of(error, None)))]
    outcomes = [run_fold(estimator, task.data, task.y, fold) for fold in task.folds]
    outcomes[0].warnings[:0] = notices
    return outcomes


@lru_cache(maxsize=1)
def _worker_memory(home: tuple[int, str]) -> dict[str, RunMemory]:
    """Where a worker keeps its first copy of a run's memory, so that what is in RAM lasts."""
    return {}


@dataclass
class Run:
    """The settings of one evaluation, and what it has found so far."""

    methods: dict[str, Any]
    dataset: EEGDataset
    plan: Plan
    folds: int | str
    permutations: int
    memory: Any
    n_jobs: int | None
    seed: int
    scores: dict[tuple[str, str], Score] = field(default_factory=dict)
    curve: list[CurvePoint] = field(default_factory=list)
    skipped: list[Omission] = field(default_factory=list)
    failures: list[Omission] = field(default_factory=list)
    notices: dict[str, list[Notice]] = field(default_factory=lambda: defaultdict(list))

    def execute(self, progress: bool) -> None:
        """Run every fold of every method, then the permutations."""
        self._home = os.getpid(), secrets.token_hex(8)
        self._workers = Workers(self.n_jobs, self.dataset.X.nbytes)
        if len(self.methods) >= _MANY_METHODS:
            self._workers.start()
        folds = _shared_folds(self.plan)
        n_fits = sum(len(fold.splits) for fold in folds)
        n_fits += self.permutations * len(self.plan.main.splits)
        total = len(self.methods) * n_fits
        with tqdm(total=total, unit="fit", disable=not progress, leave=False) as self._bar:
            outcomes = self._run_folds(folds)
            for name in self.methods:
                self._gather(name, outcomes.pop(name))
                if self.permutations and name not in {f.method for f in self.failures}:
                    self._permute(name)
        self.scores = {key: self._compared(score) for key, score in self.scores.items()}

    def _run_folds(self, folds: list[Fold]) -> dict[str, list[Outcome]]:
        outcomes: dict[str, list[Outcome]] = defaultdict(list)
        failed: set[str] = set()
        # A first fold computes every row's features. These go first, so that no two workers
        # compute the same ones.
        order = [(name, folds[0]) for name in self.methods]
        order += [(name, fold) for name in self.methods for fold in folds[1:]]
        y = self.dataset.y
        tasks = (self._task(name, y, [fold]) for name, fold in order if name not in failed)
        with closing(self._workers.run(_work, tasks, len(order), len(self.methods))) as done:
            for task, (outcome,) in done:
                outcomes[task.name].append(outcome)
                self.notices[task.name] += outcome.warnings
                if self.plan.main.name in outcome.errors:
                    failed.add(task.name)
                self._advance(task, next(iter(task.folds[0].splits)))
        return outcomes

    def _gather(self, name: str, outcomes: list[Outcome]) -> None:
        """Score each protocol in turn, and stop at the first failure."""
        for layout in self.plan.layouts.values():
            found = self._joined(name, layout, outcomes)
            if self.failures and self.failures[-1].method == name:
                return
            if found is not None:
                self.scores[name, layout.name] = Score(
                    method=name,
                    protocol=layout.name,
                    seconds=sum(outcome.seconds.get(layout.name, 0) for outcome in outcomes),
                    estimate=self._estimate(layout, found.rows, self._hits(found)),
                    predictions=prediction_table(self.dataset, found),
                    margins=found.margins,
                    shares_subjects=layout.leaky,
                    by_person=layout.by_person,
                )
        if self.plan.curve:
            self._draw_curve(name, outcomes)

    def _joined(self, name: str, layout: Layout, outcomes: list[Outcome]) -> Predictions | None:
        protocol = layout.name
        for outcome in outcomes:
            if protocol in outcome.skipped:
                self.skipped.append(Omission(name, protocol, outcome.skipped[protocol]))
                return None
            if protocol in outcome.errors:
                omission = Omission(name, protocol, self._reason(outcome.errors[protocol]))
                (self.skipped if layout.optional else self.failures).append(omission)
                return None
        return join_folds([o.predictions[protocol] for o in outcomes if protocol in o.predictions])

    def _draw_curve(self, name: str, outcomes: list[Outcome]) -> None:
        main = self.plan.main
        full, rows = self.scores[name, main.name], np.arange(len(self.dataset))
        for size, layout in self.plan.curve.items():
            if (found := self._joined(name, layout, outcomes)) is not None:
                hits = self._hits(found)
                gain = self._estimate(main, rows, self._hits(full), less=hits)
                estimate = self._estimate(main, rows, hits)
                self.curve.append(CurvePoint(name, size, estimate, full.chance, gain))
        size = min(len(np.unique(self.dataset.groups[train])) for train, _ in main.splits)
        self.curve.append(CurvePoint(name, size, full.estimate, full.chance))

    def _permute(self, name: str) -> None:
        protocol, rng = self.plan.main.name, np.random.default_rng(self.seed)

        def tasks() -> Iterator[_Task]:
            for _ in range(self.permutations):
                y = permute_labels(self.dataset, rng)
                splits = main_splits(protocol, self.dataset, y, self.folds)
                yield self._task(name, y, [Fold({protocol: s}, None, False) for s in splits])

        scores = []
        # Warnings about false labels are noise, and are dropped.
        with closing(self._workers.run(_work, tasks(), self.permutations)) as done:
            for task, outcomes in done:
                if errors := [o.errors[protocol] for o in outcomes if o.errors]:
                    self.failures.append(Omission(name, _PERMUTATIONS, self._reason(errors[0])))
                    return
                found = join_folds([outcome.predictions[protocol] for outcome in outcomes])
                scores.append(balanced_mean(found.labels == task.y[found.rows], task.y[found.rows]))
                self._advance(task, _PERMUTATIONS)
        score = self.scores[name, protocol]
        self.scores[name, protocol] = replace(score, permutation_scores=np.array(scores))

    def _compared(self, score: Score) -> Score:
        """Return the score with its paired differences from band power and the best baseline."""

        def difference(other: Score | None) -> Estimate | None:
            if other is None or other is score:
                return None
            layout, rows = self.plan.layouts[score.protocol], score.predictions["row"].to_numpy()
            return self._estimate(layout, rows, self._hits(score), less=self._hits(other))

        baseline = best_baseline(self.scores.values(), score.protocol)
        return replace(
            score,
            difference=difference(self.scores.get((_BAND_POWER, score.protocol))),
            baseline=None if baseline is None or baseline is score else baseline.method,
            baseline_difference=difference(baseline),
        )

    def _estimate(
        self, layout: Layout, rows: np.ndarray, hits: np.ndarray, less: np.ndarray | None = None
    ) -> Estimate:
        """Resample what the protocol claims to generalise over: people, or one person's trials."""
        data = self.dataset
        units = [data.groups[rows]]
        pooling: Pooling = "rows"
        if len(np.unique(units[0])) == 1:
            units = [data.trials[rows]]
        elif layout.by_person:
            pooling = "own models" if layout.name == WITHIN else "people"
        elif layout.name == STIMULUS and data.stimuli is not None:
            units.append(data.stimuli[rows])
        if less is None:
            return estimate_accuracy(hits, data.y[rows], units, pooling)
        return estimate_difference(hits, less, data.y[rows], units, pooling)

    def _hits(self, found: Predictions | Score) -> np.ndarray:
        if isinstance(found, Score):
            return (found.predictions["predicted"] == found.predictions["label"]).to_numpy()
        return found.labels == self.dataset.y[found.rows]

    def _task(self, name: str, y: np.ndarray, folds: list[Fold]) -> _Task:
        data = Rows.of(self.dataset)
        return _Task(name, self.methods[name], data, y, folds, self.memory, self.seed, self._home)

    def _advance(self, task: _Task, stage: str) -> None:
        self._bar.set_description(f"{task.name}, {stage}", refresh=False)
        self._bar.update(sum(len(fold.splits) for fold in task.folds))

    def _reason(self, error: Notice) -> str:
        return f"{error.category.__name__}: {error.worded(self.dataset)}"


def _shared_folds(plan: Plan) -> list[Fold]:
    """Return every fold of the plan; the calibrated protocols join those of ``subject``."""
    joining = [plan.layouts[name] for name in (CALIBRATED, REFERENCE) if name in plan.layouts]
    reference = plan.layouts[REFERENCE].reference if REFERENCE in plan.layouts else None
    folds = []
    for number, split in enumerate(plan.main.splits):
        own = {each.name: each.splits[number] for each in joining if len(each.splits[number][1])}
        folds.append(Fold({plan.main.name: split, **own}, reference))
    for layout in (*plan.layouts.values(), *plan.curve.values()):
        if layout.name not in (plan.main.name, CALIBRATED, REFERENCE):
            folds += [Fold({layout.name: split}) for split in layout.splits]
    return folds

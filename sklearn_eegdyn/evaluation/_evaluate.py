"""Run every method under every protocol."""

import secrets
import time
import warnings
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from numbers import Integral
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from tqdm.auto import tqdm

from .._cache import check_memory, open_run_memory
from ..datasets import EEGDataset
from ._calibration import NoFeatureTableError
from ._cross_validation import predict_held_out
from ._design import check_dataset, check_design
from ._methods import build_method, name_methods
from ._permutation import permuted_scores
from ._protocols import CALIBRATED, STIMULUS, SUBJECT, Plan, plan_protocols
from ._provenance import summarise, versions
from ._result import EvaluationResult, Omission, describe_protocol
from ._score import Score, prediction_table
from ._statistics import estimate_accuracy, estimate_difference
from ._warnings import EvaluationWarning, one_line, warning_once

_REFERENCE = "band-power"


def evaluate(
    methods: Any,
    dataset: EEGDataset,
    *,
    protocols: str | Iterable[str] | None = None,
    folds: int | str = 5,
    permutations: int = 0,
    memory: Any = None,
    n_jobs: int | None = None,
    random_state: int | None = 0,
    progress: bool = False,
) -> EvaluationResult:
    """Score methods on subjects whom they were not trained on.

    Each fold fits a fresh copy of the whole estimator, so nothing learned crosses a fold.
    The featurizers of this package learn nothing and share a cache, so a trial's features are
    computed once. A search such as ``GridSearchCV`` is tuned inside each training fold, on
    splits that keep subjects apart.

    Parameters
    ----------
    methods : str, estimator, list, dict or None
        Names from :data:`sklearn_eegdyn.pipelines.METHOD_NAMES` and scikit-learn classifiers that
        take signals of shape (n_rows, n_channels, n_times). A dict, or ``(name, method)`` pairs,
        names them. None is every built-in method. The estimators themselves are not changed.
    dataset : EEGDataset
        The signals, labels and subjects.
    protocols : str or list of str, optional
        ``"subject"`` tests on new people and always runs. ``"shuffled"`` mixes people across
        folds, to show how much that inflates a score. ``"subject-calibrated"`` standardises each
        person's features on their own unlabelled rows. ``"subject-stimulus"`` holds out people
        and stimuli together. By default all run that the data allow.
    folds : int or "loso", default=5
        The number of folds of subjects, at most one a subject; ``"loso"`` leaves one subject out.
    permutations : int, default=0
        How often to run the ``subject`` protocol again with permuted labels, for a p-value.
    memory : str, path or joblib.Memory, optional
        Where features are cached; by default a temporary folder that is removed afterwards.
    n_jobs : int, optional
        The number of trials, or of permutations, worked on at once. It changes no score.
    random_state : int or None, default=0
        The seed of the shuffled folds, the permutations and every step that has none of its own.
        None draws one, which the result records.
    progress : bool, default=False
        Whether to show a progress bar.

    Returns
    -------
    EvaluationResult
        The scores. A method that raises is listed in ``failures``, and the others go on.

    Raises
    ------
    ValueError
        If no honest score can be had: one subject, one class, or one recording under two subjects.

    Examples
    --------
    >>> from sklearn_eegdyn.datasets import make_eeg
    >>> data = make_eeg(n_subjects=6, n_trials=8, n_channels=4, duration=2, random_state=0)
    >>> result = evaluate(["band-power", "majority"], data, protocols="subject", folds=2)
    >>> result.best.method, result["majority"].balanced_accuracy
    ('band-power', 0.25)
    """
    check_dataset(dataset)
    named = name_methods(methods)
    seed = secrets.randbits(32) if random_state is None else random_state
    if not isinstance(seed, Integral) or not 0 <= seed < 2**32:
        raise ValueError(f"The seed must be a whole number from 0 to 2**32 - 1, not {seed!r}.")
    if not isinstance(permutations, Integral) or permutations < 0:
        raise ValueError(f"permutations must be a whole number from 0, not {permutations!r}.")
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise ValueError(f"n_jobs must be a number of jobs, or -1 for all cores, not {n_jobs!r}.")
    check_memory(memory)
    flags = check_design(dataset)
    plan = plan_protocols(dataset, protocols, folds, int(seed))
    flags += plan.flags
    for flag in flags:
        warnings.warn(flag, EvaluationWarning, stacklevel=2)

    n_fits = sum(map(len, plan.splits.values())) + permutations * len(plan.splits[SUBJECT])
    with ExitStack() as stack:
        if memory is None:
            memory = stack.enter_context(
                TemporaryDirectory(prefix="eegdyn-", ignore_cleanup_errors=True)
            )
        memory = open_run_memory(memory)
        bar = stack.enter_context(
            tqdm(total=len(named) * n_fits, unit="fit", disable=not progress, leave=False)
        )
        run = _Run(dataset, plan, int(permutations), memory, n_jobs, int(seed), bar)
        for done, (name, method) in enumerate(named.items(), start=1):
            with warning_once(name, run.warnings):
                run.score_method(name, method)
            bar.update(done * n_fits - bar.n)
    for failure in run.failures:
        warnings.warn(f"Failed {failure}", EvaluationWarning, stacklevel=2)

    return EvaluationResult(
        scores=tuple(map(run.with_difference, run.scores.values())),
        protocols={name: describe_protocol(name, len(s)) for name, s in plan.splits.items()},
        skipped=(*(Omission(None, *item) for item in plan.skipped.items()), *run.skipped),
        failures=tuple(run.failures),
        flags=tuple(flags),
        warnings=tuple(run.warnings),
        dataset=summarise(dataset),
        command=(
            f"evaluate({_as_code(named)}, dataset, protocols={list(plan.splits)}, "
            f"folds={folds!r}, permutations={permutations}, random_state={seed})"
        ),
        seed=int(seed),
        versions=versions(),
    )


@dataclass
class _Run:
    """The settings of one evaluation, and what it has found so far."""

    dataset: EEGDataset
    plan: Plan
    permutations: int
    memory: Any
    n_jobs: int | None
    seed: int
    bar: tqdm
    scores: dict[tuple[str, str], Score] = field(default_factory=dict)
    skipped: list[Omission] = field(default_factory=list)
    failures: list[Omission] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def score_method(self, name: str, method: Any) -> None:
        """Run each protocol and the permutation test, keeping what was done before a failure."""
        stage = SUBJECT
        try:
            estimator = self._build(method, self.n_jobs)
            for stage in self.plan.splits:
                self.bar.set_description(f"{name}, {stage}")
                try:
                    self.scores[name, stage] = self._score(name, estimator, stage)
                except NoFeatureTableError as error:
                    self.skipped.append(Omission(name, stage, str(error)))
            if self.permutations:
                stage = "permutations"
                self.bar.set_description(f"{name}, {stage}")
                self.scores[name, SUBJECT] = replace(
                    self.scores[name, SUBJECT], permutation_scores=self._permute(method)
                )
        except Exception as error:
            reason = f"{type(error).__name__}: {one_line(error)}"
            self.failures.append(Omission(name, stage, reason))

    def with_difference(self, score: Score) -> Score:
        """Return the score with its paired difference from the reference method."""
        reference = self.scores.get((_REFERENCE, score.protocol))
        if reference is None or reference is score:
            return score
        y = self.dataset.y
        hits = [each.predictions["predicted"].to_numpy() == y for each in (score, reference)]
        difference = estimate_difference(hits[0], hits[1], y, self._units(score.protocol))
        return replace(score, difference=difference)

    def _build(self, method: Any, n_jobs: int | None) -> Any:
        return build_method(method, self.dataset, memory=self.memory, n_jobs=n_jobs, seed=self.seed)

    def _score(self, name: str, estimator: Any, protocol: str) -> Score:
        data = self.dataset
        start = time.perf_counter()
        predictions = predict_held_out(
            estimator,
            data,
            data.y,
            self.plan.splits[protocol],
            calibrated=protocol == CALIBRATED,
            after_fold=self.bar.update,
        )
        return Score(
            method=name,
            protocol=protocol,
            seconds=time.perf_counter() - start,
            estimate=estimate_accuracy(predictions.labels == data.y, data.y, self._units(protocol)),
            predictions=prediction_table(data, predictions),
        )

    def _permute(self, method: Any) -> np.ndarray:
        n_folds = len(self.plan.splits[SUBJECT])
        scores = []
        for score in permuted_scores(
            self._build(method, None),
            self.dataset,
            n_permutations=self.permutations,
            n_folds=n_folds,
            n_jobs=self.n_jobs,
            seed=self.seed,
        ):
            scores.append(score)
            self.bar.update(n_folds)
        return np.array(scores)

    def _units(self, protocol: str) -> list[np.ndarray]:
        """Return what the protocol claims to generalise over, and so what is resampled."""
        if protocol == STIMULUS and self.dataset.stimuli is not None:
            return [self.dataset.groups, self.dataset.stimuli]
        return [self.dataset.groups]


def _as_code(named: dict[str, Any]) -> str:
    if all(isinstance(method, str) and method == name for name, method in named.items()):
        return repr(list(named))
    return one_line(named)

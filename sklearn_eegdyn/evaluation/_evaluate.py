"""Run every method under every protocol."""

import warnings
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

from .. import quality
from .._cache import check_memory, run_memory
from .._utils import check_seed
from ..datasets import EEGDataset
from ._controls import check_recordings
from ._design import check_dataset, check_design
from ._fitting import check_jobs
from ._methods import name_methods
from ._protocols import PROTOCOLS, plan_protocols
from ._provenance import summarise, versions
from ._result import EvaluationResult, Omission
from ._run import Run
from ._warnings import EvaluationWarning, one_line, warn_once

MOST_PERMUTATIONS = 100_000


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
    calibrate_on: Any = None,
    learning_curve: bool | Iterable[int] = False,
    splits: Mapping[str, Any] | None = None,
    checks: bool = True,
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
        and stimuli together. ``"subject-reference"`` calibrates each new person on their first
        session and scores the later ones. ``"session"`` tests the same people in another session.
        ``"within-subject"`` fits a model for each person, and is the headline where there is only
        one. By default all run that the data allow; ``"within-subject"`` only up to 40 fits.
    folds : int or "loso", default=5
        The number of folds of subjects, at most one a subject; ``"loso"`` leaves one subject out.
        A number is also the most folds of each person under ``"within-subject"``.
    permutations : int, default=0
        How often to run the ``subject`` protocol again with permuted labels, for a p-value.
        At most 100,000.
    memory : str, path or joblib.Memory, optional
        Where features are cached; by default a temporary folder that is removed afterwards.
    n_jobs : int, optional
        The number of cores to use, at most 1024; -1 for all. Folds run in worker processes where
        the run is long enough for that to pay. It changes no score.
    random_state : int or None, default=0
        The seed of the shuffled folds, the permutations and every step that has none of its own.
        None draws one, which the result records.
    progress : bool, default=False
        Whether to show a progress bar.
    calibrate_on : label, optional
        Under ``"subject-reference"``, calibrate on this class of the first session alone, such as
        rest. By default on all of it.
    learning_curve : bool or list of int, default=False
        Whether to score each method after training on fewer subjects too, or on how many.
        ``"learning-curve"`` among the protocols does the same as True.
    splits : dict, optional
        Further protocols by name. Each is a scikit-learn splitter, which gets the subjects as
        ``groups``, or a list of (training rows, test rows). One that has a person on both sides
        is marked leaky.
    checks : bool, default=True
        Whether to look for copies and for faults of the recordings that give the labels away.
        Turn it off only for a data set that an earlier call has checked.

    Returns
    -------
    EvaluationResult
        The scores. A method that raises is listed in ``failures``, and the others go on.

    Raises
    ------
    ValueError
        If no honest score can be had: one class, one recording under two subjects, or one subject
        with a single trial of some class.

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
    seed = check_seed(random_state)
    if not isinstance(permutations, Integral) or not 0 <= permutations <= MOST_PERMUTATIONS:
        raise ValueError(
            f"permutations must be a whole number from 0 to {MOST_PERMUTATIONS}, "
            f"not {permutations!r}."
        )
    check_jobs(n_jobs)
    check_memory(memory)
    flags = check_design(dataset)
    plan = plan_protocols(
        dataset,
        protocols,
        folds,
        seed,
        calibrate_on=calibrate_on,
        learning_curve=learning_curve,
        splits=splits,
    )
    facts = summarise(dataset)
    if checks:
        findings = quality.check(dataset)
        facts["quality"] = tuple(findings.summary())
        flags = check_recordings(dataset, plan.main.splits, findings) + flags
    flags += plan.flags
    for flag in flags:
        warnings.warn(flag, EvaluationWarning, stacklevel=2)

    with run_memory(memory) as memory:
        run = Run(named, dataset, plan, folds, int(permutations), memory, n_jobs, seed)
        run.execute(progress)
    log: list[str] = []
    for name, notices in run.notices.items():
        warn_once(name, notices, log, dataset)
    for failure in run.failures:
        warnings.warn(f"Failed {failure}", EvaluationWarning, stacklevel=2)

    options = {
        "protocols": [name for name in plan.layouts if name in PROTOCOLS],
        "folds": folds,
        "permutations": permutations,
        "random_state": seed,
    }
    further = {"calibrate_on": calibrate_on, "learning_curve": list(plan.curve) or None}
    further |= {"splits": splits and _shown(splits), "checks": None if checks else False}
    options |= {name: value for name, value in further.items() if value is not None}
    arguments = ", ".join(f"{name}={value!r}" for name, value in options.items())
    return EvaluationResult(
        scores=tuple(run.scores.values()),
        protocols={name: layout.description for name, layout in plan.layouts.items()},
        skipped=(*(Omission(None, *item) for item in plan.skipped.items()), *run.skipped),
        failures=tuple(run.failures),
        flags=tuple(flags),
        warnings=tuple(log),
        dataset=facts,
        command=f"evaluate({_as_code(named)}, dataset, {arguments})",
        seed=seed,
        versions=versions(),
        curve=tuple(run.curve),
    )


def _as_code(named: dict[str, Any]) -> str:
    if all(isinstance(method, str) and method == name for name, method in named.items()):
        return repr(list(named))
    return one_line(named)


def _shown(splits: Mapping[str, Any]) -> dict[str, Any]:
    """Return the splitters, with an ellipsis for each list of rows."""
    return {name: cv if hasattr(cv, "split") else ... for name, cv in splits.items()}

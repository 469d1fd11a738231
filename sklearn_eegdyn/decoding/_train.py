"""Score a method on held-out subjects, calibrate it on them, and fit it on everyone."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone

from .._cache import run_memory
from .._estimator import with_names
from .._utils import check_seed, count, some
from ..datasets import EEGDataset
from ..evaluation import (
    REFERENCE,
    SUBJECT,
    WITHIN,
    EvaluationResult,
    EvaluationWarning,
    ReferenceCalibrated,
    Score,
    build_method,
    check_dataset,
    evaluate,
    name_methods,
    one_line,
    reference_rows,
    tune_by_subject,
    versions,
    warning_once,
)
from ._contents import Contents, Description, Model
from ._decoder import Decoder
from ._external import checksums
from ._file import slim
from ._probabilities import (
    calibrate_across_folds,
    fit_sharpness,
    log_of,
    measure_reliability,
    votes_of,
)
from ._probe import simulate_probe
from ._profile import Profile
from ._recipe import Recipe
from ._score import DecoderScore
from ._stream import PROBABILITY


def train(
    method: Any,
    dataset: EEGDataset,
    *,
    folds: int | str = 5,
    calibrate_on: Any = None,
    memory: Any = None,
    n_jobs: int | None = None,
    random_state: int | None = 0,
    progress: bool = False,
    settings: Sequence[str] = (),
) -> Decoder:
    """Fit a method on all rows of a data set, and return it as a :class:`Decoder`.

    The method is first scored on held-out subjects, as by
    :func:`~sklearn_eegdyn.evaluation.evaluate`, and those predictions calibrate its probabilities.

    Parameters
    ----------
    method : str, estimator or dict
        A name from :data:`sklearn_eegdyn.pipelines.METHOD_NAMES`, or a scikit-learn classifier that
        takes signals of shape (n_rows, n_channels, n_times). ``{name: estimator}`` names it.
    dataset : EEGDataset
        Its rows become the decoder's window. What a reader did to them is done to new recordings.
        What you did to ``X`` yourself is not, so put that into the estimator.
    folds : int or "loso", default=5
        The folds of subjects for the score.
    calibrate_on : label, optional
        The class that a new person's reference recording will hold, for
        :meth:`Decoder.calibrate`; by default all classes.
    memory : str, path or joblib.Memory, optional
        Where features are cached meanwhile. The decoder does not remember it.
    n_jobs : int, optional
        The number of jobs. It changes no result.
    random_state : int or None, default=0
        The seed of every step that has none of its own.
    progress : bool, default=False
        Whether to show a progress bar.
    settings : sequence of str
        Sentences on the method, which :meth:`Decoder.summary` shows.

    Returns
    -------
    Decoder

    Examples
    --------
    >>> from sklearn_eegdyn.datasets import make_eeg
    >>> data = make_eeg(n_subjects=6, n_trials=8, n_channels=4, duration=2, random_state=0)
    >>> decoder = train("band-power", data, folds=2)
    >>> decoder
    <Decoder: band-power, HAHV, HALV, LAHV, LALV, windows of 2 s, 4 channels at 128 Hz>
    >>> decoder.score.protocol, decoder.score.chance
    ('subject', 0.25)
    """
    check_dataset(dataset)
    named = {} if method is None else name_methods(method)
    if len(named) != 1:
        raise ValueError("A decoder has one method. Name one, such as 'phase-covariance'.")
    ((name, method),) = named.items()
    recipe = Recipe.of(dataset)
    seed = check_seed(random_state)
    try:
        references, no_reference = reference_rows(dataset, calibrate_on), ""
    except ValueError as error:
        if calibrate_on is not None:
            raise
        references, no_reference = None, str(error)

    one_person = len(pd.unique(dataset.groups)) == 1
    protocols = [WITHIN if one_person else SUBJECT]
    protocols += [REFERENCE] * (references is not None and not one_person)
    with run_memory(memory) as memory:
        with warnings.catch_warnings(action="ignore", category=EvaluationWarning):
            result = evaluate(
                {name: method},
                dataset,
                protocols=protocols,
                folds=folds,
                calibrate_on=calibrate_on if REFERENCE in protocols else None,
                memory=memory,
                n_jobs=n_jobs,
                random_state=seed,
                progress=progress,
            )
        scores = {score.protocol: score for score in result.scores}
        if protocols[0] not in scores:
            reasons = (omission.reason for omission in (*result.failures, *result.skipped))
            raise ValueError(f"{name} could not be scored: {next(reasons, 'no fold ran.')}")
        sharpness, score = _calibrated(scores[protocols[0]], _cautions(result, protocols[0]))

        unfitted = build_method(method, dataset, memory=memory, n_jobs=n_jobs, seed=seed)
        signals = with_names(dataset.X, dataset.ch_names, dataset.sfreq)
        reference_model = None
        with warning_once(name, []):
            estimator = clone(unfitted)
            tune_by_subject(estimator, dataset.y, dataset.groups)
            model = Model(slim(estimator.fit(signals, dataset.y)), sharpness, score)
            if references is not None:
                own: tuple[float, DecoderScore | None] = sharpness, None
                if REFERENCE in scores:
                    own = _calibrated(scores[REFERENCE], score.cautions)
                try:
                    fitted = ReferenceCalibrated(unfitted)
                    fitted.fit(signals, dataset.y, dataset.groups, references)
                    reference_model = Model(slim(fitted), *own)
                except ValueError as error:
                    # Such as a method without a table, or one that takes no negative features.
                    if calibrate_on is not None:
                        raise ValueError(f"{name} can take no reference: {error}") from error
                    no_reference = one_line(error)

    for caution in result.flags:
        warnings.warn(caution, EvaluationWarning, stacklevel=2)
    about = Description(
        method=name,
        settings=tuple(settings),
        classes=np.unique(dataset.y).tolist(),
        recipe=recipe,
        trained_on=f"{count(len(dataset), 'window')} from "
        f"{count(len(pd.unique(dataset.trials)), 'trial')} of "
        f"{count(len(pd.unique(dataset.groups)), 'subject')}{', simulated' * dataset.simulated}.",
        reference=_reference_wanted(dataset, references)
        if reference_model
        else f"It takes no reference recording. {no_reference}",
        reference_classes=np.unique(dataset.y[references]).tolist() if reference_model else [],
        versions=versions(),
    )
    contents = Contents(
        about=about,
        model=model,
        reference_model=reference_model,
        profile=Profile.of(dataset.X, dataset.sfreq, dataset.groups),
        probe=simulate_probe(dataset.X, dataset.y),
        seen=checksums(dataset),
    )
    return Decoder(contents)


def _calibrated(score: Score, cautions: tuple[str, ...]) -> tuple[float, DecoderScore]:
    """Return the sharpness that held-out predictions give, and what they say of the method."""
    rows = score.predictions
    own = rows.filter(regex=f"^{PROBABILITY}").to_numpy()
    classes = np.unique(rows["label"]).astype(str).tolist()
    if own.size:
        classes = [n.removeprefix(PROBABILITY) for n in rows.filter(regex=f"^{PROBABILITY}")]
        support = log_of(own)
    elif score.margins is not None:
        # A class that a fold never saw has no margin.
        support = np.maximum(score.margins, score.margins[np.isfinite(score.margins)].min())
    else:
        support = votes_of(rows["predicted"].astype(str), classes)
    true = pd.Index(classes).get_indexer(rows["label"].astype(str))
    trials = pd.factorize(rows["trial"])[0]
    across = calibrate_across_folds(support, true, trials, rows["fold"].to_numpy())
    low, high = score.interval()
    return fit_sharpness(support, true, trials), DecoderScore(
        protocol=score.protocol,
        balanced_accuracy=score.balanced_accuracy,
        ci_low=float(low),
        ci_high=float(high),
        chance=score.chance,
        n_subjects=rows["subject"].nunique(),
        n_rows=len(rows),
        calibrated=measure_reliability(across, true),
        uncalibrated=measure_reliability(own, true) if own.size else None,
        cautions=cautions,
    )


def _cautions(result: EvaluationResult, protocol: str) -> tuple[str, ...]:
    cautions = list(result.flags)
    score = next(score for score in result.scores if score.protocol == protocol)
    if not score.interval()[0] > score.chance:
        cautions.insert(0, "The score is not clearly above chance: the model may only be guessing.")
    if protocol == WITHIN:
        cautions.append("It was trained on one person, and its score says nothing of others.")
    if result.dataset["simulated"]:
        cautions.append("It was trained on simulated data, and says nothing of real EEG.")
    return tuple(cautions)


def _reference_wanted(dataset: EEGDataset, references: Any) -> str:
    labels, counts = np.unique(dataset.y[references], return_counts=True)
    if len(labels) == 1:
        return f"It can be calibrated on a new person's recording of class {labels[0]} alone."
    shares = (f"{n / counts.sum():.0%} of class {c}" for c, n in zip(labels, counts, strict=True))
    return f"It can be calibrated on a new person's recordings: about {some(shares, 12)}."

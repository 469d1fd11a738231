"""Compare every feature of every channel between the classes."""

import math
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ... import quality
from ..._utils import check_integer, check_seed, some
from ...datasets import EEGDataset
from ...features import BandPowerFeaturizer
from .._controls import check_recordings
from .._design import check_classes, check_dataset
from .._evaluate import MOST_PERMUTATIONS
from .._provenance import summarise, versions
from .._splitters import subject_splits
from .._warnings import EvaluationWarning
from ._effects import estimate_effect, name_effect
from ._layout import Layout, lay_out
from ._measuring import choose_featurizers, describe, measure_cells, split_name
from ._result import ALPHA, FeatureComparison
from ._significance import permutation_test

_CONTROL_FOLDS = 5


def compare_features(
    dataset: EEGDataset,
    *,
    features: Any = None,
    permutations: int = 5000,
    memory: Any = None,
    n_jobs: int | None = None,
    random_state: int | None = 0,
    **parameters: Any,
) -> FeatureComparison:
    """Test which feature differs between the classes, at which channel.

    The rows are averaged for each subject and class, so the subject is the unit, never the window.
    Labels are exchanged within a subject who has several classes, and between those who have one.

    Parameters
    ----------
    dataset : EEGDataset
        The signals, labels and subjects.
    features : str, callable, transformer, or a list of them, optional
        Names and callables as in :class:`~sklearn_eegdyn.NonlinearFeaturizer`, by default its nine;
        ``"band-power"``; or any featurizer. No step is shown a label.
    permutations : int, default=5000
        The number of random labellings, from 100 to 100,000.
    memory : str, path or joblib.Memory, optional
        Where each row's features are cached.
    n_jobs : int, optional
        The number of rows worked on at once.
    random_state : int or None, default=0
        The seed of the permutations. None draws one, which the result records.
    **parameters
        Of the named measures, as in :class:`~sklearn_eegdyn.NonlinearFeaturizer`.

    Returns
    -------
    FeatureComparison

    Examples
    --------
    >>> from sklearn_eegdyn.datasets import make_eeg
    >>> data = make_eeg(n_subjects=8, n_trials=8, n_channels=2, duration=2, random_state=0)
    >>> result = compare_features(data, features=["SpEn", "FD"])
    >>> result.design, result.table.shape[0], list(result.table.columns[:5])
    ('paired', 4, ['channel', 'feature', 'effect', 'p', 'p_corrected'])
    """
    check_dataset(dataset)
    seed = check_seed(random_state)
    if check_integer("permutations", permutations, 100) > MOST_PERMUTATIONS:
        raise ValueError(f"permutations must be at most {MOST_PERMUTATIONS}, not {permutations}.")
    featurizers = choose_featurizers(features, parameters)
    check_classes(dataset.y)
    power = measure_cells([BandPowerFeaturizer(on_undefined="ignore")], dataset)
    layout = lay_out(power.index)
    n_folds = min(_CONTROL_FOLDS, len(np.unique(dataset.groups)))
    splits = subject_splits(dataset.y, dataset.groups, n_folds)
    findings = quality.check(dataset)
    flags = check_recordings(dataset, splits, findings)

    cells = measure_cells(featurizers, dataset, memory=memory, n_jobs=n_jobs, random_state=seed)
    table = _test(cells, power, layout, dataset.ch_names, permutations, seed)
    if table["p"].isna().all():
        raise ValueError("Every feature is undefined or constant. Try longer windows.")
    # A paired subject counts with two defined classes, any other with its one.
    table["n_subjects"] = sum(
        (cells.iloc[part.cells].groupby("subject").count() > part.paired).sum().to_numpy()
        for part in layout.parts
    )
    cells = cells.iloc[np.sort(np.concatenate([part.cells for part in layout.parts]))]
    for label, own in cells.groupby("label"):
        table[f"mean_{label}"], table[f"sd_{label}"] = own.mean().to_numpy(), own.std().to_numpy()

    flags += [*layout.notes, *_doubts(layout, cells)]
    for flag in flags:
        warnings.warn(flag, EvaluationWarning, stacklevel=2)
    classes = tuple(np.unique(dataset.y).tolist())
    shown = " ".join(repr(featurizers).split())
    return FeatureComparison(
        table=table,
        subjects=cells,
        design=layout.design,
        effect_name=name_effect(layout.design, len(classes)),
        classes=classes,
        parameters=describe(featurizers, dataset),
        permutations=permutations,
        flags=tuple(flags),
        dataset=summarise(dataset) | {"quality": tuple(findings.summary())},
        command=(
            f"compare_features(dataset, features={shown}, permutations={permutations}, "
            f"random_state={seed})"
        ),
        seed=seed,
        versions=versions(),
    )


def _test(
    cells: pd.DataFrame,
    power: pd.DataFrame,
    layout: Layout,
    ch_names: list[str],
    permutations: int,
    seed: int,
) -> pd.DataFrame:
    names = [split_name(str(column), ch_names) for column in cells.columns]
    # On one scale, so that "does not vary" means the same in any unit.
    values = (cells / cells.abs().max().replace(0, 1)).to_numpy()
    by_channel = power.to_numpy().reshape(len(power), len(ch_names), -1).swapaxes(0, 1)
    covariates = dict(zip(ch_names, by_channel, strict=True))
    # A feature of no one channel is held against the mean power of all.
    covariates[""] = np.ma.masked_invalid(by_channel).mean(axis=0).filled(np.nan)
    effects = pd.DataFrame(
        estimate_effect(column, covariates[channel], layout.parts)
        for column, (channel, _) in zip(values.T, names, strict=True)
    )
    table = pd.concat([pd.DataFrame(names, columns=["channel", "feature"]), effects], axis=1)
    alone, corrected = permutation_test(
        values, layout.parts, permutations, np.random.default_rng(seed)
    )
    table.insert(3, "p", alone)
    table.insert(4, "p_corrected", corrected)
    return table


def _doubts(layout: Layout, cells: pd.DataFrame) -> Iterator[str]:
    labellings = 0.0
    for part in layout.parts:
        for counts in pd.DataFrame(part.classes).groupby(part.blocks).sum().to_numpy():
            labellings += math.lgamma(counts.sum() + 1) - sum(math.lgamma(n + 1) for n in counts)
    if labellings < math.log(2 / ALPHA):
        yield (
            f"So few subjects can be labelled in only {round(math.exp(labellings))} ways, so a "
            f"p-value can hardly reach {ALPHA} however large the effect. Add subjects."
        )
    if len(gaps := cells.columns[cells.isna().any()]):
        yield f"Subjects in whom a value is undefined do not count for it: {some(gaps)}."

"""Which protocols a data set allows, and the folds of each."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Integral

import numpy as np

from ..datasets import EEGDataset
from ._splitters import (
    Split,
    SubjectStimulusKFold,
    count_per,
    one_label_each,
    shuffled_splits,
    subject_splits,
    untrained_classes,
)

SUBJECT = "subject"
SHUFFLED = "shuffled"
CALIBRATED = "subject-calibrated"
STIMULUS = "subject-stimulus"
PROTOCOLS = (SUBJECT, SHUFFLED, CALIBRATED, STIMULUS)

_MOST_SHUFFLED_FOLDS = 10
_FEW_IN_A_CLASS = 5


@dataclass
class Plan:
    """The folds of each protocol that can run, and the reason for each that cannot."""

    splits: dict[str, list[Split]] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    flags: list[str] = field(default_factory=list)


def plan_protocols(
    dataset: EEGDataset, protocols: str | Iterable[str] | None, folds: int | str, seed: int
) -> Plan:
    """Lay out the folds. ``subject`` always runs: no other score is given without it."""
    wanted = _wanted_protocols(protocols, dataset)
    y, subjects = dataset.y, dataset.groups
    n_subjects = len(np.unique(subjects))
    n_folds = _count_folds(folds, n_subjects)
    labels_a_subject = count_per(subjects, y)

    plan = Plan()
    plan.splits[SUBJECT] = subject_splits(y, subjects, n_folds)
    for train, test in plan.splits[SUBJECT]:
        if len(np.unique(y[train])) < 2:
            raise ValueError(
                f"Holding out subject {_listed(subjects[test])} leaves only class {y[train][0]} "
                "to train on. Each class needs at least two subjects."
            )
    if n_folds == n_subjects and one_label_each(y, subjects):
        plan.flags.append(
            "Each subject has one label, so leaving one out makes that label rarer in training, "
            "which pulls the scores down, even below chance. Fewer folds keep the classes level."
        )
    elif one_label_each(y, subjects) and count_per(y, subjects).min() < _FEW_IN_A_CLASS:
        plan.flags.append(
            f"Each subject has one label and a class has fewer than {_FEW_IN_A_CLASS} subjects, so "
            "the training folds are lopsided, which pulls the scores down, even below chance."
        )

    if SHUFFLED in wanted:
        plan.splits[SHUFFLED] = shuffled_splits(y, min(n_folds, _MOST_SHUFFLED_FOLDS), seed)

    if CALIBRATED in wanted and labels_a_subject.max() == 1:
        plan.skipped[CALIBRATED] = (
            "Each subject has one label, so removing a subject's mean would remove the class."
        )
    elif CALIBRATED in wanted:
        plan.splits[CALIBRATED] = plan.splits[SUBJECT]
        if labels_a_subject.min() == 1:
            plan.flags.append(
                f"Subject {_listed(labels_a_subject.index[labels_a_subject == 1])}: only one "
                f"label, which {CALIBRATED} removes with the subject's mean."
            )

    if STIMULUS in wanted and dataset.stimuli is None:
        plan.skipped[STIMULUS] = "The data set does not say which stimulus each trial had."
    elif STIMULUS in wanted:
        groups = np.column_stack([subjects.astype(str), np.asarray(dataset.stimuli, dtype=str)])
        try:
            plan.splits[STIMULUS] = list(SubjectStimulusKFold(n_folds).split(y, y, groups))
        except ValueError as error:
            plan.skipped[STIMULUS] = str(error)

    for protocol in (SUBJECT, STIMULUS):
        if protocol in plan.splits and len(missing := untrained_classes(y, plan.splits[protocol])):
            plan.flags.append(
                f"Class {_listed(missing)} is missing from a training fold of the {protocol} "
                "protocol, where no method can predict it. Add subjects who have it, or drop it."
            )
    return plan


def _wanted_protocols(protocols: str | Iterable[str] | None, dataset: EEGDataset) -> list[str]:
    if protocols is None:
        return [name for name in PROTOCOLS if name != STIMULUS or dataset.stimuli is not None]
    wanted = [protocols] if isinstance(protocols, str) else list(protocols)
    for name in wanted:
        if name not in PROTOCOLS:
            raise ValueError(f"Unknown protocol {name!r}. Choose from {', '.join(PROTOCOLS)}.")
    return wanted


def _count_folds(folds: int | str, n_subjects: int) -> int:
    if isinstance(folds, str) and folds == "loso":
        return n_subjects
    if not isinstance(folds, Integral) or folds < 2:
        raise ValueError(
            f"folds must be a whole number of at least 2, or 'loso' to leave one subject out, "
            f"not {folds!r}."
        )
    return min(int(folds), n_subjects)


def _listed(values: Iterable[object]) -> str:
    return ", ".join(dict.fromkeys(map(str, values)))

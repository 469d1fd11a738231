"""Which protocols a data set allows, and the folds of each."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import numpy as np

from ..._utils import some
from ...datasets import EEGDataset
from .._splitters import (
    SessionSplit,
    Split,
    SubjectStimulusKFold,
    SubjectSubsetKFold,
    WithinSubjectKFold,
    count_per,
    one_label_each,
    shuffled_splits,
    subject_splits,
    untrained_classes,
)
from ._calibration import calibrated_layout, find_label, reference_layout
from ._given import given_layout
from ._layout import (
    CALIBRATED,
    CURVE,
    PROTOCOLS,
    REFERENCE,
    SESSION,
    SHUFFLED,
    STIMULUS,
    SUBJECT,
    WITHIN,
    Layout,
)

_MOST_SHUFFLED_FOLDS = 10
_FEW_IN_A_CLASS = 5
_FOLDS_A_PERSON = 5
# A model for each person multiplies the fits. Up to here a run takes at most about twice as long.
_MOST_UNASKED_FITS = 40
_CURVE_SHARES = (1 / 8, 1 / 4, 1 / 2, 3 / 4)


@dataclass
class Plan:
    """The folds of each protocol that can run, and the reason for each that cannot."""

    layouts: dict[str, Layout] = field(default_factory=dict)
    #: The learning curve's points short of the full training folds, by number of subjects.
    curve: dict[int, Layout] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    flags: list[str] = field(default_factory=list)

    @property
    def main(self) -> Layout:
        """``subject``, or for one person the protocol that stands in for it."""
        return next(iter(self.layouts.values()))


def plan_protocols(
    dataset: EEGDataset,
    protocols: str | Iterable[str] | None,
    folds: int | str,
    seed: int,
    *,
    calibrate_on: Any = None,
    learning_curve: bool | Iterable[int] = False,
    splits: Mapping[str, Any] | None = None,
) -> Plan:
    """Lay out the folds. With several people, no other score is given without ``subject``'s."""
    named = _check_names(protocols)
    wanted = _default_protocols(dataset) if protocols is None else set(named)
    if calibrate_on is not None:
        find_label(dataset.y, calibrate_on)
        named.append(REFERENCE)
    if learning_curve is not False and learning_curve is not None:
        named.append(CURVE)
    wanted.update(named)
    if not isinstance(splits, Mapping | None):
        raise ValueError("splits must be a dict, such as {'hold-out': splitter}.")
    _check_folds(folds)

    plan, y = Plan(), dataset.y
    builders: dict[str, Callable[[], Layout]] = {}
    alone = len(np.unique(dataset.groups)) == 1
    if not alone:
        main = main_splits(SUBJECT, dataset, y, folds)
        plan.layouts[SUBJECT] = Layout(SUBJECT, main)
        plan.flags += _check_subject_folds(dataset, main)
        n_shuffled = min(len(main), _MOST_SHUFFLED_FOLDS)
        builders = {
            SHUFFLED: lambda: Layout(SHUFFLED, shuffled_splits(y, n_shuffled, seed), leaky=True),
            CALIBRATED: lambda: calibrated_layout(dataset, main),
            STIMULUS: lambda: _stimulus_layout(dataset, len(main)),
            REFERENCE: lambda: reference_layout(dataset, main, calibrate_on),
        }
    builders[SESSION] = lambda: _session_layout(dataset)
    builders[WITHIN] = lambda: _within_layout(dataset, folds, asked=alone or WITHIN in named)

    for name in (WITHIN, SESSION) if alone else builders:
        if name in wanted:
            try:
                plan.layouts[name] = builders[name]()
            except ValueError as error:
                plan.skipped[name] = str(error)
    for layout in plan.layouts.values():
        if layout.by_person:
            layout.optional = layout.name not in named and layout is not plan.main
            _note_absent_people(layout, dataset)
    if alone:
        _finish_for_one_person(plan, dataset, named)
    elif CURVE in wanted:
        plan.curve = _curve_layouts(dataset, main, learning_curve, seed)
        if not plan.curve:
            plan.skipped[CURVE] = "There are too few subjects to train on fewer of them."
    for name, cv in (splits or {}).items():
        plan.layouts[name] = given_layout(name, cv, dataset)
    plan.flags += _class_flags(dataset, plan)
    return plan


def main_splits(protocol: str, dataset: EEGDataset, y: np.ndarray, folds: int | str) -> list[Split]:
    """Return the folds of ``subject``, ``session`` or ``within-subject`` for these labels."""
    subjects = dataset.groups
    if protocol == SUBJECT:
        n_subjects = len(np.unique(subjects))
        n_folds = n_subjects if isinstance(folds, str) else min(int(folds), n_subjects)
        return subject_splits(y, subjects, n_folds)
    if protocol == SESSION:
        return list(SessionSplit().split(y, y, _columns(subjects, dataset.sessions)))
    splitter = WithinSubjectKFold(_FOLDS_A_PERSON if isinstance(folds, str) else folds)
    return list(splitter.split(y, y, _columns(subjects, dataset.trials)))


def _check_names(protocols: str | Iterable[str] | None) -> list[str]:
    names = [protocols] if isinstance(protocols, str) else list(protocols or ())
    for name in names:
        if name not in PROTOCOLS:
            raise ValueError(f"Unknown protocol {name!r}. Choose from {', '.join(PROTOCOLS)}.")
    return names


def _default_protocols(dataset: EEGDataset) -> set[str]:
    wanted = {SHUFFLED, CALIBRATED, WITHIN}
    if dataset.stimuli is not None:
        wanted.add(STIMULUS)
    if dataset.sessions is not None and len(np.unique(dataset.sessions)) > 1:
        wanted |= {REFERENCE, SESSION}
    return wanted


def _check_folds(folds: int | str) -> None:
    if not (
        folds == "loso" if isinstance(folds, str) else isinstance(folds, Integral) and folds > 1
    ):
        raise ValueError(
            f"folds must be a whole number of at least 2, or 'loso' to leave one subject out, "
            f"not {folds!r}."
        )


def _check_subject_folds(dataset: EEGDataset, splits: list[Split]) -> list[str]:
    y, subjects = dataset.y, dataset.groups
    for train, test in splits:
        if len(np.unique(y[train])) < 2:
            raise ValueError(
                f"Holding out subject {_listed(subjects[test])} leaves only class {y[train][0]} "
                "to train on. Each class needs at least two subjects."
            )
    if not one_label_each(y, subjects):
        return []
    if len(splits) == len(np.unique(subjects)):
        return [
            "Each subject has one label, so leaving one out makes that label rarer in training, "
            "which pulls the scores down, even below chance. Fewer folds keep the classes level."
        ]
    if count_per(y, subjects).min() < _FEW_IN_A_CLASS:
        return [
            f"Each subject has one label and a class has fewer than {_FEW_IN_A_CLASS} subjects, so "
            "the training folds are lopsided, which pulls the scores down, even below chance."
        ]
    return []


def _class_flags(dataset: EEGDataset, plan: Plan) -> list[str]:
    flags, n_labels = [], count_per(dataset.groups, dataset.y)
    if CALIBRATED in plan.layouts and n_labels.min() == 1:
        flags.append(
            f"Subject {_listed(n_labels.index[n_labels == 1])}: only one label, which "
            f"{CALIBRATED} would remove with the subject's mean, so it leaves them out."
        )
    for name, layout in plan.layouts.items():
        missing = untrained_classes(dataset.y, layout.splits)
        if len(missing) and (name in (SUBJECT, STIMULUS) or name not in PROTOCOLS):
            flags.append(
                f"Class {_listed(missing)} is missing from a training fold of the {name} "
                "protocol, where no method can predict it. Add subjects who have it, or drop it."
            )
    return flags


def _stimulus_layout(dataset: EEGDataset, n_folds: int) -> Layout:
    if dataset.stimuli is None:
        raise ValueError("The data set does not say which stimulus each trial had.")
    groups = np.column_stack([dataset.groups.astype(str), np.asarray(dataset.stimuli, dtype=str)])
    return Layout(STIMULUS, list(SubjectStimulusKFold(n_folds).split(None, dataset.y, groups)))


def _session_layout(dataset: EEGDataset) -> Layout:
    if dataset.sessions is None:
        raise ValueError("The sessions are not known. Name them, as with {session} in the pattern.")
    return Layout(SESSION, main_splits(SESSION, dataset, dataset.y, 0))


def _within_layout(dataset: EEGDataset, folds: int | str, *, asked: bool) -> Layout:
    layout = Layout(WITHIN, main_splits(WITHIN, dataset, dataset.y, folds))
    if not asked and len(layout.splits) > _MOST_UNASKED_FITS:
        raise ValueError(
            f"It takes {len(layout.splits)} fits of each method, so it runs only when named "
            "among the protocols."
        )
    if dataset.origins is not None:
        files = dataset.origins["file"].to_numpy()
        shared = any(np.isin(files[test], files[train]).any() for train, test in layout.splits)
        if shared and one_label_each(dataset.y, files):
            layout.note = "each file has one class, so a model may only recognise the file"
    return layout


def _note_absent_people(layout: Layout, dataset: EEGDataset) -> None:
    absent = np.setdiff1d(dataset.groups, dataset.groups[layout.scored_rows()])
    if len(absent):
        note = f"not scored, for lack of some class or recording: subject {some(absent)}"
        layout.note = "; ".join(filter(None, [layout.note, note]))


def _finish_for_one_person(plan: Plan, dataset: EEGDataset, named: list[str]) -> None:
    if not plan.layouts:
        within = plan.skipped.get(WITHIN)
        raise ValueError(
            f"All the data are from subject {dataset.groups[0]}, so there is no new person to test "
            "on. Add subjects, or check how the subject is read from the file names. "
            + (f"Nor can {WITHIN} run: {within}" if within else f"Or name the protocol {WITHIN}.")
        )
    for name in dict.fromkeys([SUBJECT, *named]):
        if name not in (WITHIN, SESSION):
            plan.skipped[name] = "All the data are from one subject."


def _curve_layouts(
    dataset: EEGDataset, main: list[Split], sizes: Any, seed: int
) -> dict[int, Layout]:
    y, subjects = dataset.y, dataset.groups
    full = min(len(np.unique(subjects[train])) for train, _ in main)
    chosen = not isinstance(sizes, bool | None)
    if chosen:
        sizes = list(sizes) if np.iterable(sizes) else [sizes]
        if not sizes or not all(isinstance(n, Integral) and 2 <= int(n) <= full for n in sizes):
            raise ValueError(
                f"The learning curve takes numbers of training subjects from 2 to {full}, which is "
                f"what a training fold has, not {sizes}."
            )
    else:
        # Tuning inside a training set takes two subjects of each class.
        least = 2 * len(np.unique(y)) if one_label_each(y, subjects) else 2
        sizes = [max(least, round(share * full)) for share in _CURVE_SHARES]
    layouts = {}
    for size in sorted({int(size) for size in sizes if size < full}):
        splits = list(SubjectSubsetKFold(size, len(main), random_state=seed).split(y, y, subjects))
        if all(len(np.unique(y[train])) > 1 for train, _ in splits):
            layouts[size] = Layout(f"{CURVE} at {size} subjects", splits, optional=True)
    return layouts


def _columns(subjects: np.ndarray, other: Any) -> np.ndarray:
    # As objects, so that numbers do not become text beside names.
    return np.column_stack([subjects.astype(object), other.astype(object)])


def _listed(values: Iterable[object]) -> str:
    return ", ".join(dict.fromkeys(map(str, values)))

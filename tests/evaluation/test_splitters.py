import numpy as np
import pandas as pd
import pytest
import sklearn
from packaging.version import Version
from sklearn.dummy import DummyClassifier
from sklearn.model_selection import GroupKFold, StratifiedGroupKFold, cross_val_score
from sklearn.neighbors import KNeighborsClassifier

from sklearn_eegdyn.evaluation import (
    SessionSplit,
    SubjectKFold,
    SubjectReferenceKFold,
    SubjectStimulusKFold,
    SubjectSubsetKFold,
    WithinSubjectKFold,
    evaluate,
)
from sklearn_eegdyn.evaluation._splitters import subject_splits

SUBJECTS, STIMULI = np.divmod(np.arange(60), 6)
GROUPS = np.column_stack([SUBJECTS, STIMULI])


@pytest.mark.parametrize("seed", range(5))
def test_no_subject_or_stimulus_is_on_both_sides_and_every_row_is_tested_once(seed):
    rng = np.random.default_rng(seed)
    groups = GROUPS[rng.permutation(60)[:50]]
    y = rng.integers(2, size=50) if seed % 2 else groups[:, 1] % 2
    splits = list(SubjectStimulusKFold(3).split(y, y, groups))
    for train, test in splits:
        clear = ~np.isin(groups[:, 0], groups[test, 0]) & ~np.isin(groups[:, 1], groups[test, 1])
        assert clear[train].all()
    assert sorted(np.concatenate([test for _, test in splits])) == list(range(50))


@pytest.mark.parametrize("routing", [False, True])
def test_it_is_a_scikit_learn_splitter(routing):
    groups = {"params": {"groups": GROUPS}} if routing else {"groups": GROUPS}
    with sklearn.config_context(enable_metadata_routing=routing):
        scores = cross_val_score(
            DummyClassifier(), GROUPS, STIMULI % 2, cv=SubjectStimulusKFold(2), **groups
        )
    assert scores.tolist() == [0.5] * 6


@pytest.mark.parametrize(
    ("splitter", "y", "groups", "message"),
    [
        (SubjectStimulusKFold(), STIMULI, GROUPS, "only one stimulus"),
        (SubjectStimulusKFold(), STIMULI % 2, SUBJECTS, "two columns"),
        (SubjectStimulusKFold(), None, GROUPS, "labels as y"),
        (SubjectStimulusKFold(5, 1), STIMULI % 2, GROUPS, "n_stimulus_splits must"),
    ],
)
def test_impossible_splits_say_why(splitter, y, groups, message):
    with pytest.raises(ValueError, match=message):
        splitter.get_n_splits(GROUPS, y, groups)


def test_folds_are_level_where_each_subject_has_one_label():
    y = (SUBJECTS % 5 + SUBJECTS // 5 * 5 < 5) ^ (SUBJECTS % 5 == 0)
    assert [y[test].mean() for _, test in subject_splits(y, SUBJECTS, 5)] == [0.5] * 5


def test_recognising_the_stimulus_is_exposed(make_data, make_model):
    data = make_data(8, 16, effect=0, fingerprint=0, stimuli=lambda _, position: position)
    data.X *= np.exp(np.random.default_rng(1).normal(size=(16, 6, 1)))[data.stimuli]
    result = evaluate({"knn": make_model(KNeighborsClassifier(1))}, data, folds=2, checks=False)
    low, high = result["knn", "subject-stimulus"].estimate.interval()
    assert result["knn"].balanced_accuracy > 0.95
    assert low < 0.5 < high
    assert "may only recognise the stimuli" in result.headline


def test_one_video_a_class_is_reported(make_data, make_model):
    data = make_data(effect=2, stimuli=lambda _, position: position % 2)
    result = evaluate(make_model(), data, folds=2, checks=False)
    assert "subject-stimulus" not in result.protocols
    assert "Skipped subject-stimulus: Class 0 has only one stimulus" in str(result)
    assert "shared their stimuli" in result.headline


def test_unknown_stimuli_are_mentioned_only_when_asked_for(make_data):
    assert not evaluate("majority", make_data()).skipped
    (omission,) = evaluate("majority", make_data(), protocols="subject-stimulus").skipped
    assert "does not say which stimulus" in omission.reason


def held_out(splitter, y, groups):
    people = groups.reshape(len(y), -1)[:, 0]
    return [sorted(set(people[test].tolist())) for _, test in splitter.split(y, y, groups)]


def test_the_folds_of_equal_subjects_are_fixed():
    subjects = np.repeat(np.arange(36), 2)
    found = held_out(SubjectKFold(5), np.arange(72) % 2, subjects)
    assert found == [sorted(range(35 - k, -1, -5)) for k in range(5)]


@pytest.mark.parametrize("between", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_the_folds_are_scikit_learns_in_any_order_of_rows(seed, between):
    rng = np.random.default_rng(seed)
    subjects = np.repeat(np.arange(24), rng.integers(2, 5, 24))
    y = (subjects if between else np.arange(len(subjects))) % 2
    found, order = held_out(SubjectKFold(), y, subjects), rng.permutation(len(y))
    assert held_out(SubjectKFold(), y[order], subjects[order]) == found
    if Version(sklearn.__version__) >= Version("1.9"):
        theirs = StratifiedGroupKFold() if between else GroupKFold()
        assert held_out(theirs, y, subjects) == found


@pytest.mark.parametrize("routing", [False, True])
@pytest.mark.parametrize(
    ("splitter", "groups", "n_folds"),
    [
        (SubjectKFold(3), SUBJECTS, 3),
        (SubjectSubsetKFold(2, 3), SUBJECTS, 3),
        (SubjectReferenceKFold(3), np.column_stack([SUBJECTS, STIMULI // 2]), 3),
        (SessionSplit(), np.column_stack([SUBJECTS, STIMULI // 2]), 3),
        (WithinSubjectKFold(), GROUPS, 30),
    ],
)
def test_each_protocol_has_a_scikit_learn_splitter(splitter, groups, n_folds, routing):
    given = {"params": {"groups": groups}} if routing else {"groups": groups}
    with sklearn.config_context(enable_metadata_routing=routing):
        scores = cross_val_score(DummyClassifier(), GROUPS, STIMULI % 2, cv=splitter, **given)
    assert scores.tolist() == [0.5] * n_folds


@pytest.mark.parametrize("seed", range(5))
def test_a_persons_trials_are_held_out_whole(seed):
    trials = np.random.default_rng(seed).integers(24, size=200)
    groups = np.column_stack([trials // 8, trials])
    splits = list(WithinSubjectKFold(3).split(None, trials % 2, groups))
    for train, test in splits:
        assert len(set(groups[np.r_[train, test], 0])) == 1
        assert not set(trials[train]) & set(trials[test])
        assert set(trials[test] % 2) == set(trials[train] % 2) == {0, 1}
    assert sorted(np.concatenate([test for _, test in splits])) == list(range(200))


@pytest.mark.parametrize("sessions", [("2", "10"), ("pre", "post"), ("before", "after"), (9, 10)])
def test_the_earlier_session_is_the_reference(sessions):
    groups = pd.DataFrame({"subject": SUBJECTS, "session": np.repeat(sessions, 3).tolist() * 10})
    for _, test in SubjectReferenceKFold().split(None, STIMULI % 2, groups):
        assert set(groups["session"][test]) == {sessions[1]}


def test_smaller_training_sets_lie_in_the_larger_and_have_both_classes():
    y = SUBJECTS % 2
    small, large = (SubjectSubsetKFold(n).split(None, y, SUBJECTS) for n in (2, 6))
    for (few, test), (more, same) in zip(small, large, strict=True):
        assert set(few) < set(more)
        assert test.tolist() == same.tolist()
        assert y[few].mean() == y[more].mean() == 0.5

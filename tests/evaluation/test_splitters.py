import numpy as np
import pytest
import sklearn
from sklearn.dummy import DummyClassifier
from sklearn.model_selection import cross_val_score
from sklearn.neighbors import KNeighborsClassifier

from sklearn_eegdyn.evaluation import SubjectStimulusKFold, evaluate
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

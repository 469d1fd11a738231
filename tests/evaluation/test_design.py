from dataclasses import replace

import numpy as np
import pytest

from sklearn_eegdyn.evaluation import EvaluationWarning, evaluate


@pytest.mark.parametrize(
    ("design", "message"),
    [
        ({"n_subjects": 1, "n_trials": 2}, "All the data are from subject 0"),
        ({"labels": lambda s, t: s * 0}, "at least two classes"),
        ({"labels": lambda s, t: s}, "No class occurs in more than one subject"),
        ({"labels": lambda s, t: t + 0.5}, "continuous"),
        ({"labels": lambda s, t: s == 0}, "leaves only class False to train on"),
    ],
)
def test_refused(make_data, design, message):
    with pytest.raises(ValueError, match=message):
        evaluate("majority", make_data(**design))


@pytest.mark.parametrize(
    ("design", "folds", "message"),
    [
        ({"n_subjects": 2}, 5, "only 2 subjects"),
        ({"labels": lambda s, t: np.where(s + t == 0, 2, t % 2)}, 5, "Class 2 is missing"),
        ({"labels": lambda s, t: s % 2}, "loso", "leaving one out makes that label rarer"),
        ({"labels": lambda s, t: s % 2}, 4, "fewer than 5 subjects"),
        ({"labels": lambda s, t: (t % 2) * (s != 3)}, 5, "Subject 3: only one label"),
    ],
)
def test_flagged(make_data, design, folds, message):
    with pytest.warns(EvaluationWarning, match=message):
        result = evaluate("majority", make_data(**design), folds=folds)
    assert len(result.flags) == 1
    assert result.flags[0] in str(result)
    assert "cautions" in result.headline
    assert not result.failures


def test_an_untrained_class_gets_no_probability(make_data):
    data = make_data(labels=lambda s, t: np.where(s + t == 0, -1, t % 2))
    with pytest.warns(EvaluationWarning):
        rows = evaluate("majority", data, protocols="subject")["majority"].predictions
    assert rows.loc[0, "probability_-1"] == 0
    assert rows.loc[0, ["probability_0", "probability_1"]].tolist() == [0.5, 0.5]


def test_a_sound_design_has_no_flag(make_data):
    assert evaluate("majority", make_data()).flags == ()


def test_one_recording_under_two_subjects_is_refused(make_data):
    data = make_data()
    data.X[-1] = data.X[0]
    with pytest.raises(ValueError, match="Subjects 0 and 7 have the same recording"):
        evaluate("majority", data)


def test_a_copy_in_other_units_is_flagged(make_data):
    data = make_data()
    data.X[-1] = np.round(data.X[0] * 1000 + 4000)
    with pytest.warns(EvaluationWarning, match="Subjects 0 and 7 have nearly the same"):
        evaluate("majority", data)


def test_flat_padding_and_copies_within_a_subject_pass(make_data):
    data = make_data()
    data.X[1] = data.X[0]
    data.X[[10, 20]] = 0
    assert evaluate("majority", data).flags == ()
    with pytest.raises(ValueError, match="Every signal is flat"):
        evaluate("majority", replace(data, X=np.ones_like(data.X)))

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import GroupKFold, cross_val_predict

from sklearn_eegdyn.evaluation import evaluate
from sklearn_eegdyn.evaluation._protocols import permute_labels
from sklearn_eegdyn.evaluation._statistics import p_value


def test_labels_move_by_whole_trials_and_keep_the_subjects_shares(make_data):
    data, rng = make_data(labels=lambda s, t: (t <= s % 3).astype(int)), np.random.default_rng(0)
    data = data.subset(np.arange(len(data)) % 5 > 0)
    for _ in range(10):
        rows = pd.DataFrame({"old": data.y, "new": permute_labels(data, rng), "s": data.groups})
        assert (rows.groupby(data.trials)["new"].nunique() == 1).all()
        a_subject = rows.groupby(data.trials).first().groupby("s").sum()
        assert sorted(a_subject["new"]) == sorted(a_subject["old"])
        assert not rows["new"].equals(rows["old"])


def test_labels_move_by_whole_subjects_where_each_has_one(make_data):
    data = make_data(12, labels=lambda subjects, _: subjects % 3 == 0)
    permuted = permute_labels(data, np.random.default_rng(0))
    assert (pd.Series(permuted).groupby(data.groups).nunique() == 1).all()
    assert permuted.sum() == data.y.sum()
    assert (permuted != data.y).any()


def test_each_permutation_is_refitted(make_data, make_model):
    data, model = make_data(effect=1), make_model()
    result = evaluate(
        {"m": model}, data, folds=2, protocols="subject", permutations=9, checks=False
    )
    rng = np.random.default_rng(0)
    for found in result["m"].permutation_scores[:3]:
        false = replace(data, y=permute_labels(data, rng))
        predicted = cross_val_predict(model, data.X, false.y, groups=data.groups, cv=GroupKFold(2))
        assert found == pytest.approx(np.mean(predicted == false.y))
    assert result.table["p_value"].tolist() == [0.1]
    assert "p = 0.1." in result.headline


def test_ties_count_against_the_method():
    assert p_value(0.1 + 0.2, np.array([0.3, 0.3, 0.2])) == 0.75


def test_one_subject_with_both_labels_does_not_freeze_the_others(make_data, make_model):
    data = make_data(14, labels=lambda s, t: np.where(s == 0, t, s) % 2, effect=2)
    options = {"protocols": "subject", "folds": 2, "permutations": 19, "checks": False}
    score = evaluate({"m": make_model()}, data, **options)["m"]
    assert score.p_value == 0.05
    n_labels = (
        pd.Series(permute_labels(data, np.random.default_rng(0))).groupby(data.groups).nunique()
    )
    assert n_labels.tolist() == [2] + [1] * 13

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.dummy import DummyClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import balanced_accuracy_score
from sklearn.model_selection import GroupKFold, GroupShuffleSplit, KFold, cross_val_predict

from benchmarks.calibration import null_features, protocol_coverage
from sklearn_eegdyn.evaluation import (
    Estimate,
    ReferenceCalibrated,
    SubjectSubsetKFold,
    evaluate,
    reference_rows,
)
from sklearn_eegdyn.evaluation._curve import CurvePoint, curve_advice

QUICK = {"folds": 2, "checks": False}


@pytest.fixture
def two_sessions(make_data):
    data = make_data(6, 4, effect=0.3, fingerprint=2)
    return replace(data, sessions=np.where(data.trials % 4 < 2, "pre", "post"))


@pytest.fixture
def model(make_model):
    return make_model(LogisticRegression())


def test_what_the_data_allow_runs_and_leaves_the_headline_alone(two_sessions, model):
    result = evaluate({"m": model}, two_sessions, **QUICK)
    alone = evaluate({"m": model}, two_sessions, protocols="subject", **QUICK)
    assert {"subject-reference", "session", "within-subject"} < set(result.protocols)
    assert result.headline == alone.headline
    pd.testing.assert_frame_equal(result["m"].predictions, alone["m"].predictions)
    assert result["m"].balanced_accuracy < 0.7
    assert result["m", "subject-reference"].balanced_accuracy > 0.85
    title, heading, line = str(result).splitlines()[:3]
    assert "chance is 0.50" in title
    assert set(heading.split()) == {*result.protocols, "(LEAKY)"}
    assert line.split()[-2] == f"{result['m', 'within-subject'].balanced_accuracy:.2f}"


@pytest.mark.parametrize(
    ("protocol", "design", "reason"),
    [
        ("within-subject", {"n_trials": 2}, "only one trial a subject"),
        ("within-subject", {"n_subjects": 10, "labels": lambda s, t: s % 2}, "one label"),
        ("session", {}, "sessions are not known"),
        ("subject-reference", {}, "No subject has two sessions"),
    ],
)
def test_a_protocol_that_cannot_run_says_why(make_data, protocol, design, reason):
    result = evaluate("majority", make_data(**design), protocols=protocol, **QUICK)
    assert list(result.protocols) == ["subject"]
    assert [(s.protocol, reason in s.reason) for s in result.skipped] == [(protocol, True)]


def test_many_models_of_single_people_are_fitted_only_when_asked_for(make_data):
    data = make_data(21)
    assert "only when named" in evaluate("majority", data, **QUICK).skipped[0].reason
    result = evaluate("majority", data, protocols="within-subject", **QUICK)
    assert result["majority", "within-subject"].predictions["fold"].nunique() == 42


def test_within_subject_is_the_mean_of_each_persons_own_model(make_data, model):
    data = make_data(6)
    score = evaluate({"m": model}, data, protocols="within-subject", **QUICK)["m", "within-subject"]
    expected = []
    for subject in range(6):
        own = data.subset(data.groups == subject)
        predicted = cross_val_predict(model, own.X, own.y, cv=KFold(2))
        expected.append(balanced_accuracy_score(own.y, predicted))
    assert score.balanced_accuracy == pytest.approx(np.mean(expected))
    assert score.estimate.standard_error == pytest.approx(np.std(expected, ddof=1) / np.sqrt(6))


def test_knowing_each_persons_commonest_label_earns_nothing(make_data):
    data = make_data(6, 8, labels=lambda s, t: (t < 2) ^ (s % 2 == 0))
    score = evaluate("majority", data, protocols="within-subject", **QUICK)[
        "majority", "within-subject"
    ]
    assert (score.accuracy, score.balanced_accuracy) == (0.75, 0.5)


def test_one_person_gets_a_verdict_on_their_trials_only(make_data, model):
    result = evaluate({"m": model}, make_data(1, 12, effect=0.3), permutations=4, folds=2)
    assert result["m"].protocol == "within-subject"
    assert result.headline.startswith("This person's held-out trials can be decoded")
    assert "says nothing of new people" in result.headline
    assert result["m"].p_value == 0.2
    assert not result.decodable


def test_session_trains_on_the_other_session(two_sessions, model):
    data = two_sessions
    score = evaluate({"m": model}, data, protocols="session", **QUICK)["m", "session"]
    expected = cross_val_predict(
        model, data.X, data.y, groups=data.sessions, cv=GroupKFold(2), method="predict_proba"
    )
    assert_allclose(score.predictions["probability_1"], expected[:, 1])


@pytest.mark.parametrize("label", [None, 0])
def test_the_reference_is_not_scored_and_a_live_decoder_does_the_same(two_sessions, model, label):
    data = two_sessions
    result = evaluate(
        {"m": model}, data, protocols="subject-reference", calibrate_on=label, **QUICK
    )
    rows = result["m", "subject-reference"].predictions
    assert_array_equal(rows["row"], np.flatnonzero(data.sessions == "post"))
    reference = (data.sessions == "pre") & (True if label is None else data.y == label)
    assert_array_equal(reference_rows(data, label), reference)
    for _, fold in rows.groupby("fold"):
        train = ~np.isin(data.groups, fold["subject"])
        fitted = ReferenceCalibrated(model).fit(
            data.X[train], data.y[train], data.groups[train], reference[train]
        )
        for subject, own in fold.groupby("subject"):
            person = fitted.calibrate(data.X[reference & (data.groups == subject)])
            one_by_one = [person.predict_proba(data.X[[row]])[0, 1] for row in own["row"]]
            assert_allclose(own["probability_1"], one_by_one)
    with pytest.raises(ValueError, match="needs the person's reference"):
        fitted.predict(data.X)


def test_the_learning_curve_tests_the_same_people_after_training_on_fewer(
    make_data, model, tmp_path
):
    data = make_data(12)
    result = evaluate({"m": model}, data, protocols="subject", learning_curve=[2, 4], **QUICK)
    curve = result.learning_curve.set_index("n_subjects")
    assert curve.index.tolist() == [2, 4, 6]
    assert curve.loc[6, "balanced_accuracy"] == result["m"].balanced_accuracy
    predicted = np.empty_like(data.y)
    for train, test in SubjectSubsetKFold(4, 2).split(data.X, data.y, data.groups):
        predicted[test] = clone(model).fit(data.X[train], data.y[train]).predict(data.X[test])
    expected = balanced_accuracy_score(data.y, predicted)
    assert curve.loc[4, "balanced_accuracy"] == pytest.approx(expected)
    assert curve.loc[4, "gain"] == pytest.approx(result["m"].balanced_accuracy - expected)
    assert result.save(tmp_path)[-1].name == "learning_curve.csv"


@pytest.mark.parametrize(
    ("gain", "error", "advice"),
    [(0.1, 0.02, "should help"), (0, 0.005, "levelled off"), (0.02, 0.05, "cannot tell")],
)
def test_advice_claims_no_more_than_the_gain_bears(gain, error, advice):
    score, rise = Estimate(0.7, 0.05, 30), Estimate(gain, error, 30, (-1, 1))
    points = [CurvePoint("m", 10, score, 0.5, rise), CurvePoint("m", 20, score, 0.5)]
    assert advice in curve_advice(points, "m")


def test_folds_of_ones_own_are_marked_where_they_leak(make_data):
    splits = {"people": GroupShuffleSplit(1, random_state=0), "rows": KFold(3)}
    result = evaluate(DummyClassifier(), make_data(), protocols="subject", splits=splits, **QUICK)
    assert result.table["leaky"].tolist() == [False, False, True]
    assert "rows (LEAKY)" in str(result)


def test_every_protocol_covers_chance_on_the_null_simulator():
    covered = protocol_coverage(6, null_features(40, n_sessions=2), n_runs=20)
    assert {"within-subject", "session", "subject-reference"} < set(covered.index)
    # Were the coverage 95 %, five misses in twenty would come once in 400 times.
    assert covered.min() >= 0.8

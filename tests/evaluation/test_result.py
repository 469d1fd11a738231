from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import metrics

from sklearn_eegdyn.evaluation import Estimate, Score, evaluate

LABELS = np.array(["calm", "=fear", "joy", "joy"])


@pytest.fixture(scope="module")
def result(make_data, make_model):
    data = make_data(labels=lambda _, position: LABELS[position], notes=("Dropped ECG.",))
    return evaluate([("ridge", make_model()), "band-power", "majority"], data, folds=2)


def test_figures_agree_with_scikit_learn(result):
    score = result["ridge"]
    true, predicted = score.predictions["label"].tolist(), score.predictions["predicted"].tolist()
    assert score.balanced_accuracy == pytest.approx(
        metrics.balanced_accuracy_score(true, predicted)
    )
    assert score.accuracy == metrics.accuracy_score(true, predicted)
    assert score.macro_f1 == metrics.f1_score(true, predicted, average="macro")
    assert_array_equal(score.confusion, metrics.confusion_matrix(true, predicted))
    assert_allclose(score.confidence, metrics.confusion_matrix(true, predicted, normalize="true"))
    (tn, fp), (fn, tp) = metrics.multilabel_confusion_matrix(true, predicted).transpose(1, 2, 0)
    assert_allclose(score.classes["sensitivity"], tp / (tp + fn))
    assert_allclose(score.classes["specificity"], tn / (tn + fp))
    for subject, rows in score.predictions.groupby("subject"):
        expected = metrics.balanced_accuracy_score(rows["label"], rows["predicted"])
        assert score.subjects.loc[subject, "balanced_accuracy"] == pytest.approx(expected)


def test_majority_is_at_chance_whatever_the_class_sizes(result):
    score = result["majority"]
    assert score.accuracy == 0.5
    assert score.estimate.interval() == pytest.approx((1 / 3, 1 / 3))
    assert score.confusion.shape == (3, 3)


def test_difference_is_from_band_power_under_the_same_protocol(result):
    for protocol in result.protocols:
        ours, reference = result["ridge", protocol], result["band-power", protocol]
        gap = ours.balanced_accuracy - reference.balanced_accuracy
        assert ours.difference.value == pytest.approx(gap)
        assert reference.difference is None


@pytest.mark.parametrize(("soft", "expected"), [(True, (0 + 1) / 2), (False, (1 + 0.5) / 2)])
def test_windows_are_pooled_into_trials(soft, expected):
    b = np.array([0.4, 0.4, 0.99, 0.9, 0.4])
    rows = pd.DataFrame(
        {"trial": [1, 1, 1, 2, 2], "label": list("aaabb"), "predicted": list("aabba")}
    )
    if soft:
        rows = rows.assign(probability_a=1 - b, probability_b=b)
    score = Score(method="m", protocol="subject", estimate=None, predictions=rows, seconds=0)
    assert score.trial_balanced_accuracy == expected


def with_estimates(result, *estimates):
    scores = [
        replace(result["ridge"], method=f"m{number}", estimate=Estimate(value, error, 30))
        for number, (value, error) in enumerate(estimates)
    ]
    leaky = replace(result["ridge", "shuffled"], estimate=Estimate(0.99, 0.001, 30))
    return replace(result, scores=(*scores, leaky, result["majority"]))


def test_headline_allows_for_the_number_of_methods(result):
    lucky = (1 / 3 + 0.1, 0.045)
    alone = with_estimates(result, lucky)
    among_many = with_estimates(result, lucky, *[(0.3, 0.045)] * 7)
    assert alone.decodable
    assert alone.headline.startswith("New subjects can be decoded: m0 reaches")
    assert not among_many.decodable
    assert among_many.headline.startswith("There is no firm evidence")
    assert "Of 8 methods it is the best" in among_many.headline


def test_headline_names_the_method_that_bears_the_claim(result):
    assert with_estimates(result, (0.6, 0.2), (0.55, 0.01)).best.method == "m1"


def test_files(result, tmp_path):
    results, predictions = result.save(tmp_path / "new")
    start = "method,protocol,balanced_accuracy,ci_low,ci_high,chance,"
    assert results.read_text().startswith(start)
    table, rows = pd.read_csv(results), pd.read_csv(predictions)
    assert table["protocol"].tolist() == ["subject", "shuffled", "subject-calibrated"] * 3
    assert table["leaky"].tolist() == [False, True, False] * 3
    for line in table.itertuples():
        own = rows[(rows["method"] == line.method) & (rows["protocol"] == line.protocol)]
        expected = metrics.balanced_accuracy_score(own["label"], own["predicted"])
        assert line.balanced_accuracy == pytest.approx(expected)
    assert set(rows["label"]) == {"calm", "'=fear", "joy"}


def test_nothing_is_written_unless_both_files_can_be(result, tmp_path):
    (tmp_path / "predictions.csv").mkdir()
    with pytest.raises(ValueError, match="is a folder"):
        result.save(tmp_path)
    assert not (tmp_path / "results.csv").exists()


def test_result_says_what_was_run(result):
    assert result.dataset["class_counts"] == {"=fear": 16, "calm": 16, "joy": 32}
    assert result.dataset["notes"] == ("Dropped ECG.",)
    assert result.versions["numpy"] == np.__version__
    assert "LEAKY" in str(result)
    with pytest.raises(KeyError, match="The methods are ridge, band-power, majority"):
        result["fused"]


def test_a_table_that_fails_leaves_the_earlier_files(result, tmp_path, monkeypatch):
    (tmp_path / "results.csv").write_text("earlier")
    to_csv = pd.DataFrame.to_csv

    def disk_full(frame, *args, **kwargs):
        if "predicted" in frame:
            raise OSError("No space left")
        to_csv(frame, *args, **kwargs)

    monkeypatch.setattr(pd.DataFrame, "to_csv", disk_full)
    with pytest.raises(OSError, match="No space"):
        result.save(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize(
    ("names", "phrase"),
    [
        (("ours", "filter-bank", "band-power"), "Against the best baseline, filter-bank at"),
        (("filter-bank", "ours", "band-power"), "no other method scores above the best baseline"),
    ],
)
def test_the_verdict_compares_with_the_best_baseline(make_data, make_model, names, phrase):
    blurred = make_model().set_params(functiontransformer__func=lambda X: X[..., :20].std(axis=-1))
    methods = dict(zip(names, [make_model(), blurred, "majority"], strict=True))
    data = make_data(16, effect=0.3, fingerprint=0)
    result = evaluate(methods, data, protocols="subject", checks=False)
    assert phrase in result.headline
    gap = result["ours"].balanced_accuracy - result["filter-bank"].balanced_accuracy
    assert result.table.set_index("method")["baseline_difference"]["ours"] == pytest.approx(gap)

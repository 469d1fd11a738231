import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.base import BaseEstimator, TransformerMixin

from sklearn_eegdyn import BandPowerFeaturizer, NonlinearFeaturizer
from sklearn_eegdyn.datasets import EEGDataset, make_eeg
from sklearn_eegdyn.evaluation import EvaluationWarning, compare_features
from sklearn_eegdyn.measures import sample_entropy

CHANNELS = ["Fz", "Cz", "Pz"]


class Given(TransformerMixin, BaseEstimator):
    """Reads each row's features from a table, by the number in its first sample."""

    def __init__(self, values):
        self.values = values

    def fit(self, X, y=None):
        return self

    def transform(self, X):
        return self.values[np.round(1e6 * X[:, 0, 0]).astype(int)]

    def get_feature_names_out(self, input_features=None):
        return np.array([f"{channel}__value" for channel in CHANNELS], dtype=object)


def study(subjects, labels, gains=1.0):
    X = np.random.default_rng(1).normal(size=(len(labels), 3, 256)) * gains
    X[:, 0, 0] = np.arange(len(labels)) * 1e-6
    return EEGDataset(X=X, y=labels, groups=subjects, sfreq=128, ch_names=CHANNELS)


def compare(values, subjects, labels, **options):
    return compare_features(study(subjects, labels), features=Given(values), **options)


def paired(n_subjects, n_classes=2):
    return np.divmod(np.arange(n_subjects * n_classes), n_classes)


def draw(labels, effects=(1.5, 0.5, 0), seed=0):
    return np.random.default_rng(seed).normal(size=(len(labels), 3)) + np.outer(labels, effects)


def test_a_paired_design_matches_the_exact_sign_flip_test():
    subjects, labels = paired(9)
    values = draw(labels) + 10 * subjects[:, np.newaxis]
    result = compare(values, subjects, labels, permutations=40_000)
    differences = values[1::2] - values[::2]
    signs = np.array(list(itertools.product([1, -1], repeat=9)))[..., np.newaxis]
    t = np.abs(stats.ttest_1samp(signs * differences, 0, axis=1).statistic)
    beaten, corrected = t >= t[0] - 1e-9, np.empty(3)
    order = np.argsort(-t[0])
    for step, column in enumerate(order):
        corrected[column] = (t[:, order[step:]].max(axis=1) >= t[0, column] - 1e-9).mean()
    corrected[order] = np.maximum.accumulate(corrected[order])

    table = result.table
    assert (result.design, result.effect_name) == ("paired", "Cohen's dz")
    np.testing.assert_allclose(table.effect, differences.mean(0) / differences.std(0, ddof=1))
    np.testing.assert_allclose(table.p, beaten.mean(axis=0), atol=0.01)
    np.testing.assert_allclose(table.p_corrected, corrected, atol=0.01)
    np.testing.assert_allclose(table.mean_1, values[1::2].mean(axis=0))
    for end, tail in ((table.ci_low, 0.975), (table.ci_high, 0.025)):
        np.testing.assert_allclose(stats.nct.cdf(3 * table.effect, 8, 3 * end), tail, atol=1e-6)


def test_between_subjects_matches_cohens_d_and_scipys_permutation_test():
    labels = np.repeat([0, 1], [5, 8])
    values = draw(labels)
    result = compare(values, np.arange(13), labels, permutations=40_000)
    exact = stats.permutation_test(
        (values[5:], values[:5]),
        lambda a, b, axis: np.abs(stats.ttest_ind(a, b, axis=axis).statistic),
        alternative="greater",
    )
    t = stats.ttest_ind(values[5:], values[:5]).statistic
    assert result.design == "between"
    np.testing.assert_allclose(result.table.effect, t * np.sqrt(1 / 5 + 1 / 8))
    np.testing.assert_allclose(result.table.p, exact.pvalue, atol=0.01)


def test_three_classes_between_subjects_match_the_analysis_of_variance():
    labels = np.arange(30) % 3
    values = draw(labels)
    table = compare(values, np.arange(30), labels).table
    ratio, p = stats.f_oneway(*(values[labels == k] for k in range(3)))
    excess = np.maximum(2 * (ratio - 1), 0)
    np.testing.assert_allclose(table.effect, excess / (excess + 30))
    np.testing.assert_allclose(table.p, p, atol=0.04)
    assert (table.ci_low <= table.effect).all() and (table.effect < table.ci_high).all()


def test_three_classes_within_subjects_match_the_repeated_measures_ratio():
    subjects, labels = paired(10, 3)
    values = draw(labels) + subjects[:, np.newaxis]
    cube = values.reshape(10, 3, 3)
    cube = cube - cube.mean(axis=1, keepdims=True)
    ratio = (10 * cube.mean(0) ** 2).sum(0) / 2 / (((cube - cube.mean(0)) ** 2).sum((0, 1)) / 18)
    excess = np.maximum(2 * (ratio - 1), 0)
    result = compare(values, subjects, labels)
    assert result.effect_name == "partial ω²"
    np.testing.assert_allclose(result.table.effect, excess / (excess + 21))


def test_a_mixed_design_uses_both_its_parts():
    subjects = np.r_[paired(4)[0], 4 + np.arange(16)]
    labels = np.arange(24) % 2
    result = compare(draw(labels, (3, 0, 0)), subjects, labels)
    assert result.design == "mixed"
    # The four paired subjects alone could not get below 1 / 8.
    assert list(result.findings.channel) == ["Fz"]
    assert (result.table.n_subjects == 20).all()


def test_one_subject_with_both_labels_does_not_hide_a_difference_between_the_rest():
    subjects, labels = np.r_[0, np.arange(17)], np.arange(18) % 2
    with pytest.warns(EvaluationWarning, match="Left out subject 0"):
        result = compare(draw(labels, (4, 0, 0)), subjects, labels)
    assert result.design == "between"
    assert list(result.findings.channel) == ["Fz"]


def test_more_windows_of_the_same_subjects_add_no_evidence():
    labels = np.arange(10) % 2
    values = draw(labels)
    once = compare(values, np.arange(10), labels).table
    rows = np.repeat(np.arange(10), 12)
    pd.testing.assert_frame_equal(
        compare(values[rows], rows, labels[rows]).table.filter(regex="^(effect$|p|ci)"),
        once.filter(regex="^(effect$|p|ci)"),
    )


def test_a_feature_that_restates_power_has_nothing_left_beyond_it():
    rng, labels = np.random.default_rng(0), np.arange(60) % 2
    levels = np.outer(labels, [0.25, 0, 0]) + rng.normal(0, 0.1, (60, 3))
    data = study(np.arange(60), labels, np.exp(levels)[..., np.newaxis])
    power = BandPowerFeaturizer(128).fit_transform(data.X).reshape(60, 3, 5)
    values = draw(labels, (0, 1.5, 0))
    values[:, 0] = power[:, 0, 3] + 0.01 * values[:, 0]
    with pytest.warns(EvaluationWarning, match="above 45 Hz"):
        table = compare_features(data, features=Given(values)).table

    design = np.column_stack([np.ones(60), labels, power[:, 1]])
    adjusted = np.linalg.lstsq(design, values[:, 1], rcond=None)[0][1]
    assert table.remaining[1] == pytest.approx(adjusted / (table.mean_1 - table.mean_0)[1])
    assert (table.p_corrected[:2] < 0.01).all()
    assert abs(table.remaining[0]) < 0.05 and table.remaining[1] > 0.6


def test_an_undefined_value_costs_one_subject_at_one_channel():
    subjects, labels = paired(8)
    values = draw(labels)
    values[3, 1], values[:, 2] = np.nan, 7
    with pytest.warns(EvaluationWarning, match="undefined"):
        table = compare(values, subjects, labels).table
    differences = np.delete(values[1::2, 1] - values[::2, 1], 1)
    assert table.effect[1] == pytest.approx(differences.mean() / differences.std(ddof=1))
    assert list(table.n_subjects[:2]) == [8, 7]
    assert table.loc[2, ["effect", "p", "p_corrected"]].isna().all()


def test_few_subjects_are_told_that_nothing_could_be_found():
    subjects, labels = paired(4)
    with pytest.warns(EvaluationWarning, match="only 16 ways"):
        assert compare(draw(labels, (9, 9, 9)), subjects, labels).findings.empty


@pytest.fixture(scope="module")
def data():
    return make_eeg(8, 4, n_channels=2, duration=2, random_state=0)


def test_named_measures_take_their_parameters_and_the_paragraph_gives_them(data):
    result = compare_features(data, features=["SpEn", "band-power"], tolerance=0.3)
    entropy = sample_entropy(data.X[:, 0], tolerance=0.3)
    assert result.table.mean_HAHV[0] == pytest.approx(entropy[data.y == "HAHV"].mean())
    assert len(result.table) == 2 + 2 * 5
    assert "tolerance = 0.3" in result.methods and "Simulated" in result.methods


def test_the_unit_and_the_order_of_rows_change_nothing(data):
    order = np.random.default_rng(0).permutation(len(data))
    featurizer = NonlinearFeaturizer(["FD", "SpEn"])
    other = replace(data, X=1e6 * data.X).subset(order)
    pd.testing.assert_frame_equal(
        *(compare_features(one, features=featurizer).table for one in (data, other))
    )


def test_a_class_in_another_unit_is_a_caution(data):
    spoilt = replace(data, X=data.X * np.where(data.y == "HAHV", 1000, 1)[:, None, None])
    with pytest.warns(EvaluationWarning):
        result = compare_features(spoilt, features="FD")
    assert any("size of the signals" in flag for flag in result.flags)
    assert "cautions" in result.headline


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"permutations": 10**9}, "at most 100000"),
        ({"features": "FD", "tolerence": 1}, "No measure has the parameter tolerence"),
        ({"features": "band-power", "tolerance": 1}, "Name a measure"),
        ({"features": []}, "Name a measure"),
    ],
)
def test_wrong_options_are_refused(data, options, message):
    with pytest.raises(ValueError, match=message):
        compare_features(data, **options)


def test_one_subject_or_one_class_is_refused(data):
    with pytest.raises(ValueError, match="too few subjects"):
        compare_features(data.subset(data.groups == data.groups[0]))
    with pytest.raises(ValueError, match="two classes"):
        compare_features(data.subset(data.y == "HAHV"))

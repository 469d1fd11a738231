import mne
import numpy as np
import pytest
import sklearn
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_eegdyn import LocalSubsetSelector, make_local_subset_pipeline, make_method
from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.evaluation import evaluate

pytestmark = pytest.mark.filterwarnings(
    "error::sklearn.exceptions.ConvergenceWarning", "ignore:.*No channel passes"
)


@pytest.fixture(scope="module")
def data():
    return make_eeg(n_subjects=4, n_trials=12, duration=2, random_state=0)


def selectors(pipeline):
    return [member["select"] for member in pipeline["classify"].estimators_]


@pytest.mark.parametrize(("effect", "low", "high"), [(1, 0.45, 1), (0, 0.13, 0.37)])
def test_beats_chance_on_new_subjects_only_where_there_is_an_effect(effect, low, high):
    simulated = make_eeg(effect=effect, random_state=0)
    result = evaluate("local-subset", simulated, protocols="subject", folds=2)
    assert low < result["local-subset"].balanced_accuracy < high


@pytest.mark.parametrize("separation", ["sobi", "combi"])
def test_volts_and_microvolts_predict_the_same(data, separation):
    pipeline = make_local_subset_pipeline(separation=separation, random_state=0)
    pipeline.set_params(channels__max_samples=1000)
    assert pipeline["channels"].method == separation
    volts, microvolts = (
        pipeline.fit(unit * data.X[:36], data.y[:36]).predict_proba(unit * data.X[36:])
        for unit in (1, 1e6)
    )
    assert_allclose(volts, microvolts, atol=1e-9)


def test_the_labels_decide_what_the_members_select_for(data):
    pipeline = make_method("local-subset", sfreq=data.sfreq, random_state=0).fit(data.X, data.y)
    assert [selector.target_ for selector in selectors(pipeline)] == ["arousal", "valence"]
    assert (
        max(map(len, pipeline["classify"].predict_mass(pipeline[:-1].transform(data.X)).focal_sets))
        > 1
    )

    first, second = selectors(pipeline.fit(data.X, data.ratings["arousal"] > 5))
    assert len({*first.selected_, *second.selected_}) == 20


def test_epochs_and_pandas_name_the_features_down_to_the_tree(data):
    info = mne.create_info(list(data.ch_names), data.sfreq, "eeg")
    epochs = mne.EpochsArray(data.X, info, verbose=False)
    plain = make_local_subset_pipeline(random_state=0).fit(data.X, data.y)
    named = make_local_subset_pipeline(random_state=0).set_output(transform="pandas")
    assert_array_equal(named.fit(epochs, data.y).predict(epochs), plain.predict(data.X))

    names = plain[:-1].get_feature_names_out(data.ch_names)
    assert names[0] == f"{data.ch_names[plain['channels'].selected_[0]]}__CD"
    assert_array_equal(named[:-1].transform(epochs).columns, names)
    assert_array_equal(named[:-1].get_feature_names_out(), names)
    assert str(selectors(named)[0].tree_) == selectors(plain)[0].tree_.to_text(names)


@pytest.mark.filterwarnings("ignore::sklearn_eegdyn.UndefinedFeatureWarning")
def test_an_electrode_that_dies_later_does_not_end_the_run(data):
    pipeline = make_local_subset_pipeline(random_state=0).fit(data.X, data.y)
    X = data.X.copy()
    X[:, pipeline["channels"].selected_[0]] = 0
    assert_allclose(pipeline.predict_proba(X).sum(axis=1), 1)


@pytest.fixture
def neighbour_groups(monkeypatch):
    """The groups of rows that each search kept apart."""
    seen, search = [], LocalSubsetSelector._search

    def spy(self, X, labels, groups, allowed):
        seen.append(groups)
        return search(self, X, labels, groups, allowed)

    monkeypatch.setattr(LocalSubsetSelector, "_search", spy)
    return seen


@pytest.mark.filterwarnings("ignore:With only 4 subjects")
def test_evaluate_keeps_neighbours_from_other_subjects(data, neighbour_groups):
    evaluate("local-subset", data, protocols=["subject", "subject-calibrated"], folds=2)
    assert len(neighbour_groups) == 8
    for groups in neighbour_groups:
        assert len(set(groups[:12])) == len(set(groups[12:])) == 1
        assert groups[0] != groups[12]


def test_groups_can_be_routed_to_the_searches(data, neighbour_groups):
    pipeline = make_local_subset_pipeline(random_state=0)
    with sklearn.config_context(enable_metadata_routing=True):
        for _, member in pipeline["classify"].estimators:
            member["select"].set_fit_request(groups=True)
        pipeline.fit(data.X, data.y, groups=data.groups)
    assert_array_equal(neighbour_groups, [np.repeat(range(4), 12)] * 2)

import pickle
from functools import cache, partial

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.decomposition import PCA
from sklearn.model_selection import GridSearchCV, GroupKFold, cross_val_score
from sklearn.utils.estimator_checks import check_estimator

from sklearn_eegdyn import (
    UndefinedFeatureWarning,
    make_density_pipeline,
    make_gabor_pipeline,
    make_method,
    make_symbolic_pipeline,
)
from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.selection._components import CappedPCA

pytestmark = pytest.mark.filterwarnings("ignore:No feature differs")

CHANNELS = ["O1", "Fp1", "Fp2", "Fz", "F3", "F4", "Cz"]
density = partial(make_density_pipeline, sfreq=128, ch_names=CHANNELS, random_state=0)
gabor = partial(make_gabor_pipeline, sfreq=128, random_state=0)
FACTORIES = {
    "symbolic": make_symbolic_pipeline,
    "symbolic-words": partial(make_symbolic_pipeline, partition="uniform", word_length=2),
    "density": density,
    "density-beta-knn": partial(density, band="beta", classifier="knn"),
    "density-cart": partial(density, classifier="cart"),
    "gabor": gabor,
    "gabor-ipso": partial(gabor, classifier="ipso"),
    "wavelet-pnn": partial(gabor, features="wavelet"),
    "wavelet-ipso": partial(gabor, features="wavelet", classifier="ipso"),
}
METHODS = ["symbolic", "density", "gabor"]


@cache
def simulated(effect=1.0, n_subjects=8, n_trials=16, duration=5.0):
    return make_eeg(
        n_subjects, n_trials, ch_names=CHANNELS, duration=duration, effect=effect, random_state=0
    )


@pytest.fixture
def small():
    return simulated(n_subjects=4, n_trials=8, duration=2.5)


def as_epochs(X, names=CHANNELS, sfreq=128.0):
    return mne.EpochsArray(X, mne.create_info(names, sfreq, "eeg"), verbose=False)


def scores(pipeline, X):
    if hasattr(pipeline, "predict_proba"):
        return pipeline.predict_proba(X)
    return pipeline.decision_function(X)


def accuracy_on_new_people(name, data):
    folds = GroupKFold(4)
    return cross_val_score(FACTORIES[name](), data.X, data.y, groups=data.groups, cv=folds).mean()


# Of 128 guesses among four classes, more than this share are right once in a thousand times.
BEYOND_CHANCE = 0.375


@pytest.mark.parametrize("name", [*METHODS, "gabor-ipso", "wavelet-pnn", "wavelet-ipso"])
def test_it_beats_chance_on_new_people_only_where_there_is_an_effect(name):
    assert accuracy_on_new_people(name, simulated()) > BEYOND_CHANCE
    assert accuracy_on_new_people(name, simulated(effect=0.0)) <= BEYOND_CHANCE


@pytest.mark.parametrize("name", FACTORIES)
@pytest.mark.filterwarnings("ignore::sklearn_eegdyn.UndefinedFeatureWarning")
def test_volts_and_microvolts_predict_the_same_on_coarse_data_with_dead_channels(name, small):
    counts = np.round(small.X / 4e-6) + 1000
    counts[:20, 2] = counts[5] = counts[25, 3] = 1000
    found = [
        scores(FACTORIES[name]().fit(X[:20], small.y[:20]), X[20:])
        for X in (0.51 * counts, 0.51e-6 * counts)
    ]
    assert np.isfinite(found).all()
    assert_allclose(*found, atol=1e-9)


@pytest.mark.parametrize("name", ["symbolic", "symbolic-words", "density", "gabor", "wavelet-pnn"])
@pytest.mark.filterwarnings("error:An array")
def test_epochs_pandas_pickle_and_company_change_nothing(name, small):
    plain = FACTORIES[name]().fit(small.X, small.y)
    expected = scores(plain, small.X)
    alone = [scores(pickle.loads(pickle.dumps(plain)), small.X[[i]])[0] for i in (0, 13, 31)]
    assert_array_equal(alone, expected[[0, 13, 31]])

    unset = dict.fromkeys({"sfreq", "ch_names"} & getattr(FACTORIES[name], "keywords", {}).keys())
    epochs = as_epochs(small.X)
    framed = FACTORIES[name](**unset).set_output(transform="pandas").fit(epochs, small.y)
    assert_allclose(scores(framed, epochs), expected, atol=1e-9)
    columns = list(framed[:-1].transform(epochs).columns)
    assert columns == list(framed[:-1].get_feature_names_out())
    assert columns == list(plain[:-1].get_feature_names_out(CHANNELS))


@pytest.mark.parametrize(
    ("name", "parameter", "values"),
    [
        ("symbolic", "symbolize__n_symbols", [2, 8]),
        ("density", "features__bins", [5, 20]),
        ("gabor", "select__n_components", [1, 25]),
    ],
)
def test_a_search_by_subject_tunes_a_parameter(name, parameter, values, small):
    def spread(pipeline, X, y):
        return scores(pipeline, X).std()

    method = make_method(name, sfreq=128, ch_names=CHANNELS)
    search = GridSearchCV(
        method, {parameter: values}, cv=GroupKFold(2), scoring=spread, error_score="raise"
    ).fit(small.X, small.y, groups=small.groups)
    assert len(set(search.cv_results_["mean_test_score"])) == 2
    assert search.best_estimator_.get_params()[parameter] == search.best_params_[parameter]


@pytest.mark.parametrize("name", ["symbolic", "gabor"])
def test_swapped_axes_are_pointed_out(name, small):
    with pytest.warns(UserWarning, match="axes swapped"):
        FACTORIES[name]().fit(small.X.transpose(0, 2, 1), small.y)


@pytest.mark.parametrize("band", ["beta", "gamma"])
def test_a_dead_channel_is_still_undefined_after_the_filter(band, small):
    X = small.X.copy()
    X[3, CHANNELS.index("Cz")] = 4.2e-3
    steps = density(band=band)[:4].set_output(transform="pandas")
    with pytest.warns(UndefinedFeatureWarning, match=r"4 of .* trial 3, channel Cz: .* flat"):
        table = steps.fit_transform(X)
    assert table.filter(like="Cz__").iloc[3].isna().all()
    assert list(table.columns[::4]) == [
        f"{c}__contrast" for c in ["Fp1", "Fp2", "Cz", "Fz", "F3", "F4"]
    ]


@pytest.mark.parametrize(("sfreq", "band"), [(128, (30, None)), (150, (30, None)), (256, (30, 75))])
def test_gamma_is_a_high_pass_where_75_hz_does_not_fit(sfreq, band, small):
    from_epochs = make_density_pipeline()[:2].fit(as_epochs(small.X, sfreq=sfreq))
    assert from_epochs["filter"].band_ == band
    assert density(sfreq=sfreq)[:2].fit(small.X)["filter"].band_ == band


def test_what_the_user_sets_is_not_adapted(small):
    with pytest.raises(ValueError, match="Nyquist"):
        density().set_params(filter__high=75).fit(small.X, small.y)
    with pytest.raises(ValueError, match=r"Unknown channel Pz\. The channels are O1, Fp1"):
        density(channels=["Pz", "Cz"]).fit(small.X, small.y)


@pytest.mark.parametrize(
    ("names", "used", "message"),
    [
        (["AF3", "F4", "F3"], ["F3", "F4"], "lack Fp1, Fp2, Cz, Fz; using only F3, F4"),
        (["TP9", "AF7", "AF8"], ["TP9", "AF7", "AF8"], "using all 3 channels"),
    ],
)
def test_another_headset_uses_the_channels_there_are(names, used, message, small):
    X = small.X[:, :3]
    for signals, settings in ((X, {"ch_names": names}), (as_epochs(X, names), {})):
        with pytest.warns(UserWarning, match=message):
            method = make_method("density", sfreq=128, **settings).fit(signals, small.y)
        assert list(method["pick"].get_feature_names_out()) == used


@pytest.mark.parametrize(("shape", "kept"), [((60, 40), 25), ((10, 40), 9), ((60, 5), 5)])
def test_there_are_25_components_or_as_many_as_the_data_have(shape, kept):
    X, new = np.random.default_rng(0).normal(3, 1, size=(2, *shape))
    assert_allclose(CappedPCA().fit(X).transform(new), PCA(kept).fit(X).transform(new), atol=1e-10)


def test_the_components_pass_scikit_learns_checks():
    results = check_estimator(CappedPCA(), on_skip=None)
    assert {r["check_name"] for r in results if r["status"] != "passed"} <= {
        "check_array_api_input"
    }


@pytest.mark.parametrize(
    ("factory", "name"),
    [(density, "band"), (density, "classifier"), (gabor, "features"), (gabor, "classifier")],
)
def test_an_unknown_choice_lists_the_known(factory, name):
    with pytest.raises(ValueError, match=f"{name} must be one of"):
        factory(**{name: "other"})

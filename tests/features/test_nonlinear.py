from functools import partial

import nolds
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from sklearn_eegdyn import BandpassFilter, NonlinearFeaturizer, UndefinedFeatureWarning, measures

X = np.random.default_rng(0).normal(size=(3, 2, 400))


def test_columns_are_the_measures_with_the_given_parameters():
    shape = {"dimension": 2, "delay": 3}
    featurizer = NonlinearFeaturizer(
        **shape, radius=0.7, theiler=2, lyapunov_theiler=5, horizon=7, k_max=5, tolerance=0.3
    )
    table = featurizer.set_output(transform="pandas").fit_transform(X)
    x = X[:, 1]
    lines = measures.recurrence_measures(x, **shape, radius=0.7, theiler=2)
    expected = {
        "CD": measures.correlation_dimension(x, **shape, theiler=2),
        "FD": measures.higuchi_dimension(x, k_max=5),
        "LLE": measures.lyapunov_exponent(x, **shape, theiler=5, horizon=7),
        "SpEn": measures.sample_entropy(x, tolerance=0.3),
        **dict(zip(["RR", "DET", "L", "ENT"], lines, strict=True)),
        "DeEn": measures.differential_entropy(x),
    }
    assert list(table.columns[9:]) == [f"x1__{name}" for name in expected]
    assert_array_equal(table.iloc[:, 9:].T, list(expected.values()))


def test_callables_mix_with_names():
    dfa = partial(nolds.dfa, fit_exp="poly")
    features = [dfa, "FD", lambda x: x[0], lambda x: x[1], ("peak", np.max)]
    featurizer = NonlinearFeaturizer(features).fit(X[:, :1])
    names = ["Cz__dfa", "Cz__FD", "Cz__lambda", "Cz__lambda_2", "Cz__peak"]
    assert list(featurizer.get_feature_names_out(["Cz"])) == names
    x = X[2, 0]
    expected = [dfa(x), measures.higuchi_dimension(x), x[0], x[1], x.max()]
    assert_allclose(featurizer.transform(X[:, :1])[2], expected)


def test_a_callable_cannot_change_the_input():
    def sort_in_place(x):
        x.sort()
        return x[0]

    values = NonlinearFeaturizer([sort_in_place, lambda x: x[0]]).fit_transform(X)
    assert_array_equal(values[:, 1], X[:, 0, 0])


@pytest.mark.filterwarnings("ignore:choosing nvals")
def test_a_callable_without_a_value():
    with pytest.warns(UndefinedFeatureWarning, match="dfa raised ValueError"):
        assert np.isnan(NonlinearFeaturizer([nolds.dfa]).fit_transform(X[..., :2])).all()
    with pytest.warns(UndefinedFeatureWarning, match="not a finite number"):
        assert np.isnan(NonlinearFeaturizer([lambda x: np.inf]).fit_transform(X)).all()
    with pytest.raises(ValueError, match="diff must return one number"):
        NonlinearFeaturizer([np.diff]).fit_transform(X)


def test_unknown_name_lists_the_known():
    with pytest.raises(ValueError, match=r"'SpEn'.*got 'sampen'"):
        NonlinearFeaturizer(["sampen"]).fit(X)


def test_long_signal_is_refused_in_fit_only_for_pairwise_measures():
    with pytest.raises(ValueError, match="windows"):
        NonlinearFeaturizer(max_samples=399).fit(X)
    assert np.isfinite(NonlinearFeaturizer(["FD"], max_samples=399).fit_transform(X)).all()


def test_swapped_axes_are_suspected():
    with pytest.warns(UndefinedFeatureWarning, match="axes swapped"):
        NonlinearFeaturizer().fit_transform(X.transpose(0, 2, 1))


def test_bands_are_the_measures_of_the_filtered_signals():
    bands = {"alpha": (8, 13), "slow": (0, 6), "fast": (30, 64), "all": None}
    features = ["PeEn", "SVDEn", "MFDFA", np.ptp]
    featurizer = NonlinearFeaturizer(features, bands=bands, sfreq=128)
    table = featurizer.set_output(transform="pandas").fit_transform(X)
    edges = [(8, 13), (None, 6), (30, None)]
    filtered = [*(BandpassFilter(*band, sfreq=128).fit_transform(X) for band in edges), X]
    for band, signals in zip(bands, filtered, strict=True):
        alone = NonlinearFeaturizer(features).set_output(transform="pandas").fit_transform(signals)
        assert_allclose(table[alone.columns + f"_{band}"], alone, rtol=1e-12)
    found = measures.nonlinear_measures(X[:, 1], ["MFDFA", "PeEn"], bands=(8, 13), sfreq=128)
    assert_array_equal(found["PeEn_8-13Hz"], table["x1__PeEn_alpha"])


def test_a_band_of_a_flat_or_short_signal_is_undefined():
    featurizer = NonlinearFeaturizer("PeEn", bands=["delta", "beta"], sfreq=128)
    with pytest.warns(UndefinedFeatureWarning, match="PeEn_delta.*cycle of 1 Hz"):
        assert np.isnan(featurizer.fit_transform(X[:1, 0, :100])).tolist() == [[True, False]]
    with pytest.warns(UndefinedFeatureWarning, match="flat"):
        assert np.isnan(featurizer.fit_transform(np.full((1, 400), 0.1))).all()


@pytest.mark.filterwarnings("error")
def test_the_rate_is_asked_for_only_where_it_matters():
    NonlinearFeaturizer("SpecEn").fit(X)
    for parameters in ({"spectral_segment": 1}, {"bands": "alpha"}):
        with pytest.warns(UserWarning, match="128 Hz is assumed"):
            NonlinearFeaturizer("SpecEn", **parameters).fit(X)


def test_a_search_finds_the_delay_that_tells_the_classes_apart():
    noise, y = np.random.default_rng(0).normal(size=(20, 1, 1005)), np.arange(20) % 2
    echoed = noise[..., 5:] + y[:, None, None] * noise[..., :-5]
    model = make_pipeline(NonlinearFeaturizer("PeEn"), LinearDiscriminantAnalysis())
    grid = {"nonlinearfeaturizer__permutation_delay": [1, 3, 5]}
    search = GridSearchCV(model, grid, cv=2).fit(echoed, y)
    assert search.best_params_ == {"nonlinearfeaturizer__permutation_delay": 5}

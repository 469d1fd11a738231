from functools import partial

import nolds
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_eegdyn import NonlinearFeaturizer, UndefinedFeatureWarning, measures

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

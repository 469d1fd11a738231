"""What every named measure promises, and the causes that are these measures' own."""

import re
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone

from sklearn_eegdyn import NonlinearFeaturizer, UndefinedFeatureWarning, measures
from sklearn_eegdyn.measures import MEASURES, nonlinear_measures

NOISE = np.random.default_rng(0).normal(size=1500)
DIGITISED = np.round(10 * NOISE)
every_name = pytest.mark.parametrize("name", MEASURES)
OTHER_VALUES = {
    **dict.fromkeys(["dfa_scales", "mfdfa_scales", "hurst_scales"], (16, 32, 50)),
    "radii": [0.3, 0.6],
    "radius": 0.2,
    "mfdfa_q": [1, 2, 3],
    "spectral_segment": 1,
    "spectral_band": (1, 40),
    "theiler": 30,
}
WITHOUT_EFFECT = {("RR", "min_line"), ("Lmax", "min_line"), ("Vmax", "min_line")}

pytestmark = pytest.mark.filterwarnings("error")


def values(x, name, **parameters):
    return nonlinear_measures(x, name, **parameters)[name]


@pytest.mark.parametrize("name", sorted(MEASURES.keys() - {"DeEn"}))
def test_unit_and_offset_do_not_matter(name):
    expected = values(DIGITISED, name, svd_center=True)
    for gain, offset in [(1e-6, 0), (0.51, 4200), (1e-200, 0), (1e200, 0)]:
        assert_allclose(values(gain * DIGITISED + offset, name, svd_center=True), expected, 1e-8)


@every_name
def test_a_signal_has_one_value_in_any_company(name):
    X = DIGITISED[:1482].reshape(2, 3, -1)
    expected = [[values(x, name, tolerance=0.5) for x in trial] for trial in X]
    assert_array_equal(values(np.asfortranarray(X, np.int16), name, tolerance=0.5), expected)
    assert_array_equal(nonlinear_measures(X, MEASURES, tolerance=0.5)[name], expected)


@every_name
def test_the_function_gives_the_named_values(name):
    function = MEASURES[name].function
    found = function(NOISE, 128) if function is measures.spectral_entropy else function(NOISE)
    found = np.hstack(found if isinstance(found, tuple) else [found])
    assert np.isin(values(NOISE, name), found).all()


@every_name
def test_the_docstring_has_a_source_and_an_example(name):
    assert re.search(r"(?s)\(\D+, \d{4}\).*>>> ", MEASURES[name].function.__doc__)


@every_name
def test_every_parameter_reaches_the_featurizer(name):
    featurizer = NonlinearFeaturizer(name, sfreq=128, on_undefined="ignore")
    X = NOISE[None, :400].cumsum(axis=1)
    usual = featurizer.fit_transform(X)
    others = {p.name: OTHER_VALUES.get(p.name, p.default) for p in MEASURES[name].parameters}
    for key, value in {**others, "bands": [(2, 30)]}.items():
        if key == "max_samples" or (name, key) in WITHOUT_EFFECT:
            continue
        if key not in OTHER_VALUES and key != "bands":
            value = not value if isinstance(value, bool) else 2 * value + 1
        changed = clone(featurizer).set_params(**{key: value}).fit_transform(X)
        assert np.isfinite(changed).all(), key
        assert not np.array_equal(changed, usual), key


@every_name
def test_memory_is_linear_in_the_length(name):
    def peak(n_times):
        tracemalloc.start()
        values(np.resize(NOISE, n_times) + np.arange(n_times) / n_times, name)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    values(NOISE, name)
    assert peak(4000) < 6 * peak(1000)


@every_name
def test_flat_and_short_signals_say_why(name):
    with pytest.warns(UndefinedFeatureWarning, match="flat"):
        assert np.isnan(values(np.full(300, 0.1), name)).all()
    for n_times in (1, 2, 3, 4, 5, 9, 20, 57, 58, 76, 77):
        try:
            assert np.isfinite(values(NOISE[:n_times], name, on_undefined="raise")).all()
        except ValueError as error:
            assert "undefined" in str(error)
            assert "not a finite number" not in str(error)


@pytest.mark.parametrize(
    ("name", "x", "parameters", "cause"),
    [
        ("DFA", NOISE[:57], {}, "57 samples where 58"),
        ("DFA", NOISE[:99], {"dfa_scales": [10, 100]}, "99 samples where 100"),
        ("DFA", np.arange(300), {"dfa_order": 2}, "leaves no fluctuation"),
        ("Hurst", np.repeat(NOISE[:9], 8), {"hurst_scales": [4, 8]}, "flat within"),
        ("LZC", np.minimum(NOISE, -0.5), {}, "at the maximum"),
        ("KFD", [0, 1] * 20, {}, "one mean step"),
        ("HjComp", 0.1 * np.arange(300), {}, "straight line"),
        ("SpecEn", NOISE, {"spectral_band": (10, 10.4), "sfreq": 128}, "resolve the band"),
    ],
)
def test_causes(name, x, parameters, cause):
    with pytest.warns(UndefinedFeatureWarning, match=cause):
        assert np.isnan(values(x, name, **parameters))


def test_a_flat_stretch_leaves_only_the_positive_powers():
    with pytest.warns(UndefinedFeatureWarning, match="a whole window is flat"):
        found = measures.multifractal_dfa(np.r_[NOISE, np.full(40, 0.3)], q=[-2, 0, 2])
    assert np.isnan([*found.exponents, found.width]).tolist() == [True, True, False, True]


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (measures.permutation_entropy, {"dimension": 1}, "^dimension must"),
        (measures.permutation_entropy, {"dimension": 21}, "too many"),
        (measures.permutation_entropy, {"weighted": "no"}, "True or False"),
        (measures.dispersion_entropy, {"classes": 1}, "^classes must"),
        (measures.dfa_exponent, {"scales": 10}, "two or more"),
        (measures.dfa_exponent, {"scales": [4, 8], "order": 3}, "at least 5"),
        (measures.hurst_exponent, {"scales": [4.5, 8]}, "integer"),
        (measures.multifractal_dfa, {"q": [1, 2, 2]}, "different numbers"),
        (measures.spectral_entropy, {"sfreq": None}, "^sfreq must"),
        (measures.spectral_entropy, {"sfreq": 128, "band": (1, 70)}, "Nyquist"),
        (nonlinear_measures, {"bands": "alpha"}, "Pass sfreq"),
        (nonlinear_measures, {"bands": ["alfa"]}, "'alpha'.*got 'alfa'"),
        (nonlinear_measures, {"bands": []}, "at least one band"),
        (nonlinear_measures, {"bands": {"a": (13, 8)}}, "Band 'a' must be"),
        (nonlinear_measures, {"bands": "gamma", "sfreq": 80}, "Nyquist"),
    ],
)
def test_bad_arguments(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(NOISE, **arguments)

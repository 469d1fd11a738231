"""What every named measure promises, and the causes that are these measures' own."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_eegdyn import UndefinedFeatureWarning, measures
from sklearn_eegdyn.measures import MEASURES, nonlinear_measures

NOISE = np.random.default_rng(0).normal(size=1500)
DIGITISED = np.round(10 * NOISE)
every_name = pytest.mark.parametrize("name", MEASURES)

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

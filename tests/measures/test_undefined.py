"""Inputs without a value give NaN and the cause; wrong arguments give an error."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sklearn_eegdyn import UndefinedFeatureWarning, measures
from tests.measures import plain

PAIRWISE = [
    measures.sample_entropy,
    measures.correlation_sum,
    measures.correlation_dimension,
    measures.lyapunov_exponent,
    measures.recurrence_measures,
    measures.line_measures,
    partial(measures.estimate_dimension, delay=1, threshold=0.5),
    measures.approximate_entropy,
    measures.fuzzy_entropy,
    measures.multiscale_entropy,
]
ALL = [
    *PAIRWISE,
    measures.higuchi_dimension,
    measures.shannon_entropy,
    measures.differential_entropy,
    measures.estimate_delay,
    partial(measures.band_power, sfreq=128),
]
NOISE = np.random.default_rng(0).normal(size=300)

pytestmark = pytest.mark.filterwarnings("error")


def assert_undefined(cause, measure, x, **arguments):
    with pytest.warns(UndefinedFeatureWarning, match=cause) as caught:
        assert np.isnan(measure(x, **arguments)).all()
    assert len(caught) == 1


@pytest.mark.parametrize("measure", ALL)
@pytest.mark.parametrize("level", [0, 0.1, 60_000.3])
def test_constant_signal(measure, level):
    assert_undefined("flat", measure, np.full(300, level))
    with pytest.raises(ValueError, match=r"in signal \[1\]: the signal is flat"):
        measure([NOISE, np.full(300, level)], on_undefined="raise")


@pytest.mark.parametrize("n", [5, 17, 50, 60])
def test_short_signals_have_the_defined_value_or_none(n):
    x = np.sin(0.9 * np.arange(n)) + 0.1 * NOISE[:n]
    found = measures.nonlinear_measures(x, on_undefined="ignore")
    assert_allclose(found["SpEn"], plain.sample_entropy(x))
    assert_allclose(found["LLE"], plain.lyapunov(x) if n > 21 else np.nan)
    assert_allclose([found[name] for name in ("RR", "DET", "L", "ENT")], plain.recurrence(x))
    assert np.isnan(found["FD"]) == (n < 20)
    assert np.isnan(found["CD"]) == (n == 5)


def test_too_short_says_how_much_is_needed():
    assert_undefined("17 samples where 43", measures.lyapunov_exponent, NOISE[:17])
    assert np.isfinite(measures.lyapunov_exponent(NOISE[:43]))
    assert_undefined("5 samples where 20", measures.higuchi_dimension, NOISE[:5])
    assert_undefined("3 samples where 4", measures.correlation_dimension, NOISE[:3])
    assert_undefined("3 samples where 4", measures.sample_entropy, NOISE[:3])
    with pytest.warns(UndefinedFeatureWarning, match="too short to resolve"):
        assert np.isnan(measures.band_power(NOISE[:17], sfreq=128)).tolist() == [1, 0, 1, 0, 0]


@pytest.mark.parametrize("measure", PAIRWISE[1:6])
def test_theiler_window_that_leaves_no_neighbour(measure):
    assert_undefined("Theiler window", measure, NOISE, theiler=297)


def test_nothing_matches():
    assert_undefined("no two templates", measures.sample_entropy, NOISE, tolerance=1e-6)
    assert_undefined("two radii", measures.correlation_dimension, NOISE, radii=[1e-6, 1])
    with pytest.warns(UndefinedFeatureWarning, match="no point recurs"):
        found = measures.recurrence_measures(NOISE, radius=1e-6)
    assert_allclose(found, [1 / 298, np.nan, np.nan, np.nan])
    with pytest.warns(UndefinedFeatureWarning, match="no diagonal line"):
        assert measures.recurrence_measures(NOISE, min_line=50).determinism == 0


def test_no_similarity_and_no_vertical_line():
    assert_undefined("at all alike", measures.fuzzy_entropy, NOISE, tolerance=1e-9)
    with pytest.warns(UndefinedFeatureWarning, match="no vertical line is 50"):
        assert measures.line_measures(NOISE, min_line=50).laminarity == 0


def test_only_the_scales_that_are_too_coarse_are_undefined():
    with pytest.warns(UndefinedFeatureWarning, match="at scale 4, .* 15 samples where 16"):
        found = measures.multiscale_entropy(NOISE[:15], tolerance=9)
    assert_allclose(found, [0, 0, 0, np.nan, np.nan])


def test_exactly_periodic_signal():
    x = np.tile([0.0, 1.0, 3.0, 2.0, -2.0], 60)
    assert measures.sample_entropy(x) == 0
    assert measures.correlation_dimension(x) == pytest.approx(0, abs=1e-12)
    assert measures.recurrence_measures(x).determinism == 1
    assert_undefined("repeats exactly", measures.lyapunov_exponent, x)
    assert_undefined("repeats exactly", measures.higuchi_dimension, x)


@pytest.mark.parametrize("measure", ALL)
@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([NOISE, np.r_[NOISE[1:], np.nan]], r"NaN or inf in signal \[1\]"),
        (np.r_[NOISE, -np.inf], "NaN or inf"),
        ([], "no samples"),
        (3.0, "array of real numbers"),
        (NOISE + 1j, "array of real numbers"),
        (np.ma.masked_less(NOISE, 0), "masked"),
    ],
)
def test_bad_input(measure, x, message):
    with pytest.raises(ValueError, match=message):
        measure(x)


@pytest.mark.parametrize(
    "arguments",
    [{"dimension": 0}, {"delay": 1.5}, {"theiler": -1}, {"radius": 0}, {"on_undefined": "no"}],
)
def test_bad_arguments(arguments):
    with pytest.raises(ValueError, match=f"^{next(iter(arguments))} must be"):
        measures.recurrence_measures(NOISE, **arguments)


@pytest.mark.parametrize("measure", PAIRWISE)
def test_very_long_signal_is_refused(measure):
    with pytest.raises(ValueError, match=r"windows.*max_samples=None"):
        measure(np.resize(NOISE, 1_000_001))
    with pytest.raises(ValueError, match="limit of 299"):
        measure(NOISE, max_samples=299)
    assert_allclose(measure(NOISE, max_samples=None), measure(NOISE))


def test_band_past_nyquist():
    assert measures.band_power(NOISE, sfreq=50).shape == (4,)
    with pytest.raises(ValueError, match="Nyquist"):
        measures.band_power(NOISE, sfreq=128, bands={"gamma": (30, 75)})

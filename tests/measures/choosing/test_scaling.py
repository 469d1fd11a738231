"""The fits find the known values of chaotic systems, and no region in noise."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import odeint
from scipy.signal import butter, sosfilt

from sklearn_eegdyn import UndefinedFeatureWarning
from sklearn_eegdyn.measures import (
    correlation_dimension,
    divergence_curve,
    fit_correlation_dimension,
    fit_lyapunov_exponent,
)

NOISE = np.random.default_rng(0).normal(size=2000)
both_fits = pytest.mark.parametrize("fit", [fit_correlation_dimension, fit_lyapunov_exponent])

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def roessler():
    def flow(point, _):
        x, y, z = point.tolist()
        return -y - z, x + 0.2 * y, 0.2 + z * (x - 5.7)

    return odeint(flow, [1, 1, 1], 0.5 * np.arange(8200), rtol=1e-7)[200:, 0]


@pytest.mark.parametrize(
    ("system", "dimension", "exponent"),
    [("lorenz", 2.07, 0.906 * 0.05), ("roessler", 1.99, 0.0714 * 0.5), ("henon", 1.22, 0.419)],
)
def test_known_systems(request, system, dimension, exponent):
    x = request.getfixturevalue(system)
    assert_allclose(fit_correlation_dimension(x).slope, dimension, 0.15)
    assert_allclose(fit_lyapunov_exponent(x).slope, exponent, 0.15)


def test_the_fields_repeat_the_fit(logistic):
    slope, start, stop, *found = fit_correlation_dimension(logistic, dimension=3, theiler=0)
    assert found == [3, 1, 0]
    radii = np.geomspace(start, stop, 1 + round(4 * np.log2(stop / start)))
    assert_allclose(correlation_dimension(logistic, radii=radii), slope, 1e-6)
    slope, start, stop, dimension, delay, theiler = fit_lyapunov_exponent(logistic)
    options = {"dimension": dimension, "delay": delay, "theiler": theiler, "across_flow": True}
    curve = np.array(divergence_curve(logistic, horizon=61, **options))
    assert_allclose(np.polyfit(*curve[:, int(start) : int(stop) + 1], 1)[0], slope, 0.01)
    assert_allclose(slope, np.log(2), 0.05)


@both_fits
@pytest.mark.parametrize(
    "x", [NOISE, NOISE.cumsum(), sosfilt(butter(4, [0.12, 0.2], "band", output="sos"), NOISE)]
)
@pytest.mark.parametrize("dimension", ["auto", 2])
def test_noise_has_no_region(fit, x, dimension):
    with pytest.warns(UndefinedFeatureWarning, match="1 of 1 .* no scaling region") as caught:
        found = fit(x, dimension=dimension)
    assert np.isnan(found[:3]).all()
    assert found.dimension >= 2
    assert [warning.filename for warning in caught] == [__file__]


def test_a_sine_is_a_line_whose_neighbours_never_part():
    sine = np.sin(0.3 * np.arange(2000))
    assert_allclose(fit_correlation_dimension(sine).slope, 1, 0.1)
    with pytest.raises(ValueError, match="never part"):
        fit_lyapunov_exponent(sine, on_undefined="raise")


@both_fits
def test_each_signal_is_fitted_on_its_own_in_any_unit(fit, henon):
    x = henon[:1500]
    with pytest.warns(UndefinedFeatureWarning, match=r"2 of 4 .*\[0, 1\]: the signal is flat"):
        found = np.array(fit([[1e-6 * x, 0 * x], [NOISE[:1500], 1e200 * x]]))
    assert_allclose([found[:, 0, 0], found[:, 1, 1]], [fit(x)] * 2, 1e-6)
    assert np.isnan(found[:, 0, 1]).all()


@both_fits
def test_short_signals_and_bad_arguments(fit):
    for x, options in [(NOISE[:99], {}), (NOISE[:200], {"delay": 150, "dimension": 3})]:
        with pytest.warns(UndefinedFeatureWarning, match="too short"):
            assert np.isnan(fit(x, **options).slope)
    with pytest.raises(ValueError, match='delay, unless "auto", must'):
        fit(NOISE, delay="best")
    with pytest.raises(ValueError, match="longer than the limit"):
        fit(NOISE, max_samples=1000)

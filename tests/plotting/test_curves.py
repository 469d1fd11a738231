"""The plots of the curves show the functions' numbers, and say what was chosen."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_eegdyn import measures, plotting

NOISE = np.random.default_rng(0).normal(size=600)
SINE = np.sin(2 * np.pi * np.arange(600) / 40.3)
CHAOS = [0.4]
for _ in range(1500):
    CHAOS.append(4 * CHAOS[-1] * (1 - CHAOS[-1]))


def legend(ax):
    found = ax.get_legend()
    return [text.get_text() for text in (found.get_title(), *found.get_texts())]


def test_mutual_information(ax):
    x = SINE + 0.2 * NOISE
    assert plotting.plot_mutual_information(x, max_delay=30, ax=ax) is ax
    assert_array_equal(ax.lines[0].get_data(), measures.mutual_information_curve(x, max_delay=30))
    assert f"delay {measures.estimate_delay(x)}" in legend(ax)


@pytest.mark.parametrize(("x", "verdict"), [(SINE, "dimension 2"), (NOISE, "1 %: never reached")])
def test_false_neighbours(ax, x, verdict):
    plotting.plot_false_neighbours(x, delay=10, ax=ax)
    assert_allclose(ax.lines[0].get_ydata(), 100 * measures.false_neighbour_curve(x, delay=10)[1])
    assert verdict in legend(ax)


def test_correlation_slope(ax):
    fit = measures.fit_correlation_dimension(CHAOS)
    plotting.plot_correlation_slope(CHAOS, ax=ax)
    curve = measures.correlation_slope_curve(CHAOS, dimension=fit.dimension, theiler=fit.theiler)
    assert_array_equal(ax.lines[0].get_data(), curve)
    assert_array_equal(ax.lines[-1].get_data(), [[fit.start, fit.stop], [fit.slope] * 2])


def test_divergence_in_seconds(ax):
    plotting.plot_divergence(CHAOS, sfreq=10, ax=ax)
    curve, (times, heights) = (line.get_data() for line in ax.lines)
    assert_allclose(np.diff(heights) / np.diff(times), 10 * np.log(2), 0.05)
    assert_allclose(heights, np.interp(times, *curve), atol=0.1)
    assert legend(ax)[-1].endswith("per second")


@pytest.mark.parametrize("plot", [plotting.plot_correlation_slope, plotting.plot_divergence])
@pytest.mark.filterwarnings("error")
def test_noise_is_said_to_have_no_region(ax, plot):
    assert legend(plot(NOISE, ax=ax))[0] == "no scaling region"
    assert not ax.patches


@pytest.mark.parametrize(
    "name", ["mutual_information", "false_neighbours", "correlation_slope", "divergence"]
)
def test_what_cannot_be_drawn_is_refused(ax, name):
    for x, cause in [(np.ones(300), "flat"), (NOISE[:3], "too short"), ([NOISE], "one signal")]:
        with pytest.raises(ValueError, match=cause):
            getattr(plotting, f"plot_{name}")(x, ax=ax)

"""The plots of one signal show the right numbers."""

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

from sklearn_eegdyn import measures, plotting

X = np.sin(0.4 * np.arange(120)) + np.random.default_rng(0).normal(0, 0.2, 120)
STEPS = np.diff(X[:-3] + 1j * X[3:])
TURNS, LENGTHS = np.angle(STEPS[1:] / STEPS[:-1]), np.abs(STEPS[:-1])
PLOTS = [
    plotting.plot_phase_space,
    plotting.plot_angle_space,
    plotting.plot_angles,
    plotting.plot_angle_variability,
    plotting.plot_length_variability,
    plotting.plot_recurrence,
    plotting.plot_density_matrix,
]


@pytest.mark.parametrize(
    ("plot", "expected"),
    [
        (plotting.plot_phase_space, X[:-3] + 1j * X[3:]),
        (plotting.plot_angle_space, LENGTHS * np.exp(1j * TURNS)),
        (plotting.plot_angles, np.exp(1j * TURNS)),
        (plotting.plot_angle_variability, np.arange(114) + 1j * np.diff(TURNS)),
        (plotting.plot_length_variability, np.arange(114) + 1j * np.diff(LENGTHS)),
    ],
)
def test_lines_agree_with_complex_arithmetic(plot, expected, ax):
    assert plot(X, delay=3, ax=ax, lw=2) is ax
    np.testing.assert_allclose(ax.lines[0].get_xydata() @ [1, 1j], expected, atol=1e-12)
    assert ax.lines[0].get_linewidth() == 2


def test_polar_axes_get_angle_and_length():
    ax = plotting.plot_angle_space(X, delay=3, signed=False, ax=Figure().add_subplot(polar=True))
    np.testing.assert_allclose(ax.lines[0].get_data(), [np.abs(TURNS), LENGTHS])


def test_the_default_delay_is_the_estimated_one(ax):
    assert measures.estimate_delay(X) > 1
    assert (
        plotting.plot_phase_space(X, ax=ax).get_ylabel() == f"x(t + {measures.estimate_delay(X)})"
    )


def test_sfreq_gives_seconds(ax):
    plotting.plot_length_variability(X, delay=3, sfreq=10, ax=ax)
    assert ax.lines[0].get_xdata()[-1] == pytest.approx(11.3)


@pytest.mark.parametrize(("n_times", "side"), [(300, 298), (2502, 1250)])
def test_the_recurrence_plot_has_the_recurrence_rate(n_times, side, ax):
    x = np.random.default_rng(0).normal(size=n_times).cumsum()
    image = plotting.plot_recurrence(x, ax=ax).images[0].get_array()
    assert image.shape == (side, side)
    assert image.mean() == pytest.approx(measures.recurrence_measures(x).rate)


def test_the_density_matrix_lies_as_the_phase_space_does(ax):
    image = plotting.plot_density_matrix(X, delay=3, bins=5, ax=ax).images[0]
    counts, across, up = np.histogram2d(X[:-3], X[3:], 5)
    np.testing.assert_array_equal(image.get_array(), counts.T)
    np.testing.assert_allclose(image.get_extent(), [across[0], across[-1], up[0], up[-1]])
    assert image.origin == "lower"


def test_one_sequence_of_symbols_is_steps(ax):
    values, edges, _ = plotting.plot_symbols([1, 3, 2], sfreq=2, ax=ax).patches[0].get_data()
    assert (values.tolist(), edges.tolist()) == ([1, 3, 2], [-0.25, 0.25, 0.75, 1.25])


def test_several_sequences_get_a_colour_a_symbol(ax):
    image = plotting.plot_symbols([[1, 3, 2], [4, 4, 1]], ax=ax).images[0]
    assert image.get_array().tolist() == [[1, 3, 2], [4, 4, 1]]
    assert len(np.unique(image.to_rgba(np.arange(1, 5)), axis=0)) == image.cmap.N == 4


def test_without_axes_a_new_figure_is_made_and_current():
    before = pyplot.get_fignums()
    ax = plotting.plot_density_matrix(X)
    assert pyplot.gca() is ax
    assert ax.figure.number not in before
    pyplot.close(ax.figure)


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (np.ones((2, 50)), {}, "Pick a trial and a channel"),
        ([*X, np.nan], {}, "NaN"),
        (X, {"delay": 500}, "delay=500"),
        (X, {"delay": "best"}, "delay must be"),
        (X, {"ax": [1, 2]}, "one Matplotlib Axes"),
    ],
)
def test_bad_input_is_refused_before_a_figure_is_made(plot, x, options, message):
    before = pyplot.get_fignums()
    with pytest.raises(ValueError, match=message):
        plot(x, **options)
    assert pyplot.get_fignums() == before


@pytest.mark.parametrize("plot", [plotting.plot_recurrence, plotting.plot_density_matrix])
def test_a_flat_signal_has_no_image(plot):
    with pytest.raises(ValueError, match="flat"):
        plot(np.full(50, 0.1))

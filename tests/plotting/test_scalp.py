"""Scalp maps and lobe shares."""

import numpy as np
import pytest

from sklearn_eegdyn.plotting import plot_lobe_shares, plot_scalp_map

NAMES = ["Fp1", "Fp2", "T7", "Cz", "T8", "O1", "O2"]


def row_names(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


def electrodes(ax):
    return np.array([text.xy for text in ax.texts])


def test_electrodes_lie_where_the_10_20_system_puts_them(ax):
    names = ["EEG Fpz-REF", "t3", "Cz.", "T8-A1", "Oz", "C3"]
    plot_scalp_map(np.arange(6), names, ax=ax)
    expected = [(0, 0.8), (-0.8, 0), (0, 0), (0.8, 0), (0, -0.8), (-0.4, 0)]
    # Older versions of MNE have the montage only on a real head, which is no sphere.
    np.testing.assert_allclose(electrodes(ax), expected, atol=0.1)


def test_the_map_has_each_value_at_its_electrode(ax):
    values = np.array([5, 1, 0, 2, 3, -1, 4])
    image = plot_scalp_map(values, NAMES, ax=ax).images[0]
    surface = image.get_array()
    columns, rows = ((electrodes(ax).T + 1) / 2 * len(surface)).astype(int)
    np.testing.assert_allclose(surface[rows, columns], values, atol=0.15)
    assert (image.origin, image.get_clim()) == ("lower", (-5, 5))
    assert -1 <= surface.min() < surface.max() <= 5


def test_dead_and_unknown_channels_are_shown_as_such(ax):
    plot_scalp_map([np.nan, 1, 2, 3, 4, 5, 6, 7], [*NAMES, "CB1"], ax=ax)
    (crosses,) = [line for line in ax.lines if line.get_marker() == "x"]
    np.testing.assert_array_equal(crosses.get_xydata(), electrodes(ax)[:1])
    assert ax.get_xlabel() == "Not on the map: CB1"
    assert np.isfinite(ax.images[0].get_array()).all()


@pytest.mark.parametrize("values", [np.zeros(4), np.ones(4), np.full(4, np.nan)])
def test_values_without_a_range_on_a_line_of_electrodes(values, ax):
    plot_scalp_map(values, ["Fz", "Cz", "Pz", "Oz"], ax=ax).figure.draw_without_rendering()
    assert ax.child_axes[0].get_ylim() == (0, 1)


@pytest.mark.parametrize(
    "names",
    [
        ["ch1", "ch2", "ch3", "ch4"],
        ["Fp1", "Fp2", "Cz"],
        ["Fp1-F3", "F3-C3", "C3-P3", "P3-O1"],
        [f"{row}{number}" for row in "ABCD" for number in range(1, 9)],
    ],
)
def test_without_positions_there_are_bars(names, ax):
    plot_scalp_map(np.arange(len(names)), names, ax=ax)
    assert not ax.images
    assert [bar.get_width() for bar in ax.patches] == list(range(len(names)))
    assert row_names(ax) == names


def test_lobe_shares_stand_beside_those_of_the_electrodes(ax):
    features = ["Fp1__CDA", "union__Fp2__FD", "FP1__RR", "T3__alpha"]
    plot_lobe_shares(features, [*NAMES, "X"], ax=ax)
    assert row_names(ax) == ["frontal", "central", "temporal", "occipital", "other"]
    assert [bar.get_width() for bar in ax.patches] == [0.75, 0, 0.25, 0, 0]
    assert [8 * mark[0, 0] for mark in ax.collections[0].get_segments()] == [2, 1, 2, 2, 1]


def test_names_are_neither_mathtext_nor_hidden_from_the_legend(ax):
    names = [r"$\frac{$", "_a", "_a__b"]
    plot_lobe_shares({"_one": ["_a__b__FD"], "$2^$": [r"$\frac{$__FD"]}, names, ax=ax)
    ax.figure.draw_without_rendering()
    assert [text.get_text() for text in ax.get_legend().texts] == ["_one", r"\$2^\$", "electrodes"]
    assert [bar.get_width() for bar in ax.patches] == [0, 0, 1, 1, 0, 0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plot_scalp_map([1, 2], NAMES), "each of the 7 channels"),
        (lambda: plot_scalp_map([1, 2], "Cz"), "ch_names must be a list"),
        (lambda: plot_scalp_map(range(7), NAMES, limits=(1, 0)), "low below high"),
        (lambda: plot_lobe_shares(["x0__CDA"], NAMES), "get_feature_names_out"),
        (lambda: plot_lobe_shares([], NAMES), "at least one"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()

"""The comparison of methods and the confusion matrix."""

from dataclasses import replace

import numpy as np
import pytest
from sklearn.metrics import confusion_matrix

from sklearn_eegdyn.evaluation import evaluate
from sklearn_eegdyn.plotting import plot_comparison, plot_confusion, plot_learning_curve


def marks(ax, marker):
    return [x for line in ax.lines if line.get_marker() == marker for x in line.get_xdata()]


def test_the_comparison_shows_the_table_of_results(result, ax):
    plot_comparison(result, ax=ax)
    order = [label.get_text() for label in ax.get_yticklabels()]
    assert order == ["band-power", "majority"]
    table = result.table.set_index(["protocol", "method"])
    honest, leaky = table.loc["subject"].loc[order], table.loc["shuffled"].loc[order]
    assert marks(ax, "o") == honest["balanced_accuracy"].tolist()
    assert marks(ax, "x") == leaky["balanced_accuracy"].tolist()
    intervals = np.array(ax.collections[0].get_segments())[..., 0]
    np.testing.assert_allclose(intervals, honest[["ci_low", "ci_high"]])
    assert list(ax.lines[-1].get_xdata()) == [0.5, 0.5]
    assert any("LEAKY" in text.get_text() for text in ax.get_legend().texts)
    assert "simulated" in ax.get_xlabel()


def test_calibrated_scores_are_drawn_alone_and_named(result, ax):
    plot_comparison(result, protocol="subject-calibrated", ax=ax)
    assert marks(ax, "o")[0] == result["band-power", "subject-calibrated"].balanced_accuracy
    assert not marks(ax, "x")
    assert ax.get_legend().texts[0].get_text().startswith("subject-calibrated")


@pytest.mark.parametrize("normalize", [True, False])
def test_the_confusion_matrix_is_that_of_scikit_learn(result, normalize, ax):
    rows = result["majority"].predictions
    expected = confusion_matrix(rows.label, rows.predicted, normalize="true" if normalize else None)
    plot_confusion(result["majority"], normalize=normalize, ax=ax)
    np.testing.assert_allclose(ax.images[0].get_array(), expected)
    written = {text.get_position(): text.get_text() for text in ax.texts}
    assert written[0, 1] == (f"{expected[1, 0]:.0%}" if normalize else str(expected[1, 0]))
    assert "LEAKY" not in ax.get_title()


@pytest.mark.filterwarnings("ignore:Glyph", "ignore:Matplotlib currently does not support")
def test_odd_names_are_drawn_and_a_leaky_matrix_is_marked(odd_result, ax):
    ax.figure.set_size_inches(9, 9)
    plot_confusion(odd_result[r"<u>$\x$</u>", "shuffled"], ax=ax).figure.draw_without_rendering()
    assert "LEAKY" in ax.get_title()
    assert max(len(label.get_text()) for label in ax.get_yticklabels()) == 30


def test_bad_input(result):
    with pytest.raises(ValueError, match="leaky"):
        plot_comparison(result, protocol="shuffled")
    with pytest.raises(ValueError, match="Choose from subject, subject-calibrated"):
        plot_comparison(result, protocol="loso")
    with pytest.raises(ValueError, match="See its failures"):
        plot_comparison(replace(result, scores=()))
    with pytest.raises(ValueError, match="not DataFrame"):
        plot_comparison(result.table)
    with pytest.raises(ValueError, match=r"result\[method\]"):
        plot_confusion(result)


def test_the_learning_curve_has_a_point_for_each_size(result, data, ax):
    curved = evaluate("band-power", data, protocols="learning-curve", folds=2, checks=False)
    expected = curved.learning_curve[["n_subjects", "balanced_accuracy"]]
    assert (
        plot_learning_curve(curved, ax=ax).lines[0].get_xydata().tolist()
        == expected.to_numpy().tolist()
    )
    with pytest.raises(ValueError, match="learning_curve"):
        plot_learning_curve(result, ax=ax)

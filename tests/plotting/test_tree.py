"""The picture of a feature tree."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from sklearn_eegdyn import FeatureTreeClassifier
from sklearn_eegdyn.plotting import plot_feature_tree
from sklearn_eegdyn.selection import FeatureTree

LEFT = FeatureTree((), 60, 0.8, 1, -2.0, FeatureTree((2, 3), 30, 0.9), FeatureTree((), 30, 0.7))
TREE = FeatureTree((3,), 100, 0.72, 0, 0.5, LEFT, FeatureTree((1,), 40, 0.6))


def test_each_node_and_condition_is_in_its_place(ax):
    plot_feature_tree(TREE, feature_names=["a", "b", "$c^$", "d"], ax=ax)
    assert {text.get_text(): text.get_position() for text in ax.texts} == {
        "+ d\n100 rows, score 0.72\nsplit on a": (1, 0),
        "≤ 0.5": (0.5, 0.5),
        "60 rows, score 0.80\nsplit on b": (0.5, 1),
        "≤ -2": (0, 1.5),
        "+ \\$c^\\$\n+ d\n30 rows, score 0.90": (0, 2),
        "> -2": (1, 1.5),
        "adds no feature\n30 rows, score 0.70": (1, 2),
        "> 0.5": (2, 0.5),
        "+ b\n40 rows, score 0.60": (2, 1),
    }


def test_long_names_do_not_overlap_on_small_axes(ax):
    ax.figure.set_size_inches(4, 3)
    plot_feature_tree(TREE, feature_names=[letter * 60 for letter in "abcd"], ax=ax)
    ax.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_a_fitted_estimator_brings_its_names(ax):
    X = pd.DataFrame(np.random.default_rng(0).normal(size=(40, 2)), columns=["noise", "signal"])
    model = FeatureTreeClassifier(n_iter=5, random_state=0).fit(X, X["signal"] > 0)
    assert "+ signal" in plot_feature_tree(model, ax=ax).texts[0].get_text()
    with pytest.raises(ValueError, match="all 2 columns, got 3"):
        plot_feature_tree(model, feature_names=["a", "b", "c"])
    with pytest.raises(ValueError, match="Fit it first"):
        plot_feature_tree(FeatureTreeClassifier())

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from sklearn_eegdyn.plotting import plot_reliability, plot_timeline

ROWS = pd.DataFrame(
    {
        "start": [0.0, 2, 10, 12],
        "stop": [2.0, 4, 12, 14],
        "probability_a": [0.9, 0.2, 0.6, 0.5],
        "probability_b": [0.1, 0.8, 0.4, 0.5],
        "quality": ["ok", "ok", "ok", "dead Cz"],
        "rejected": [False, False, False, True],
    }
)


def test_no_line_crosses_a_pause_or_a_rejected_window():
    ax = plot_timeline(ROWS, ax=Figure().subplots())
    points = ax.lines[0].get_xydata()
    steps = [(*a, *b) for a, b in pairwise(points) if a[0] < b[0]]
    drawn = [step for step in steps if np.isfinite(step).all()]
    assert drawn == [(0, 0.9, 2, 0.9), (2, 0.2, 4, 0.2), (10, 0.6, 12, 0.6)]
    legend = [text.get_text() for text in ax.get_legend().get_texts()]
    assert legend == ["a", "b", "doubtful quality", "rejected"]


def test_several_recordings_get_a_strip_each():
    ax = plot_timeline(ROWS.assign(recording=list("xxyy")), ax=Figure().subplots())
    assert [label.get_text() for label in ax.get_yticklabels()] == ["x", "y"]
    with pytest.raises(ValueError, match="no rows"):
        plot_timeline(ROWS[:0])


def test_the_reliability_curve_shows_the_score(decoder):
    before, after = plot_reliability(decoder, ax=Figure().subplots()).lines[:2]
    assert tuple(before.get_xdata()) == decoder.score.uncalibrated.confidence
    assert tuple(after.get_ydata()) == decoder.score.calibrated.accuracy

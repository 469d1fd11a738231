"""What the report says, and what writing it leaves alone."""

import base64
import pickle
import re
import subprocess
import sys
from dataclasses import replace
from html import unescape

import numpy as np
import pytest
from scipy import stats
from sklearn.linear_model import LogisticRegression

from sklearn_eegdyn.evaluation import EvaluationWarning, evaluate
from sklearn_eegdyn.measures import band_power
from sklearn_eegdyn.plotting import write_report
from sklearn_eegdyn.plotting._report._maps import describe_power


def words(path):
    body = path.read_text(encoding="utf-8").partition("<body>")[2]
    return " ".join(unescape(re.sub("<[^>]*>", " ", body)).split())


def pictures(path):
    """Without the ids of clip paths, which older Matplotlib draws from addresses in memory."""
    encoded = re.findall('base64,([^"]*)', path.read_text(encoding="utf-8"))
    return [re.sub(rb"\bp[0-9a-f]{10}\b", b"", base64.b64decode(svg)) for svg in encoded]


def test_it_holds_the_figures_and_what_repeats_them(result, tmp_path):
    text = words(write_report(result, tmp_path / "new" / "report.html"))
    assert text.startswith(f"EEG decoding report {result.headline}")
    for score in result.scores:
        low, high = score.estimate.interval()
        figures = score.trial_balanced_accuracy, score.accuracy, score.macro_f1
        line = f"{score.balanced_accuracy:.2f} {low:.2f} to {high:.2f}"
        assert " ".join([line, *(f"{figure:.2f}" for figure in figures)]) in text
    best = result["band-power"]
    for subject, value in best.subjects["balanced_accuracy"].items():
        assert f" {subject} {value:.2f} " in text
    assert "{sensitivity:.2f} {specificity:.2f}".format(**best.classes.iloc[0]) in text
    facts = [result.command, *result.dataset["notes"], f"numpy {np.__version__}", "Seed 0"]
    facts += [f"p = {best.p_value:.3g}.", "The EEG is simulated"]
    assert [fact for fact in facts if fact not in text] == []
    assert "Descriptive" not in text


def test_every_method_failed(data, tmp_path):
    with pytest.warns(EvaluationWarning):
        failed = evaluate({"flat": LogisticRegression()}, data, folds=2)
    text = words(write_report(failed, tmp_path / "report.html"))
    assert "No method gave a score." in text
    assert str(failed.failures[0]) in text
    assert "To repeat this run" in text
    assert "Each method" not in text


def test_pyplot_and_the_style_neither_change_nor_matter(result, data, report, tmp_path):
    (tmp_path / "run.pickle").write_bytes(pickle.dumps((result, data)))
    script = """
import pickle, sys
from sklearn_eegdyn.plotting import write_report
assert not {"matplotlib", "mne"} & set(sys.modules)
import matplotlib
matplotlib.rcParams.update({"text.usetex": True, "figure.facecolor": "black"})
before = dict(dict.items(matplotlib.rcParams))
result, data = pickle.load(open("run.pickle", "rb"))
write_report(result, "styled.html", dataset=data)
assert "matplotlib.pyplot" not in sys.modules
assert dict(dict.items(matplotlib.rcParams)) == before
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert pictures(tmp_path / "styled.html") == pictures(report) != []
    assert report.stat().st_size < 300_000


@pytest.mark.parametrize("one_label_each", [False, True])
def test_the_maps_show_the_effect_size_of_an_anova(data, one_label_each):
    if one_label_each:
        data = replace(data, y=data.groups % 2)
    power = 10 * np.log10(band_power(data.X, sfreq=data.sfreq)).reshape(6, 8, -1)
    centred = power - power.mean(axis=(0, 1) if one_label_each else 1, keepdims=True)
    classes = [centred.reshape(48, -1)[data.y == label] for label in np.unique(data.y)]
    f = stats.f_oneway(*classes).statistic

    explained, means, within = describe_power(data)
    assert within != one_label_each
    np.testing.assert_allclose(explained, f / (f + 46))
    np.testing.assert_allclose(means, [rows.mean(axis=0) for rows in classes], atol=1e-9)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda data: {"X": data.X * (np.arange(8) > 0)[:, None]}, "of 35 band powers"),
        (lambda data: {"X": np.broadcast_to(data.X[0], data.X.shape)}, "undefined or constant"),
        (lambda data: {"sfreq": 1}, "undefined or constant"),
    ],
)
def test_undefined_band_power_does_not_cost_the_report(result, data, change, expected, tmp_path):
    path = write_report(result, tmp_path / "report.html", dataset=replace(data, **change(data)))
    assert expected in words(path)


def test_a_mistake_leaves_the_old_file(result, data, tmp_path):
    path = tmp_path / "report.html"
    path.write_text("old")
    for arguments, dataset, message in [
        ((result.table, path), None, "not DataFrame"),
        ((result, path), data.X, "must be an EEGDataset"),
        ((result, path), data.subset(slice(8)), "not the one that was evaluated"),
        ((result, path), replace(data, files=(path,)), "is an input"),
        ((result, tmp_path), None, "a folder"),
    ]:
        with pytest.raises(ValueError, match=message):
            write_report(*arguments, dataset=dataset)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]

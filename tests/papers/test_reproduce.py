from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import f_oneway
from sklearn.metrics import multilabel_confusion_matrix

from sklearn_eegdyn import (
    AngleSpaceFeaturizer,
    LocalSubsetSelector,
    SourceChannelSelector,
    make_density_pipeline,
)
from sklearn_eegdyn.cli import main
from sklearn_eegdyn.datasets import load_deap, make_eeg
from sklearn_eegdyn.evaluation import evaluate
from sklearn_eegdyn.papers import _reproduce, find_paper, reproduce
from sklearn_eegdyn.papers._bench import Bench
from sklearn_eegdyn.papers._design import BALANCED, Split
from sklearn_eegdyn.papers._result import _measure
from sklearn_eegdyn.papers._sharing import row_numbers
from sklearn_eegdyn.papers._tasks import crop, label, paper_splits
from sklearn_eegdyn.plotting import write_reproduction_report

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

QUICK = {
    "local-subset": {
        f"{step.format(target)}__n_iter": 5
        for step in ["select__{}", "classify__{}__select"]
        for target in ["arousal", "valence"]
    },
    "gabor": {"classify__max_iter": 3},
}


def bench_for(name, data):
    return Bench(find_paper(name), data, QUICK.get(name), memory=None, n_jobs=None, seed=0)


def with_two_folds(monkeypatch, name, **changes):
    paper = find_paper(name)
    quick = replace(paper, split=paper.split._replace(n_folds=2), **changes)
    monkeypatch.setattr(_reproduce, "find_paper", lambda name: quick)


def count_calls(monkeypatch, owner, name):
    calls, original = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *a, **k: calls.append(1) or original(*a, **k))
    return calls


@pytest.mark.parametrize("name", ["symbolic", "local-subset"])
def test_the_copied_confusion_matrices_give_the_copied_scores(name):
    cells = [cell for cell in find_paper(name).cells if cell.confusion]
    assert cells
    for cell in cells:
        counts = np.array(list(cell.confusion.values()))
        assert 100 * np.trace(counts) / counts.sum() == pytest.approx(
            cell.published["score"], abs=0.01
        )
        assert counts.sum(axis=1).tolist() in ([32] * len(counts), [458, 296, 260, 266])


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("angle-space", [0, 2, 5]),
        ("symbolic", [0, 6]),
        ("density", [0, 4]),
        ("local-subset", [5, 9, 16]),
        ("gabor", [0, 3, 5]),
    ],
)
def test_sharing_changes_no_prediction(data, name, cells):
    bench = bench_for(name, data)
    for cell in (bench.cells[at] for at in cells):
        rows = bench.dataset(cell.task)
        shared, plain = (
            evaluate({name: model}, given, protocols="subject", folds=2, checks=False)[name]
            for model, given in [
                (bench.shared_model(cell), row_numbers(rows)),
                (bench.model(cell), rows),
            ]
        )
        pd.testing.assert_frame_equal(shared.predictions, plain.predictions, atol=1e-9)


def test_a_grid_extracts_separates_and_searches_once(data, monkeypatch):
    bench = bench_for("local-subset", data)
    separations = count_calls(monkeypatch, SourceChannelSelector, "fit")
    searches = count_calls(monkeypatch, LocalSubsetSelector, "fit")
    extractions = count_calls(monkeypatch, AngleSpaceFeaturizer, "transform")
    rows = row_numbers(data)
    models = {str(at): bench.shared_model(cell) for at, cell in enumerate(bench.cells[5:10])}
    assert not evaluate(models, rows, protocols="subject", folds=2, checks=False).failures
    assert (len(separations), len(searches)) == (2, 4)
    with_two_folds(monkeypatch, "angle-space")
    assert not reproduce("angle-space", data, settings={"delay": 3}, folds=2, n_jobs=2).failures
    assert len(extractions) == 1


@pytest.mark.parametrize(("target", "levels"), [("quadrant", 2), ("arousal", 3), ("valence", 3)])
def test_labels_from_ratings_are_the_readers(deap_folder, target, levels):
    options = {"channels": ["Fz"], "subjects": [1]}
    ours = label(load_deap(deap_folder, target="liking", **options), target, find_paper("density"))
    assert_array_equal(ours.y, load_deap(deap_folder, target=target, levels=levels, **options).y)


def test_the_papers_folds_keep_trials_whole_and_mix_people():
    data = make_eeg(5, 8, n_channels=1, duration=2, random_state=0).windows(1)
    ((train, test),) = paper_splits(data, Split("", 5, only_first=True), 0)
    assert len(test) == len(data) / 5
    assert not set(data.trials[train]) & set(data.trials[test])
    assert set(data.groups[train]) & set(data.groups[test])
    tests = np.concatenate([test for _, test in paper_splits(data, Split("", 10), 0)])
    assert sorted(tests) == list(range(len(data)))


def test_long_trials_are_cropped_to_their_middle():
    data = make_eeg(20, 40, n_channels=1, duration=9, sfreq=10, random_state=0)
    assert_array_equal(crop(data, find_paper("gabor")).X, data.X[..., 20:70])


def test_density_on_deap(deap_folder, tmp_path, monkeypatch):
    with_two_folds(monkeypatch, "density")
    result = reproduce("density", deap_folder, folds=2)
    table = result.table.set_index("cell")
    assert len(table) == 12 and table["leaky"].all()
    assert sum(flag.startswith("With only 3 subjects") for flag in result.flags) == 1
    line = table.loc["gamma, valence, CART"]
    assert line[["paper_sensitivity", "paper_specificity", "paper"]].tolist() == [
        0.969,
        0.95,
        0.958,
    ]
    rows = result.cells[5].paper_protocol.predictions
    counts = multilabel_confusion_matrix(rows["label"], rows["predicted"])
    assert line["paper_protocol"] == pytest.approx(
        counts.trace(axis1=1, axis2=2).mean() / len(rows)
    )

    data = load_deap(deap_folder, target="valence", levels=3)
    model = make_density_pipeline(sfreq=128, ch_names=data.ch_names, band="beta", grid="learned")
    features = model.set_params(embed__dimension=2)[:4].fit_transform(data.X)
    expected = f_oneway(*(features[data.y == level] for level in np.unique(data.y))).pvalue
    assert_allclose(result.findings[-1].table.T.to_numpy().ravel(), expected, rtol=1e-6)
    page = write_reproduction_report(result, tmp_path / "report.html").read_text(encoding="utf-8")
    assert "90.25" in page and "3 subjects, where the paper has 32" in page


def test_the_command_recognises_deap_and_resumes(deap_folder, tmp_path, monkeypatch, capsys):
    command = ["reproduce", "symbolic", deap_folder, "--out", tmp_path, "--folds", 2]
    assert main(command) == 0
    first = pd.read_csv(tmp_path / "results.csv")
    assert first["paper"].dropna().tolist() == [0.9844, 0.9375, 0.8906, 0.85]
    assert first["n_rows"].tolist() == [6, 9, 12, 15] * 2 and not first["leaky"].any()
    assert "Each class has one stimulus" in capsys.readouterr().out
    assert "happy 11, sad 24" in (tmp_path / "report.html").read_text(encoding="utf-8")

    cells = count_calls(monkeypatch, _reproduce._Run, "_evaluate")
    assert main(command) == 0
    assert not cells and pd.read_csv(tmp_path / "results.csv").equals(first)
    assert main([*command, "--stimuli", "14,24"]) == 0
    assert pd.read_csv(tmp_path / "results.csv")["note"][1] == "The video for joy was not read."
    assert main([*command, "--stimuli", "14,24", "--set", "classify__center=true"]) == 0
    assert len(cells) == 16


def test_other_recordings_get_no_published_figure_and_say_what_was_adapted(
    data, tmp_path, monkeypatch
):
    with_two_folds(monkeypatch, "gabor", cells=find_paper("gabor").cells[:8])
    result = reproduce("gabor", data, settings=QUICK["gabor"], folds=2)
    assert not {"paper", "paper_sensitivity"} & set(result.table) and not result.failures
    assert set(result.table["note"]) == {"", "The rows last only 2.5 s."}
    page = write_reproduction_report(result, tmp_path / "report.html").read_text(encoding="utf-8")
    assert "64.78" not in page and "using only Fp1, F3-F4" in page
    assert "classify__max_iter=3, in 6 of the 8 cells" in page


def test_a_warning_names_the_row_of_the_data_set_and_not_of_a_fold(data):
    X = data.X.copy()
    X[5, 2] = 0
    flat = replace(data, X=X)
    bench = bench_for("angle-space", flat)
    model = bench.shared_model(bench.cells[1])
    result = evaluate(model, row_numbers(flat), protocols="subject", folds=2, checks=False)
    assert any(f"{flat.describe_row(5)}, channel F4" in text for text in result.warnings)


def test_a_hold_out_without_some_class_is_scored_on_the_others():
    assert _measure(np.array([[3, 1, 0], [0, 0, 0], [0, 1, 1]]), BALANCED) == (0.75 + 0.5) / 2


def test_unequal_classes_are_centred(data):
    assert bench_for("symbolic", data.subset(slice(1, None)))._common == {"center": True}
    assert bench_for("symbolic", data)._common == {}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["densty"], "Did you mean density? See"),
        (["density", "--target", "liking"], "leave --target out"),
        (["density", "--set", "band=beta"], "cells of density differ in band"),
        (["density", "--set", "features__bin=5"], "Did you mean features__bins"),
        (["density", "--set", "features__bins=1"], "bins must be"),
        (["symbolic", "--stimuli", "11"], "needs DEAP's videos"),
        (["symbolic", "--subjects", "1"], "there is only one"),
    ],
)
def test_mistakes_end_in_one_line_and_write_nothing(
    deap_folder, tmp_path, capsys, arguments, cause
):
    out = tmp_path / "out"
    flags = ["--stimuli", "3,11,24", *arguments[1:], "--out", out]
    assert main(["reproduce", arguments[0], deap_folder, *flags]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line and not out.exists()

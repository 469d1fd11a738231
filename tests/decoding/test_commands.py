"""``eegdyn train``, ``info MODEL`` and ``predict``, which share this folder's recordings."""

import io
import shutil

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from sklearn_eegdyn.cli import main
from sklearn_eegdyn.decoding import load

PATTERN = ["--pattern", "{subject}_{label}.npy"]


@pytest.fixture(scope="module")
def hints(names):
    return ["--sfreq", 128, "--channels", ",".join(names)]


@pytest.fixture(scope="module")
def model(study, hints, tmp_path_factory):
    path = tmp_path_factory.mktemp("trained") / "model.eegdyn"
    options = ["--window", 2, "--method", "band-power", "--folds", 3, "--jobs", 1]
    assert main(["train", study, *PATTERN, *hints, *options, "--out", path]) == 0
    return path


@pytest.fixture(scope="module")
def new(write_study):
    return write_study([1, 2])


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_command_trains_what_python_trains(model, decoder, capsys):
    assert main(["info", model]) == 0
    assert capsys.readouterr().out == decoder.summary() + "\n"
    assert model.with_name("model-reliability.png").read_bytes().startswith(b"\x89PNG")


def test_files_give_rows_a_summary_and_a_timeline(model, decoder, new, hints, names, tmp_path):
    assert main(["predict", model, *hints, new / "1_task.npy", new / "2_rest.npy"]) == 0
    out = tmp_path / "eegdyn-predictions"
    rows = pd.read_csv(out / "predictions.csv")
    expected = decoder.predict(new / "1_task.npy", sfreq=128, channels=names)
    assert_frame_equal(rows[:6].drop(columns="recording"), expected, check_dtype=False)
    summary = pd.read_csv(out / "summary.csv").set_index("recording")
    assert summary.predicted.to_dict() == {"1_task.npy": "task", "2_rest.npy": "rest"}
    assert (out / "timeline.png").read_bytes().startswith(b"\x89PNG")


def test_a_labelled_folder_is_scored(model, decoder, new, hints, names, capsys):
    assert main(["predict", model, new, *PATTERN, *hints, "--out", "scored.csv"]) == 0
    expected = decoder.evaluate(new, pattern=PATTERN[1], sfreq=128, channels=names)
    assert str(expected) in capsys.readouterr().out
    assert pd.read_csv("scored.csv").label.tolist() == expected.predictions.label.tolist()


def test_a_calibrated_replay_prints_a_table_and_writes_nothing(
    model, new, hints, names, capsys, tmp_path
):
    references, later = [new / "1_rest.npy", new / "1_task.npy"], new / "2_task.npy"
    live = ["--replay", later, "--speed", "inf"]
    assert main(["predict", model, *hints, *live, "--calibrate", *references]) == 0
    told = {"sfreq": 128, "channels": names}
    expected = load(model).calibrate(references, **told).predict(later, **told)
    rows = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert_frame_equal(rows, expected, check_dtype=False)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("predict MODEL", "Name a recording"),
        ("predict MODEL absent.edf", "no file or folder absent.edf"),
        ("predict a.npy a.npy", "is no model file"),
        ("predict MODEL few.npy", "5 channels have no names"),
        ("predict MODEL few.npy --channels Fp1,Fp2,F3,F4,Cz", "missing: O1, O2"),
        ("predict MODEL a.npy --calibrate a.npy", "both predicted and calibrated on"),
        ("predict MODEL --calibrate few.npy a.npy", "takes all the files after it"),
        ("predict MODEL a.npy --lsl EEG", "not a file"),
        ("predict MODEL a.npy --speed 2", "is for --replay"),
        ("predict MODEL a.npy --replay --speed 0", "0.01 or more"),
        ("predict MODEL a.npy --out a.npy", "is a file, not a folder"),
        ("info MODEL --window 3", "takes no options"),
        ("info absent.eegdyn", "no model file"),
        ("train . --method band-power --out .", "is a folder"),
    ],
)
def test_mistakes(model, new, arguments, message, capsys, tmp_path):
    shutil.copy(new / "1_rest.npy", "a.npy")
    np.save("few.npy", np.load("a.npy")[:5])
    assert main([model if word == "MODEL" else word for word in arguments.split()]) == 2
    (line,) = [line for line in capsys.readouterr().err.splitlines() if "warning:" not in line]
    assert message in line
    assert {path.name for path in tmp_path.iterdir()} == {"a.npy", "few.npy"}

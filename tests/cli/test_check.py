import numpy as np
import pandas as pd
import pytest

from sklearn_eegdyn.cli import main
from sklearn_eegdyn.datasets import check_folder

TOLD = ["--sfreq", "128", "--channels", "Fz,C3,Cz,C4,Pz,Oz"]
PATTERN = ["--pattern", "{subject}_{label}.npy"]


@pytest.fixture
def study(tmp_path):
    X = np.random.default_rng(0).normal(0, 10, size=(4, 6, 1280))
    X[1, 2] = 0
    X[2, 0, 700] += 5000
    X[3] *= 1000
    for name, signals in zip(["1_a", "2_b", "3_a", "4_<b>"], X, strict=True):
        np.save(tmp_path / name, signals)
    return tmp_path


@pytest.mark.parametrize("labels", [[], PATTERN])
def test_a_folder_gives_a_table_and_a_report(study, labels, capsys):
    # The second run meets the first one's table among the recordings.
    for _ in range(2):
        assert main(["check", study, *TOLD, *labels, "--out", study / "out"]) == 0
    assert "Dead channels in 1 of 4 recordings: Cz in 2_b.npy" in capsys.readouterr().out
    table = pd.read_csv(study / "out/quality.csv").set_index(["file", "channel"])
    assert table["findings"].dropna().to_dict() == {
        ("2_b.npy", "Cz"): "dead",
        ("3_a.npy", "Fz"): "bursts",
        **{("4_<b>.npy", name): "an outlying size" for name in TOLD[-1].split(",")},
    }
    page = (study / "out/quality.html").read_text(encoding="utf-8")
    assert page.count("<title>Cz: dead</title>") == 1
    assert "bursts at 5 s" in page
    assert "4_&lt;b&gt;.npy" in page
    assert "4_<b>" not in page


def test_one_file_is_checked(study, capsys):
    assert main(["check", study / "2_b.npy", *TOLD, "--out", study / "out"]) == 0
    assert "Of 1 recording, 1 has dead channels." in capsys.readouterr().out


def test_cleaning_is_tried_out(study, capsys):
    (study / "4_<b>.npy").unlink()
    assert main(["check", study, *TOLD, *PATTERN, "--clean", "--window", 2, "--out", study]) == 0
    assert "Rejected 1 of 15 rows" in capsys.readouterr().out
    assert "What cleaning took" in (study / "quality.html").read_text(encoding="utf-8")


def test_files_that_make_no_data_set_are_checked(tmp_path):
    rng = np.random.default_rng(0)
    for name, sfreq, seconds, header in [("a", 128, 20, "Fz,Cz"), ("b", 250, 2, "Cz,Pz,Oz")]:
        time = np.arange(sfreq * seconds) / sfreq
        table = np.c_[time, rng.normal(0, 10, (len(time), header.count(",") + 1))]
        np.savetxt(
            tmp_path / f"{name}.csv", table, "%.7f", ",", header=f"time,{header}", comments=""
        )
    table = check_folder(tmp_path).recordings
    assert table["sfreq"].tolist() == pytest.approx([128, 250])
    assert table["findings"].tolist() == ["", "an outlying length"]


@pytest.mark.parametrize(
    "options", [["--band", 0.00001, 45], ["--resample", 1e9], ["--notch", "x"], ["--notch", -50]]
)
def test_a_limit_is_refused_before_any_file_is_read(tmp_path, options, capsys):
    assert main(["check", tmp_path / "absent", *options, "--out", tmp_path / "out"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert options[0] in line
    assert not (tmp_path / "out").exists()


def test_info_says_what_was_found(study, capsys):
    (study / "4_<b>.npy").unlink()
    assert main(["info", study, *TOLD, *PATTERN, "--band", 1, 40]) == 0
    assert "Of 3 recordings, 1 has dead channels." in capsys.readouterr().out

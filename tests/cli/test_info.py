import numpy as np
import pytest

from sklearn_eegdyn.cli import main

PATTERN = ["--pattern", "{subject}_{label}.npy", "--sfreq", "100"]


@pytest.fixture
def folder(tmp_path):
    rng = np.random.default_rng(0)
    for name in ("01_calm", "1_tense", "2_calm"):
        np.save(tmp_path / f"{name}.npy", rng.normal(size=(3, 450)))
    return tmp_path


def test_folder(folder, capsys):
    options = ["--channels", "Fz,Cz,ECG", "--window", "2", "--band", "4", "20", "--resample", "50"]
    assert main(["info", folder, *PATTERN, *options]) == 0
    out, err = capsys.readouterr()
    for fact in (
        "Subjects  2: 01, 2",
        "calm: 4 rows from 2 trials of 2 subjects",
        "Channels  2: Fz, Cz",
        "50 Hz",
        "3 trials of 4.5 s",
        "ECG",
        "'01' = '1'",
    ):
        assert fact in out
    assert not err


def test_single_file(folder, capsys):
    assert main(["info", folder / "2_calm.npy", "--sfreq", "100"]) == 0
    assert "4.5 s, 450 samples" in capsys.readouterr().out


def test_control_characters_are_shown_not_sent(folder, capsys):
    main(["info", folder, *PATTERN, "--channels", "a\x1b[2J,b,c"])
    assert r"a\x1b[2J" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "01_calm.npy"),
        (["--dataset", "deap"], "licence"),
        (["--dataset", "SEED_IV", "--sfreq", "100"], "--sfreq does not apply to --dataset seed-iv"),
        ([*PATTERN, "--target", "valence"], "--target does not apply"),
        ([*PATTERN, "--window", "nan"], "positive number"),
        (["--dataset", "deap", "--subjects", "8-1"], "1-8,12"),
        (["--dataset", "deap", "--levels", "3", "--threshold", "5"], "--threshold 4,7"),
        (["--dataset", "deap", "--threshold", "high"], "4.5 or 4,7"),
        ([*PATTERN, "--window", "1", "--overlap", "0.9999"], "--overlap"),
        ([*PATTERN, "--window", "0.02"], "--window"),
        ([*PATTERN, "--stimuli", "1"], "--stimuli"),
    ],
)
def test_mistakes_end_in_one_line(options, cause, folder, capsys):
    assert main(["info", folder, *options]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_deap_layout(data_dir, capsys):
    options = ["--dataset", "deap", "--subjects", "2", "--target", "liking", "--keep-baseline"]
    assert main(["info", data_dir / "deap_layout", *options]) == 0
    out = capsys.readouterr().out
    assert "4 of 5 s" in out
    assert "liking: high is 5 or more" in out


def test_stimuli_and_cuts(data_dir, capsys):
    options = ["--dataset", "deap", "--target", "liking", "--levels", "3", "--threshold", "4,7"]
    assert main(["info", data_dir / "deap_layout", *options, "--stimuli", "1,3-4"]) == 0
    out = capsys.readouterr().out
    assert "Kept only the stimuli 1, 3, 4." in out
    assert "medium is 4 or more, high is 7 or more" in out


def test_the_single_quotes_that_cmd_leaves(folder, capsys):
    (folder / "2_calm.npy").rename(folder / "day one 2_calm.npy")
    options = ["--pattern", "'day", "one", "{subject}_{label}.npy'", "--channels='Fz,Cz,Pz'"]
    assert main(["info", f"'{folder}'", *options, "--sfreq", "100"]) == 0
    out = capsys.readouterr().out
    assert "Subjects  1: 2\n" in out
    assert "Channels  3: Fz, Cz, Pz\n" in out

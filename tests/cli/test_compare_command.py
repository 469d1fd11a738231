import numpy as np
import pandas as pd
import pytest

from sklearn_eegdyn.cli import main
from sklearn_eegdyn.datasets import read_folder
from sklearn_eegdyn.evaluation import compare_features

PATTERN = "{subject}_{label}.npy"


@pytest.fixture
def compare(tmp_path):
    rng = np.random.default_rng(0)
    for name in (f"s{subject}_{label}.npy" for subject in range(7) for label in "ab"):
        np.save(tmp_path / name, rng.normal(0, 20, (2, 512)))
    source = [tmp_path, "--pattern", PATTERN, "--sfreq", "128", "--band", "1", "40"]
    return lambda *more: main(["compare", *source, "--out", tmp_path / "out", *more])


def test_it_writes_what_python_gives(compare, tmp_path, capsys):
    assert compare("--features", "spen,FD", "--set", "tolerance=0.3") == 0
    data = read_folder(tmp_path, PATTERN, sfreq=128, band=(1, 40))
    expected = compare_features(data, features=["SpEn", "FD"], tolerance=0.3)
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "out/comparison.csv"), expected.table)
    assert pd.read_csv(tmp_path / "out/subjects.csv").shape == (14, 6)
    assert "We filtered each recording to 1-40 Hz" in (tmp_path / "out/report.html").read_text(
        "utf-8"
    )
    assert expected.headline in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--features", "SampEn"], "unknown measure 'SampEn'"),
        (["--set", "tolerence=1"], "No measure has the parameter"),
        (["--set", "n_jobs=1"], "has its own option"),
        (["--permutations", "1000000000"], "--permutations"),
    ],
)
def test_a_mistake_is_one_line(compare, tmp_path, capsys, options, cause):
    assert compare(*options) == 2
    assert cause in capsys.readouterr().err and not (tmp_path / "out").exists()

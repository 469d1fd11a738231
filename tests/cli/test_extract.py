import numpy as np
import pandas as pd
import pytest

from sklearn_eegdyn import BandPowerFeaturizer
from sklearn_eegdyn.cli import main

SIGNALS = np.random.default_rng(0).normal(0, 20, (2, 2, 512))


@pytest.fixture
def extract(tmp_path):
    for name, signal in zip("ab", SIGNALS, strict=True):
        np.savetxt(tmp_path / f"{name}.csv", signal.T, delimiter=",")
    (tmp_path / "list.csv").write_text("file,subject,label\na.csv,s1,=calm\nb.csv,s2,-1\n")
    (tmp_path / "names.txt").write_text("@left\nright\n")

    def run(out, method="band-power"):
        source = [tmp_path, "--manifest", "list.csv", "--channels", tmp_path / "names.txt"]
        options = ["--sfreq", "128", "--window", "2", "--method", method]
        return main(["extract", *source, *options, "--out", tmp_path / out])

    return run


def test_table(extract, tmp_path):
    assert extract("out/features.csv") == 0
    table = pd.read_csv(tmp_path / "out" / "features.csv")
    assert table.columns[:4].tolist() == ["subject", "trial", "label", "'@left__delta"]
    assert table.subject.tolist() == ["s1", "s1", "s2", "s2"]
    assert table.trial.tolist() == ["a.csv", "a.csv", "b.csv", "b.csv"]
    assert table.label.tolist() == ["'=calm", "'=calm", "-1", "-1"]
    windows = np.array([half for signal in SIGNALS for half in np.hsplit(signal, 2)]) * 1e-6
    np.testing.assert_allclose(
        table.iloc[:, 3:], BandPowerFeaturizer(sfreq=128).fit_transform(windows)
    )


@pytest.mark.parametrize(
    ("out", "method", "cause"),
    [
        ("a.csv", "band-power", "is an input"),
        ("list.csv", "band-power", "is an input"),
        ("names.txt", "band-power", "is an input"),
        ("other.edf", "band-power", "named like a recording"),
        (".", "band-power", "a folder"),
        ("new.csv", "wavelets", "angle-space"),
        ("new.csv", "majority", "no features"),
    ],
)
def test_mistakes_change_no_file(out, method, cause, extract, tmp_path, capsys):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert extract(out, method) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before

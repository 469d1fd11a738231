import numpy as np
import pytest

from sklearn_eegdyn.datasets import Hints, read_file


@pytest.mark.parametrize(
    ("page", "labels"),
    [
        ("cp1252", ["détente", "Ärger"]),
        ("cp1251", ["покой", "Счёт"]),
        ("gbk", ["平静", "紧张"]),
        ("cp932", ["安静", "ストレス"]),
        ("cp949", ["휴식", "긴장"]),
    ],
)
def test_labels_in_a_code_page(page, labels, tmp_path, microvolts):
    rows = zip(microvolts(100), np.repeat(labels, 50), strict=True)
    text = "Cz,label\n" + "".join(f"{value},{label}\n" for value, label in rows)
    (tmp_path / "a.csv").write_text(text, encoding=page)
    recording = read_file(tmp_path / "a.csv", Hints(sfreq=100))
    assert [trial.label for trial in recording.trials] == labels
    assert "not UTF-8" in recording.notes[0]

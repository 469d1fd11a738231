import numpy as np
import pandas as pd
import pytest

from sklearn_eegdyn.datasets import Hints, ReadingWarning, read_file


@pytest.mark.parametrize("order", [list, sorted], ids=["by number", "as text"])
def test_a_row_for_each_segment(order, tmp_path, microvolts, holds):
    values, labels = microvolts(12, 40), ["calm", "tense"] * 6
    frame = pd.DataFrame(values, columns=[f"X{number}" for number in range(1, 41)])
    frame = frame[order(frame)].assign(y=labels)
    frame.to_csv(tmp_path / "a.csv")
    with pytest.warns(ReadingWarning, match="both sides of a split"):
        recording = read_file(tmp_path / "a.csv", Hints(sfreq=40))
    holds(recording, values.reshape(1, -1), 40)
    assert [trial[:3] for trial in recording.trials] == [(n, n + 1, labels[n]) for n in range(12)]


@pytest.mark.parametrize("n_times", [200, 1200])
@pytest.mark.parametrize("marks", [{}, {"sep": ";", "decimal": ","}])
def test_a_row_of_totals_is_no_channel(n_times, marks, tmp_path, microvolts, holds):
    eeg = microvolts(2, n_times)
    frame = pd.DataFrame(np.vstack([eeg, eeg.sum(axis=0)]), index=["Fz", "Cz", "Total"])
    frame.to_csv(tmp_path / "a.csv", **marks)
    holds(read_file(tmp_path / "a.csv", Hints(sfreq=128)), eeg, 128)

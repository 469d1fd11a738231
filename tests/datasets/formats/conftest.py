import numpy as np
import pytest

from sklearn_eegdyn.datasets import Hints, read_file


@pytest.fixture
def read_columns(tmp_path):
    """Write columns as a text file and read it."""

    def read(columns, head="", delimiter=",", **hints):
        rows = (delimiter.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))
        (tmp_path / "a.csv").write_text(head + "".join(rows).replace("nan", ""))
        return read_file(tmp_path / "a.csv", Hints(**hints))

    return read


@pytest.fixture
def holds():
    """Assert that a recording has these microvolts at this rate, and these events if given."""

    def check(recording, microvolts, sfreq, events=None, atol=1e-9):
        assert recording.sfreq == sfreq
        np.testing.assert_allclose(recording.data * recording.volts * 1e6, microvolts, atol=atol)
        if events is not None:
            found = [(round(mark.onset * sfreq), mark.text) for mark in recording.annotations]
            assert found == events

    return check

"""Model files as users hold them. ``version_1/make.py`` wrote them, from simulated EEG."""

import json
from pathlib import Path

import numpy as np
import pytest

from sklearn_eegdyn.decoding import load
from sklearn_eegdyn.pipelines import METHOD_NAMES

VERSION_1 = Path(__file__).with_name("version_1")


@pytest.mark.parametrize("path", sorted(VERSION_1.glob("*.eegdyn")), ids=lambda path: path.stem)
def test_a_version_1_file_still_gives_its_rows(path):
    """If this fails, users' models have broken. Mend the code; never write the files again."""
    expected = json.loads((VERSION_1 / "expected.json").read_text())[path.stem]
    decoder = load(path)
    recording = np.load(VERSION_1 / "recording.npy")
    rows = decoder.predict(recording, sfreq=128, channels=decoder.ch_names)
    np.testing.assert_allclose(rows.filter(like="probability_"), expected, atol=1e-4)


def test_each_method_has_a_version_1_file():
    assert set(METHOD_NAMES) <= {path.stem for path in VERSION_1.glob("*.eegdyn")}

from dataclasses import replace

import numpy as np
import pytest

from sklearn_eegdyn.datasets import EEGDataset
from sklearn_eegdyn.evaluation import evaluate
from sklearn_eegdyn.measures import band_covariance
from sklearn_eegdyn.plotting import write_report
from sklearn_eegdyn.plotting._report._patterns import correlate

CHANNELS = ["Fz", "Cz", "O1", "O2"]


@pytest.fixture(scope="module")
def planted():
    """Noise, with an 11 Hz rhythm at O1 in one class."""
    rng, y = np.random.default_rng(0), np.arange(60) % 2
    X = rng.normal(size=(60, 4, 256))
    X[y == 1, 2] += np.sin(2 * np.pi * 11 * np.arange(256) / 128)
    return EEGDataset(X=X, y=y, groups=np.arange(60) // 10, sfreq=128, ch_names=CHANNELS)


def score(method, data):
    return evaluate(method, data, protocols="subject", folds=2, checks=False)


def test_the_pattern_is_the_correlation_with_the_output_and_finds_the_source(planted):
    found = score("filter-bank", planted)["filter-bank"]
    pattern = correlate(band_covariance, found, planted)
    lines = found.predictions
    odds = np.log(lines.probability_1.clip(lower=1e-12) / lines.probability_0.clip(lower=1e-12))
    odds /= odds.groupby(lines.fold).transform("std")
    entries = band_covariance(planted.X, 128).reshape(60, -1)
    np.testing.assert_allclose(pattern[1].ravel(), np.corrcoef(odds, entries.T)[0, 1:], atol=1e-9)
    assert np.unravel_index(pattern[1].argmax(), pattern[1].shape) == (3, 2, 2)


def test_the_report_shows_it_for_three_classes_and_a_dead_channel(planted, tmp_path):
    X = planted.X.copy()
    X[:, 0] = 0
    data = replace(planted, X=X, y=planted.y + (np.arange(60) % 4 == 1))
    with pytest.warns(match="flat"):
        result = score("phase-covariance", data)
    page = write_report(result, tmp_path / "report.html", dataset=data).read_text("utf-8")
    section = page.partition('id="patterns"')[2].partition("</section>")[0]
    assert "By delay" in section and "78 ms" in section and "in the alpha2 band" in section
    assert "nan" not in section.replace(" ", ">").split(">")

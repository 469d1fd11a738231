import base64
import re
from dataclasses import replace
from html import unescape

import numpy as np
import pytest

from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.evaluation import compare_features
from sklearn_eegdyn.plotting import plot_scalp_map, plot_subject_means, write_comparison_report


@pytest.fixture(scope="module")
def planted():
    """Simulated, with more alpha at O1 in one class."""
    data = make_eeg(n_subjects=10, n_trials=4, duration=2, effect=0, random_state=0)
    y = data.y.astype("U2")
    data.X[y == "LA", 6] += 5 * data.X.std() * np.sin(2 * np.pi * 10 * np.arange(256) / 128)
    return replace(data, y=y)


@pytest.fixture(scope="module")
def comparison(planted):
    return compare_features(planted, features="band-power")


def test_the_report_stars_the_findings_and_holds_the_paragraph(comparison, tmp_path):
    page = write_comparison_report(comparison, tmp_path / "report.html").read_text("utf-8")
    maps = dict(re.findall(r'base64,([^"]*)" alt="Scalp map of [^"]*: (\w+)', page))
    starred = {band for svg, band in maps.items() if b"#ffd700" in base64.b64decode(svg)}
    assert tuple(comparison.findings.iloc[0][["channel", "feature"]]) == ("O1", "alpha")
    assert len(maps) == 5 and starred == set(comparison.findings.feature) != set(maps.values())
    assert page.count('<tr class="found">') == len(comparison.findings)
    assert comparison.headline in unescape(page) and comparison.methods in unescape(page)


def test_channels_without_positions_get_starred_bars(planted, odd_names, tmp_path):
    comparison = compare_features(
        replace(planted, ch_names=[*odd_names, "a__b", "c"]), features="band-power"
    )
    page = write_comparison_report(comparison, tmp_path / "report.html").read_text("utf-8")
    assert page.count("★") == len(comparison.findings) > 0
    assert comparison.findings.channel.iloc[0] == "a__b" and "<b>&" not in page


def test_each_subject_is_a_line_through_its_means(comparison, ax):
    plot_subject_means(comparison, "O1", "alpha", ax=ax)
    drawn = [line.get_ydata() for line in ax.lines]
    np.testing.assert_array_equal(np.ravel(drawn), comparison.subjects["O1__alpha"])
    with pytest.raises(ValueError, match="no feature 'SpEn'"):
        plot_subject_means(comparison, "O1", "SpEn", ax=ax)


def test_marks_are_one_flag_a_channel(ax):
    with pytest.raises(ValueError, match="True or False for each of the 4"):
        plot_scalp_map([1, 2, 3, 4], ["Fz", "Cz", "O1", "O2"], marked=["Cz"], ax=ax)

"""The report as headless Chromium renders it, in a wide and a narrow window."""

import json
import os
import re
import shutil
import subprocess
from html import unescape
from pathlib import Path

import pytest

from sklearn_eegdyn.plotting import write_report

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    # The measuring page reads the reports in its frames, which are local files too.
    "--allow-file-access-from-files",
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]

pytestmark = pytest.mark.skipif(BROWSER is None, reason="Chromium is not on PATH")


@pytest.fixture(scope="module")
def frames(report, odd_result, odd_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("browser")
    shutil.copy(report, folder)
    write_report(odd_result, folder / "odd.html", dataset=odd_data)
    page = Path(shutil.copy(Path(__file__).with_name("measure.html"), folder))
    command = [
        BROWSER,
        *FLAGS,
        f"--user-data-dir={folder / 'profile'}",
        "--dump-dom",
        page.as_uri(),
    ]
    dom = subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()
    return json.loads(unescape(re.search("<pre>(.*)</pre>", dom)[1]))


@pytest.fixture(params=[0, 1], ids=["wide", "narrow"])
def plain(frames, request):
    return frames[request.param]


@pytest.fixture(params=[2, 3], ids=["wide", "narrow"])
def odd(frames, request):
    return frames[request.param]


def test_it_fits_the_window_and_needs_nothing_else(frames):
    for page in frames:
        assert page["overflow"] == 0
        assert page["chartWidth"] > 250
        assert not {"script", "link", "iframe", "object"} & set(page["elements"])
        assert set(page["sources"]) <= {"data:image"}


def test_the_marks_lie_at_the_scores(plain, result):
    assert plain["parts"]["headline"] == result.headline
    assert plain["open"] == ["band-power"]
    for kind, protocol in [("dots", "subject"), ("crosses", "shuffled")]:
        scores = [result[name, protocol].balanced_accuracy for name in ("band-power", "majority")]
        assert plain[kind] == pytest.approx(scores, abs=0.003)
    assert plain["chance"] == pytest.approx([0.5, 0.5], abs=0.003)


def test_leaky_scores_are_marked_and_calibrated_ones_apart(plain, result):
    assert len(plain["leaky"]) == 2 * len(result.methods)
    for text, colour in plain["leaky"]:
        red, green, blue = map(int, re.findall(r"\d+", colour))
        assert "leaky" in text.lower()
        assert red > 3 * max(green, blue)
    calibrated = "{:.2f} to {:.2f}".format(
        *result["band-power", "subject-calibrated"].estimate.interval()
    )
    assert calibrated in plain["parts"]["subject-calibrated"]
    assert calibrated not in plain["parts"]["subject"]


def test_the_maps_are_drawn_and_called_descriptive(plain):
    # Five bands and two classes, their two colour scales, and the lobes.
    assert len(plain["imageWidths"]) == 10
    assert min(plain["imageWidths"]) > 100
    assert "Descriptive, not held-out" in plain["parts"]["maps"]


def test_odd_names_stay_text(odd, odd_data, odd_names):
    assert odd["classes"] == sorted(set(odd_data.y))
    assert set(odd["subjects"]) == set(odd_data.groups)
    assert odd["barChannels"] == 2 * odd_names
    assert r"<u>$\x$</u>" in odd["parts"]["subject"]
    assert r"Dropped <i>caf\udce9.edf</i>\x1b." in odd["parts"]["data"]
    assert not {"u", "i", "img"} & set(odd["elements"])


def test_failures_flags_and_skipped_protocols_are_shown(odd, odd_result):
    for part in ("failures", "flags", "skipped"):
        assert str(getattr(odd_result, part)[0]) in odd["parts"][part]

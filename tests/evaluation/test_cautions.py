"""That what the controls and the cleaning find reaches whoever reads a score."""

from dataclasses import replace

import numpy as np
import pytest

from sklearn_eegdyn.cli import main
from sklearn_eegdyn.datasets import ReadingWarning, make_eeg, read_folder
from sklearn_eegdyn.evaluation import EvaluationWarning, evaluate

QUICK = {"protocols": "subject", "folds": 2}


@pytest.fixture(scope="module")
def null():
    data = make_eeg(12, 2, n_channels=4, duration=12, effect=0, random_state=0)
    return replace(data, y=data.groups % 2, stimuli=None)


def test_arrays_in_other_units_do_not_pass_for_decoding(null):
    data = replace(null, X=null.X * 1000.0 ** null.y[:, None, None])
    with pytest.warns(EvaluationWarning, match="size of the signals"):
        result = evaluate("band-power", data, **QUICK)
    assert result["band-power"].balanced_accuracy == 1
    assert "can be decoded" not in result.headline
    assert "the recordings could fake it" in result.conclusion
    assert result.flags[0] in " ".join(str(result).split())


def test_the_result_says_what_the_quality_check_found(null):
    data = replace(null, X=null.X.copy())
    data.X[data.groups == 1, 2] *= 1e-4
    assert "1 has dead channels" in str(evaluate("majority", data, **QUICK))


@pytest.mark.filterwarnings("always")
def test_unequal_loss_reaches_the_terminal_and_the_first_box(tmp_path, capsys):
    data = make_eeg(6, 2, n_channels=4, duration=20, effect=0, random_state=0)
    data.X[1::2, :, 1280:2048] = 0
    for number, (signals, subject) in enumerate(zip(data.X, data.groups, strict=True)):
        np.save(tmp_path / f"{subject}_{'ab'[number % 2]}.npy", signals)
    pattern = "{subject}_{label}.npy"
    with pytest.warns(ReadingWarning):
        cleaned = read_folder(tmp_path, pattern=pattern, sfreq=128, window=2, reject=True)
    with pytest.warns(EvaluationWarning):
        flags = evaluate("majority", cleaned, **QUICK).flags
    (loss,) = [flag for flag in flags if flag.startswith("Cleaning")]
    reading = ["--pattern", pattern, "--sfreq", 128, "--window", 2, "--reject"]
    assert main(["evaluate", tmp_path, *reading, "--methods", "majority", "--out", tmp_path]) == 0
    out = " ".join(capsys.readouterr().out.split())
    assert f"Caution: {loss}" in out
    assert out.count("6 have flat stretches") == 1
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert loss[:30] in page[page.index('id="headline"') : page.index("</header>")]


def test_mains_gives_the_unfiltered_adhd_set_away(data_dir):
    channels = (data_dir / "adhd" / "channels.txt").read_text().split()
    data = read_folder(
        data_dir / "adhd", pattern="{label}_{subject}.mat", sfreq=128, channels=channels, window=10
    )
    with pytest.warns(EvaluationWarning):
        result = evaluate("majority", data, protocols="subject")
    assert any("mains hum at 50" in flag for flag in result.flags)

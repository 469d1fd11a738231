import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from joblib import cpu_count

from sklearn_eegdyn import __version__, pipelines
from sklearn_eegdyn.cli import main
from sklearn_eegdyn.cli._interrupt import insistent_interrupt
from sklearn_eegdyn.datasets import make_eeg, read_folder
from sklearn_eegdyn.evaluation import evaluate

PATTERN = "s{subject}_{label}.npy"
QUICK = ["--methods", "band-power,majority", "--folds", "2", "--protocols", "subject"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recordings")
    data = make_eeg(6, 2, n_channels=3, duration=4, random_state=0)
    data.X[0, 1] = 0
    for signals, subject, label in zip(data.X, data.groups, data.y, strict=True):
        np.save(folder / f"s{subject}_{label}.npy", signals)
    return folder


@pytest.fixture
def command(folder, tmp_path):
    reading = ["--pattern", PATTERN, "--sfreq", "128", "--window", "2"]
    return ["evaluate", str(folder), *reading, "--out", str(tmp_path / "out")]


@pytest.mark.filterwarnings("always")
def test_evaluate_gives_what_python_gives(command, folder, tmp_path, capsys):
    status = main([*command, "--methods", "Band-Power, majority", "--folds", "loso", "--seed", "4"])
    out, err = capsys.readouterr()
    with pytest.warns(UserWarning, match="flat"):
        data = read_folder(folder, pattern=PATTERN, sfreq=128, window=2)
        expected = evaluate(["band-power", "majority"], data, folds="loso", random_state=4)
    found = pd.read_csv(tmp_path / "out" / "results.csv")
    assert status == 0
    pd.testing.assert_frame_equal(found.iloc[:, :6], expected.table.iloc[:, :6])
    assert len(pd.read_csv(tmp_path / "out" / "predictions.csv")) == 6 * 24
    assert all(note in out for note in data.notes)
    assert "LEAKY" in out
    (warning,) = err.splitlines()
    assert warning.startswith("eegdyn: warning: band-power, in a fold:")


def test_a_failing_method_sets_the_status_and_keeps_the_rest(
    command, tmp_path, capsys, monkeypatch
):
    make_method = pipelines.make_method

    def make(name, **options):
        if name == "band-power":
            raise RuntimeError("no luck")
        return make_method(name, **options)

    monkeypatch.setattr(pipelines, "make_method", make)
    assert main([*command, *QUICK]) == 1
    assert capsys.readouterr().err == "eegdyn: failed: band-power, subject: RuntimeError: no luck\n"
    # A run without any score leaves the earlier files alone.
    assert main([*command, "--methods", "band-power"]) == 1
    assert pd.read_csv(tmp_path / "out" / "results.csv")["method"].tolist() == ["majority"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--methods", "svm"], "unknown method 'svm'; choose from"),
        (["--methods", ","], "unknown method"),
        (["--protocols", "trial"], "Unknown protocol"),
        (["--folds", "1"], "from 2, or loso"),
        (["--jobs", "0"], "-1 for all"),
        (["--jobs", "100000"], "--jobs: must be a whole number of cores up to 1024"),
        (["--permutations", "1000000000"], "--permutations: must be a whole number from 0 to"),
        (["--calibrate-on", "rest"], "no class rest to calibrate on"),
        (["--learning-curve", "50"], "from 2 to 4"),
        (["--seed", "-1"], "from 0 to"),
        (["--permutations", "many"], "whole number"),
        (["--pattern", "s{subject}_{label}.edf"], "s{subject}_{label}.edf"),
        (["--out", __file__], "not a folder"),
        (["--cache", __file__], "is a file"),
        (["--colour"], "unrecognized"),
    ],
)
def test_a_mistake_ends_in_one_line(command, tmp_path, capsys, options, message):
    assert main([*command, *options]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("eegdyn: error: ")
    assert message in line
    assert not (tmp_path / "out").exists()


def test_results_never_replace_the_manifest(folder, tmp_path, capsys):
    manifest = tmp_path / "results.csv"
    lines = [f"{file},{file.stem.replace('_', ',')}\n" for file in sorted(folder.iterdir())]
    manifest.write_text(text := "file,subject,label\n" + "".join(lines))
    assert (
        main(["evaluate", folder, "--manifest", manifest, "--sfreq", 128, "--out", tmp_path]) == 2
    )
    assert "is an input" in capsys.readouterr().err
    assert manifest.read_text() == text


def test_demo_says_that_it_is_simulated_and_ends_by_naming_its_report(tmp_path, capsys):
    assert main(["demo", *QUICK, "--out", tmp_path]) == 0
    out = capsys.readouterr().out
    assert "New simulated subjects can be decoded" in out
    assert out.endswith(f"Report: {tmp_path / 'report.html'}\n")
    assert "eegdyn demo --methods" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"eegdyn {__version__}\n"


@pytest.mark.filterwarnings("ignore")
def test_a_dask_cluster_gives_the_same_predictions(command, tmp_path, capsys):
    distributed = pytest.importorskip("distributed")
    written = tmp_path / "out" / "predictions.csv"
    assert main([*command, *QUICK]) == 0
    expected = pd.read_csv(written)
    written.unlink()
    with distributed.LocalCluster(
        n_workers=0, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        on_cluster = [*command, *QUICK, "--scheduler", cluster.scheduler_address]
        assert main(on_cluster) == 2
        assert "has no workers" in capsys.readouterr().err
        cluster.scale(1)
        cluster.wait_for_workers(1)
        assert main(on_cluster) == 0
        assert sum(worker.state.executed_count for worker in cluster.workers.values()) > 0
    # scikit-learn 1.6 sends the logistic regression to the cluster too, which moves a last bit.
    pd.testing.assert_frame_equal(pd.read_csv(written), expected, rtol=1e-14, atol=0)


@pytest.mark.skipif(os.name != "posix", reason="sends a signal to a process group")
@pytest.mark.parametrize(
    ("number", "status", "said"),
    [(signal.SIGINT, 130, "eegdyn: interrupted\n"), (signal.SIGTERM, 143, "")],
    ids=["Ctrl-C", "SIGTERM"],
)
def test_a_signal_stops_a_run_and_its_workers_cleanly(tmp_path, number, status, said):
    psutil = pytest.importorskip("psutil")
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    options = [*QUICK, "--permutations", "100000", "--jobs", "2", "--out", tmp_path / "out"]
    with subprocess.Popen(
        [sys.executable, "-m", "sklearn_eegdyn", "demo", *options],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        env={**os.environ, "TMPDIR": str(scratch), "JOBLIB_TEMP_FOLDER": str(scratch)},
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            # Two workers, and the two trackers of their resources.
            children, expected = [], 4 * (cpu_count() > 1)
            while process.poll() is None and not (
                len(children) >= expected and any(scratch.glob("eegdyn-*/*"))
            ):
                time.sleep(0.05)
                children = psutil.Process(process.pid).children()
            time.sleep(0.3)
            # A terminal signals the whole group; kill and job schedulers may name one process.
            (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
            # The pipe closes only when the last worker has gone.
            err = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    err = "".join(line for line in err.splitlines(True) if "compiling" not in line)
    assert (process.returncode, err) == (status, said)
    assert not list(scratch.iterdir())
    assert not (tmp_path / "out").exists()


def test_the_report_records_settings_and_a_method_of_ones_own(command, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    monkeypatch.chdir(tmp_path)
    Path("recorded_method.py").write_text(
        "from sklearn_eegdyn import make_method\n"
        "def build(sfreq):\n"
        "    return make_method('band-power', sfreq=sfreq)\n"
    )
    setting = ["--set", "features__on_undefined=ignore"]
    assert main([*command, *QUICK, "--methods", "recorded_method:build", *setting]) == 0
    page = Path("out/report.html").read_text(encoding="utf-8").partition("<dt>Settings")[2]
    assert "recorded_method.py (SHA-256" in page
    assert "features__on_undefined" in page

    extract = ["extract", *command[1:-2], "--method", "recorded_method:build", "--out", "x.csv"]
    assert main([*extract, *setting, "--set", "features__bands={'slow': (1, 8)}"]) == 0
    assert pd.read_csv("x.csv").columns[3:].tolist() == ["ch1__slow", "ch2__slow", "ch3__slow"]


def test_the_report_records_the_stimuli_and_the_learning_curve(tmp_path):
    data = make_eeg(6, 3, n_channels=1, duration=2, random_state=0)
    for signals, subject, stimulus in zip(data.X, data.groups, data.stimuli, strict=True):
        np.save(tmp_path / f"{subject}_{stimulus}_{stimulus % 2}.npy", signals)
    reading = [tmp_path, "--pattern", "{subject}_{stimulus}_{label}.npy", "--sfreq", 128]
    reading += ["--stimuli", "1,2"]
    assert main(["evaluate", *reading, *QUICK, "--learning-curve", "--out", tmp_path]) == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<dt>Stimuli</dt><dd>2</dd>" in page
    assert "--stimuli 1,2" in page
    assert "Would more people help?" in page
    assert set(pd.read_csv(tmp_path / "learning_curve.csv")["n_subjects"]) == {2, 3}
    assert main(["extract", *reading, "--method", "band-power", "--out", tmp_path / "x.csv"]) == 0
    assert len(pd.read_csv(tmp_path / "x.csv")) == 12


def test_a_swallowed_interrupt_comes_again():
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    reached = []
    try:
        with pytest.raises(KeyboardInterrupt), insistent_interrupt():
            try:
                signal.raise_signal(signal.SIGINT)
            except BaseException:
                reached.append("swallowed")
            for _ in range(1000):
                time.sleep(0.01)
            reached.append("end")
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, handler)
    assert reached == ["swallowed"]

"""This checkout against version 0.1, which is unpacked from git, in processes that take turns."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from ._harness import Row, cost, data_folder, real_eeg

_ROOT, _EARLIER = Path(__file__).parents[1], "7022039"
_NINE = "angle-space,symbolic,density,local-subset,gabor,majority,band-power,tangent-space,fused"
_N_TRIALS, _DEAP_TRIALS = 40, 1280

_FEATURES = """
import sys, time, numpy as np
from sklearn_eegdyn import make_angle_space_pipeline
X = np.load(sys.argv[1])
steps = make_angle_space_pipeline(delay=7, n_jobs=2)[:2].fit(X)
steps.transform(X[:1])
start = time.perf_counter()
steps.transform(X)
print(time.perf_counter() - start)
"""
_FIRST_CALL = """
import time, numpy as np
from sklearn_eegdyn import NonlinearFeaturizer
X = np.random.default_rng(0).normal(size=(2, 2, 640))
start = time.perf_counter()
NonlinearFeaturizer().fit_transform(X)
print(time.perf_counter() - start)
"""


def _python(root: Path, *arguments: object, **environment: str) -> str:
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=root,
        env={**os.environ, "PYTHONPATH": str(root), **environment},
        check=True,
        capture_output=True,
        text=True,
    ).stdout


def _features(trials: Path, root: Path) -> float:
    return float(_python(root, "-c", _FEATURES, trials)) * _DEAP_TRIALS / _N_TRIALS


def _first_call(root: Path) -> float:
    with tempfile.TemporaryDirectory() as empty:
        return float(_python(root, "-c", _FIRST_CALL, NUMBA_CACHE_DIR=empty))


def _evaluate(root: Path) -> float:
    command = "import sys; from sklearn_eegdyn.cli import main; sys.exit(main())"
    study = data_folder() / "eegmat", "--pattern", "Subject{subject}_{label}.edf", "--window", 10
    with tempfile.TemporaryDirectory() as out:
        start = time.perf_counter()
        _python(root, "-c", command, "evaluate", *study, "--methods", _NINE, "--out", out)
        return time.perf_counter() - start


def _row(work: str, seconds: Callable[[Path], float], earlier: Path, rounds: int) -> Row:
    times = [[seconds(root) for root in (_ROOT, earlier)] for _ in range(rounds)]
    return cost(f"{work}, over version 0.1", *np.min(times, axis=0), 0.5)


def run() -> list[Row]:
    try:
        command = ["git", "archive", _EARLIER, "sklearn_eegdyn"]
        archive = subprocess.run(command, cwd=_ROOT, check=True, capture_output=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return [Row("The whole suite", f"not measured: git or its commit {_EARLIER} is missing")]
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        earlier, trials = Path(folder), Path(folder, "trials.npy")
        tar.extractall(earlier, filter="data")
        np.save(trials, real_eeg(_N_TRIALS, 32, 8064))
        features = f"Angle-space features of DEAP's size, two threads, from {_N_TRIALS} trials"
        return [
            _row("First call of ``NonlinearFeaturizer`` after installing", _first_call, earlier, 3),
            _row(features, partial(_features, trials), earlier, 2),
            # The second round finds every kernel compiled.
            _row("``eegdyn evaluate`` of EEGMAT, the same nine methods", _evaluate, earlier, 2),
        ]

"""What a paper's grid costs, against its distinct extractions and against cells run one by one."""

import time
from collections.abc import Callable
from functools import partial
from unittest.mock import patch

import numpy as np

from sklearn_eegdyn.datasets import EEGDataset
from sklearn_eegdyn.evaluation import evaluate
from sklearn_eegdyn.papers import find_paper, reproduce
from sklearn_eegdyn.papers._bench import Bench
from sklearn_eegdyn.papers._sharing import Front
from sklearn_eegdyn.papers._tasks import paper_splits

from ._harness import Row, duration, real_eeg, speed_up

_CHANNELS = ["Fp1", "Fp2", "Cz", "Fz", "F3", "F4"]
_N_SUBJECTS, _N_CLASSES, _FOLDS = 6, 4, 3
# Seconds a trial: DEAP's minute, but the Gabor paper's own 5 s.
_SECONDS = {"angle-space": 60, "symbolic": 60, "density": 60, "local-subset": 60, "gabor": 5}


def _dataset(seconds: int) -> EEGDataset:
    subjects, labels = np.indices((_N_SUBJECTS, _N_CLASSES)).reshape(2, -1)
    X = real_eeg(len(labels), len(_CHANNELS), 128 * seconds)
    return EEGDataset(X=X, y=labels, groups=subjects, sfreq=128, ch_names=_CHANNELS)


def _cpu_time(function: Callable[[], object]) -> float:
    start = time.process_time()
    function()
    return time.process_time() - start


def _grid(name: str, data: EEGDataset) -> tuple[float, float]:
    """Return the time of the whole grid, and the part spent between signals and features."""
    spent, extract = [], Front._fit

    def timed(*arguments: object) -> object:
        start = time.process_time()
        found = extract(*arguments)
        spent.append(time.process_time() - start)
        return found

    with patch.object(Front, "_fit", timed):
        return _cpu_time(partial(reproduce, name, data, folds=_FOLDS)), sum(spent)


def _one_by_one(name: str, data: EEGDataset) -> None:
    bench = Bench(find_paper(name), data, None, memory=None, n_jobs=None, seed=0)
    options = {"protocols": "subject", "folds": _FOLDS, "checks": False}
    for cell in bench.cells:
        splits = {"paper": paper_splits(data, bench.paper.split, 0)}
        evaluate(bench.model(cell), data, splits=splits, **options)


def run() -> list[Row]:
    # Compiles the kernels.
    evaluate(list(_SECONDS), _dataset(2), protocols="subject", folds=2)
    rows = []
    for name, seconds in _SECONDS.items():
        data = _dataset(seconds)
        total, extractions = _grid(name, data)
        measured = f"{total / extractions:.1f}× ({duration(total)} against {duration(extractions)})"
        rows.append(Row(f"``{name}``: the grid against its distinct extractions", measured))
        if name in ("angle-space", "density"):
            alone = _cpu_time(partial(_one_by_one, name, data))
            rows.append(speed_up(f"``{name}``: against evaluating each cell alone", total, alone))
    return rows

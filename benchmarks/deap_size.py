"""One whole run of the angle-space method on an array of DEAP's size."""

import time

import numpy as np

from sklearn_eegdyn.datasets import EEGDataset
from sklearn_eegdyn.evaluation import evaluate

from ._harness import Row, in_fresh_process, memory_status, real_eeg


def whole_run() -> None:
    X = real_eeg(1280, 32, 8064)
    dataset = EEGDataset(
        X=X,
        y=np.random.default_rng(0).integers(4, size=1280),
        groups=np.arange(1280) // 40,
        sfreq=128.0,
        ch_names=[f"E{i}" for i in range(32)],
    )
    start = time.perf_counter()
    evaluate(["angle-space"], dataset, n_jobs=2)
    print(time.perf_counter() - start, memory_status("VmHWM"), X.nbytes)


def run() -> list[Row]:
    output = in_fresh_process("from benchmarks.deap_size import whole_run; whole_run()")
    seconds, peak, size = map(float, output.split())
    work = "``evaluate`` of angle-space on 1,280 × 32 × 8,064, every protocol, two threads"
    return [
        Row(work, f"{seconds / 60:.1f} min", "< 10 min", seconds < 600),
        Row("Its peak memory", f"{peak / 1e9:.1f} GB, of which the input is {size / 1e9:.1f} GB"),
    ]

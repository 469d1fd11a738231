"""One whole run of the angle-space method on an array of DEAP's size."""

import time

import numpy as np

from sklearn_eegdyn import make_angle_space_pipeline
from sklearn_eegdyn.datasets import EEGDataset
from sklearn_eegdyn.evaluation import evaluate

from ._harness import Row, in_fresh_process, memory_status, real_eeg


def whole_run(delay: int | str) -> None:
    X = real_eeg(1280, 32, 8064)
    dataset = EEGDataset(
        X=X,
        y=np.random.default_rng(0).integers(4, size=1280),
        groups=np.arange(1280) // 40,
        sfreq=128.0,
        ch_names=[f"E{i}" for i in range(32)],
    )
    start = time.perf_counter()
    evaluate(make_angle_space_pipeline(delay=delay), dataset, n_jobs=2)
    print(time.perf_counter() - start, memory_status("VmHWM"), X.nbytes)


def _row(delay: int | str) -> Row:
    output = in_fresh_process(f"from benchmarks.deap_size import whole_run; whole_run({delay!r})")
    seconds, peak, size = map(float, output.split())
    return Row(
        f"``evaluate`` of angle-space, every protocol, two threads, ``delay={delay!r}``",
        f"{seconds / 60:.1f} min; peak {peak / 1e9:.1f} GB, of which the input is {size / 1e9:.1f}",
        "< 10 min",
        seconds < 600,
    )


def run() -> list[Row]:
    # A fold that learns another delay has other features, so a fixed delay is shown as well.
    return [_row("auto"), _row(7)]

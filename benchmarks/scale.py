"""Many trials, two threads, a grid search on the cache, and start-up."""

import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, GroupKFold

from sklearn_eegdyn import NonlinearFeaturizer, make_angle_space_pipeline

from ._harness import (
    Row,
    added_peak_memory,
    best_time,
    cost,
    duration,
    in_fresh_process,
    real_eeg,
    speed_up,
)

_FIRST_TRANSFORM = """
import time, numba.core.event, numpy as np
from sklearn_eegdyn import NonlinearFeaturizer
X = np.random.default_rng(0).normal(size=(2, 2, 640))
start = time.perf_counter()
with numba.core.event.install_recorder("numba:compile") as compiled:
    NonlinearFeaturizer().fit_transform(X)
print(time.perf_counter() - start, len(compiled.buffer))
"""


def working_memory(path: str, mapped: bool) -> int:
    X = np.load(path, mmap_mode="r" if mapped else None)
    featurizer = NonlinearFeaturizer().fit(X)
    output = featurizer.transform(X[:1]).nbytes * len(X)
    # Fitting has read every page of a map, so they do not count as added.
    return added_peak_memory(lambda: featurizer.transform(X)) - output


def _many_trials() -> list[Row]:
    many = real_eeg(1000, 19, 640)
    few = many[::10].copy()
    transform = NonlinearFeaturizer().fit(few).transform
    times = [best_time(partial(transform, X), 2) for X in (many, few)]
    rows = [cost("Ten times the trials: time", *times, 11)]
    code = "from benchmarks.scale import working_memory; print(working_memory({!r}, {}))"
    with tempfile.TemporaryDirectory() as folder:
        paths = [str(Path(folder, name)) for name in ("many.npy", "few.npy")]
        for path, X in zip(paths, (many, few), strict=True):
            np.save(path, X)
        for mapped in (False, True):
            large, small = (int(in_fresh_process(code.format(p, mapped))) / 1e6 for p in paths)
            work = (
                "The same from a memory map" if mapped else "Ten times the trials: working memory"
            )
            rows.append(
                Row(work, f"{large:.1f} MB against {small:.1f} MB", "flat", large < small + 5)
            )
    return rows


def _two_threads() -> Row:
    X = real_eeg(16, 32, 8064)
    two, one = (
        best_time(partial(make_angle_space_pipeline(n_jobs=n)[:2].fit_transform, X), 2)
        for n in (2, 1)
    )
    return speed_up("Angle-space features, ``n_jobs=2`` against one thread", two, one, 1.7)


def _grid_search() -> Row:
    X, y, groups = real_eeg(60, 32, 8064), np.arange(60) % 2, np.arange(60) // 6
    pipeline = make_angle_space_pipeline().set_params(classify=LogisticRegression())
    clone(pipeline[:2]).fit_transform(X[:1])
    start = time.perf_counter()
    table = clone(pipeline[:2]).fit_transform(X)
    extraction = time.perf_counter() - start

    grid = {"select__k": [5, 10, 20, 40], "select__max_correlation": [0.7, 0.8, 0.9]}
    selected = clone(pipeline[2:-1]).fit_transform(table, y)
    fits = 61 * best_time(lambda: LogisticRegression().fit(selected, y))
    with tempfile.TemporaryDirectory() as folder:
        search = GridSearchCV(pipeline.set_params(features__memory=folder), grid, cv=GroupKFold(5))
        searching = best_time(lambda: search.fit(X, y, groups=groups), 1, warm_up=False)
    work = "Grid search, 5 folds by 12 candidates, less the classifier's fits, over one extraction"
    return cost(work, searching - fits, extraction, 1.5)


def _start_up() -> list[Row]:
    code = "import time; t = time.perf_counter(); import {}; print(time.perf_counter() - t)"
    ours, theirs = (
        min(float(in_fresh_process(code.format(name))) for _ in range(7))
        for name in ("sklearn_eegdyn", "sklearn.ensemble")
    )
    seconds, compiled = in_fresh_process(_FIRST_TRANSFORM).split()
    return [
        cost("``import sklearn_eegdyn`` over ``import sklearn.ensemble``", ours, theirs, 1.5),
        Row(
            "The first transform in a later process",
            f"{duration(float(seconds))}, {int(compiled) // 2} compilations",
            "none",
            compiled == "0",
        ),
    ]


def run() -> list[Row]:
    return [*_many_trials(), _two_threads(), _grid_search(), *_start_up()]

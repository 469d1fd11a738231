"""The local-subset method: how well it separates, what its blocks cost, and its EEGMAT scores."""

import time
from functools import partial

import numpy as np
from scipy.signal import lfilter

from sklearn_eegdyn import (
    FeatureTreeClassifier,
    NonlinearFeaturizer,
    SourceChannelSelector,
    make_angle_space_pipeline,
    make_local_subset_pipeline,
    separation,
)
from sklearn_eegdyn.datasets import EEGDataset, read_folder
from sklearn_eegdyn.evaluation import evaluate
from sklearn_eegdyn.separation._diagonalise import jacobi
from sklearn_eegdyn.separation._statistics import lagged_covariances
from sklearn_eegdyn.separation._whitening import whiten

from ._harness import Row, best_time, cost, data_folder, duration, real_eeg, speed_up

_N_TIMES = 10_000
_N_MIXTURES = 10
# For each kind of mixture: its coloured and white sources, and the methods that are meant for it.
_MIXTURES = {
    "coloured Gaussian": (8, 0, {"sobi", "wasobi", "combi"}),
    "white non-Gaussian": (0, 8, {"infomax", "jade", "efica", "combi"}),
    "coloured and white": (4, 4, {"combi"}),
}


def _mixture(n_coloured: int, n_white: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    rng = np.random.default_rng(seed)
    sources = [
        lfilter([1], [1, -1.6 * np.cos(pole), 0.64], rng.normal(size=_N_TIMES))
        for pole in np.linspace(0.4, 2.6, n_coloured)
    ]
    sources += [(rng.laplace if k % 2 else rng.uniform)(size=_N_TIMES) for k in range(n_white)]
    mixing = rng.normal(size=(len(sources), len(sources)))
    return mixing @ (sources / np.std(sources, axis=1, keepdims=True)), mixing


def _amari_errors() -> list[Row]:
    rows = []
    for kind, (n_coloured, n_white, meant) in _MIXTURES.items():
        mixtures = [_mixture(n_coloured, n_white, seed) for seed in range(_N_MIXTURES)]
        errors = {}
        for name in ("sobi", "jade", "infomax", "efica", "wasobi", "combi"):
            method = partial(getattr(separation, name), random_state=0)
            errors[name] = np.mean([separation.amari_error(method(X)[0], A) for X, A in mixtures])
        rows.append(
            Row(
                f"Amari error on 8 simulated {kind} sources, mean of {_N_MIXTURES} mixtures",
                ", ".join(f"{name} {error:.3f}" for name, error in errors.items()),
                f"< 0.05 for {', '.join(sorted(meant))}",
                all(errors[name] < 0.05 for name in meant),
            )
        )
    return rows


def _diagonaliser(windows: EEGDataset) -> Row:
    try:
        from pyriemann.geometry.ajd import rjd
    except ImportError:
        from pyriemann.utils.ajd import rjd

    signals = windows.X[::10].transpose(1, 0, 2)
    white = whiten(signals - signals.mean(axis=2, keepdims=True), len(signals))[0]
    matrices = lagged_covariances(white, 100)[1:]
    return speed_up(
        "Joint diagonalisation of 100 lagged covariances of EEGMAT, against pyRiemann's ``rjd``",
        best_time(lambda: jacobi(matrices), 3),
        best_time(lambda: rjd(matrices, eps=1e-6), 3),
    )


def _channel_selection() -> Row:
    X, y = real_eeg(1280, 32, 8064), np.arange(1280) % 4
    # The features' time is proportional to the number of trials.
    features = best_time(lambda: NonlinearFeaturizer().fit_transform(X[::128]), 1) * 128
    return speed_up(
        "``SourceChannelSelector.fit`` on 1,280 × 32 × 8,064, against their nine features "
        "(timed on ten trials)",
        best_time(lambda: SourceChannelSelector().fit(X, y), 1),
        features,
        at_least=1,
    )


def _tree_search() -> Row:
    rng = np.random.default_rng(0)
    X = rng.normal(size=(1280, 150))
    y = np.where(X[:, 0] > 0, X[:, 1], X[:, 2]) + rng.normal(size=1280) > 0
    seconds = best_time(lambda: FeatureTreeClassifier(random_state=0).fit(X, y), 2)
    return Row("Feature-tree search on 1,280 × 150", duration(seconds), "< 1 min", seconds < 60)


def _timed_scores(pipeline: object, windows: EEGDataset) -> tuple[str, float]:
    start = time.perf_counter()
    result = evaluate(pipeline, windows)
    seconds = time.perf_counter() - start
    if result.failures:
        raise RuntimeError(result.failures)
    scores = ", ".join(f"{s.protocol} {s.balanced_accuracy:.3f}" for s in result.scores)
    return f"{scores}; {duration(seconds)}", seconds


def _evaluations(windows: EEGDataset) -> list[Row]:
    for factory in (make_angle_space_pipeline, make_local_subset_pipeline):
        # Compilation is not part of the time.
        factory().fit(windows.X[:48], windows.y[:48])
    work = "``evaluate`` on EEGMAT (Zyma et al., 2019), 10 s windows:"
    measured, base = _timed_scores("angle-space", windows)
    rows = [Row(f"{work} angle-space", measured)]
    for name in ("sobi", "jade", "combi", "infomax"):
        pipeline = make_local_subset_pipeline(separation=name, random_state=0)
        measured, seconds = _timed_scores(pipeline, windows)
        rows.append(Row(f"{work} local-subset with {name}", measured))
        if name == "sobi":
            rows.append(cost("That time against angle-space's", seconds, base, at_most=3))
    return rows


def run() -> list[Row]:
    recordings = read_folder(data_folder() / "eegmat", pattern="Subject{subject}_{label}.edf")
    windows = recordings.windows(10)
    return [
        *_amari_errors(),
        _diagonaliser(windows),
        _channel_selection(),
        _tree_search(),
        *_evaluations(windows),
    ]

"""The steps of the density and Gabor methods against plain versions, and the swarm against PSO."""

import time
from functools import partial

import numpy as np
from scipy.signal import fftconvolve
from scipy.special import softmax
from skimage.feature import graycomatrix, graycoprops
from sklearn.datasets import make_classification
from sklearn.neighbors import KernelDensity
from sklearn.pipeline import Pipeline, make_pipeline

from sklearn_eegdyn import (
    DelayEmbedder,
    DensityGLCMFeaturizer,
    GaborSDFeaturizer,
    IPSOClassifier,
    PNNClassifier,
    measures,
)

from ._harness import Row, added_peak_memory, best_time, in_fresh_process, real_eeg, speed_up

_TRIAL = (32, 8064)
_SFREQ = 128
_N_SEEDS = 10


def _density_steps() -> Pipeline:
    return make_pipeline(DelayEmbedder(21, 7), DensityGLCMFeaturizer())


def _plain_density(X: np.ndarray) -> np.ndarray:
    rows = []
    for x in X.reshape(-1, X.shape[-1]):
        counts = np.histogram2d(x[:-140], x[7:-133], 20)[0].astype(int)
        grey = np.minimum((counts - counts.min()) * 8 // np.ptp(counts), 7)
        matrix = graycomatrix(grey, [1], [0], levels=8)
        names = ("contrast", "correlation", "ASM", "homogeneity")
        rows.append([graycoprops(matrix, name)[0, 0] for name in names])
    return np.array(rows)


def density_memory() -> float:
    X, steps = np.random.default_rng(0).normal(size=(40, *_TRIAL)), _density_steps()
    return added_peak_memory(partial(steps.fit_transform, X)) / X.nbytes


def _density() -> list[Row]:
    # Dithered, since the loop leaves it to rounding which cell a value on an edge is in.
    X = real_eeg(10, *_TRIAL)
    X += 1e-4 * X.std() * np.random.default_rng(0).normal(size=X.shape)
    ours, peer = partial(_density_steps().fit_transform, X), partial(_plain_density, X)
    # scikit-image defines the fourth figure, homogeneity, in another way.
    np.testing.assert_allclose(ours().reshape(-1, 4)[:, :3], peer()[:, :3], rtol=1e-9)
    work = "Density features of 10 × 32 × 8,064, against ``histogram2d`` and scikit-image"
    share = float(in_fresh_process("import benchmarks.methods as m; print(m.density_memory())"))
    return [
        speed_up(work, best_time(ours), best_time(peer), 5),
        Row(
            "``DelayEmbedder(21, 7)`` into density features, 40 × 32 × 8,064: added memory",
            f"{share:.2f}× the input",
            "< 1×",
            share < 1,
        ),
    ]


def _gabor() -> list[Row]:
    X = real_eeg(2, *_TRIAL)
    kernels = measures.gabor_bank(_SFREQ).reshape(40, 1, -1)

    def forty() -> np.ndarray:
        return np.array([sum(fftconvolve(x, k, "same", axes=1) for k in kernels) for x in X])

    summed = partial(measures.gabor_transform, X, sfreq=_SFREQ)
    np.testing.assert_allclose(summed()[:, :, 0], forty(), atol=1e-9 * np.abs(X).max())
    features, peer = partial(GaborSDFeaturizer(_SFREQ).fit(X).transform, X), best_time(forty, 3)
    work = "The summed Gabor kernel on 2 × 32 × 8,064, against forty FFT convolutions"
    return [
        speed_up(work, best_time(summed), peer, 20),
        speed_up("All of ``GaborSDFeaturizer``, against the same", best_time(features), peer),
    ]


def _table(n_rows: int, n_features: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    y = np.arange(n_rows) % 4
    return np.random.default_rng(seed).normal(size=(n_rows, n_features)) + 0.3 * y[:, None], y


def large_pnn() -> None:
    (X, y), (new, _) = _table(50_000, 25, 0), _table(50_000, 25, 1)
    start = time.perf_counter()
    added = added_peak_memory(lambda: PNNClassifier().fit(X, y).predict_proba(new))
    print(added, time.perf_counter() - start)


def _pnn_speed(n_features: int) -> Row:
    (X, y), (new, _) = _table(4000, n_features, 0), _table(1000, n_features, 1)
    ours = partial(PNNClassifier(1.0).fit(X, y).predict_proba, new)
    tree, one_leaf = (
        [KernelDensity(leaf_size=size).fit(X[y == c]) for c in range(4)] for size in (40, len(X))
    )

    def peer(densities: list[KernelDensity]) -> np.ndarray:
        return softmax([density.score_samples(new) for density in densities], axis=0).T

    # The default tree loses digits far from the data; a single leaf is exact.
    np.testing.assert_allclose(ours(), peer(one_leaf), rtol=1e-9)
    quicker = min(best_time(partial(peer, densities), 2) for densities in (tree, one_leaf))
    work = f"PNN, 1,000 rows against 4,000 in {n_features} dimensions, against ``KernelDensity``"
    return speed_up(work, best_time(ours, 3), quicker, 1)


def _pnn() -> list[Row]:
    output = in_fresh_process("from benchmarks.methods import large_pnn; large_pnn()")
    added, seconds = map(float, output.split())
    memory = Row(
        "PNN, fit on 50,000 rows and predict 50,000, in 25 dimensions: added memory",
        f"{added / 1e6:.0f} MB, in {seconds:.0f} s",
        "≤ 500 MB",
        added <= 500e6,
    )
    return [_pnn_speed(2), _pnn_speed(25), memory]


def _swarm_gain(name: str, X: np.ndarray, y: np.ndarray) -> list[Row]:
    """Train on half of the rows. Plain PSO flies longer, so as to evaluate as many networks."""
    plain = {"direction_steps": 0, "patience": None, "max_iter": 227}
    variants = {"plain PSO": plain, "the direction step alone": {"patience": None}, "IPSO": {}}
    half, rows, errors = len(y) // 2, [], {}
    for variant, settings in variants.items():
        fits = [
            IPSOClassifier(**settings, tol=0, random_state=seed).fit(X[:half], y[:half])
            for seed in range(_N_SEEDS)
        ]
        errors[variant] = error = np.array([fit.loss_curve_[-1] for fit in fits])
        accuracy = np.mean([fit.score(X[half:], y[half:]) for fit in fits])
        measured = f"training error {error.mean():.4f} ± {error.std(ddof=1):.4f}"
        if settings is not plain:
            measured += f", lower for {(error < errors['plain PSO']).sum()} of {_N_SEEDS} seeds"
        rows.append(Row(f"{name}: {variant}", f"{measured}; test accuracy {accuracy:.3f}"))
    return rows


def _swarm() -> list[Row]:
    points = np.random.default_rng(0).uniform(-1, 1, (600, 2))
    clusters = make_classification(600, 25, n_informative=8, n_classes=4, random_state=0)
    return [
        *_swarm_gain("XOR of two signs", points, points.prod(axis=1) > 0),
        *_swarm_gain("Four simulated classes in 25 dimensions", *clusters),
    ]


def run() -> list[Row]:
    return [*_density(), *_gabor(), *_pnn(), *_swarm()]

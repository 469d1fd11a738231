"""The measures as their definitions read, on full distance matrices."""

import numpy as np
from scipy.spatial.distance import cdist, pdist


def embed(x, dimension, delay):
    n = len(x) - (dimension - 1) * delay
    return np.column_stack([x[k * delay : k * delay + n] for k in range(dimension)])


def distances(x, dimension, delay):
    points = embed(np.asarray(x, float), dimension, delay)
    return cdist(points, points)


def matches(x, dimension, r):
    points = embed(x, dimension + 1, 1)
    return [np.sum(pdist(p, "chebyshev") < r) for p in (points[:, :-1], points)]


def sample_entropy(x, dimension=2, tolerance=0.2):
    short, long = matches(x, dimension, tolerance * x.std())
    return np.log(short / long) if long else np.nan


def approximate_entropy(x, dimension=2, tolerance=0.2):
    short, long = (
        np.log(np.mean(cdist(p, p, "chebyshev") <= tolerance * x.std(), axis=1)).mean()
        for p in (embed(x, dimension, 1), embed(x, dimension + 1, 1))
    )
    return short - long


def multiscale_entropy(x, dimension=2, tolerance=0.2, scales=5, refined=False):
    found = []
    for scale in range(1, scales + 1):
        starts = range(scale if refined else 1)
        n = (len(x) - starts[-1]) // scale
        means = [x[k : k + n * scale].reshape(n, scale).mean(axis=1) for k in starts]
        short, long = np.sum([matches(m, dimension, tolerance * x.std()) for m in means], axis=0)
        found.append(np.log(short / long) if long else np.nan)
    return found


def fuzzy_entropy(x, dimension=2, tolerance=0.2, power=1):
    points = embed(x / (tolerance * x.std()), dimension + 1, 1)
    short, long = (
        np.exp(-(pdist(p - p.mean(axis=1, keepdims=True), "chebyshev") ** power)).sum()
        for p in (points[:, :-1], points)
    )
    return np.log(short / long)


def correlation_sum(x, dimension, delay, radii, theiler):
    d = distances(x, dimension, delay)
    pairs = d[np.triu_indices(len(d), theiler + 1)]
    return np.array([np.mean(pairs <= r * x.std()) for r in radii])


def recurrence(x, dimension=3, delay=1, radius=0.5, theiler=0, min_line=2):
    close = distances(x, dimension, delay) < radius * x.std()
    n = len(close)
    diagonals = [np.diagonal(close, k) for k in range(theiler + 1, n)]
    runs = run_lengths(diagonals)
    lines = runs[runs >= min_line]
    rate = (n + 2 * runs.sum()) / (n + 2 * sum(map(len, diagonals)))
    determinism = lines.sum() / runs.sum() if runs.size else np.nan
    if not lines.size:
        return rate, determinism, np.nan, np.nan
    p = np.unique(lines, return_counts=True)[1] / lines.size
    return rate, determinism, lines.mean(), -(p * np.log(p)).sum()


def run_lengths(rows):
    steps = np.diff(np.concatenate([[0], *(part for row in rows for part in (row, [0]))]))
    return np.flatnonzero(steps < 0) - np.flatnonzero(steps > 0)


def line_measures(x, dimension=3, delay=1, radius=0.5, theiler=0, min_line=2):
    close = distances(x, dimension, delay) < radius * x.std()
    if theiler:
        close = np.triu(close, theiler + 1) | np.tril(close, -theiler - 1)
    vertical = run_lengths(close)
    diagonal = run_lengths(np.diagonal(close, k) for k in range(1, len(close)))
    lines = vertical[vertical >= min_line]
    return (
        lines.sum() / vertical.sum() if vertical.size else np.nan,
        lines.mean() if lines.size else np.nan,
        diagonal.max() if diagonal.size else np.nan,
        vertical.max() if vertical.size else np.nan,
    )


def lyapunov(x, dimension=3, delay=1, theiler=10, horizon=20):
    d = distances(x, dimension, delay)
    i = np.arange(len(d) - horizon + 1)
    if len(i) < 2 * theiler + 2:
        return np.nan
    allowed = np.where(np.abs(i[:, None] - i) > theiler, d[np.ix_(i, i)], np.inf)
    j = allowed.argmin(axis=1)
    parted = {k: d[i + k, j + k] for k in range(horizon)}
    curve = {k: np.log(v[v > 0]).mean() for k, v in parted.items() if v.any()}
    return np.polyfit(list(curve), list(curve.values()), 1)[0] if len(curve) > 1 else np.nan


def surrogate(x, seed):
    amplitudes, found = np.abs(np.fft.rfft(x)), np.random.default_rng(seed).permutation(x)
    for _ in range(100):
        phases = np.exp(1j * np.angle(np.fft.rfft(found)))
        found[np.fft.irfft(amplitudes * phases, len(x)).argsort()] = np.sort(x)
    return found

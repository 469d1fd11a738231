"""The measures as their definitions read, on full distance matrices."""

from itertools import groupby

import numpy as np
from scipy.spatial.distance import cdist


def embed(x, dimension, delay):
    n = len(x) - (dimension - 1) * delay
    return np.column_stack([x[k * delay : k * delay + n] for k in range(dimension)])


def distances(x, dimension, delay):
    points = embed(np.asarray(x, float), dimension, delay)
    return cdist(points, points)


def sample_entropy(x, dimension=2, tolerance=0.2):
    points = embed(x, dimension + 1, 1)
    short, long = (
        np.triu(cdist(p, p, "chebyshev") < tolerance * x.std(), 1).sum()
        for p in (points[:, :-1], points)
    )
    return np.log(short / long) if long else np.nan


def correlation_sum(x, dimension, delay, radii, theiler):
    d = distances(x, dimension, delay)
    pairs = d[np.triu_indices(len(d), theiler + 1)]
    return np.array([np.mean(pairs <= r * x.std()) for r in radii])


def recurrence(x, dimension=3, delay=1, radius=0.5, theiler=0, min_line=2):
    close = distances(x, dimension, delay) < radius * x.std()
    n = len(close)
    diagonals = [np.diagonal(close, k).tolist() for k in range(theiler + 1, n)]
    runs = np.array([len(list(run)) for d in diagonals for on, run in groupby(d) if on], int)
    lines = runs[runs >= min_line]
    rate = (n + 2 * runs.sum()) / (n + 2 * sum(map(len, diagonals)))
    determinism = lines.sum() / runs.sum() if runs.size else np.nan
    if not lines.size:
        return rate, determinism, np.nan, np.nan
    p = np.unique(lines, return_counts=True)[1] / lines.size
    return rate, determinism, lines.mean(), -(p * np.log(p)).sum()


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

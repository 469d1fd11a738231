"""EFICA: FastICA, refined with a score function that suits each source."""

import math
from itertools import combinations

import numpy as np
from scipy.special import gamma as gamma_function

from ._whitening import Array, Unmixed, pooled, unit_rows

_SYMMETRIC_STEPS, _ONE_UNIT_STEPS = 100, 20
_TOLERANCE = 1e-5
# A row that turns further than this from FastICA's is heading for another source.
_LEAST_COSINE = 0.95
_GAUSSIAN_LOG_COSH = 0.3745672075
_SUPER_GAUSSIAN_DECAY = 3.348
_TINY = np.finfo(float).eps


def solve_efica(white: Array, start: Array) -> Unmixed:
    """Unmix white signals from the rows ``start``, and estimate the interference that remains."""
    samples = pooled(white)
    rows = _symmetric_fastica(samples, _orthogonalise(start))
    if (turned := _leave_saddles(samples, rows)) is not None:
        rows = _symmetric_fastica(samples, turned)
    rows, tau, gamma = map(np.array, zip(*(_tune(samples, row) for row in rows), strict=True))

    # The weights are meant for FastICA's updates before normalisation, whose lengths are tau.
    updates = tau[:, None] * rows
    spread = gamma + tau**2
    weights = np.outer(gamma / tau, tau / spread)
    np.fill_diagonal(weights, 1)
    refined = np.array([_orthogonalise(c[:, None] * updates)[k] for k, c in enumerate(weights)])

    interference = np.outer(gamma, spread) / (np.outer(gamma, tau**2) + np.outer(tau**2, spread))
    np.fill_diagonal(interference, 0)
    return Unmixed(refined, interference / samples.shape[1])


def _orthogonalise(rows: Array) -> Array:
    left, _, right = np.linalg.svd(rows)
    return left @ right


def _symmetric_fastica(samples: Array, rows: Array) -> Array:
    # This stage only finds the neighbourhood, for which single precision is enough and far faster.
    single = samples.astype(np.float32)
    n_samples = samples.shape[1]
    for _ in range(_SYMMETRIC_STEPS):
        g = np.tanh(rows.astype(np.float32) @ single)
        slopes = n_samples - np.einsum("kt,kt->k", g, g)
        previous, rows = rows, _orthogonalise(g @ single.T - slopes[:, None] * rows)
        if np.abs(np.sum(rows * previous, axis=1)).min() > 1 - _TOLERANCE:
            break
    return rows


def _contrast(sources: Array) -> Array:
    size = np.abs(sources)
    log_cosh = size + np.log(0.5 + 0.5 * np.exp(-2 * size))
    return (log_cosh.mean(axis=-1) - _GAUSSIAN_LOG_COSH) ** 2


def _leave_saddles(samples: Array, rows: Array) -> Array | None:
    """Turn by 45 degrees the pairs that stopped halfway between two sources; None if none did."""
    sources, rows = (rows @ samples).astype(np.float32), rows.copy()
    contrasts = _contrast(sources)
    turn = np.array([[1, 1], [1, -1]], dtype=np.float32) / math.sqrt(2)
    used: set[int] = set()
    for pair in map(list, combinations(range(len(rows)), 2)):
        if used.isdisjoint(pair) and _contrast(turn @ sources[pair]).max() > contrasts[pair].max():
            rows[pair] = turn @ rows[pair]
            used.update(pair)
    return _orthogonalise(rows) if used else None


def _score(source: Array, fourth_moment: float) -> tuple[Array, float]:
    """Return g(source) and the mean of g', for the g that suits this fourth moment."""
    size = np.abs(source)
    if fourth_moment > 3:
        decay = np.exp(-_SUPER_GAUSSIAN_DECAY * size)
        return source * decay, float(np.mean((1 - _SUPER_GAUSSIAN_DECAY * size) * decay))
    # The score of the generalised Gaussian of this moment. At shape 2 it would be linear.
    shapes = np.linspace(15, 3, 49)
    moments = gamma_function(5 / shapes) * gamma_function(1 / shapes)
    shape = float(np.interp(fourth_moment, moments / gamma_function(3 / shapes) ** 2, shapes))
    power = size ** (shape - 2)
    return source * power, (shape - 1) * float(power.mean())


def _tune(samples: Array, start: Array) -> tuple[Array, float, float]:
    """Run one-unit FastICA with the source's own score; return the row, tau and gamma."""
    n_samples = samples.shape[1]
    fourth_moment = float(np.mean(np.square(start @ samples) ** 2))
    row = start
    for _ in range(_ONE_UNIT_STEPS):
        g, slope = _score(row @ samples, fourth_moment)
        previous, row = row, unit_rows((samples @ g / n_samples - slope * row)[None])[0]
        if not abs(row @ start) >= _LEAST_COSINE:
            row = start
            break
        if abs(row @ previous) > 1 - _TOLERANCE / 100:
            break
    source = row @ samples
    g, slope = _score(source, fourth_moment)
    size = math.sqrt(g @ g / n_samples)
    # With g at unit power, one lower bound serves every score function.
    mu, slope = source @ g / (n_samples * size), slope / size
    return row, max(abs(mu - slope), _TINY), max(1 - mu**2, _TINY)

"""The entropy of the delay embedding's singular values."""

import math
from functools import partial
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import entr

from ..._utils import Measured, check_integer, too_short
from .._core import Batch, Measure, Notes, Settings, apply_measure, declare, flag, integer
from ._patterns import coordinates


def measure_svd_entropy(batch: Batch, settings: Settings) -> Measured:
    dimension, delay = settings.svd_dimension, settings.svd_delay
    if batch.n_times < (needed := (dimension - 1) * delay + dimension):
        return batch.undefined(too_short(needed, batch.n_times))
    signals = batch.signals
    if settings.svd_center:
        signals = signals - signals.mean(axis=1, keepdims=True)
    columns = coordinates(signals, dimension, delay)
    products = np.zeros((batch.n_signals, dimension, dimension))
    for i, j in combinations_with_replacement(range(dimension), 2):
        products[:, j, i] = np.einsum("st,st->s", columns[i], columns[j])
    squares = np.linalg.eigvalsh(products)
    singular = np.sqrt(np.maximum(squares, 0))
    # Squaring loses the small singular values, so smooth or offset signals take the slow way.
    for s in np.flatnonzero(squares[:, 0] < 1e-6 * squares[:, -1]):
        singular[s] = np.linalg.svd(np.column_stack([c[s] for c in columns]), compute_uv=False)
    shares = singular / singular.sum(axis=1, keepdims=True)
    return batch.measured(entr(shares).sum(axis=1) / math.log(dimension))


def svd_entropy(
    x: ArrayLike,
    *,
    dimension: int = 3,
    delay: int = 1,
    center: bool = False,
    on_undefined: str = "warn",
) -> Any:
    """Entropy of the embedding's singular values, from 0 to 1 (Roberts, Penny and Rezek, 1999).

    -Σ p ln p / ln m, where p is each of the m singular values of the matrix of embedded points,
    over their sum.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    dimension, delay : int
        The delay embedding; the delay is in samples.
    center : bool
        Whether to take away the signal's mean first. Otherwise an offset lowers the entropy, so
        set it for recordings that have not been high-passed.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    float or ndarray of shape (...)

    Examples
    --------
    >>> print(svd_entropy(np.random.default_rng(0).normal(size=1000)).round(2))
    1.0
    """
    settings = Settings(
        svd_dimension=check_integer("dimension", dimension, 2),
        svd_delay=check_integer("delay", delay),
        svd_center=center,
    )
    measure = partial(measure_svd_entropy, settings=settings)
    return apply_measure("svd_entropy", x, measure, on_undefined)


declare(
    Measure(
        "SVDEn",
        "singular value entropy",
        svd_entropy,
        measure_svd_entropy,
        [
            integer("svd_dimension", 3, 2, "The number of singular values."),
            integer("svd_delay", 1, 1, "The samples between two coordinates of the embedding."),
            flag("svd_center", False, "Whether to take away the signal's mean first."),
        ],
        notes=Notes(
            "From 0 to 1. The mean stays in unless ``svd_center`` is set.",
            "Equals antropy, which gives bits unless told to normalise.",
        ),
    )
)

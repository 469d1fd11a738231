"""Entropies of short patterns: of their order (permutation) or of their levels (dispersion)."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import entr, ndtri

from ..._utils import Measured, check_integer, too_short
from .._core import Batch, Measure, Notes, Settings, apply_measure, declare, flag, integer

# Patterns are numbered in 64 bits.
_MOST_PATTERNS = 2**63


def coordinates(x: NDArray[Any], dimension: int, delay: int) -> list[NDArray[Any]]:
    """Return each coordinate of the delay embedding, as a view along the last axis."""
    n_points = x.shape[-1] - (dimension - 1) * delay
    return [x[..., k * delay : k * delay + n_points] for k in range(dimension)]


def ordinal_patterns(x: NDArray[Any], dimension: int, delay: int) -> NDArray[Any]:
    """Number the order of each embedded point from 0 (rising) to ``dimension! - 1`` (falling).

    Of equal samples the earlier is the lower. Mirror images have numbers that sum to the last.
    """
    samples = coordinates(x, dimension, delay)
    codes: NDArray[Any] = np.zeros(samples[0].shape, _code_type(math.factorial(dimension)))
    for k, sample in enumerate(samples[:-1]):
        codes *= dimension - k
        for later in samples[k + 1 :]:
            codes += (later < sample).view(np.uint8)
    return codes


def count_codes(codes: NDArray[Any], n_codes: int, weights: Any = None) -> NDArray[Any]:
    """Return how often each row holds each code, as (n_rows, n_codes)."""
    cells = codes + n_codes * np.arange(len(codes))[:, None]
    weights = None if weights is None else weights.ravel()
    return np.bincount(cells.ravel(), weights, n_codes * len(codes)).reshape(-1, n_codes)


def _code_type(n_patterns: int) -> type:
    if n_patterns >= _MOST_PATTERNS:
        raise ValueError(f"{n_patterns:,} patterns are too many to count. Lower the dimension.")
    return np.uint8 if n_patterns < 256 else np.int64


def _normalised_entropy(codes: NDArray[Any], n_patterns: int, weights: Any = None) -> NDArray[Any]:
    n_codes = min(n_patterns, codes.shape[1])
    if n_codes < n_patterns:
        # Numbering only the patterns that occur keeps the memory linear in the length.
        codes = np.array([np.unique(row, return_inverse=True)[1] for row in codes])
    counts = count_codes(codes, n_codes, weights)
    return entr(counts / counts.sum(axis=1, keepdims=True)).sum(axis=1) / math.log(n_patterns)


def measure_permutation_entropy(batch: Batch, settings: Settings) -> Measured:
    dimension, delay = settings.permutation_dimension, settings.permutation_delay
    if batch.n_times < (needed := (dimension - 1) * delay + 2):
        return batch.undefined(too_short(needed, batch.n_times))
    weights = None
    if settings.permutation_weighted:
        first, *others = coordinates(batch.signals, dimension, delay)
        mean = sum(sample - first for sample in others) / dimension
        weights = mean**2 + sum((sample - first - mean) ** 2 for sample in others)
    codes = ordinal_patterns(batch.signals, dimension, delay)
    entropy = _normalised_entropy(codes, math.factorial(dimension), weights)
    return batch.measured(entropy, (np.isnan(entropy), "no pattern varies, so none has a weight"))


def measure_dispersion_entropy(batch: Batch, settings: Settings) -> Measured:
    dimension, delay = settings.dispersion_dimension, settings.dispersion_delay
    n_classes = settings.dispersion_classes
    if batch.n_times < (needed := (dimension - 1) * delay + 2):
        return batch.undefined(too_short(needed, batch.n_times))
    classes: NDArray[Any] = np.zeros(batch.signals.shape, _code_type(n_classes**dimension))
    mean = batch.signals.mean(axis=1)
    # The nudge keeps a digitised value that lies on an edge in one class, whatever its unit.
    for edge in ndtri(np.arange(1, n_classes) / n_classes) - 1e-9:
        classes += (batch.signals >= (mean + edge * batch.deviation)[:, None]).view(np.uint8)
    codes, *others = coordinates(classes, dimension, delay)
    for sample in others:
        codes = codes * n_classes + sample
    return batch.measured(_normalised_entropy(codes, n_classes**dimension))


def permutation_entropy(
    x: ArrayLike,
    *,
    dimension: int = 3,
    delay: int = 1,
    weighted: bool = False,
    on_undefined: str = "warn",
) -> Any:
    """Permutation entropy, from 0 to 1 (Bandt and Pompe, 2002).

    -Σ p ln p / ln(m!), where p is the share of the embedded points whose m coordinates stand in
    each order. Of two equal samples the earlier counts as the lower.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    dimension, delay : int
        The length m of a pattern, and the samples between two of its values. The signal should be
        much longer than m!.
    weighted : bool
        Whether each point counts with the variance of its coordinates (Fadlallah et al., 2013).
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    float or ndarray of shape (...)

    Examples
    --------
    >>> print(permutation_entropy([4, 7, 9, 10, 6, 11, 3], dimension=2).round(3))
    0.918
    """
    settings = Settings(
        permutation_dimension=check_integer("dimension", dimension, 2),
        permutation_delay=check_integer("delay", delay),
        permutation_weighted=weighted,
    )
    measure = partial(measure_permutation_entropy, settings=settings)
    return apply_measure("permutation_entropy", x, measure, on_undefined)


def dispersion_entropy(
    x: ArrayLike,
    *,
    dimension: int = 2,
    delay: int = 1,
    classes: int = 6,
    on_undefined: str = "warn",
) -> Any:
    """Dispersion entropy, from 0 to 1 (Rostaghi and Azami, 2016).

    The normal distribution function with the signal's mean and deviation maps each sample to one
    of c equal classes. The entropy is -Σ p ln p / ln(cᵐ), where p is the share of each pattern of
    m classes.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    dimension, delay : int
        The length m of a pattern, and the samples between two of its values.
    classes : int
        The number c of classes. The signal should be much longer than cᵐ.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    float or ndarray of shape (...)

    Examples
    --------
    >>> print(dispersion_entropy([0, 1] * 50, classes=2).round(3))
    0.5
    """
    settings = Settings(
        dispersion_dimension=check_integer("dimension", dimension),
        dispersion_delay=check_integer("delay", delay),
        dispersion_classes=check_integer("classes", classes, 2),
    )
    measure = partial(measure_dispersion_entropy, settings=settings)
    return apply_measure("dispersion_entropy", x, measure, on_undefined)


declare(
    Measure(
        "PeEn",
        "permutation entropy",
        permutation_entropy,
        measure_permutation_entropy,
        [
            integer("permutation_dimension", 3, 2, "The length of an ordinal pattern."),
            integer("permutation_delay", 1, 1, "The samples between two values of a pattern."),
            flag("permutation_weighted", False, "Whether a pattern counts with its variance."),
        ],
        notes=Notes(
            "From 0 to 1. Of two equal samples the earlier is the lower.",
            "Equals antropy and, weighted, ordpy. antropy gives bits unless told to normalise.",
        ),
    )
)
declare(
    Measure(
        "DispEn",
        "dispersion entropy",
        dispersion_entropy,
        measure_dispersion_entropy,
        [
            integer("dispersion_dimension", 2, 1, "The length of a pattern of classes."),
            integer("dispersion_delay", 1, 1, "The samples between two values of a pattern."),
            integer("dispersion_classes", 6, 2, "The number of amplitude classes."),
        ],
        notes=Notes(
            "From 0 to 1. The classes are equal parts of the normal distribution.",
            "Equals EntropyHub, which by default takes 3 classes and gives nats. NeuroKit2 mixes "
            "bits and nats.",
        ),
    )
)

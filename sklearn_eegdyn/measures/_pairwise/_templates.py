"""The entropies that count matching templates: sample, approximate and multiscale."""

from collections.abc import Collection
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._utils import Measured, check_integer, too_short
from .._core import (
    MAX_SAMPLES,
    Batch,
    Measure,
    Notes,
    Settings,
    apply_measure,
    check_length,
    declare,
    flag,
    integer,
)
from .._kernels import count_matches, sort_orders
from ._shared import TEMPLATES

_NO_MATCH = "no two templates match within the tolerance"

#: Two rows: each signal's pairs of templates that match, and those that do on one more sample.
_Pairs = NDArray[np.float64]


def _count_pairs(signals: Any, orders: Any, dimension: int, tolerances: Any) -> _Pairs:
    return count_matches(signals, orders, dimension, tolerances)[0][:2]


def _approximate(batch: Batch, dimension: int, tolerances: Any) -> tuple[Measured, _Pairs | None]:
    """Return the approximate entropy and, if its counts give them, the sample entropy's pairs."""
    # Pincus lets a difference equal the tolerance; Richman and Moorman's must be below it.
    inclusive = np.nextafter(tolerances, np.inf) * ~batch.flat
    (all_short, all_long, widest), (short, long) = count_matches(
        batch.signals, batch.orders, dimension, inclusive, mutual=True
    )
    n_long = batch.n_times - dimension
    phi_short, phi_long = (
        np.log(np.maximum(counts, 1)).sum(axis=1) / n - np.log(n)
        for counts, n in ((short, n_long + 1), (long, n_long))
    )
    entropy = batch.measured(phi_short - phi_long)
    if (widest == tolerances)[~batch.flat].any():
        return entropy, None
    of_last = short[:, n_long] - 1
    pairs_short = (all_short - n_long - 1) // 2 - of_last
    return entropy, np.array([pairs_short, (all_long - n_long) // 2])


def _entropy(batch: Batch, pairs: _Pairs) -> Measured:
    long = pairs[1]
    no_match = 0 in long.tolist() and long == 0
    return batch.measured(np.log(pairs[0] / long), (no_match, _NO_MATCH))


def _at_scale(batch: Batch, settings: Settings, tolerances: Any, scale: int) -> Measured:
    dimension, n_starts = settings.entropy_dimension, scale if settings.refined else 1
    needed = (dimension + 2) * scale + n_starts - 1
    if batch.n_times < needed:
        return batch.undefined(f"at scale {scale}, {too_short(needed, batch.n_times)}")
    length = (batch.n_times - n_starts + 1) // scale
    pairs = np.zeros((2, batch.n_signals))
    for start in range(n_starts):
        terms = (batch.signals[:, start + k :: scale][:, :length] for k in range(scale))
        means = sum(terms, np.zeros(length)) / scale
        pairs += _count_pairs(means, sort_orders(means, means.min(axis=1)), dimension, tolerances)
    return _entropy(batch, pairs)


def _measure_templates(
    batch: Batch, settings: Settings, names: Collection[str]
) -> dict[str, Measured]:
    check_length(batch.n_times, settings.max_samples)
    dimension = settings.entropy_dimension
    if batch.n_times < dimension + 2:
        cause = too_short(dimension + 2, batch.n_times)
        columns = {"MSE": [settings.scales]}
        return {name: batch.undefined(cause, *columns.get(name, [])) for name in names}
    tolerances = settings.tolerance * batch.deviation
    found, pairs = {}, None
    if "ApEn" in names:
        found["ApEn"], pairs = _approximate(batch, dimension, tolerances)
    if "SpEn" in names or "MSE" in names:
        if pairs is None:
            pairs = _count_pairs(batch.signals, batch.orders, dimension, tolerances)
        found["SpEn"] = _entropy(batch, pairs)
    if "MSE" in names:
        coarser = partial(_at_scale, batch, settings, tolerances)
        found["MSE"] = Measured.stack([found["SpEn"], *map(coarser, range(2, settings.scales + 1))])
    return found


def _only(name: str, dimension: int, **values: Any) -> Any:
    settings = Settings(entropy_dimension=check_integer("dimension", dimension), **values)
    return lambda batch: _measure_templates(batch, settings, [name])[name]


def sample_entropy(
    x: ArrayLike,
    *,
    dimension: int = 2,
    tolerance: float = 0.2,
    max_samples: int | None = MAX_SAMPLES,
    on_undefined: str = "warn",
) -> Any:
    """Sample entropy (Richman and Moorman, 2000).

    -ln(A / B), where B pairs of templates of ``dimension`` samples are closer than the tolerance
    in the Chebyshev distance, and A of those still are with one more sample.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    dimension : int
        The length of a template.
    tolerance : float
        In standard deviations of the signal.
    max_samples, on_undefined
        As in :func:`correlation_sum`.

    Returns
    -------
    float or ndarray of shape (...)

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=5000)
    >>> print(sample_entropy(noise).round(1))
    2.2
    """
    measure = _only("SpEn", dimension, tolerance=tolerance, max_samples=max_samples)
    return apply_measure("sample_entropy", x, measure, on_undefined)


def approximate_entropy(
    x: ArrayLike,
    *,
    dimension: int = 2,
    tolerance: float = 0.2,
    max_samples: int | None = MAX_SAMPLES,
    on_undefined: str = "warn",
) -> Any:
    """Approximate entropy (Pincus, 1991).

    Φ(m) - Φ(m + 1), where Φ(m) is the mean of ln C over the templates of m = ``dimension`` samples,
    and C the share of templates within the tolerance of one in the Chebyshev distance. A template
    matches itself, which lowers the value of short signals; :func:`sample_entropy` avoids that.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    dimension, tolerance, max_samples, on_undefined
        As in :func:`sample_entropy`.

    Returns
    -------
    float or ndarray of shape (...)

    Examples
    --------
    >>> coin = np.random.default_rng(0).integers(2, size=5000)
    >>> print(approximate_entropy(coin).round(2))
    0.69
    """
    measure = _only("ApEn", dimension, tolerance=tolerance, max_samples=max_samples)
    return apply_measure("approximate_entropy", x, measure, on_undefined)


def multiscale_entropy(
    x: ArrayLike,
    *,
    scales: int = 5,
    refined: bool = False,
    dimension: int = 2,
    tolerance: float = 0.2,
    max_samples: int | None = MAX_SAMPLES,
    on_undefined: str = "warn",
) -> Any:
    """Multiscale entropy (Costa, Goldberger and Peng, 2002).

    At scale s, the sample entropy -ln(A / B) of the means of s consecutive samples, without
    overlap. The tolerance is that of the original signal at every scale.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    scales : int
        The scales are 1 to this.
    refined : bool
        Whether to sum A and B over the s samples at which the means can start, each start with the
        same number of means (Wu et al., 2014). This is steadier on short signals.
    dimension, tolerance, max_samples, on_undefined
        As in :func:`sample_entropy`.

    Returns
    -------
    ndarray of shape (..., scales)

    Examples
    --------
    Averaging takes the irregularity out of white noise.

    >>> noise = np.random.default_rng(0).normal(size=5000)
    >>> multiscale_entropy(noise, scales=2).round(1).tolist()
    [2.2, 1.8]
    """
    measure = _only(
        "MSE",
        dimension,
        scales=scales,
        refined=refined,
        tolerance=tolerance,
        max_samples=max_samples,
    )
    return apply_measure("multiscale_entropy", x, measure, on_undefined)


def _scale_suffixes(settings: Settings) -> list[str]:
    return [str(scale) for scale in range(1, settings.scales + 1)]


_SCALES = (
    integer("scales", 5, 1, "The multiscale entropy has a column for each scale from 1 to this."),
    flag("refined", False, "Whether to pool all the samples at which a scale's means can start."),
)
_of_templates = partial(
    Measure, compute=_measure_templates, parameters=TEMPLATES, joint=True, pairwise=True
)
declare(
    _of_templates(
        "SpEn",
        "sample entropy",
        sample_entropy,
        notes=Notes(
            "Chebyshev distance below the tolerance, without self-matches.",
            "Equals nolds and antropy. Where no template matches they give inf, and we NaN with "
            "the cause.",
        ),
    )
)
declare(
    _of_templates(
        "ApEn",
        "approximate entropy",
        approximate_entropy,
        notes=Notes(
            "Chebyshev distance up to and including the tolerance, with self-matches.",
            "Equals antropy.",
        ),
    )
)
declare(
    _of_templates(
        "MSE",
        "multiscale entropy",
        multiscale_entropy,
        parameters=(*TEMPLATES, *_SCALES),
        columns=_scale_suffixes,
        notes=Notes(
            "A column for each scale. The tolerance is that of scale 1 throughout. ``refined`` "
            "gives the refined composite.",
            "Equals EntropyHub with an explicit tolerance. NeuroKit2's refined version does not "
            "average.",
        ),
    )
)

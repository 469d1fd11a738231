"""Weighted symbolic mutual information between channels."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._utils import FLAT, Measured, check_integer, too_short
from .._core import Batch, apply_measure, as_real_array, check_flag
from .._spectral import butterworth, filter_batch
from ._patterns import count_codes, ordinal_patterns

# Six values have half a million pairs of patterns, more than any trial could fill.
_LONGEST_PATTERN = 5


def check_pattern(dimension: Any, delay: Any, weighted: Any, lowpass: Any) -> dict[str, Any]:
    """Return the checked parameters of `measure_symbolic_information`."""
    weighted = check_flag("weighted", weighted)
    # Two values have only a pattern and its mirror image, and both have no weight.
    if check_integer("dimension", dimension, 3 if weighted else 2) > _LONGEST_PATTERN:
        raise ValueError(f"dimension must be at most {_LONGEST_PATTERN}, got {dimension}.")
    return {
        "dimension": int(dimension),
        "delay": check_integer("delay", delay),
        "weighted": weighted,
        "lowpass": check_flag("lowpass", lowpass),
    }


def _information(codes: NDArray[Any], n_codes: int, weighted: bool) -> NDArray[np.float64]:
    n_channels, n_points = codes.shape
    weights = np.ones((n_codes, n_codes))
    if weighted:
        weights -= np.eye(n_codes) + np.eye(n_codes)[::-1]
    shares = count_codes(codes, n_codes) / n_points
    information = np.empty((n_channels, n_channels))
    for c in range(n_channels):
        pairs = n_codes * codes[c].astype(np.uint16) + codes[c:]
        joint = count_codes(pairs, n_codes**2).reshape(-1, n_codes, n_codes) / n_points
        ratio = np.where(joint > 0, joint / (shares[c, :, None] * shares[c:, None, :]), 1)
        information[c, c:] = information[c:, c] = (weights * joint * np.log(ratio)).sum(axis=(1, 2))
    return information / math.log(n_codes)


def measure_symbolic_information(
    batch: Batch, dimension: int, delay: int, weighted: bool, lowpass: bool
) -> Measured:
    """Return a row and a column for each signal: the batch is the channels of one trial."""
    if batch.n_times < (needed := (dimension - 1) * delay + 2):
        return batch.undefined(too_short(needed, batch.n_times), batch.n_signals)
    signals = batch.signals
    if lowpass and dimension * delay > 2:
        signals = filter_batch(batch, butterworth(None, 1 / (dimension * delay), 1.0, order=6))
    codes = ordinal_patterns(signals, dimension, delay)
    information = _information(codes, math.factorial(dimension), weighted)
    return batch.measured(information, (batch.flat, FLAT))


def symbolic_mutual_information(
    x: ArrayLike,
    *,
    dimension: int = 3,
    delay: int = 1,
    weighted: bool = True,
    lowpass: bool = True,
    on_undefined: str = "warn",
) -> Any:
    """Weighted symbolic mutual information between channels (King et al., 2013).

    Σ w p(a, b) ln(p(a, b) / (p(a) p(b))) / ln(m!), over the ordinal patterns a and b of m values
    that two channels show at the same time. The weight w is 0 for equal and for mirrored patterns,
    which one source seen by both would give, and otherwise 1. The result can be negative.

    Parameters
    ----------
    x : array-like of shape (..., n_channels, n_times)
        The channels of one or more trials.
    dimension, delay : int
        The length m of a pattern, up to 5, and the samples between two of its values. The measure
        responds to frequencies up to ``sfreq / (dimension * delay)``.
    weighted : bool
        Without the weights it is the plain symbolic mutual information.
    lowpass : bool
        Whether to take away higher frequencies first, which would alias. Each trial is filtered on
        its own, forwards and backwards, by a Butterworth filter of order 6.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.

    Returns
    -------
    ndarray of shape (..., n_channels, n_channels)
        Symmetric.

    Examples
    --------
    A copy of a channel shares nothing that counts; a delayed copy does.

    >>> x = np.random.default_rng(0).normal(size=2000)
    >>> symbolic_mutual_information([x, -x, np.roll(x, 1)])[0].round(1).tolist()
    [0.0, 0.0, 0.5]
    """
    parameters = check_pattern(dimension, delay, weighted, lowpass)
    array = as_real_array(x)
    if array.ndim < 2 or array.shape[-2] < 2:
        raise ValueError(
            f"Expected two or more channels, as (..., n_channels, n_times), got {array.shape}."
        )
    shape = array.shape[-2:]

    def measure(joined: Batch) -> Measured:
        trials = (Batch(trial.reshape(shape)) for trial in joined.original)
        found = [measure_symbolic_information(trial, **parameters) for trial in trials]
        return Measured.rows(found)

    # With its channels laid end to end, a trial is never split between two batches.
    joined = array.reshape(*array.shape[:-2], math.prod(shape))
    return apply_measure("symbolic_mutual_information", joined, measure, on_undefined)

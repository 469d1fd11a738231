"""Several measures of the same signals, sharing the sort and the search for close pairs."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._utils import Measured, check_choice
from ._complexity import measure_differential_entropy, measure_higuchi, measure_shannon_entropy
from ._core import Batch, Settings, apply_measure
from ._pairwise import ClosePairs, measure_lyapunov, measure_sample_entropy

NINE_MEASURES = ("CD", "FD", "LLE", "SpEn", "RR", "DET", "L", "ENT", "DeEn")
MEASURE_NAMES = (*NINE_MEASURES, "SH")
_RECURRENCE = ("RR", "DET", "L", "ENT")
PAIRWISE_MEASURES = frozenset({"CD", "LLE", "SpEn", *_RECURRENCE})
_SINGLE = {
    "FD": measure_higuchi,
    "LLE": measure_lyapunov,
    "SpEn": measure_sample_entropy,
    "DeEn": measure_differential_entropy,
    "SH": measure_shannon_entropy,
}


def measure_named(batch: Batch, names: Sequence[str], settings: Settings) -> dict[str, Measured]:
    """Return at least the named measures, each with a value for each signal."""
    found = {name: _SINGLE[name](batch, settings) for name in names if name in _SINGLE}
    sums, lines = "CD" in names, any(name in _RECURRENCE for name in names)
    if sums or lines:
        pairs = ClosePairs(batch, settings, sums=sums, lines=lines)
        if sums:
            found["CD"] = pairs.correlation_dimension()
        if lines:
            found.update(zip(_RECURRENCE, pairs.recurrence(), strict=True))
    return found


def _measure_columns(batch: Batch, names: Sequence[str], settings: Settings) -> Measured:
    found = measure_named(batch, names, settings)
    return Measured.stack([found[name] for name in names])


def nonlinear_measures(
    x: ArrayLike,
    names: Sequence[str] = NINE_MEASURES,
    *,
    on_undefined: str = "warn",
    **parameters: Any,
) -> dict[str, Any]:
    """Several measures at once, faster than one by one and with the same values.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    names : sequence of str
        Any of the names that :class:`~sklearn_eegdyn.NonlinearFeaturizer` takes.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where a result is NaN.
    **parameters
        The measures' parameters, named as in :class:`~sklearn_eegdyn.NonlinearFeaturizer`.

    Returns
    -------
    dict of str to float or ndarray of shape (...)

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=(4, 1000))
    >>> nonlinear_measures(x, ["CD", "DET"], dimension=2)["DET"].shape
    (4,)
    """
    names = [names] if isinstance(names, str) else list(names)
    if not names:
        raise ValueError("names must hold at least one measure.")
    for name in names:
        check_choice("A measure's name", name, MEASURE_NAMES)
    measure = partial(_measure_columns, names=names, settings=Settings(**parameters))
    values = apply_measure("nonlinear_measures", x, measure, on_undefined)
    return dict(zip(names, np.moveaxis(values, -1, 0), strict=True))

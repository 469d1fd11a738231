"""Several measures of the same signals, sharing the sort and the search for close pairs."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._utils import Measured, check_choice
from ._core import MEASURES, Batch, Settings, apply_measure
from ._spectral import band_suffixes, by_band, check_band_rate

NINE_MEASURES = ("CD", "FD", "LLE", "SpEn", "RR", "DET", "L", "ENT", "DeEn")


def measure_named(batch: Batch, names: Sequence[str], settings: Settings) -> dict[str, Measured]:
    """Return at least the named measures, each with a row for each signal."""
    found: dict[str, Measured] = {}
    for measure in map(MEASURES.__getitem__, names):
        if measure.name in found:
            continue
        if measure.joint:
            sharing = [name for name in names if MEASURES[name].compute is measure.compute]
            found |= measure.compute(batch, settings, sharing)
        else:
            found[measure.name] = measure.compute(batch, settings)
    return found


def needs_rate(names: Sequence[str], settings: Settings) -> bool:
    """Tell whether any parameter in use is in Hz or seconds."""
    tests = (MEASURES[name].needs_rate for name in names)
    return any((settings.bands or {}).values()) or any(test(settings) for test in tests if test)


def _measure_columns(batch: Batch, names: Sequence[str], settings: Settings) -> Measured:
    found = measure_named(batch, names, settings)
    return Measured.side_by_side([found[name] for name in names])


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
        A measure with several values has the shape (..., n_values). With ``bands``, which needs
        ``sfreq``, the keys are such as ``"PeEn_alpha"``.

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
        check_choice("A measure's name", name, MEASURES)
    settings = Settings(**parameters)
    if settings.sfreq is None and needs_rate(names, settings):
        raise ValueError("A parameter is in Hz or seconds, so the rate is needed. Pass sfreq.")
    check_band_rate(settings)
    columns = partial(_measure_columns, names=names, settings=settings)
    measure = partial(by_band, settings=settings, measure=columns)
    values = apply_measure("nonlinear_measures", x, measure, on_undefined)
    keys = [(name, band) for band in band_suffixes(settings) for name in names]
    ends = np.cumsum([len(MEASURES[name].labels(name, settings)) for name, _ in keys])
    return {
        name + band: part if MEASURES[name].columns else part[..., 0][()]
        for (name, band), part in zip(keys, np.split(values, ends[:-1], axis=-1), strict=True)
    }

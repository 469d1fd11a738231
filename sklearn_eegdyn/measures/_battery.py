"""Several measures of the same signals, sharing the sort and the search for close pairs."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._utils import Measured, check_choice
from ._core import MEASURES, Batch, Settings, apply_measure
from ._spectral import band_suffixes, by_band, check_band_rate

NINE_MEASURES = ("CD", "FD", "LLE", "SpEn", "RR", "DET", "L", "ENT", "DeEn")

Feature = str | Callable[[NDArray[np.float64]], float]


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


def check_settings(names: Sequence[str], parameters: dict[str, Any]) -> Settings:
    """Return the settings of a function, which has no Epochs to read the rate from."""
    settings = Settings(**parameters)
    if settings.sfreq is None and needs_rate(names, settings):
        raise ValueError("A parameter is in Hz or seconds, so the rate is needed. Pass sfreq.")
    check_band_rate(settings)
    return settings


def feature_label(feature: Any) -> str:
    """Return the name of a measure or of a user's function."""
    if isinstance(feature, str):
        return feature
    if isinstance(feature, partial):
        return feature_label(feature.func)
    return getattr(feature, "__name__", type(feature).__name__).strip("<>")


def _call_on_each(batch: Batch, function: Callable[..., Any]) -> Measured:
    values, failures = np.full(batch.n_signals, np.nan), []
    for s in np.flatnonzero(~batch.flat):
        try:
            value = function(batch.original[s].copy())
        except (ValueError, ArithmeticError) as error:
            # These are how libraries refuse a short signal. Other errors are faults, and pass.
            cause = f"{feature_label(function)} raised {type(error).__name__}: {error}"
            failures.append((np.arange(batch.n_signals) == s, cause))
            continue
        if np.size(value) != 1 or np.asarray(value).dtype.kind not in "biuf":
            raise ValueError(
                f"{feature_label(function)} must return one number, got {value!r:.60}."
            )
        values[s] = np.asarray(value).item()
    return batch.measured(values, *failures)


def measure_features(batch: Batch, features: Sequence[Feature], settings: Settings) -> Measured:
    """Return the columns of named measures and users' functions, band after band."""

    def measure(band: Batch) -> Measured:
        found = measure_named(band, [f for f in features if isinstance(f, str)], settings)
        return Measured.side_by_side(
            [found[f] if isinstance(f, str) else _call_on_each(band, f) for f in features]
        )

    return by_band(batch, settings, measure)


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
    settings = check_settings(names, parameters)
    measure = partial(measure_features, features=names, settings=settings)
    values = apply_measure("nonlinear_measures", x, measure, on_undefined)
    found, end = {}, 0
    for band, name in product(band_suffixes(settings), names):
        start, end = end, end + len(MEASURES[name].labels(name, settings))
        part = values[..., start:end] if MEASURES[name].columns else values[..., start][()]
        found[name + band] = part
    return found

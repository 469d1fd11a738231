"""Any measure, taken of each frequency band of a signal."""

import math
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from ..._utils import Measured, check_choice
from .._core import Batch, Parameter, Settings, declare_parameter, optional
from ._band_power import EEG_BANDS, check_bands, check_edges
from ._filters import butterworth, filter_batch

Edges = tuple[float, float]
_NAMED: dict[str, Edges | None] = {**EEG_BANDS, "broadband": None}


def _named_band(band: Any) -> tuple[str, Edges | None]:
    if isinstance(band, str):
        return check_choice("A band's name", band, _NAMED), _NAMED[band]
    low, high = check_edges("A band without a name", band)
    return f"{low:g}-{high:g}Hz", (low, high)


def _check_band_list(name: str, bands: Any) -> dict[str, Edges | None]:
    if isinstance(bands, Mapping):
        found = {str(k): optional(check_edges)(f"Band {k!r}", v) for k, v in bands.items()}
    elif isinstance(bands, str) or not np.iterable(bands):
        found = dict([_named_band(bands)])
    else:
        bands = tuple(bands)
        is_one = len(bands) > 0 and all(isinstance(edge, Real) for edge in bands)
        found = dict(map(_named_band, [bands] if is_one else bands))
    if not found:
        raise ValueError(f"{name} must hold at least one band, or be None.")
    return found


def check_band_rate(settings: Settings) -> None:
    """Refuse a band that the sampling rate cannot hold."""
    for name, edges in (settings.bands or {}).items():
        if edges:
            check_bands({name: edges}, settings.sfreq)


def band_suffixes(settings: Settings) -> list[str]:
    """Return what `by_band` adds to the names of a measure's columns, for each band."""
    return [""] if settings.bands is None else [f"_{name}" for name in settings.bands]


def _in_band(
    batch: Batch, edges: Edges | None, sfreq: float, measure: Callable[[Batch], Measured]
) -> Measured:
    if edges is None or edges == (0, sfreq / 2):
        return measure(batch)
    low, high = edges
    sections = butterworth(low or None, high if high < sfreq / 2 else None, sfreq)
    filtered = filter_batch(batch, sections)
    if not low:
        filtered += batch.original[:, :1]
    needed = math.ceil(sfreq / (low or high))
    short = (
        f"the signal is too short for a cycle of {low or high:g} Hz, which takes {needed} samples"
    )
    return measure(Batch(filtered)).blank((batch.n_times < needed, short))


def by_band(batch: Batch, settings: Settings, measure: Callable[[Batch], Measured]) -> Measured:
    """Return the columns of ``measure`` for the first band, then for the second."""
    if settings.bands is None:
        return measure(batch)
    bands = settings.bands.values()
    return Measured.side_by_side([_in_band(batch, e, settings.sfreq, measure) for e in bands])


declare_parameter(
    Parameter(
        "bands",
        None,
        optional(_check_band_list),
        "list or dict or None",
        'Take every feature of each of these frequency bands: a list of "delta", "theta", "alpha", '
        '"beta", "gamma", "broadband" (unfiltered) and (low, high) in Hz, or a dict from a name to '
        "(low, high). The filter is a zero-phase Butterworth of order 5.",
    )
)

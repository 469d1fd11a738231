"""A column of time stamps as seconds."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

_UNITS_IN_NAMES = (
    (r"ms|msec|millis\w*", 1e3),
    (r"[uµμ]s|micros\w*", 1e6),
    (r"ns|nanos\w*", 1e9),
    (r"s|secs?|seconds", 1),
)
_CLOCK = r"(?:(\d+):)?(\d\d?):(\d\d(?:[.,]\d+)?)"


class Stamps(NamedTuple):
    """A time for each sample, NaN where it is missing, and whether its unit is certain."""

    seconds: np.ndarray
    sure: bool


def read_stamps(name: str, cells: np.ndarray) -> Stamps | None:
    """Return the stamps in a column of numbers or of text, or None if it holds something else."""
    numbers = _numbers(cells)
    if numbers is None and cells.dtype != object:
        return None
    if numbers is None:
        seconds = _clock_times(pd.Series(cells, dtype=object))
        return Stamps(seconds, True) if np.isfinite(seconds).mean() > 0.9 else None
    # Counted from 1970, the size of a stamp tells its unit.
    size = np.nanmedian(numbers[:101]) if np.isfinite(numbers[:101]).any() else 0
    for unit in (1e9, 1e6, 1e3, 1):
        if 5e8 * unit < size < 5e9 * unit:
            return Stamps(numbers / unit, True)
    for spelling, unit in _UNITS_IN_NAMES:
        if re.search(rf"(?i)(?<![a-z])({spelling})\b", name):
            return Stamps(numbers / unit, True)
    return Stamps(numbers, False)


def _numbers(cells: np.ndarray) -> np.ndarray | None:
    try:
        numbers = cells.astype(float)
    except ValueError:
        if ":" in cells[len(cells) // 2]:
            return None
        with_points = [cell.replace(",", ".") for cell in cells]
        numbers = pd.to_numeric(pd.Series(with_points), errors="coerce").to_numpy(dtype=float)
    finite = np.isfinite(numbers)
    return np.where(finite, numbers, np.nan) if finite.mean() > 0.9 else None


def _clock_times(cells: pd.Series) -> np.ndarray:
    if re.match(r"\d{4}-\d\d-\d\d[ T]\d\d:", cells[len(cells) // 2]):
        dates = pd.to_datetime(cells, format="ISO8601", errors="coerce", utc=True)
        if dates.notna().mean() > 0.9:
            return (dates - dates.dropna().iloc[0]).dt.total_seconds().to_numpy()
    # Only the time of day is read, so the order of day and month does not matter. Spreadsheets
    # leave minutes and seconds alone.
    parts = cells.str.replace(",", ".").str.extract(_CLOCK).to_numpy(dtype=float)
    seconds = np.nan_to_num(parts[:, 0]) * 3600 + parts[:, 1:] @ [60, 1]
    known = np.isfinite(seconds)
    period = 3600 if np.isnan(parts[:, 0]).all() else 12 * 3600
    seconds[known] = np.unwrap(seconds[known], period=period)
    return seconds

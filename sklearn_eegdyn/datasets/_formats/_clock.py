"""The sampling rate that a column of time stamps implies."""

import re

import numpy as np
import pandas as pd

from ..._utils import count
from ._text import parse_number

TIME_COLUMN = re.compile(
    r"(?i)(t|s|ms|secs?|seconds|(\w+[ _]?)?time[ _]?(stamp)?s?)([ _]*[(\[]?\w+[)\]]?)?"
)
_USUAL_RATES = np.array([100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 1000, 1024, 2048])
_PLAUSIBLE_HERTZ = (16, 50_000)
_SHORTEST_PAUSE = 0.1


def stamps_in_seconds(name: str, cells: list[str]) -> np.ndarray | None:
    """Return a column of time stamps in seconds, or None if it holds something else."""
    numbers = [parse_number(cell) for cell in cells]
    if None not in numbers:
        stamps = np.array(numbers, dtype=float)
        if re.search(r"(?i)(?<![a-z])(ms|msec|millis\w*)\b", name):
            return stamps / 1e3
        if re.search(r"(?i)(?<![a-z])([uµμ]s|micros\w*)\b", name):
            return stamps / 1e6
        # Counted from 1970, the size of a stamp tells its unit.
        return stamps / next((unit for unit in (1e9, 1e6, 1e3) if stamps[0] > 1e8 * unit), 1)
    # Only the time of day is read, so the order of day and month does not matter.
    clock = pd.Series(cells).str.extract(r"(\d+):(\d\d):(\d\d(?:[.,]\d+)?)")
    if clock.isna().to_numpy().any():
        return None
    parts = clock.apply(lambda column: column.str.replace(",", ".")).to_numpy(dtype=float)
    return np.unwrap(parts @ [3600, 60, 1], period=12 * 3600)


def measure_rate(seconds: np.ndarray) -> tuple[float | None, str | None]:
    """Return the rate in Hz if the stamps give a plausible one, and a sentence on any pauses."""
    steps = np.diff(seconds)
    moving = np.abs(steps[steps != 0])
    if not moving.size:
        return None, None
    paused = np.abs(steps) > max(_SHORTEST_PAUSE, 5 * np.median(moving))
    steady = steps[~paused]
    if steady.sum() <= 0:
        return None, None
    rate = steady.size / steady.sum()
    # How wrong the rate can be, given how unevenly the samples were stamped.
    doubt = np.abs(steady * rate - 1).max() * (1 + paused.sum()) / steady.size
    if not _PLAUSIBLE_HERTZ[0] <= rate <= _PLAUSIBLE_HERTZ[1] or doubt > 0.02:
        return None, None
    # Wireless headsets stamp samples as they arrive, by a clock that drifts from their own.
    by_arrival = steady.max() * rate > 2
    nearest = _USUAL_RATES[np.abs(_USUAL_RATES - rate).argmin()]
    if abs(nearest / rate - 1) <= doubt + (0.005 if by_arrival else 0.001):
        rate = nearest
    elif abs(round(rate) / rate - 1) <= doubt + 1e-6:
        rate = round(rate)
    pauses = None
    if paused.any():
        pauses = (
            f"the time stamps jump {count(int(paused.sum()), 'time')}, first after sample "
            f"{paused.argmax() + 1} by {steps[paused][0]:g} s; the pieces were joined."
        )
    return round(float(rate), 3), pauses

"""The rate and the losses that time stamps show.

Wireless headsets stamp samples as they arrive, late and in bursts. Such a delay passes, because
the samples behind it catch up. A loss is a delay that stays.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter, minimum_filter1d

# All in seconds.
_LONGEST_CATCH_UP = 3.0
_LONGEST_BURST = 0.15
_LARGEST_JITTER = 0.2
_MILLISECOND = 0.0011  # and its rounding error
# Samples in a row whose stamps can be wrong together.
_LONGEST_PACKET = 64


class Clock(NamedTuple):
    """What the stamps show."""

    rate: float
    doubt: float  # how wrong the rate can be, as a fraction
    even: bool  # whether each sample has a stamp of its own, not that of its arrival
    jumps: dict[int, float]  # the seconds missing before a sample; 0 where the clock goes back
    bad: list[int]  # the samples whose stamp is missing or out of line


def measure_clock(stamps: np.ndarray) -> Clock | None:
    """Return what stamps in seconds show, or None if they do not advance."""
    known = np.flatnonzero(np.isfinite(stamps))
    steps = np.diff(stamps[known])
    if not (steps > 0).any():
        return None
    far = max(_LARGEST_JITTER, 5 * np.median(np.abs(steps[steps != 0])))
    times, bad = _mend(stamps, known, far)
    steps = np.diff(times)
    back = steps < -far
    period = _rough_period(steps[~back])
    if not period > 0:
        return None
    times[1:] += np.cumsum(np.where(back, period - steps, 0))
    _undo_corrections(times, period)
    resets = dict.fromkeys((np.flatnonzero(back) + 1).tolist(), 0.0)

    # Only the last sample of a burst was stamped on time.
    ends = np.flatnonzero(np.diff(times) > period / 2)
    bursty = len(ends) < len(times) / 1.5 - 1
    if bursty and ends.size and np.diff(times)[ends].mean() > 2 * _MILLISECOND:
        ends = np.flatnonzero(np.diff(times) > max(period / 2, _MILLISECOND))
    if not bursty:
        ends = np.append(ends, len(times) - 1)
    if len(ends) < 2 + bursty:
        return None
    # A rate that is too low would make losses look as if they were caught up.
    period, jumps = period / 1.01, None
    for _ in range(4):
        earlier, jumps = jumps, _find_jumps(times, period, ends) | resets
        if earlier is not None and earlier.keys() == jumps.keys():
            break
        period, doubt = _fit(times, ends, sorted(jumps))
        if not period > 0:
            return None
    assert jumps is not None
    steady = np.delete(np.diff(times), [at - 1 for at in jumps])
    return Clock(1 / period, doubt, bool(steady.max() <= 1.7 * period), jumps, bad)


def _mend(stamps: np.ndarray, known: np.ndarray, far: float) -> tuple[np.ndarray, list[int]]:
    """Return the stamps from 0, with missing and stray ones replaced, and which those were."""
    values = stamps[known]
    if np.abs(np.diff(values)).max() > far:
        # A median leaves a rising series as it is, pauses and all.
        stray = np.abs(values - median_filter(values, 5, mode="mirror")) > far
        steps = np.abs(np.diff(values, prepend=np.inf, append=np.inf))
        stray &= np.minimum(steps[:-1], steps[1:]) > far
        # The stamps of a whole packet leap away and back.
        for start, stop in pairwise(np.flatnonzero(steps[1:-1] > far) + 1):
            away, net = values[start] - values[start - 1], values[stop] - values[start - 1]
            if stop - start <= _LONGEST_PACKET and 0 <= net < min(abs(away) / 2, 5 * far):
                stray[start:stop] = True
        known = known[~stray]
    if len(known) in (0, 1, len(stamps)):
        return np.nan_to_num(stamps - stamps[0]), []
    samples = np.arange(len(stamps))
    times = np.interp(samples, known, stamps[known] - stamps[known[0]])
    period = np.median(np.diff(times))
    times += period * (samples - np.clip(samples, known[0], known[-1]))
    return times, np.setdiff1d(samples, known).tolist()


def _undo_corrections(times: np.ndarray, period: float) -> None:
    """Take out the small steps by which a clock was set back for good."""
    backs = np.flatnonzero(np.diff(times) < -period) + 1
    for at in backs.tolist() if len(backs) < len(times) / 200 else ():
        near = np.arange(max(at - _LONGEST_PACKET, 0), min(at + _LONGEST_PACKET, len(times)))
        delay = times[near] - near * period
        if (step := delay[near < at].min() - delay[near >= at].min()) > period:
            times[at:] += step


def _rough_period(steps: np.ndarray) -> float:
    usual = np.median(steps)
    if usual > 0 and _skips_samples(steps / usual, usual):
        return float(steps[steps < 1.5 * usual].mean())
    if usual <= 0 < steps.max():
        # Stamps cut to the millisecond tick now and then within a burst.
        ticks = steps[steps > 0]
        usual = ticks.min() if ticks.min() < _MILLISECOND else 0
    long = steps > 5 * max(usual, 0)
    if not long.any() or steps[~long].sum() / (long.sum() + 1) >= _LONGEST_BURST:
        return float(steps[~long].mean())
    # The long steps lie between bursts, and only the longest of them are pauses.
    mean = steps[steps <= 5 * np.median(steps[long])].mean()
    ends = np.flatnonzero(long)
    if len(ends) < 3:
        return float(mean)
    median = np.median(np.diff(np.cumsum(steps)[ends]) / np.diff(ends))
    return float(median if 0.7 * mean < median < mean else mean)


def _skips_samples(steps: np.ndarray, usual: float) -> bool:
    """Return whether steps, in units of the usual one, are whole numbers of samples."""
    near = steps[steps < 5]
    # Within bursts the steps may be even too, but most of the time passes between them.
    if near.sum() < steps[(steps >= 5) & (steps * usual < _LONGEST_CATCH_UP)].sum():
        return False
    if np.mean(np.abs(near - np.maximum(np.rint(near), 1)) < 0.3) < 0.999:
        return False
    # Stamps rounded to a hundredth take double steps as well, but so that they keep to a line.
    rounded = abs(np.log10(usual) - round(np.log10(usual))) < 0.001
    return not rounded or np.ptp(np.cumsum(near - near.mean())) > 2


def _find_jumps(times: np.ndarray, period: float, ends: np.ndarray) -> dict[int, float]:
    delay = times / period - np.arange(len(times))
    ahead = int(np.clip(_LONGEST_CATCH_UP / period, 8, len(times) + 8))
    lasting = minimum_filter1d(delay, ahead, origin=-(ahead // 2), mode="nearest")
    burst = np.median(np.diff(ends))
    noise = max(0.6, burst / 2, 0.3 + 1.5 * np.quantile((delay - lasting)[ends], 0.99))
    rises = np.diff(lasting)
    jumps = {}
    for at in np.flatnonzero(rises > noise).tolist():
        following = np.searchsorted(ends, at, side="right")
        if following < len(ends):
            step = delay[ends[following]] - delay[at]
            jumps[at + 1] = period * (step if abs(step - rises[at]) <= noise else rises[at])
        elif rises[at] > noise + burst:  # the last burst may be cut short, and so seem late
            jumps[at + 1] = period * rises[at]
    return jumps


def _fit(times: np.ndarray, ends: np.ndarray, borders: list[int]) -> tuple[float, float]:
    """Return the slope that all unbroken runs share, and its doubt."""
    run = np.searchsorted(borders, ends, side="right")
    sizes = np.maximum(np.bincount(run), 1)
    x, y = (v - (np.bincount(run, v) / sizes)[run] for v in (ends, times[ends]))
    if not x.any() or (period := (x * y).sum() / (x * x).sum()) <= 0:
        return 0.0, np.inf
    span = np.sqrt(12 * (np.bincount(run, x * x) / sizes).sum())
    return float(period), float(2 * np.std(y / period - x) / span)

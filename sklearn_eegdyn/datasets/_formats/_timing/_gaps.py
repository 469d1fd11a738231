"""Putting samples in their true places: short losses are filled, longer ones are pauses."""

from collections.abc import Collection

import numpy as np

from ...._utils import count
from ..._files import Doubt
from .._recording import Recording, Stretch

# Seconds: two packets of a Muse.
_LONGEST_FILLED = 0.1
_LONGEST_REPEAT = 64  # samples


def counter_jumps(
    counter: np.ndarray, period: int | None, sfreq: float, stamped: dict[int, float]
) -> dict[int, float]:
    """Return the losses by a sample counter, which is exact, with the pauses that stamps show."""
    if not np.isfinite(counter).all():
        return stamped
    steps = np.diff(counter) % period if period else np.diff(counter)
    step = np.median(steps) if steps.size else 0
    if step not in (1, 2) or np.mean(steps == step) < 0.8:
        return stamped
    both = steps[:-1] + steps[1:]
    # One wrong count between two right ones is no loss.
    wrong = np.flatnonzero(((both % period if period else both) == 2 * step) & (steps[1:] != step))
    steps[wrong] = steps[wrong + 1] = step
    places = np.flatnonzero((steps > step) | (steps < 0)) + 1
    jumps = {at: max(steps[at - 1] / step - 1, 0) / sfreq for at in places.tolist()}
    turn = (period or 0) / step / sfreq
    for at, seconds in stamped.items():
        near = places[np.abs(places - at) <= sfreq / 2]
        if near.size and seconds > _LONGEST_FILLED:
            # The counter does not show its whole turns, and starts again after a stop.
            at = int(near[np.abs(near - at).argmin()])
            if seconds > jumps[at] + _LONGEST_FILLED:
                jumps[at] = seconds
        elif seconds == 0 or seconds > max(turn / 2, _LONGEST_FILLED):
            jumps[at] = seconds
    return jumps


def find_repeats(stamps: np.ndarray, data: np.ndarray) -> np.ndarray:
    """Return which samples are a packet that came again, with the same stamps and values."""
    repeated = np.zeros(len(stamps), dtype=bool)
    backs = np.flatnonzero(np.diff(stamps) < 0) + 1
    for at in backs.tolist() if len(backs) < len(stamps) / 4 else ():
        start = max(at - _LONGEST_REPEAT, 0)
        for first in start + np.flatnonzero(stamps[start:at] == stamps[at]):
            again = data[:, at : 2 * at - first]
            if np.array_equal(again, data[:, first:at]) and np.ptp(again, axis=-1).any():
                repeated[at : 2 * at - first] = True
    return repeated


def place_samples(
    recording: Recording, jumps: dict[int, float], borders: Collection[int] = ()
) -> np.ndarray:
    """Fill the gaps and note the pauses of a recording; return the true time of each old sample.

    ``jumps`` has the seconds missing before samples, and 0 where that is unknown. ``borders``
    are samples at which a new piece is known to start.
    """
    sfreq, n_times = recording.sfreq, recording.data.shape[-1]
    missing, filled = np.zeros((2, n_times), dtype=np.int64)
    borders, pauses = set(borders), []
    for at in sorted({*jumps, *borders}):
        missing[at] = round(jumps.get(at, 0) * sfreq)
        if at not in borders and 0 < jumps[at] <= _LONGEST_FILLED:
            filled[at] = missing[at]
        else:
            pauses.append(at)
    ticks = np.arange(n_times) + np.cumsum(missing)

    def before(at: int) -> Stretch:
        return Stretch(float(ticks[at - 1] + 1) / sfreq, float(missing[at]) / sfreq)

    recording.pauses = list(map(before, pauses))
    recording.gaps = list(map(before, np.flatnonzero(filled).tolist()))
    if unexpected := [at for at in pauses if at not in borders]:
        recording.notes.append(describe_pauses(list(map(before, unexpected)), unexpected[0]))
    if recording.gaps:
        _fill(recording, np.arange(n_times) + np.cumsum(filled))
    return ticks / sfreq


def describe_pauses(pauses: list[Stretch], first_sample: int) -> Doubt:
    """Say how often and for how long a recording pauses."""
    seconds = sum(pause.duration for pause in pauses)
    return Doubt(
        f"The recording pauses {count(len(pauses), 'time')}, first after sample {first_sample}"
        f"{f', for {round(seconds, 3):g} s in all' * (seconds > 0)}; no window spans a pause."
    )


def _fill(recording: Recording, places: np.ndarray) -> None:
    data = np.empty((len(recording.data), places[-1] + 1))
    lost = np.setdiff1d(np.arange(data.shape[-1]), places, assume_unique=True)
    for whole, channel in zip(data, recording.data, strict=True):
        whole[places] = channel
        whole[lost] = np.interp(lost, places, channel)
    recording.data = data
    share = len(lost) / data.shape[-1]
    note = (
        f"{count(len(lost), 'sample')} ({share:.1%}) lost in {count(len(recording.gaps), 'gap')} "
        f"of up to {_LONGEST_FILLED:g} s {'was' if len(lost) == 1 else 'were'} filled with "
        "straight lines."
    )
    recording.notes.append(Doubt(note) if share > 0.01 else note)

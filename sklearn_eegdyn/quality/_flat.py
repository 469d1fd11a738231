"""Stretches in which a channel does not move, and keeping them so through a filter."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# No living signal repeats one value for this many seconds.
_SHORTEST_FLAT = 0.25
_FEWEST_SAMPLES = 16


class Flat(NamedTuple):
    """Samples ``start`` to before ``stop`` of one channel, which all have one value."""

    channel: int
    start: int
    stop: int


def flat_context(sfreq: float) -> float:
    """Return the seconds that one value must last to count as flat."""
    return max(_SHORTEST_FLAT, _FEWEST_SAMPLES / sfreq)


def find_flat(data: NDArray[Any], sfreq: float) -> list[Flat]:
    """Return the flat stretches of signals of shape (n_channels, n_times)."""
    n_times = data.shape[-1]
    shortest = min(round(flat_context(sfreq) * sfreq), n_times)
    # A stretch spans four samples of this grid, which spares sound channels a full pass.
    grid = data[:, :: max(1, shortest // 4)]
    same = grid[:, 1:] == grid[:, :-1]
    suspect = (same[:, 2:] & same[:, 1:-1] & same[:, :-2]).any(axis=1) | same.all(axis=1)
    found = []
    for channel in np.flatnonzero(suspect):
        repeats = np.r_[False, data[channel, 1:] == data[channel, :-1], False]
        runs = np.flatnonzero(repeats[1:] != repeats[:-1]).reshape(-1, 2) + np.array([0, 1])
        long = runs[runs[:, 1] - runs[:, 0] >= shortest]
        found += [Flat(int(channel), start, stop) for start, stop in long.tolist()]
    return found


def hold_flat(
    filtered: NDArray[Any], flats: list[Flat], levels: NDArray[Any] | None = None, ratio: float = 1
) -> None:
    """Make the stretches flat again in place: at zero, or at their value in ``levels``.

    A filter rings into a flat stretch and leaves rounding noise in it, which would pass for a
    very faint signal. ``filtered`` has ``ratio`` times the rate of ``flats`` and ``levels``.
    """
    for channel, start, stop in flats:
        level = 0 if levels is None else levels[channel, start]
        filtered[channel, int(start * ratio) : int(np.ceil(stop * ratio))] = level

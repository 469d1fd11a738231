"""The arithmetic of cutting trials into windows."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from numbers import Real
from pathlib import Path

from .._utils import check_positive, count

SHORTEST_WINDOW = 0.05  # seconds
LARGEST_OVERLAP = 0.99
MOST_WINDOWS = 2_000_000


def window_samples(seconds: float, overlap: float, sfreq: float) -> tuple[int, int]:
    """Return the length of a window and the step between two, in samples."""
    seconds = check_positive("--window (window= in Python)", seconds)
    length = round(min(seconds * sfreq, sys.maxsize))
    if seconds < SHORTEST_WINDOW:
        raise ValueError(
            f"--window (window= in Python) must be at least {SHORTEST_WINDOW:g} s, not "
            f"{seconds:g}. Windows of 1 to 10 s are usual."
        )
    if not isinstance(overlap, Real) or not 0 <= overlap <= LARGEST_OVERLAP:
        raise ValueError(
            "--overlap (overlap= in Python) is a fraction of the window, from 0 to "
            f"{LARGEST_OVERLAP:g}, not {overlap!r}. Half a window is 0.5."
        )
    if length < 2:
        raise ValueError(
            f"A window of {seconds:g} s has fewer than two samples at {sfreq:g} Hz. "
            "Choose a longer window."
        )
    return length, max(1, round(length * (1 - overlap)))


def count_windows(n_times: int, length: int, step: int) -> int:
    """Return how many whole windows fit into a trial."""
    return max(0, (n_times - length) // step + 1)


def check_room(n_rows: float, n_bytes: float) -> None:
    """Raise before so many windows are made that memory or patience would end."""
    if n_rows > MOST_WINDOWS:
        raise ValueError(
            f"There would be about {n_rows:,.0f} windows, and the limit is {MOST_WINDOWS:,}. "
            "Choose a longer --window or a smaller --overlap."
        )
    if n_bytes > 1e8 and n_bytes > (memory := _memory()):
        raise ValueError(
            f"The signals would take about {n_bytes / 1e9:.1f} GB, and this computer has "
            f"{memory / 1e9:.1f} GB. Choose a smaller --overlap, --dtype float32, --resample or "
            "fewer --channels."
        )


def _memory() -> float:
    """Return the bytes of memory of this computer or container; infinite where unknown."""
    sizes = [float("inf")]
    with suppress(AttributeError, OSError, ValueError):
        sizes.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with suppress(OSError, ValueError):
        sizes.append(int(Path("/sys/fs/cgroup/memory.max").read_text(encoding="ascii")))
    return min(size for size in sizes if size > 0)


def leftover_note(trials: Sequence[Sequence[int]], length: int, step: int, sfreq: float) -> str:
    """Say how trials, each given by the lengths of its pieces, were cut, and what was left out."""
    pieces = [n_times for trial in trials for n_times in trial]
    n_windows = sum(count_windows(n_times, length, step) for n_times in pieces)
    leftover = sum(n if n < length else (n - length) % step for n in pieces)
    note = (
        f"Cut {count(len(trials), 'trial')} into {count(n_windows, 'window')} "
        f"of {length / sfreq:g} s"
    )
    if step < length:
        note += f", one every {step / sfreq:g} s"
    if leftover:
        note += (
            f"; the ends that fill no window, {leftover / sfreq:g} s of "
            f"{sum(pieces) / sfreq:g} s, were left out"
        )
    return note + "."

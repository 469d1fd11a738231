"""The arithmetic of cutting trials into windows."""

import sys
from collections.abc import Sequence
from numbers import Real

from .._utils import check_positive, count


def window_samples(seconds: float, overlap: float, sfreq: float) -> tuple[int, int]:
    """Return the length of a window and the step between two, in samples."""
    length = round(min(check_positive("The window length", seconds) * sfreq, sys.maxsize))
    if not isinstance(overlap, Real) or not 0 <= overlap < 1:
        raise ValueError(
            f"overlap is a fraction of the window, from 0 to below 1, not {overlap!r}. "
            "Half a window is 0.5."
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


def leftover_note(trial_lengths: Sequence[int], length: int, step: int, sfreq: float) -> str:
    """Say how trials that each hold at least one window were cut, and what was left out."""
    n_windows = sum(count_windows(n_times, length, step) for n_times in trial_lengths)
    leftover = sum((n_times - length) % step for n_times in trial_lengths)
    note = (
        f"Cut {count(len(trial_lengths), 'trial')} into {count(n_windows, 'window')} "
        f"of {length / sfreq:g} s"
    )
    if step < length:
        note += f", one every {step / sfreq:g} s"
    if leftover:
        note += (
            f"; the ends that fill no window, {leftover / sfreq:g} s of "
            f"{sum(trial_lengths) / sfreq:g} s, were left out"
        )
    return note + "."

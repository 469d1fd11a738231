"""Which axis of an array is time, which the channels, and which the trials."""

from collections.abc import Collection

import numpy as np

from .._columns import smoothness

_FEWEST_SAMPLES = 32
_MOST_TO_COMPARE = 128


def channels_first(matrix: np.ndarray, names: list[str] | None) -> np.ndarray:
    """Return a matrix as (n_channels, n_times): the channels fit the names, or are fewer."""
    if matrix.ndim > 2 or matrix.size < 2:
        raise ValueError(
            f"its array has shape {matrix.shape}, but a recording is channels by samples, with "
            "at most one more axis for trials. Save a file for each subject or condition."
        )
    matrix = np.atleast_2d(matrix)
    n_rows, n_columns = matrix.shape
    if n_rows == n_columns:
        raise ValueError(
            f"its matrix is square, {matrix.shape}, so channels and samples cannot be told apart."
        )
    if names is not None and len(names) in matrix.shape:
        return matrix if n_rows == len(names) else matrix.T
    return matrix if n_rows < n_columns else matrix.T


def find_axes(
    array: np.ndarray, names: list[str] | None, trial_counts: Collection[int]
) -> tuple[tuple[int, int, int], bool]:
    """Return the axes of trials, channels and time, and whether more than habit tells them.

    ``trial_counts`` are the lengths of the variables that may hold a label for each trial.
    """
    shape, axes = array.shape, [0, 1, 2]
    corner = np.nan_to_num(array[(slice(_MOST_TO_COMPARE),) * 3].astype(float))
    # Of equally long axes, the last is time.
    by_length = sorted(axes, key=lambda axis: (shape[axis], axis), reverse=True)
    time, second = by_length[:2]
    if shape[second] >= _FEWEST_SAMPLES:
        # There may be more trials than samples in each.
        labelled = shape[time] in trial_counts and shape[second] not in trial_counts
        own, other = (_likeness(corner, axis, axis) for axis in (time, second))
        if labelled or (own < 0.3 and other > 0.5):
            time = second
    first, last = (axis for axis in axes if axis != time)
    # MNE has (trials, channels, times), and EEGLAB (channels, times, trials).
    trials, channels = (first, last) if time == 2 else (last, first)
    if shape[trials] != shape[channels]:
        for one, two in ((trials, channels), (channels, trials)):
            if names and len(names) == shape[two]:
                return (one, two, time), True
        for one, two in ((trials, channels), (channels, trials)):
            if shape[one] in trial_counts and shape[two] not in trial_counts:
                return (one, two, time), True
    # Electrodes pick up the same sources at the same moment, which trials do not.
    for one, two in ((trials, channels), (channels, trials)):
        if _likeness(corner, two, time) > max(0.3, 3 * abs(_likeness(corner, one, time))):
            return (one, two, time), True
    return (trials, channels, time), False


def _likeness(array: np.ndarray, axis: int, time: int) -> float:
    return smoothness(array - array.mean(axis=time, keepdims=True), axis)

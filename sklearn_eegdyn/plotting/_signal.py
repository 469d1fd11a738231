"""The signal that a plot is given, and its time axis."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._utils import check_positive, too_short
from ..measures import as_real_array, delay_embedding, estimate_delay


def as_signal(x: ArrayLike) -> NDArray[np.float64]:
    """Return one finite signal, or raise."""
    signal = as_real_array(x).astype(np.float64)
    if signal.ndim != 1:
        raise ValueError(
            f"Expected one signal of shape (n_times,), got {signal.shape}. "
            "Pick a trial and a channel, as in X[0, 0]."
        )
    if not np.isfinite(signal).all():
        raise ValueError("The signal contains NaN or inf. Repair it or cut that part out.")
    return signal


def time_axis(sfreq: float | None) -> tuple[float, str]:
    """Return the length of a sample on the time axis, and the label of that axis."""
    return (1.0, "Sample") if sfreq is None else (1 / check_positive("sfreq", sfreq), "Time (s)")


def settled_delay(signal: NDArray[np.float64], delay: Any) -> int:
    """Return the delay that was given, or for "auto" the signal's own."""
    if not isinstance(delay, str):
        return delay
    if delay != "auto":
        raise ValueError(f'delay must be a number of samples or "auto", got {delay!r}.')
    return int(np.nan_to_num(estimate_delay(signal, on_undefined="ignore"), nan=1))


def phase_plane(x: ArrayLike, delay: Any, n_points: int = 1) -> tuple[NDArray[np.float64], int]:
    """Return a signal's two-dimensional trajectory, of ``n_points`` or more, and its delay."""
    signal = as_signal(x)
    delay = settled_delay(signal, delay)
    points = delay_embedding(signal, delay=delay)
    if len(points) < n_points:
        raise ValueError(f"For delay={delay}, {too_short(n_points + delay, len(signal))}.")
    return points, delay

"""Butterworth filters over a batch of signals."""

from functools import lru_cache

import numpy as np
import scipy  # scipy.signal is slow to import, and this loads it on first use
from numpy.typing import NDArray

from .._core import Batch


@lru_cache(maxsize=64)
def butterworth(
    low: float | None, high: float | None, sfreq: float, order: int = 5
) -> NDArray[np.float64]:
    """Return the sections of a band-pass, or of a low- or high-pass where one edge is None."""
    kind = "lowpass" if low is None else "highpass" if high is None else "bandpass"
    edges = np.squeeze([edge for edge in (low, high) if edge is not None])
    sections = scipy.signal.butter(order, edges, kind, fs=sfreq, output="sos")
    sections.flags.writeable = False
    return sections


def filter_batch(
    batch: Batch, sections: NDArray[np.float64], zero_phase: bool = True
) -> NDArray[np.float64]:
    """Filter each signal less its first sample. A flat one comes out as exact zeros."""
    # Starting from zero avoids a step at the onset, and leaves no rounding noise of an offset.
    varying = batch.original - batch.original[:, :1]
    varying[batch.flat] = 0
    # SciPy refuses read-only sections.
    sections = sections.copy()
    if not zero_phase:
        return scipy.signal.sosfilt(sections, varying)
    padding = min(3 * (2 * len(sections) + 1), batch.n_times - 1)
    return scipy.signal.sosfiltfilt(sections, varying, padlen=padding)

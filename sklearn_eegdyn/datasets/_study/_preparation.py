"""What is done to a whole recording before it is cut."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ..._utils import check_positive
from .._formats import Recording


@dataclass(frozen=True, kw_only=True)
class Preparation:
    """The steps as plain values, so that they can be stored and replayed on a new recording."""

    band: Sequence[float] | None = None
    resample: float | None = None

    def __post_init__(self) -> None:
        if self.band is not None and not (len(self.band) == 2 and 0 <= self.band[0] < self.band[1]):
            raise ValueError(f"band must be a low and a higher edge in Hz, not {self.band!r}.")
        if self.resample is not None:
            check_positive("resample", self.resample)

    def apply(self, recording: Recording) -> Recording:
        """Return the recording in its new band and at its new rate."""
        data, sfreq = recording.data, recording.sfreq
        target = float(self.resample or sfreq)
        if self.band is not None:
            data = _filter(data, sfreq, self.band, nyquist=min(sfreq, target) / 2)
        if sfreq != target:
            data = _resample(data, sfreq, target)
        return replace(recording, data=data, sfreq=target)

    def describe(self) -> list[str]:
        """Return a sentence for each step."""
        notes = []
        if self.band is not None:
            notes.append(f"Filtered each recording to {self.band[0]:g}-{self.band[1]:g} Hz.")
        if self.resample is not None:
            notes.append(f"Brought each recording to {self.resample:g} Hz.")
        return notes


def _filter(data: np.ndarray, sfreq: float, band: Sequence[float], nyquist: float) -> np.ndarray:
    from mne.filter import filter_data

    low, high = band
    if high >= nyquist:
        raise ValueError(
            f"the band reaches {high:g} Hz, but must stay below {nyquist:g} Hz, half the rate."
        )
    return filter_data(
        _centred(data),
        sfreq,
        low or None,
        high,
        # Narrow, so that an edge at 45 Hz shuts out mains hum at 50 Hz.
        h_trans_bandwidth=min(3.0, sfreq / 2 - high),
        verbose="error",
    )


def _resample(data: np.ndarray, sfreq: float, target: float) -> np.ndarray:
    from scipy.signal import resample_poly

    ratio = Fraction(target / sfreq).limit_denominator(10_000)
    # The filter's ripple would turn a headset's offset into a tone.
    resampled = resample_poly(_centred(data), *ratio.as_integer_ratio(), axis=-1, padtype="line")
    return resampled + data.mean(axis=-1, keepdims=True)


def _centred(data: np.ndarray) -> np.ndarray:
    # Taking off the first sample first leaves a flat channel exactly zero.
    shifted = data.astype(np.float64) - data[:, :1]
    return shifted - shifted.mean(axis=-1, keepdims=True)

"""Signals to one frequency band of them."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .._utils import check_choice, check_integer, check_positive
from ..measures import Batch, batches, butterworth, filter_batch
from ..quality import find_flat, hold_flat
from ._signal_filter import SignalFilter


class BandpassFilter(SignalFilter):
    """A Butterworth filter, run over each channel of each trial on its own.

    A flat channel comes out exactly flat, as does a flat stretch of a quarter of a second or more,
    so that their features stay undefined.

    Parameters
    ----------
    low, high : float or None
        The edges in Hz. Without ``high`` it is a high-pass, without ``low`` a low-pass.
    sfreq : float, optional
        The sampling rate in Hz. By default that of the Epochs; for an array 128, with a warning.
    order : int
        The order of the filter at each edge.
    zero_phase : bool
        Whether to run the filter forwards and backwards, which shifts nothing in time and squares
        the gain.
    past_nyquist : {"raise", "highpass"}
        What to do if ``high`` is not below the Nyquist frequency: refuse it, or leave it out.

    Attributes
    ----------
    band_ : tuple
        The edges in use.
    sos_ : ndarray of shape (n_sections, 6)
        The filter, as second-order sections.

    Examples
    --------
    >>> time = np.arange(512) / 128
    >>> X = (np.sin(2 * np.pi * 5 * time) + 2 * np.sin(2 * np.pi * 20 * time))[None, None]
    >>> round(float(BandpassFilter(13, 30, sfreq=128).fit_transform(X).var()), 1)
    2.0
    """

    def __init__(
        self,
        low: float | None = 13.0,
        high: float | None = 30.0,
        *,
        sfreq: float | None = None,
        order: int = 5,
        zero_phase: bool = True,
        past_nyquist: str = "raise",
    ) -> None:
        self.low = low
        self.high = high
        self.sfreq = sfreq
        self.order = order
        self.zero_phase = zero_phase
        self.past_nyquist = past_nyquist

    def fit(self, X: Any, y: Any = None) -> Self:
        """Design the filter for signals (n_trials, n_channels, n_times)."""
        order = check_integer("order", self.order)
        self._read_for_fit(X)
        low, high = self.band_ = self._checked_band()
        self.sos_ = butterworth(low, high, self.sfreq_, order).copy()
        return self

    def transform(self, X: Any) -> NDArray[Any]:
        """Return the filtered signals, in single precision if they came in it."""
        signals = self._read(X)
        filtered = self._allocate(signals)
        rows, start = filtered.reshape(-1, signals.n_times), 0
        for batch in batches(signals.data):
            rows[start : start + batch.n_signals] = self._filter(batch)
            start += batch.n_signals
        return self._shaped_like(signals, filtered)

    def _checked_band(self) -> tuple[float | None, float | None]:
        low = None if self.low is None else check_positive("low, unless None,", self.low)
        high = None if self.high is None else check_positive("high, unless None,", self.high)
        if (low is None and high is None) or (low and high and low >= high):
            raise ValueError(f"The band needs an edge, and low below high. Got {low} and {high}.")
        nyquist = self.sfreq_ / 2
        policy = check_choice("past_nyquist", self.past_nyquist, ("raise", "highpass"))
        if policy == "highpass" and low and high and high >= nyquist:
            high = None
        for name, edge, cure in (
            ("low", low, ""),
            ("high", high, ", or pass None for a high-pass"),
        ):
            if edge and edge >= nyquist:
                raise ValueError(
                    f"{name}={edge:g} Hz is not below the Nyquist frequency of {nyquist:g} Hz. "
                    f"Lower it{cure}."
                )
        return low, high

    def _filter(self, batch: Batch) -> NDArray[np.float64]:
        filtered = filter_batch(batch, self.sos_, self.zero_phase)
        keeps_level = self.band_[0] is None
        if keeps_level:
            filtered += batch.original[:, :1]
        flats = [flat for flat in find_flat(batch.original, self.sfreq_) if not batch.flat[flat[0]]]
        hold_flat(filtered, flats, batch.original if keeps_level else None)
        return filtered

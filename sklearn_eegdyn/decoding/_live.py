"""Live sources of samples: a Lab Streaming Layer stream, or a recording played at its own pace."""

import math
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from .._utils import some
from ..datasets import Recording, volts_per
from ._profile import DecodingWarning
from ._stream import Stream

_POLL_SECONDS = 0.05
_SEARCH_SECONDS = 1.0
# After this much silence the sender may have started again, as another stream.
_SILENCE_SECONDS = 2.0
# Stamps from a device's clock show any gap. Those given on arrival jitter by tenths of a second.
_EXACT_GAP, _JITTERY_GAP = 0.1, 0.5
_STAMPS_TO_JUDGE = 2.0  # seconds
_LSL_SAMPLES = 4096


def play(stream: Stream, recording: Recording, speed: float) -> Iterator[pd.DataFrame]:
    """Push a recording in small chunks, each when its time has come, and yield the rows."""
    size = max(1, round(min(_POLL_SECONDS * speed, 1.0) * recording.sfreq))
    began, reached = time.monotonic(), 0.0
    for first, end in recording.pieces():
        onset = float(recording.time_at(first))
        yield stream.skip(max(onset - reached, 0.0))
        for start in range(first, end, size):
            stop = min(start + size, end)
            reached = onset + (stop - first) / recording.sfreq
            time.sleep(max(began + reached / speed - time.monotonic(), 0))
            yield stream.push(recording.data[:, start:stop] * np.float64(recording.volts))
    yield stream.finish()


class Listener:
    """Feeds a stream from LSL, and tells it of every dropout.

    ``open_stream`` is called with the rate, the channels and whether the unit is known.
    """

    def __init__(
        self,
        name: str,
        open_stream: Callable[[float, list[str], bool], Stream],
        *,
        channels: Sequence[str] | None,
        unit: str | None,
        wait: float,
    ) -> None:
        try:
            import pylsl
        except (ImportError, RuntimeError) as error:
            raise ValueError(
                "Reading LSL needs pylsl and its library, the extra 'live': pip install pylsl"
            ) from error
        self._lsl, self._name, self._wait = pylsl, name, wait
        self._channels, self._unit = channels, unit
        self._inlet: Any = None
        deadline = time.monotonic() + wait
        while not (found := self._search()):
            if time.monotonic() > deadline:
                others = [info.name() for info in pylsl.resolve_streams(_SEARCH_SECONDS)]
                there = f"There are: {some(others, 8)}." if others else "There is none at all."
                raise ValueError(
                    f"No LSL stream named {name!r} appeared in {wait:g} s. {there} Start the "
                    "sender, or check the name."
                )
        if len(found) > 1:
            raise ValueError(f"{len(found)} LSL streams are named {name!r}. Rename all but one.")
        self._layout = self._connect(found[0])
        self._sfreq, names, units = self._layout
        volts = [volts_per(unit or "") for unit in units]
        self._volts = np.array([size or 1.0 for size in volts])[:, np.newaxis]
        self._stream = open_stream(self._sfreq, names, unit is not None)
        self._needed = sorted({at for source in self._stream._sources for at in source})
        self._last_stamp = math.nan
        self._n_exact = 0.0

    def rows(self) -> Iterator[pd.DataFrame]:
        """Yield rows until the stream has been silent for the time to wait."""
        heard, resumed = time.monotonic(), False
        try:
            while True:
                samples, stamps = self._pull()
                silence = time.monotonic() - heard
                if len(stamps):
                    yield from self._feed(samples, stamps, silence if resumed else None)
                    heard, resumed = time.monotonic(), False
                elif silence > self._wait:
                    break
                elif self._inlet is None or silence > _SILENCE_SECONDS:
                    self._reconnect()
                    resumed = True
            yield self._stream.finish()
        finally:
            self._inlet = None

    def _search(self) -> list[Any]:
        found = self._lsl.resolve_byprop("name", self._name, timeout=_SEARCH_SECONDS)
        return list({info.uid(): info for info in found}.values())

    def _connect(self, found: Any) -> tuple[float, list[str], list[str | None]]:
        """Open an inlet, and return the stream's rate, channels and their units."""
        inlet = self._lsl.StreamInlet(found, recover=True)
        try:
            inlet.open_stream(timeout=5 * _SEARCH_SECONDS)
            info = inlet.info(timeout=5 * _SEARCH_SECONDS)
        except RuntimeError as error:
            raise OSError(
                f"The LSL stream {self._name!r} does not answer. Start it again."
            ) from error
        if info.nominal_srate() <= 0 or info.channel_format() == self._lsl.cf_string:
            raise ValueError(
                f"The LSL stream {self._name!r} is not a sampled signal. Name the EEG."
            )
        names, units = _described(info, "label"), _described(info, "unit")
        names = list(self._channels or names)
        if len(names) != info.channel_count() or not any(names):
            raise ValueError(
                f"The LSL stream {self._name!r} has {info.channel_count()} channels, and "
                f"{sum(map(bool, names))} are named. Name all in order with --channels "
                "(channels= in Python)."
            )
        if self._unit is not None or len(units) != len(names):
            units = [self._unit or ""] * len(names)
        self._inlet, self._source = inlet, found.source_id()
        return info.nominal_srate(), names, list(units)

    def _reconnect(self) -> None:
        """Take up a sender that has started again, unless the library does so by itself."""
        found = self._search()
        if len(found) != 1 or (self._inlet is not None and found[0].source_id() == self._source):
            return
        try:
            layout = self._connect(found[0])
        except OSError:
            return
        if layout != self._layout:
            raise ValueError(
                f"The LSL stream {self._name!r} came back with another rate, channels or unit. "
                "Start the prediction again."
            )

    def _pull(self) -> tuple[np.ndarray, np.ndarray]:
        samples: list[list[float]] = []
        stamps: list[float] = []
        if self._inlet is not None:
            try:
                samples, stamps = self._inlet.pull_chunk(_POLL_SECONDS, _LSL_SAMPLES)
            except RuntimeError:  # pylsl's LostError, for a sender that cannot be recovered
                self._inlet = None
        values = np.array(samples, dtype=np.float64).reshape(-1, len(self._volts)).T * self._volts
        return values, np.array(stamps, dtype=np.float64)

    def _feed(
        self, samples: np.ndarray, stamps: np.ndarray, silence: float | None
    ) -> Iterator[pd.DataFrame]:
        """Push the samples; ``silence`` is the wait for them, if the sender may have restarted."""
        gaps = np.diff(stamps, prepend=self._last_stamp) - 1 / self._sfreq
        if silence is not None and gaps[0] < -_JITTERY_GAP:
            gaps[0] = max(silence, 2 * _JITTERY_GAP)  # Its clock is another now.
        self._last_stamp = stamps[-1]
        jitters = (np.abs(gaps) > 0.01 / self._sfreq) & (gaps <= _EXACT_GAP)
        self._n_exact += -math.inf if jitters.any() else len(stamps)
        exact = self._n_exact > _STAMPS_TO_JUDGE * self._sfreq
        gaps = np.where(gaps > (_EXACT_GAP if exact else _JITTERY_GAP), gaps, 0.0)

        # Some senders fill lost samples with NaN.
        lost = ~np.isfinite(samples[self._needed]).all(axis=0)
        borders = np.flatnonzero((gaps > 0) | np.diff(lost, prepend=~lost[0]))
        for start, stop in pairwise([*borders, len(stamps)]):
            if gaps[start]:
                self._warn(f"dropped out for {gaps[start]:.1f} s")
                yield self._stream.skip(float(gaps[start]))
            if lost[start]:
                self._warn("sent NaN for lost samples")
                yield self._stream.skip((stop - start) / self._sfreq)
            else:
                yield self._stream.push(samples[:, start:stop])

    def _warn(self, what: str) -> None:
        message = f"The LSL stream {self._name!r} {what}. No window spans the gap."
        warnings.warn(message, DecodingWarning, stacklevel=2)


def _described(info: Any, field: str) -> list[str]:
    """Return one field of each channel's description. pylsl's own getters print to stdout."""
    values = []
    channel = info.desc().child("channels").child("channel")
    while not channel.empty():
        values.append(channel.child_value(field))
        channel = channel.next_sibling("channel")
    return values

"""Whether the recordings of a study fit together, in their channels, rate and size."""

from dataclasses import replace

import numpy as np

from ..._utils import channel_key, some
from .._files import caution
from .._formats import Recording, pick_channels

# A wrong unit is a factor of 1000, which the spread between people shrinks by up to five.
_UNLIKE_SIZES = 200
_STEPS_MEASURED = 20_000


class Agreement:
    """Compares each recording with the first, and brings its channels into that one's order."""

    def __init__(self, first: Recording, name: str, *, any_rate: bool) -> None:
        self._first, self._name = replace(first, data=np.empty(0)), name
        self._any_rate = any_rate
        self._sizes: dict[str, float] = {}

    def align(self, recording: Recording, name: str) -> Recording:
        """Return the recording with the channels of the first, or raise if it does not fit."""
        first = self._first
        self._check_channels(recording)
        if not self._any_rate and abs(recording.sfreq / first.sfreq - 1) > 1e-6:
            raise ValueError(
                f"it is sampled at {recording.sfreq:g} Hz, but {self._name} at {first.sfreq:g} Hz. "
                "Bring all to one rate with --resample HZ (resample= in Python)."
            )
        if size := _size(recording):
            self._sizes[name] = size
            # Alike in their stored values, the two lie on either side of the guess's border.
            ratio = size / self._sizes.get(self._name, np.nan) * first.volts / recording.volts
            guessed = recording.unit_inferred and first.unit_inferred
            if guessed and recording.volts != first.volts and max(ratio, 1 / ratio) < _UNLIKE_SIZES:
                raise ValueError(
                    f"of this file and {self._name}, one seems to be in volts and one in "
                    "microvolts. If their unit is the same, give it with --unit (unit= in Python)."
                )
        ordered = pick_channels(recording, first.ch_names)
        spelt = dict(zip(ordered.ch_names, first.ch_names, strict=True))
        bads = [spelt[name] for name in ordered.bads if name in spelt]
        return replace(ordered, ch_names=list(first.ch_names), bads=bads)

    def describe(self) -> list[str]:
        """Return a caution if the recordings' sizes are as far apart as two units."""
        sizes = self._sizes
        if not sizes or max(sizes.values()) < _UNLIKE_SIZES * min(sizes.values()):
            return []
        middle = np.sqrt(max(sizes.values()) * min(sizes.values()))
        small = [name for name, size in sizes.items() if size < middle]
        large = [name for name, size in sizes.items() if size >= middle]
        ratio = np.median([sizes[n] for n in large]) / np.median([sizes[n] for n in small])
        return [
            caution(
                f"The files differ in size about {float(f'{ratio:.2g}'):,.0f}-fold, as if their "
                f"units differed: {some(small, 2)} against {some(large, 2)}. A classifier would "
                "tell them apart by that alone. Save all in one unit."
            )
        ]

    def _check_channels(self, recording: Recording) -> None:
        first = self._first
        keys, own = (set(map(channel_key, r.ch_names)) for r in (first, recording))
        if keys == own:
            return
        lacks = [channel for channel in first.ch_names if channel_key(channel) not in own]
        adds = [channel for channel in recording.ch_names if channel_key(channel) not in keys]
        changes = [f"{verb} {some(n)}" for verb, n in (("lacks", lacks), ("adds", adds)) if n]
        raise ValueError(
            f"its channels differ from those of {self._name}: it {' and '.join(changes)}. Keep "
            "those that all files have with --shared-channels, or name them with --channels."
        )


def _size(recording: Recording) -> float:
    """Return the usual step between two samples in volts, which no offset or drift changes."""
    data, stride = recording.data, 1 + recording.data.shape[-1] // _STEPS_MEASURED
    if data.shape[-1] < 2:
        return 0.0
    steps = np.subtract(data[:, 1::stride], data[:, :-1:stride], dtype=np.float64)
    sizes = np.abs(steps, out=steps).mean(axis=-1)
    return float(np.median(sizes[sizes > 0]) * recording.volts) if sizes.any() else 0.0

"""What is done to a whole recording before it is cut."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from numbers import Real
from typing import Any, Self

import numpy as np

from ... import quality
from ..._utils import channel_key, check_positive, some
from .._formats import Recording

# A filter lasts 3.3 s over the width of its edge in Hz, and an edge must fit below the band.
_FILTER_CYCLES = 3.3
_NARROWEST_EDGE = 0.01
_RATES = (1, 50_000)
_RATE_FACTORS = (1 / 2000, 32)
_MAINS_RANGE = (10, 1000)
_MOST_NOTCHES = 100

Notch = bool | str | float | Sequence[float] | None


@dataclass(frozen=True, kw_only=True)
class Preparation:
    """The steps as plain values, so that they can be stored and replayed on a new recording.

    In order: ``interpolate``, ``notch``, ``band``, ``reference``, ``resample``; ``reject`` acts
    when rows are cut. ``notch`` is "auto", the mains frequency, or exactly the lines to remove.
    ``clean`` switches on ``notch``, ``interpolate`` and ``reject``.
    """

    band: Sequence[float] | None = None
    resample: float | None = None
    notch: Notch = None
    reference: str | None = None
    interpolate: bool = False
    reject: bool = False
    clean: bool = False

    def __post_init__(self) -> None:
        for name in ("interpolate", "reject", "clean"):
            if not isinstance(value := getattr(self, name), bool | np.bool_):
                raise ValueError(f"{name} must be True or False, not {value!r}.")
        if not (self.reference is None or str(self.reference) == "average"):
            raise ValueError(f"{_option('reference')} must be 'average', not {self.reference!r}.")
        plain = {
            "band": _checked_band(self.band),
            "resample": _checked_rate(self.resample),
            "notch": _checked_notch("auto" if self.clean and self.notch is None else self.notch),
            "interpolate": bool(self.interpolate or self.clean),
            "reject": bool(self.reject or self.clean),
            # Otherwise a copy would take the notch for one that was never set.
            "clean": bool(self.clean) and self.notch is not False,
        }
        for name, value in plain.items():
            object.__setattr__(self, name, value)

    def to_dict(self) -> dict[str, Any]:
        """Return the steps that are on, as values that JSON holds."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in values.items()
            if value is not None and value is not False
        }

    @classmethod
    def from_dict(cls, values: Any) -> Self:
        """Undo `to_dict`, or raise ValueError whatever else ``values`` is."""
        if not isinstance(values, Mapping):
            raise ValueError(f"A preparation is a table of steps, not {type(values).__name__}.")
        if unknown := set(values) - {field.name for field in fields(cls)}:
            raise ValueError(f"Unknown step of preparation: {some(sorted(map(repr, unknown)))}.")
        return cls(**values)

    def context(self, sfreq: float) -> float:
        """Return the seconds on either side that a sample depends on, for input at this rate.

        Two things depend on all that `apply` is given: which channels ``interpolate`` finds bad,
        and the mean that a band from 0 Hz takes off.
        """
        seconds = 0.0
        if self.notch:
            seconds += quality.NOTCH_CONTEXT
        if self.band is not None:
            low, high = self.band
            edges = [min(max(low / 4, 2), low) or np.inf, _upper_edge(high, sfreq)]
            seconds += _FILTER_CYCLES / max(min(edges), _NARROWEST_EDGE) / 2
        if self.resample not in (None, sfreq):
            seconds += 10 / min(sfreq, self.resample or sfreq)
        if seconds or self.reference:
            seconds = max(seconds, quality.flat_context(sfreq)) + 4 / sfreq
        return float(seconds)

    def apply(self, recording: Recording, found: quality.Assessment | None = None) -> Recording:
        """Return the recording after the steps, none of which reaches across a pause.

        ``found`` spares judging the recording again; it comes from `assess_recording`.
        """
        sfreq = recording.sfreq
        target = float(self.resample or sfreq)
        self._check_fit(sfreq, target)
        lines = self.lines_in(recording)
        if self.interpolate:
            recording = self._interpolated(recording, found or assess_recording(recording))
        bads = set(map(channel_key, recording.bads))
        exclude = [at for at, name in enumerate(recording.ch_names) if channel_key(name) in bads]

        def change(data: np.ndarray) -> np.ndarray:
            if lines:
                data = quality.remove_mains(data, sfreq, lines)
            if self.band is not None:
                data = _filter(data, sfreq, self.band)
            if self.reference is not None:
                data = quality.average_reference(data, sfreq, exclude=exclude)
            return data if sfreq == target else _resample(data, sfreq, target)

        if lines or self.band or self.reference or sfreq != target:
            return recording.map_pieces(change, target)
        return replace(recording)

    def lines_in(self, recording: Recording) -> tuple[float, ...]:
        """Return the frequencies that ``notch`` would remove from this recording by itself."""
        if self.notch is None or isinstance(self.notch, tuple):
            return self.notch or ()
        mains = self.notch if isinstance(self.notch, float) else None
        return quality.find_lines(_pieces(recording), recording.sfreq, mains)

    def describe(self) -> list[str]:
        """Return a sentence for each step that keeps all rows and channels."""
        notes = []
        if self.notch == ():
            notes.append("Found no mains hum, and so set no notch.")
        elif isinstance(self.notch, tuple):
            lines = some((f"{line:g}" for line in self.notch), 6)
            notes.append(f"Removed mains hum from each recording with a notch at {lines} Hz.")
        elif self.notch is not None:
            notes.append("Removed mains hum from each recording.")
        if self.band is not None:
            notes.append(f"Filtered each recording to {self.band[0]:g}-{self.band[1]:g} Hz.")
        if self.reference is not None:
            notes.append("Referred each recording to the average of its channels.")
        if self.resample is not None:
            notes.append(f"Brought each recording to {self.resample:g} Hz.")
        return notes

    def _check_fit(self, sfreq: float, target: float) -> None:
        nyquist = min(sfreq, target) / 2
        if self.band is not None and (
            self.band[1] >= nyquist or _upper_edge(self.band[1], sfreq) < 0.999 * _NARROWEST_EDGE
        ):
            raise ValueError(
                f"the band reaches {self.band[1]:.10g} Hz, but must stay below {nyquist:g} Hz, "
                f"half the rate, by {_NARROWEST_EDGE:g} Hz or more. Lower {_option('band')}."
            )
        if not _RATE_FACTORS[0] <= target / sfreq <= _RATE_FACTORS[1]:
            raise ValueError(
                f"{_option('resample')} can raise a rate {_RATE_FACTORS[1]} times or lower it "
                f"{1 / _RATE_FACTORS[0]:g} times, but not bring {sfreq:g} Hz to {target:g} Hz."
            )

    def _interpolated(self, recording: Recording, found: quality.Assessment) -> Recording:
        names, data = recording.ch_names, recording.data
        if not self.clean and not quality.placed_channels(names).any():
            raise ValueError(
                f"{_option('interpolate')} needs five or more channels with names of the 10-05 "
                f"system, but these are {some(names)}. Name them with --channels."
            )
        if chosen := quality.repairable(names, found.bad):
            data = quality.interpolate_channels(data, names, chosen)
        left = [names[at] for at in np.flatnonzero(found.bad) if names[at] not in chosen]
        return replace(recording, data=data, bads=left)


def assess_recording(recording: Recording) -> quality.Assessment:
    """Judge a recording as it is."""
    return quality.assess(
        _pieces(recording),
        recording.sfreq,
        recording.ch_names,
        onsets=recording.time_at([start for start, _ in recording.pieces()]),
        marks=quality.Marks.of(recording.annotations, recording.bads),
        volts=recording.volts,
    )


def _pieces(recording: Recording) -> list[np.ndarray]:
    return [recording.data[:, start:stop] for start, stop in recording.pieces()]


def _option(name: str) -> str:
    return f"--{name} ({name}= in Python)"


def _numbers(values: Any) -> tuple[float, ...] | None:
    """Return a list of moderate numbers as a tuple, and None for anything else."""
    values = values.tolist() if isinstance(values, np.ndarray) else values
    if isinstance(values, list | tuple) and all(
        isinstance(value, Real) and not isinstance(value, bool) and abs(value) < 1e100  # type: ignore[operator]
        for value in values
    ):
        return tuple(map(float, values))
    return None


def _checked_band(given: Any) -> tuple[float, ...] | None:
    if given is None:
        return None
    band = _numbers(given) or ()
    if not (len(band) == 2 and 0 <= band[0] < band[1]):
        raise ValueError(f"{_option('band')} must be a low and a higher edge in Hz, not {given!r}.")
    if (lowest := band[0] or band[1]) < _NARROWEST_EDGE:
        raise ValueError(
            f"{_option('band')} has an edge at {lowest:g} Hz, which would take a filter of "
            f"{_FILTER_CYCLES / lowest:,.0f} s. Give {_NARROWEST_EDGE:g} Hz or more, or 0 for no "
            "lower edge."
        )
    return band


def _checked_rate(given: Any) -> float | None:
    if given is None:
        return None
    if (
        _numbers([given]) is None
        or not _RATES[0] <= check_positive("--resample", given) <= _RATES[1]
    ):
        raise ValueError(
            f"{_option('resample')} must be a rate from {_RATES[0]} to {_RATES[1]:,} Hz, "
            f"not {given!r}."
        )
    return float(given)


def _checked_notch(given: Any) -> Notch:
    if given is None or given is False:
        return None
    if given is True or (isinstance(given, str) and given == "auto"):
        return "auto"
    if (mains := _numbers([given])) and _MAINS_RANGE[0] <= mains[0] <= _MAINS_RANGE[1]:
        return mains[0]
    lines = _numbers(given)
    if lines is None or len(lines) > _MOST_NOTCHES or min(lines, default=2) < 2:
        raise ValueError(
            f"{_option('notch')} must be 'auto', a mains frequency such as 50 or 60, or up to "
            f"{_MOST_NOTCHES} frequencies from 2 Hz, not {str(given)[:60]}."
        )
    return tuple(sorted(set(lines)))


def _upper_edge(high: float, sfreq: float) -> float:
    # Narrow, so that an edge at 45 Hz shuts out mains hum at 50 Hz.
    return min(3.0, sfreq / 2 - high)


def _filter(data: np.ndarray, sfreq: float, band: Sequence[float]) -> np.ndarray:
    from mne.filter import filter_data

    low, high = band
    centred, edge = _centred(data), _upper_edge(high, sfreq)
    filtered = filter_data(
        centred, sfreq, low or None, high, h_trans_bandwidth=edge, verbose="error"
    )
    quality.hold_flat(filtered, quality.find_flat(data, sfreq), None if low else centred)
    return filtered


def _resample(data: np.ndarray, sfreq: float, target: float) -> np.ndarray:
    from scipy.signal import resample_poly

    ratio = Fraction(target / sfreq).limit_denominator(10_000).as_integer_ratio()
    padding = "line" if data.shape[-1] > 1 else "constant"
    # The filter's ripple would turn a headset's offset into a tone.
    resampled = resample_poly(_centred(data), *ratio, axis=-1, padtype=padding)
    resampled += data.mean(axis=-1, keepdims=True)
    quality.hold_flat(resampled, quality.find_flat(data, sfreq), data, ratio[0] / ratio[1])
    return resampled


def _centred(data: np.ndarray) -> np.ndarray:
    # Taking off the first sample first leaves a flat channel exactly zero.
    shifted = data.astype(np.float64) - data[:, :1]
    return shifted - shifted.mean(axis=-1, keepdims=True)

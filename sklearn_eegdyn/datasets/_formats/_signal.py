"""One recording in memory, whatever file it came from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._utils import check_positive, some
from ._electrodes import is_scalp
from ._recording import Recording

_VOLTS = {"v": 1.0, "mv": 1e-3, "uv": 1e-6, "nv": 1e-9}
_UNIT_SPELLINGS = {"µ": "u", "μ": "u", "micro": "u", "milli": "m", "volts": "v", "volt": "v"}
# EEG varies by about 1e-5 in volts and by about 10 in microvolts.
_LARGEST_DEVIATION_IN_VOLTS = 3e-3
MOST_MARKER_VALUES = 8


@dataclass(frozen=True, kw_only=True)
class Hints:
    """What the user says about files that do not say it themselves."""

    sfreq: float | None = None
    channels: list[str] | None = None
    key: str | None = None
    unit: str | None = None

    def __post_init__(self) -> None:
        if self.sfreq is not None:
            check_positive("sfreq", self.sfreq)
        if self.unit is not None and volts_per(self.unit) is None:
            raise ValueError(f"unit must be V, mV, uV or nV, not {self.unit!r}.")


def volts_per(unit: str) -> float | None:
    """Return the size of a unit in volts, or None if it is not a voltage."""
    unit = str(unit).strip(" ()[]").lower()
    for spelling, short in _UNIT_SPELLINGS.items():
        unit = unit.replace(spelling, short)
    return _VOLTS.get(unit)


def settle_rate(stated: float | None, given: float | None, tolerance: float = 1e-4) -> float:
    """Return the sampling rate from what the file states and what the user gave."""
    if stated is None:
        if given is None:
            raise ValueError(
                "neither a header nor usable time stamps tell its sampling rate. "
                "Give it with --sfreq (sfreq= in Python)."
            )
        return float(given)
    check_positive("its sampling rate", stated)
    if given is not None and abs(given / stated - 1) > tolerance:
        raise ValueError(
            f"the file is sampled at {stated:g} Hz, not at the {given:g} Hz given. "
            "Leave out --sfreq; --resample changes the rate."
        )
    return float(given or stated)


def settle_unit(recording: Recording, given: str | None) -> None:
    """Set the unit of a recording whose file states none."""
    if given is not None:
        recording.volts = volts_per(given) or 1.0
        return
    check_values(recording.data, recording.ch_names)
    deviations = recording.data.std(axis=-1)
    live = deviations[np.ptp(recording.data, axis=-1) > 0]
    in_volts = live.size > 0 and np.median(live) < _LARGEST_DEVIATION_IN_VOLTS
    recording.volts = 1.0 if in_volts else 1e-6
    recording.unit_inferred = live.size > 0
    recording.notes.append(
        f"No unit is stated; by their size the values are {'volts' if in_volts else 'microvolts'}."
    )


def dropped_notes(names: Sequence[str], kept: Sequence[int], picked: bool) -> list[str]:
    """Say which channels were left out, if any."""
    dropped = [name or f"column {at + 1}" for at, name in enumerate(names) if at not in kept]
    why = "not EEG or not asked for" if picked else "not EEG"
    return [f"Dropped as {why}: {some(dict.fromkeys(dropped), 30)}."] if dropped else []


def drop_counters_and_markers(recording: Recording) -> None:
    """Drop the channels that only their values give away; a marker would tell the label."""
    names, data = recording.ch_names, recording.data
    if data.shape[-1] < 4 * MOST_MARKER_VALUES:
        return
    kept = [at for at, name in enumerate(names) if is_scalp(name) or not _counts_or_marks(data[at])]
    if 0 < len(kept) < len(names):
        recording.notes += dropped_notes(names, kept, picked=False)
        recording.data, recording.ch_names = data[kept], [names[at] for at in kept]


def _counts_or_marks(values: np.ndarray) -> bool:
    # A dead electrode stays, so that its file still agrees with the others.
    if not np.isfinite(values).all() or np.ptp(values) == 0:
        return False
    steps = np.diff(values)
    if np.mean(steps > 0) >= 0.98 or (steps >= 0).all():
        return True
    return bool(np.mean(steps == 0) >= 0.9 and np.unique(values).size <= MOST_MARKER_VALUES)


def check_values(data: np.ndarray, ch_names: Sequence[str]) -> None:
    """Raise if a recording is too short to be one, or has a gap."""
    if data.shape[-1] < 2:
        raise ValueError("it has fewer than two samples. Copy or export it again.")
    finite = np.isfinite(data)
    if not finite.all():
        channel, sample = np.unravel_index(finite.argmin(), data.shape)
        raise ValueError(
            f"channel {ch_names[channel]} has a gap: sample {sample + 1} is "
            f"{data[channel, sample]}. Repair the gap or leave out the channel or file."
        )

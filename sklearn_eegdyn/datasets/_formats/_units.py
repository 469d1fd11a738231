"""The unit of each channel, and sizes that no EEG has."""

from collections.abc import Sequence

import numpy as np

from ..._utils import some
from .._files import Doubt
from ._recording import Recording, check_values

_VOLTS = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "nV": 1e-9}
_BY_SPELLING = {unit.lower(): volts for unit, volts in _VOLTS.items()}
# Among them µ in UTF-8 and in Shift JIS, as Latin-1 shows them.
_SPELLINGS = {
    **dict.fromkeys(("âµ", "î¼", "\x83ê", "µ", "μ", "micro"), "u"),
    **{"milli": "m", "nano": "n", "volts": "v", "volt": "v", " ": "", "-": ""},
}
# EEG varies by about 1e-5 in volts and by about 10 in microvolts.
_LARGEST_DEVIATION_IN_VOLTS = 3e-3
# Wide enough for a headset that picks up mains hum, and narrow enough to catch a thousandfold.
_PLAUSIBLE_VOLTS = (1e-7, 5e-3)
_MOST_BLOCKS = 64


def volts_per(unit: str) -> float | None:
    """Return the size of a unit in volts, or None if it is not a voltage."""
    unit = str(unit).strip(" ()[]").lower()
    for spelling, short in _SPELLINGS.items():
        unit = unit.replace(spelling, short)
    return _BY_SPELLING.get(unit)


def typical_sizes(data: np.ndarray, block: float) -> np.ndarray:
    """Return each channel's median deviation within short blocks, which drift hardly affects."""
    length = min(max(round(block), 32), data.shape[-1])
    n_blocks = min(data.shape[-1] // length, _MOST_BLOCKS)
    starts = np.linspace(0, data.shape[-1] - length, n_blocks).astype(int)
    blocks = data[:, starts[:, np.newaxis] + np.arange(length)]
    return np.median((blocks - blocks[..., :1]).std(axis=-1), axis=-1)


def settle_units(recording: Recording, stated: Sequence[float | None], given: str | None) -> None:
    """Set the unit of the file's own numbers from the user's word, the file's, or their size."""
    check_values(recording.data, recording.ch_names)
    sizes = typical_sizes(recording.data, recording.sfreq)
    if given is not None:
        units = np.full(len(stated), volts_per(given))
        if others := {_name(unit) for unit in stated if unit and unit != units[0]}:
            recording.notes.append(
                f"The values were read as {given}, as asked, though the file says "
                f"{' and '.join(sorted(others))}."
            )
    elif any(stated):
        units = _complete(recording, np.array([unit or 0.0 for unit in stated]), sizes)
    else:
        units = np.full(len(stated), _infer(recording, sizes))
    if np.ptp(units):
        recording.data *= units[:, np.newaxis]
    else:
        recording.volts = float(units[0])
    _check_sizes(recording, sizes * units)


def _name(volts: float) -> str:
    return min(_VOLTS, key=lambda unit: abs(np.log(_VOLTS[unit] / volts)))


def _infer(recording: Recording, sizes: np.ndarray) -> float:
    if not sizes.any():
        sizes = np.ptp(recording.data, axis=-1)
    recording.unit_inferred = bool(sizes.any())
    in_volts = sizes.any() and np.median(sizes[sizes > 0]) < _LARGEST_DEVIATION_IN_VOLTS
    recording.notes.append(
        f"No unit is stated; by their size the values are {'volts' if in_volts else 'microvolts'}."
    )
    return 1.0 if in_volts else 1e-6


def _complete(recording: Recording, units: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Give each channel without a unit the one that makes it as large as the others."""
    known = (sizes * units)[sizes * units > 0]
    usual = np.median(units[units > 0])
    said = []
    for at in np.flatnonzero(units == 0):
        fits = np.median(known) / sizes[at] if known.size and sizes[at] else usual
        # A loose or a dead electrode is a hundred times off without being in another unit.
        unit = _name(usual if 1 / 300 < fits / usual < 300 else fits)
        units[at] = _VOLTS[unit]
        said.append(f"{recording.ch_names[at]} as {unit}")
    if said:
        recording.notes.append(
            f"Channels without a unit were read to match the others in size: {some(said)}."
        )
    return units


def _check_sizes(recording: Recording, volts: np.ndarray) -> None:
    low, high = _PLAUSIBLE_VOLTS
    if not volts.any():
        return
    typical = np.median(volts[volts > 0])
    if not low <= typical <= high:
        unit = _name(typical / 30)
        recording.notes.append(
            Doubt(
                f"The signals vary by about {float(f'{typical / _VOLTS[unit]:.1g}'):g} {unit}, "
                "a size that no EEG has. If the unit is wrong, give the right one with --unit "
                "(unit= in Python)."
            )
        )
        return
    odd = (volts > max(high, 300 * typical)) | ((volts > 0) & (volts < min(low, typical / 300)))
    if odd.any():
        names = some(np.array(recording.ch_names)[odd])
        recording.notes.append(
            Doubt(
                f"Channels of a size that no EEG has, unlike the others, were kept: {names}. "
                "Check their unit and their electrodes."
            )
        )

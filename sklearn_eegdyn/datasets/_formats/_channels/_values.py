"""Telling EEG from counters, markers and facts about the trial by its values."""

from collections.abc import Sequence

import numpy as np

from ...._utils import some
from .._recording import Recording
from .._units import typical_sizes
from ._choice import dropped_notes
from ._names import NUMBERED, is_like_a_site, is_scalp

_FEWEST_SAMPLES = 32
# No converter saturates at a whole number below this, and few markers are above it.
_SMALLEST_RAIL = 500


def find_signals(data: np.ndarray) -> list[int]:
    """Return the rows that neither count nor mark, or all if there are none."""
    signals = [at for at, row in enumerate(data) if not _counts(row) and not _marks(row)]
    return signals or list(range(len(data)))


def sift_by_values(
    recording: Recording, units: Sequence[float | None]
) -> tuple[list[int], list[tuple[str, np.ndarray]]]:
    """Drop the channels that only their values give away; a marker would tell the label.

    Return the positions of those kept, and the name and the codes of each marker.
    """
    names, data = recording.ch_names, recording.data
    everything = list(range(len(names)))
    sites = [at for at in everything if is_like_a_site(names[at])]
    if all(map(is_scalp, names)) or (all(units) and not sites):
        return everything, []
    unknown = [at for at in everything if not is_scalp(names[at])]
    marks = [at for at in unknown if _marks(data[at])]
    dropped = {*marks, *(at for at in unknown if _counts(data[at]))}
    if words := [at for at in unknown if sites and at not in sites and not units[at]]:
        sizes = typical_sizes(data, recording.sfreq)
        usual = np.median(sizes[sites][sizes[sites] > 0]) if sizes[sites].any() else 0.0
        dropped.update(at for at in words if not _is_like_eeg(data[at], sizes[at], usual))
    kept = [at for at in everything if at not in dropped]
    if not kept:
        return everything, []
    if dropped:
        recording.notes += dropped_notes(names, kept, picked=False)
        recording.data, recording.ch_names = data[kept], [names[at] for at in kept]
    strange = [at for at in kept if at in unknown and not NUMBERED.fullmatch(names[at].upper())]
    if 0 < len(strange) < len(kept) / 2:
        listed = some((names[at] for at in strange), 12)
        recording.notes.append(f"Kept as EEG, though no site of the 10-05 system: {listed}.")
    return kept, [(names[at], data[at]) for at in marks if _are_events(data[at])]


def _are_events(codes: np.ndarray) -> bool:
    counts_packets = _counts(codes) and np.mean(codes[1:] != codes[:-1]) > 0.02
    return not counts_packets and not (codes % 1).any()


def _is_like_eeg(values: np.ndarray, size: float, usual: float) -> bool:
    return bool(np.mean(np.diff(values) == 0) < 0.5 and usual / 30 < size < usual * 30)


def _counts(values: np.ndarray) -> bool:
    if len(values) < _FEWEST_SAMPLES or not np.isfinite(values).all():
        return False
    rises, falls = (
        np.count_nonzero(step(values[1:], values[:-1])) for step in (np.greater, np.less)
    )
    # A packet's number or stamp repeats, and may start again from 0.
    return bool(rises >= 0.98 * (len(values) - 1) or (rises >= 8 and falls <= rises / 50))


def _marks(values: np.ndarray) -> bool:
    """Return whether the values are codes: held, or single pulses, however many different."""
    if len(values) < _FEWEST_SAMPLES or not np.isfinite(values).all():
        return False
    changes = values[1:] != values[:-1]
    # A dead electrode stays, so that its file still agrees with the others. Amplifiers often
    # start with a sample of 0.
    if not changes[2:].any():
        return False
    if changes.mean() > 0.25:
        return bool(np.mean(values == 0) > 0.6 and values.min() == 0 and not (values % 1).any())
    # An electrode that works only now and then changes at every sample while it does.
    wiggles = np.count_nonzero(changes[:-2] & changes[1:-1] & changes[2:])
    return bool(wiggles <= 0.2 * np.count_nonzero(changes)) and not _is_railed(values)


def _is_railed(values: np.ndarray) -> bool:
    sizes = np.abs(values)
    rail = sizes.max()
    return bool((rail >= _SMALLEST_RAIL or rail % 1) and np.mean(sizes > 0.998 * rail) > 0.9)

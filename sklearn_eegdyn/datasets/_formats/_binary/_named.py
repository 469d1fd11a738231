"""The steps that all formats share whose header names each channel."""

from collections.abc import Sequence

import numpy as np

from .._channels import choose_channels, dropped_notes, find_eeg, sift_by_values
from .._hints import Hints
from .._markers import MARKER_NAME
from .._recording import Recording
from .._units import settle_units


def sort_channels(
    names: Sequence[str], kinds: Sequence[str], wanted: Sequence[str] | None
) -> tuple[dict[int, str], list[int], list[str]]:
    """Return the channels to keep, the positions of the triggers, and a note on those dropped."""
    kind = "eeg" if "eeg" in kinds else "misc"
    eeg = find_eeg([name if own == kind else "" for name, own in zip(names, kinds, strict=True)])
    chosen = choose_channels(names, eeg, wanted)
    triggers = [
        at
        for at, name in enumerate(names)
        if at not in chosen and (kinds[at] == "stim" or MARKER_NAME.fullmatch(name))
    ]
    # Where there is a line for each bit, this one holds their sum.
    summed = [at for at in triggers if names[at] in ("STI 014", "STI101")]
    return chosen, summed or triggers, dropped_notes(names, chosen, wanted is not None)


def settle_channels(
    recording: Recording, units: Sequence[float | None], hints: Hints
) -> list[tuple[str, np.ndarray]]:
    """Drop what only its values give away and set the unit; return the markers among that."""
    markers: list[tuple[str, np.ndarray]] = []
    if hints.channels is None:
        kept, markers = sift_by_values(recording, units)
        units = [units[at] for at in kept]
        recording.bads = [name for name in recording.bads if name in recording.ch_names]
    settle_units(recording, units, hints.unit)
    return markers

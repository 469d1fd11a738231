"""The channels to keep, from those that are EEG and those that were asked for."""

from collections.abc import Collection, Sequence

from ...._utils import channel_key, check_channel_names, some
from ._bipolar import find_sources
from ._names import NUMBERED, find_eeg


def choose_channels(
    names: Sequence[str], eeg: Sequence[int], wanted: Sequence[str] | None
) -> dict[int, str]:
    """Map the position of each channel to keep to its name.

    ``wanted`` picks channels by name. Where the file only numbers them, it names them instead.
    """
    if wanted is None:
        if not eeg:
            raise ValueError(
                f"none of its channels looks like EEG: {', '.join(names)}. "
                "Name those to keep with --channels (channels= in Python)."
            )
        chosen = {at: names[at] for at in eeg}
    elif _only_numbered([names[at] for at in eeg], wanted):
        if len(wanted) not in (len(eeg), len(names)):
            raise ValueError(
                f"it has {len(eeg)} channels, but {len(wanted)} names were given. "
                "Give one name for each, in the order of the file."
            )
        positions = eeg if len(wanted) == len(eeg) else range(len(names))
        chosen = {positions[at]: wanted[at] for at in find_eeg(wanted)}
        if not chosen:
            raise ValueError(f"none of the names given is that of EEG: {', '.join(wanted)}.")
    else:
        chosen = {at: names[at] for source in find_sources(wanted, names) for at in source}
        keys = {channel_key(name) for name in chosen.values()}
        twins = [name for name in names if channel_key(name) in keys]
        check_channel_names(twins, len(twins))
    check_channel_names(chosen.values(), len(chosen))
    return chosen


def _only_numbered(names: Sequence[str], wanted: Sequence[str]) -> bool:
    parts = [part for name in wanted for part in (name, *name.split("-"))]
    if {channel_key(name) for name in names} & {channel_key(part) for part in parts}:
        return False
    return bool(names) and all(NUMBERED.fullmatch(name.upper()) for name in names)


def dropped_notes(names: Sequence[str], kept: Collection[int], picked: bool) -> list[str]:
    """Say which channels were left out, if any."""
    dropped = [name or f"column {at + 1}" for at, name in enumerate(names) if at not in kept]
    why = "not EEG or not asked for" if picked else "not EEG"
    return [f"Dropped as {why}: {some(dict.fromkeys(dropped), 30)}."] if dropped else []

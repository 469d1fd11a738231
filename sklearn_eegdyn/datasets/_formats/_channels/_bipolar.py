"""Picking channels by name, where ``F3-F4`` may be the difference of two."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...._utils import channel_key, check_channel_names, find_channels
from .._recording import Recording


def find_sources(wanted: Sequence[str], names: Sequence[str]) -> list[list[int]]:
    """Return for each wanted channel its position, or those of the two whose difference it is."""
    keys = {channel_key(name) for name in names}
    parts = [_split(name, keys) for name in wanted]
    positions = iter(find_channels([name for part in parts for name in part], names))
    return [[next(positions) for _ in part] for part in parts]


def pick_channels(recording: Recording, wanted: Sequence[str] | None) -> Recording:
    """Return the wanted channels in their order, or raise with the names of those missing."""
    if wanted is None or list(wanted) == recording.ch_names:
        return recording
    sources = find_sources(wanted, recording.ch_names)
    parts = [[recording.ch_names[at] for at in source] for source in sources]
    names = check_channel_names(["-".join(part) for part in parts], len(parts))
    data = recording.data[[source[0] for source in sources]]
    for row, source in enumerate(sources):
        if len(source) == 2:
            data = data if data.dtype.kind == "f" else data.astype(np.float64)
            data[row] -= recording.data[source[1]]
    bads = [name for name, part in zip(names, parts, strict=True) if {*part} & {*recording.bads}]
    return replace(recording, data=data, ch_names=names, bads=bads)


def with_bipolar(recording: Recording, wanted: Sequence[str] | None) -> Recording:
    """Build the wanted differences of a recording that a reader has cut down to their sources."""
    keys = {channel_key(name) for name in recording.ch_names}
    parts = [_split(name, keys) for name in wanted or ()]
    if any(len(part) == 2 and keys.issuperset(map(channel_key, part)) for part in parts):
        return pick_channels(recording, wanted)
    return recording


def _split(name: str, keys: set[str]) -> list[str]:
    if channel_key(name) in keys:
        return [name]
    pairs = [[name[:at], name[at + 1 :]] for at, letter in enumerate(name) if letter == "-"]
    for pair in pairs:
        if keys.issuperset(map(channel_key, pair)):
            if channel_key(pair[0]) == channel_key(pair[1]):
                raise ValueError(f"{name} is a channel less itself. Name two different ones.")
            return pair
    # With one half there, the message names the other.
    return next((pair for pair in pairs if keys.intersection(map(channel_key, pair))), [name])

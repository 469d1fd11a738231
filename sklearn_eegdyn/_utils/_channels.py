"""One rule for when two spellings name the same electrode."""

import re
from collections.abc import Iterable

_OLD_TEMPORAL_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_DECORATION = re.compile(r"^EEG\s+|-REF\.*$|\.+$", re.IGNORECASE)


def bare_name(name: str) -> str:
    """Return the name without an ``EEG`` prefix, a ``-REF`` suffix or trailing dots."""
    return _DECORATION.sub("", str(name).strip()).strip()


def channel_key(name: str) -> str:
    """Return a key that is equal for all spellings of one electrode."""
    key = bare_name(name).upper()
    return _OLD_TEMPORAL_NAMES.get(key, key)


def find_channels(wanted: Iterable[str], available: Iterable[str]) -> list[int]:
    """Return the position in ``available`` of each wanted channel, or raise with those there."""
    wanted, available = list(wanted), list(available)
    keys = [channel_key(name) for name in available]
    missing = [str(name) for name in wanted if channel_key(name) not in keys]
    if missing:
        raise ValueError(
            f"Unknown channel {', '.join(missing)}. "
            f"The channels are {', '.join(map(str, available))}."
        )
    return [keys.index(channel_key(name)) for name in wanted]


def check_channel_names(names: Iterable[str] | None, n_channels: int) -> list[str]:
    """Return one name a channel, no two of them the same electrode."""
    if names is None:
        return [f"ch{number}" for number in range(1, n_channels + 1)]
    names = [names] if isinstance(names, str) else [str(name) for name in names]
    if len(names) != n_channels:
        raise ValueError(f"There are {len(names)} channel names for {n_channels} channels.")
    seen: dict[str, str] = {}
    for name in names:
        key = channel_key(name)
        if key in seen:
            raise ValueError(f"{seen[key]!r} and {name!r} name the same channel. Rename one.")
        seen[key] = name
    return names

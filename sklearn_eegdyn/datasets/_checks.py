"""The check of channel names, and the phrasing that messages share."""

from collections.abc import Iterable
from typing import Any

from .._channels import channel_key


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


def some(items: Iterable[Any], limit: int = 4) -> str:
    """List the first few items and count the rest."""
    texts = [str(item) for item in items]
    if len(texts) <= limit + 1:
        return ", ".join(texts)
    return f"{', '.join(texts[:limit])} and {len(texts) - limit} more"


def count(number: int, noun: str) -> str:
    """Return ``1 file`` or ``2 files``."""
    return f"{number} {noun}{'' if number == 1 else 's'}"

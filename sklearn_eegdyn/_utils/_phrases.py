"""Phrasing that messages share."""

from collections.abc import Iterable
from typing import Any


def some(items: Iterable[Any], limit: int = 4) -> str:
    """List the first few items and count the rest."""
    texts = [str(item) for item in items]
    if len(texts) <= limit + 1:
        return ", ".join(texts)
    return f"{', '.join(texts[:limit])} and {len(texts) - limit} more"


def count(number: int, noun: str) -> str:
    """Return ``1 file`` or ``2 files``."""
    return f"{number} {noun}{'' if number == 1 else 's'}"

"""Which stretch of which file belongs to which subject and label."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...._utils import some


@dataclass(frozen=True, kw_only=True)
class Source:
    """One trial, as far as it is known; ``start`` and ``stop`` are seconds of true time."""

    path: Path
    subject: str | None = None
    session: str | None = None
    label: str | None = None
    stimulus: str | None = None
    trial: str | None = None
    ratings: dict[str, float] | None = None
    start: float | None = None
    stop: float | None = None


@dataclass(kw_only=True)
class Trial:
    """A trial of a data set, without its signals; ``start`` and ``stop`` as in a source."""

    name: str
    subject: Any
    label: Any
    session: Any = None
    stimulus: Any = None
    ratings: dict[str, float] | None = None
    start: float = 0
    stop: float | None = None


def name_list(names: Any) -> list[str]:
    """Return the names in a sequence or a comma-separated string, or the one that was given."""
    if isinstance(names, str):
        return [name.strip() for name in names.split(",") if name.strip()]
    return [str(name) for name in names] if isinstance(names, Iterable) else [str(names)]


def without_point_zero(text: str) -> str:
    """Return ``12`` for the ``12.0`` that spreadsheets and pandas make of it."""
    return re.sub(r"^(-?\d+)[.,]0+$", r"\1", text)


def spelling_key(text: str) -> str:
    """Return a key that ignores letter case and width, spacing, leading zeros, ``.0`` and ``.``."""
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    text = without_point_zero(re.sub(r"(?<=\w)\.$", "", text))
    return re.sub(r"(?<![\d.,])0+(?=\d)", "", text)


def merge_spellings(values: list[str], what: str) -> tuple[list[str], list[str]]:
    """Replace all spellings of one value by the most frequent, and say so."""
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    for value in values:
        spellings[spelling_key(value)][" ".join(value.split())] += 1
    usual = {key: counts.most_common(1)[0][0] for key, counts in spellings.items()}
    merged = [" = ".join(map(repr, counts)) for counts in spellings.values() if len(counts) > 1]
    notes = [f"Took these spellings for one {what}: {some(merged)}."] if merged else []
    return [usual[spelling_key(value)] for value in values], notes

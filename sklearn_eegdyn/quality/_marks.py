"""What a file itself calls bad."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# BrainVision puts a marker's type before its text.
_BAD = re.compile(r"(^|/)[\W_]*bad", re.IGNORECASE)


def is_bad_mark(text: str) -> bool:
    """Return whether an annotation calls its stretch bad: it starts with BAD, as for MNE."""
    return bool(_BAD.search(str(text)))


class Marks(NamedTuple):
    """Stretches as (start, stop) in seconds, and channels."""

    stretches: tuple[tuple[float, float], ...] = ()
    channels: tuple[str, ...] = ()

    @classmethod
    def of(cls, annotations: Iterable[tuple[float, float, str]], bads: Iterable[str]) -> "Marks":
        """Keep the annotations (onset, duration, text) that begin with BAD, in any case."""
        stretches = [
            (float(onset), float(onset + duration))
            for onset, duration, text in annotations
            if is_bad_mark(text)
        ]
        return cls(tuple(stretches), tuple(bads))

    def touch(self, starts: NDArray[Any], seconds: float) -> NDArray[np.bool_]:
        """Say which windows hold part of a marked stretch."""
        onsets, ends = np.reshape(self.stretches, (-1, 2)).T
        # A mark without a duration belongs to the window that holds its instant.
        ends = np.maximum(ends, onsets + 2e-6)
        begun = np.searchsorted(np.sort(onsets), starts + seconds - 1e-6)
        return begun > np.searchsorted(np.sort(ends), starts + 1e-6)

    @property
    def seconds(self) -> float:
        """The time that the stretches cover."""
        total, reached = 0.0, -np.inf
        for start, stop in sorted(self.stretches):
            total += max(0, stop - max(start, reached))
            reached = max(reached, stop)
        return total

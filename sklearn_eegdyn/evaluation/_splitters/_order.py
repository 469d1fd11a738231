"""Which trial or session came first, judged by its name."""

from typing import Any

import numpy as np
import pandas as pd

from ...datasets import natural_order

# The alphabet would put "post" before "pre", and "after" before "before".
_EARLY = ("baseline", "before", "calibration", "morning", "pre", "reference")


def rank_in_time(names: np.ndarray) -> np.ndarray:
    """Return each name's place in the order 1, 2, 10, in which ``pre`` comes before ``post``."""
    codes, distinct = pd.factorize(names)
    order = sorted(range(len(distinct)), key=lambda code: _key(distinct[code]))
    return np.argsort(order)[codes]


def earliest(subjects: np.ndarray, sessions: np.ndarray) -> np.ndarray:
    """Return a mask of the rows from each subject's first session."""
    ranks = pd.Series(rank_in_time(sessions))
    return (ranks == ranks.groupby(subjects).transform("min")).to_numpy()


def _key(name: Any) -> tuple[Any, ...]:
    if isinstance(name, int | float | np.number):
        return 0, name
    text = str(name)
    return 1, not text.lower().startswith(_EARLY), natural_order(text), text

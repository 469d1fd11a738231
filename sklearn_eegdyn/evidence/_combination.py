"""Dempster's rule."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._mass import MassFunction

_Columns = dict[frozenset[Any], Any]


def _conjoin(sources: Sequence[MassFunction]) -> tuple[_Columns, NDArray[np.float64]]:
    """Return the normalised masses, all zero under total conflict, and the mass that agreed."""
    if not sources:
        raise ValueError("There are no mass functions to combine.")
    for source in sources:
        if not isinstance(source, MassFunction):
            raise ValueError(
                f"Each argument must be a MassFunction, got a {type(source).__name__}. Unpack a "
                "list with *, and convert a dict with MassFunction.from_dict."
            )
    frame = frozenset(sources[0].classes)
    if any(frozenset(source.classes) != frame for source in sources):
        raise ValueError("The mass functions to combine must have the same classes.")
    lengths = {len(source) for source in sources}
    if len(lengths - {1}) > 1:
        raise ValueError(f"The mass functions differ in their number of samples: {lengths}.")

    agreement = np.ones(max(lengths))
    combined: _Columns = {frame: np.ones_like(agreement)}
    for source in sources:
        products: _Columns = defaultdict(float)
        for left, left_mass in combined.items():
            for right, right_mass in zip(source.focal_sets, source.masses.T, strict=True):
                if common := left & right:
                    products[common] = products[common] + left_mass * right_mass
        # Normalising after each source keeps many small masses from underflowing.
        total = sum(products.values(), np.zeros_like(agreement))
        combined = {focal: m / np.where(total > 0, total, 1) for focal, m in products.items()}
        agreement = agreement * total
    return combined, agreement


def combine(*sources: MassFunction) -> MassFunction:
    """Combine independent sources by Dempster's rule, sample by sample.

    Each product of masses goes to the intersection of their sets, and what falls on the empty set
    is normalised away. A sample in total conflict gets all its mass on the whole frame: ignorance.

    Parameters
    ----------
    *sources : MassFunction
        With the same classes and samples; a source of one sample applies to all.

    Examples
    --------
    >>> first = MassFunction.from_dict("abc", {"a": 0.5, "ab": 0.3, "abc": 0.2})
    >>> second = MassFunction.from_dict("abc", {"b": 0.4, "bc": 0.4, "abc": 0.2})
    >>> combine(first, second).mass("ab").round(6).tolist()
    [0.1]
    """
    combined, agreement = _conjoin(sources)
    lost = sum(combined.values(), np.zeros_like(agreement)) == 0
    if lost.any():
        frame = frozenset(sources[0].classes)
        combined[frame] = combined.get(frame, 0.0) + lost
    return MassFunction.from_dict(sources[0].classes, combined)


def conflict(*sources: MassFunction) -> NDArray[np.float64]:
    """Return the mass that Dempster's rule discards, from 0 to 1, for each sample.

    Examples
    --------
    >>> first = MassFunction.from_dict("ab", {"a": 0.5, "ab": 0.5})
    >>> conflict(first, MassFunction.from_dict("ab", {"b": 1.0})).tolist()
    [0.5]
    """
    return np.clip(1 - _conjoin(sources)[1], 0, 1)

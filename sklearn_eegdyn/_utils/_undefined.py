"""Values that may be undefined, each with its cause, and how the user is told."""

import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..exceptions import UndefinedFeatureWarning
from ._parameters import check_choice

FLAT = "the signal is flat"
NOT_FINITE = "the result is not a finite number"


def too_short(needed: int, found: int) -> str:
    """Word the cause for a signal of ``found`` samples where ``needed`` are required."""
    return f"the signal is too short: {found} samples where {needed} are needed"


class Measured(NamedTuple):
    """Values, NaN where undefined, and an array of the same shape that says why."""

    values: NDArray[np.float64]
    causes: NDArray[np.object_]

    @classmethod
    def of(cls, values: ArrayLike, *undefined: tuple[ArrayLike, str]) -> "Measured":
        """Blank ``values`` under each ``(mask, cause)``; the first cause that applies is kept."""
        values = np.array(values, np.float64)
        if np.count_nonzero(finite := np.isfinite(values)) < values.size:
            undefined = *undefined, (~finite, NOT_FINITE)
        return cls(values, np.empty(values.shape, object)).blank(*undefined)

    @classmethod
    def nowhere(cls, shape: int | tuple[int, ...], cause: str) -> "Measured":
        """Return values that are all undefined for one cause."""
        return cls.of(np.zeros(shape), (True, cause))

    @classmethod
    def stack(cls, columns: Sequence["Measured"]) -> "Measured":
        """Join results of one shape along a new last axis."""
        values, causes = zip(*columns, strict=True)
        return cls(np.stack(values, axis=-1), np.stack(causes, axis=-1))

    @classmethod
    def rows(cls, rows: Sequence["Measured"]) -> "Measured":
        """Join results of one shape along a new first axis."""
        return cls(*map(np.stack, zip(*rows, strict=True)))

    @classmethod
    def side_by_side(cls, parts: Sequence["Measured"]) -> "Measured":
        """Join results with a row for each signal, and one column or several, into one table."""
        values, causes = (
            np.concatenate([part[:, None] if part.ndim == 1 else part for part in field], axis=1)
            for field in zip(*parts, strict=True)
        )
        return cls(values, causes)

    def blank(self, *undefined: tuple[ArrayLike, str]) -> "Measured":
        """Set values to NaN in place under each mask, which is broadcast to them."""
        for mask, cause in reversed(undefined):
            if mask is not False and np.count_nonzero(mask):
                where = np.broadcast_to(np.asarray(mask, dtype=bool), self.values.shape)
                self.values[where] = np.nan
                self.causes[where] = cause
        return self

    def reshape(self, *shape: int) -> "Measured":
        """Give values and causes another shape."""
        return Measured(self.values.reshape(shape), self.causes.reshape(shape))


def check_policy(on_undefined: Any) -> str:
    """Return a valid ``on_undefined`` argument."""
    return check_choice("on_undefined", on_undefined, ("warn", "raise", "ignore"))


def report_undefined(message: str, on_undefined: str) -> None:
    """Warn, raise or keep quiet about undefined values, as the user chose."""
    if on_undefined == "raise":
        raise ValueError(message)
    if on_undefined == "warn":
        warnings.warn(message, UndefinedFeatureWarning, stacklevel=4)

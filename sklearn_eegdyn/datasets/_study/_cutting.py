"""How trials become the rows of a data set."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike

from .._windows import window_samples


@dataclass(frozen=True, kw_only=True)
class Cutting:
    """Windows of ``window`` seconds, or without one, trials cropped to the shortest."""

    window: float | None = None
    overlap: float = 0
    dtype: DTypeLike = "float64"

    def __post_init__(self) -> None:
        if self.window is not None:
            window_samples(self.window, self.overlap, sfreq=1e6)
        elif self.overlap:
            raise ValueError("An overlap needs windows. Give --window (window= in Python) too.")
        if self.dtype not in ("float32", "float64", np.float32, np.float64):
            raise ValueError(f"dtype must be 'float32' or 'float64', not {self.dtype!r}.")

    def samples(self, sfreq: float) -> tuple[int, int] | None:
        """Return a window's length and the step to the next, if there are windows."""
        return None if self.window is None else window_samples(self.window, self.overlap, sfreq)

"""One growing array for the rows of a data set, so that they are never held twice."""

import numpy as np
from numpy.typing import DTypeLike

_GROWTH = 1.125


class RowStore:
    """Rows of shape (n_channels, n_times), which may differ in length until they are cropped."""

    def __init__(self, dtype: DTypeLike) -> None:
        self._values = np.empty(0, dtype)
        self.size = 0
        self.lengths: list[int] = []

    def append(
        self, data: np.ndarray, starts: np.ndarray, length: int, volts: float, *, room_for: int = 1
    ) -> np.ndarray:
        """Keep stretches of a recording in volts, and return a view that the next call voids.

        The first call reserves ``room_for`` times what it needs.
        """
        size = len(starts) * len(data) * length
        first, self.size = self.size, self.size + size
        if first == 0:
            self._values = np.empty(size * room_for, self._values.dtype)
        elif self.size > self._values.size:
            # Unlike concatenation, realloc moves a large block without a second copy of it.
            self._values.resize(int(self.size * _GROWTH), refcheck=False)
        rows = self._values[first : self.size].reshape(len(starts), len(data), length)
        self.lengths += [length] * len(starts)
        scale = np.float64(volts)
        for row, start in zip(rows, starts.tolist(), strict=True):
            np.multiply(data[:, start : start + length], scale, out=row, casting="same_kind")
        return rows

    def finish(self, n_channels: int) -> np.ndarray:
        """Return the rows as one array, cropped to the shortest."""
        lengths = self.lengths
        length, source = min(lengths), 0
        if length < max(lengths):
            for position, n_times in enumerate(lengths):
                row = self._values[source : source + n_channels * n_times].reshape(n_channels, -1)
                target = position * n_channels * length
                self._values[target : target + n_channels * length] = row[:, :length].flatten()
                source += row.size
        self._values.resize((len(lengths), n_channels, length), refcheck=False)
        return self._values

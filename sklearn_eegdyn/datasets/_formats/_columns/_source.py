"""What a text file and a matrix have in common: columns of equally many samples."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

PREVIEW_ROWS = 200


class Columns(Protocol):
    """A column for each channel, clock, marker or label, and a row for each sample."""

    preamble: str
    header: list[str] | None

    @property
    def width(self) -> int:
        """The number of columns."""

    def row_widths(self) -> set[int]:
        """Return the lengths that the first rows have."""

    def preview(self, column: int) -> np.ndarray:
        """Return the first numbers of a column, with NaN for anything else."""

    def cells(self, column: int) -> np.ndarray:
        """Return a column as it is, numbers or text."""

    def numbers(
        self, columns: Sequence[int], names: Sequence[str], gaps: bool = False
    ) -> np.ndarray:
        """Return a new array (n_columns, n_rows); with ``gaps``, missing values are NaN."""

    def place(self, row: int) -> str:
        """Return where a row is, for a message."""


@dataclass
class ArrayColumns:
    """Columns that are in memory already."""

    columns: Sequence[np.ndarray]
    header: list[str] | None = None
    preamble: str = ""

    @property
    def width(self) -> int:
        return len(self.columns)

    def row_widths(self) -> set[int]:
        return {self.width}

    def preview(self, column: int) -> np.ndarray:
        return self.columns[column][:PREVIEW_ROWS].astype(float)

    def cells(self, column: int) -> np.ndarray:
        return np.array(self.columns[column], dtype=float)

    def numbers(
        self, columns: Sequence[int], names: Sequence[str], gaps: bool = False
    ) -> np.ndarray:
        return np.array([self.columns[at] for at in columns], dtype=np.float64)

    def place(self, row: int) -> str:
        return f"sample {row + 1}"


def smoothness(values: np.ndarray, axis: int) -> float:
    """Return the correlation of neighbours along an axis; that of EEG in time is high."""
    values = np.moveaxis(values, axis, 0)
    earlier, later = values[:-1].ravel(), values[1:].ravel()
    scale = np.sqrt((earlier * earlier).sum() * (later * later).sum())
    return float((earlier * later).sum() / scale) if scale > 0 else 0.0

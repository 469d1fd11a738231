"""Rows of text as columns of numbers."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import repeat

import numpy as np
import pandas as pd

from ._cells import (
    MISSING,
    WHITESPACE,
    ambiguous_number,
    parse_number,
    proves_decimal,
    split_cells,
    without_empty_end,
)

_FIRST_ROWS = 200
_CELLS_IN_BLOCK = 400_000
# pandas parses faster than NumPy, but spends time on each column.
_MOST_FOR_PANDAS = 1000
_SWAP_MARKS = str.maketrans(",.", ".,")


@dataclass
class NumberTable:
    """Rows of mostly numbers, and what stands above them."""

    preamble: str
    header: list[str] | None
    rows: list[str]
    line_numbers: np.ndarray
    delimiter: str
    width: int
    quoted: bool
    _expected: dict[int, np.ndarray] = field(default_factory=dict)
    _expects_gaps: bool = False
    _loaded: dict[int, np.ndarray] = field(default_factory=dict)

    def expect(self, columns: Sequence[int]) -> None:
        """Have the next call of ``numbers`` read these columns too, which saves a pass for each."""
        for at in columns if self.width <= _MOST_FOR_PANDAS else ():
            cells = [row[at] if at < len(row) else "" for row in self._first_rows]
            if all(parse_number(cell) is not None for cell in cells if cell):
                self._expected[at] = np.empty(len(self.rows))
                self._expects_gaps |= not all(cells)

    def split(self, row: str) -> list[str]:
        """Return the cells of a row."""
        return split_cells(row, self.delimiter)

    def count_cells(self) -> np.ndarray:
        """Return the number of cells in each row, the empty ones too."""
        if not self._is_plain:
            split = self.split if self.quoted else str.split
            return np.fromiter(map(len, map(split, self.rows)), int)
        counts = []
        for block in self._blocks():
            letters = np.frombuffer("\n".join(["", *self.rows[block]]).encode(), np.uint8)
            starts = np.flatnonzero(letters == ord("\n"))
            counts.append(np.add.reduceat(letters == ord(self.delimiter), starts, dtype=np.uint32))
        return np.concatenate(counts).astype(int) + 1

    def row_widths(self) -> set[int]:
        """Return the lengths that the first rows have."""
        return {len(without_empty_end(cells)) for cells in self._first_rows[:-1]} or {self.width}

    def preview(self, column: int) -> np.ndarray:
        """Return the first numbers of a column, with NaN for anything else."""
        cells = (row[column] for row in self._first_rows if column < len(row))
        return np.array([*map(parse_number, cells)] or [None], dtype=float)

    def cells(self, column: int) -> np.ndarray:
        """Return a column as text, or an expected one as numbers; a short row gives no value."""
        if column in self._loaded:
            return self._loaded[column]
        if self._is_plain:
            rows = map(str.split, self.rows, repeat(self.delimiter), repeat(column + 1))
        else:
            rows = map(self.split if self.quoted else str.split, self.rows)
        cells = [row[column].strip() if column < len(row) else "" for row in rows]
        return np.array(cells, dtype=object)

    def numbers(
        self, columns: Sequence[int], names: Sequence[str], gaps: bool = False
    ) -> np.ndarray:
        """Return columns as an array of shape (n_columns, n_rows), or name the bad cell."""
        if gaps and all(at in self._loaded for at in columns):
            return np.array([self._loaded[at] for at in columns])
        values = np.empty((len(columns), len(self.rows)))
        mark = self._decimal_mark(columns)
        for block in self._blocks():
            if mark is None or not self._load(block, columns, mark, values[:, block], gaps):
                # Raise at once for a bad cell; doubtful marks take a look at the whole column.
                self._expected = {}
                self._parse(block, columns, names, gaps)
                return self._parse(slice(0, None), columns, names, gaps)
        self._loaded |= self._expected
        self._expected = {}
        return values

    def place(self, row: int) -> str:
        """Return where a row is, for a message."""
        return f"line {self.line_numbers[row]}"

    def remove(self, rows: Sequence[int]) -> None:
        """Take out some rows."""
        for row in sorted(rows, reverse=True):
            del self.rows[row]
        self.line_numbers = np.delete(self.line_numbers, list(rows))

    @cached_property
    def _first_rows(self) -> list[list[str]]:
        n_rows = min(_FIRST_ROWS, max(2, _CELLS_IN_BLOCK // self.width))
        return [self.split(row) for row in self.rows[:n_rows]]

    @property
    def _is_plain(self) -> bool:
        return self.delimiter != WHITESPACE and not self.quoted

    def _blocks(self) -> list[slice]:
        n_rows = max(1, _CELLS_IN_BLOCK // self.width)
        return [slice(start, start + n_rows) for start in range(0, len(self.rows), n_rows)]

    def _decimal_mark(self, columns: Sequence[int]) -> str | None:
        """Return the decimal mark of the first rows, unless it may as well group thousands."""
        cells = [row[at] for row in self._first_rows for at in columns if at < len(row)]
        mark = "," if any("," in cell for cell in cells) else "."
        usual = "," if self.delimiter == ";" else "."
        if not any(mark in cell for cell in cells):
            return usual
        return mark if mark == usual or any(proves_decimal(c, mark) for c in cells) else None

    def _load(
        self, block: slice, columns: Sequence[int], mark: str, out: np.ndarray, gaps: bool
    ) -> bool:
        """Read a block of plain numbers quickly; return whether that is what it held."""
        if mark == self.delimiter:
            return False
        try:
            if self.width > _MOST_FOR_PANDAS:
                out[:] = self._load_wide(self.rows[block], columns, mark).T
            else:
                loaded = self._load_long(self.rows[block], [*columns, *self._expected], mark, gaps)
                for row, at in zip(out, columns, strict=True):
                    row[:] = loaded[at]
                self._expected = {at: kept for at, kept in self._expected.items() if at in loaded}
                for at, kept in self._expected.items():
                    kept[block] = loaded[at]
        except (KeyError, ValueError):
            return False
        return gaps or bool(np.isfinite(out).all())

    def _load_long(
        self, rows: list[str], columns: list[int], mark: str, gaps: bool
    ) -> dict[int, np.ndarray]:
        """Return those of the columns that hold only numbers and gaps."""
        header = self.delimiter.join(map(str, range(max(columns) + 1)))
        frame = pd.read_csv(
            io.BytesIO("\n".join([header, *rows]).encode()),
            sep=r"\s+" if self.delimiter == WHITESPACE else self.delimiter,
            decimal=mark,
            usecols=sorted(set(columns)),
            index_col=False,
            skipinitialspace=self.quoted,
            na_filter=gaps or self._expects_gaps,
            low_memory=False,
        )
        if len(frame) != len(rows):
            raise ValueError("a quote is not closed")
        if not all(numeric := [dtype.kind in "iuf" for dtype in frame.dtypes]):
            frame = frame.loc[:, numeric]
        return dict(zip(map(int, frame.columns), frame.to_numpy(dtype=float).T, strict=True))

    def _load_wide(self, rows: list[str], columns: Sequence[int], mark: str) -> np.ndarray:
        if mark == ",":
            rows = [row.translate(_SWAP_MARKS) for row in rows]
        delimiter = None if self.delimiter == WHITESPACE else self.delimiter
        return np.loadtxt(
            rows, delimiter=delimiter, usecols=columns, quotechar='"', comments=None, ndmin=2
        )

    def _pick(self, row: str, columns: Sequence[int]) -> list[str]:
        cells = self.split(row)
        return [cells[at] if at < len(cells) else "" for at in columns]

    def _parse(
        self, block: slice, columns: Sequence[int], names: Sequence[str], gaps: bool
    ) -> np.ndarray:
        by_column = zip(*(self._pick(row, columns) for row in self.rows[block]), strict=True)
        return np.array(
            [
                self._parse_column(list(cells), name, block.start, gaps)
                for cells, name in zip(by_column, names, strict=True)
            ]
        )

    def _parse_column(self, cells: list[str], name: str, start: int, gaps: bool) -> np.ndarray:
        numbers = [parse_number(cell) for cell in cells]
        for at in (at for at, number in enumerate(numbers) if number is None):
            gap = not cells[at] or cells[at].lower() in MISSING
            if not (gap and gaps):
                problem = "a gap" if gap else f"{cells[at][:40]!r}, not a number,"
                raise ValueError(
                    f"{self.place(start + at)} has {problem} in {name}. "
                    "Repair the line, or leave out the channel with --channels."
                )
        if (doubtful := ambiguous_number(cells, self.delimiter)) is not None:
            raise ValueError(
                f"{self.place(start + doubtful)} has {cells[doubtful]!r} in {name}, where the "
                "mark may be decimal or group thousands. Save it without thousands separators."
            )
        return np.array(numbers, dtype=float)

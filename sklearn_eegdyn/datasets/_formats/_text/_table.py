"""Rows of text as columns of numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat

import numpy as np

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
_CELLS_IN_BLOCK = 200_000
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

    def split(self, row: str) -> list[str]:
        """Return the cells of a row."""
        return split_cells(row, self.delimiter)

    def count_cells(self) -> np.ndarray:
        """Return the number of cells in each row, the empty ones too."""
        if self._is_plain:
            return np.fromiter(map(str.count, self.rows, repeat(self.delimiter)), int) + 1
        return np.fromiter(map(len, map(self.split if self._quoted else str.split, self.rows)), int)

    def row_widths(self) -> set[int]:
        """Return the lengths that the first rows have."""
        return {len(without_empty_end(cells)) for cells in self._first_rows[:-1]} or {self.width}

    def preview(self, column: int) -> np.ndarray:
        """Return the first numbers of a column, with NaN for anything else."""
        cells = (row[column] for row in self._first_rows if column < len(row))
        return np.array([*map(parse_number, cells)] or [None], dtype=float)

    def cells(self, column: int) -> np.ndarray:
        """Return one column as text; a row that ends before it gives an empty cell."""
        if self._is_plain:
            rows = map(str.split, self.rows, repeat(self.delimiter), repeat(column + 1))
        else:
            rows = map(self.split if self._quoted else str.split, self.rows)
        cells = [row[column].strip() if column < len(row) else "" for row in rows]
        return np.array(cells, dtype=object)

    def numbers(
        self, columns: Sequence[int], names: Sequence[str], gaps: bool = False
    ) -> np.ndarray:
        """Return columns as an array of shape (n_columns, n_rows), or name the bad cell."""
        values = np.empty((len(columns), len(self.rows)))
        mark = self._decimal_mark(columns)
        n_rows = max(1, _CELLS_IN_BLOCK // self.width)
        for start in range(0, len(self.rows), n_rows):
            block = slice(start, start + n_rows)
            if mark is None or not self._load(block, columns, mark, values[:, block], gaps):
                # Raise at once for a bad cell; doubtful marks take a look at the whole column.
                self._parse(block, columns, names, gaps)
                return self._parse(slice(0, None), columns, names, gaps)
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

    @cached_property
    def _quoted(self) -> bool:
        return any(map(str.__contains__, self.rows, repeat('"')))

    @property
    def _is_plain(self) -> bool:
        return self.delimiter != WHITESPACE and not self._quoted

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
        rows, delimiter = self.rows[block], self.delimiter
        if mark == ",":
            rows = "\n".join(rows).translate(_SWAP_MARKS).split("\n")
            delimiter = delimiter.translate(_SWAP_MARKS)
            if delimiter == ".":
                return False
        filled = [True] * len(rows)
        if gaps:
            empty = delimiter * (len(columns) + 1)
            filled = [empty not in row or any(self._pick(row, columns)) for row in rows]
            rows = [row for row, has_values in zip(rows, filled, strict=True) if has_values]
            out[:] = np.nan
        try:
            if rows:
                out[:, filled if gaps else slice(None)] = np.loadtxt(
                    rows,
                    delimiter=None if delimiter == WHITESPACE else delimiter,
                    usecols=columns,
                    quotechar='"',
                    comments=None,
                    ndmin=2,
                ).T
        except ValueError:
            return False
        return gaps or bool(np.isfinite(out).all())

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

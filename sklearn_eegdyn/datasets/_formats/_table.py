"""The layout of a text file of numbers: its preamble, header, separator and rows."""

import re
from dataclasses import dataclass

import numpy as np

from ._signal import volts_per
from ._text import (
    DELIMITERS,
    WHITESPACE,
    Line,
    ambiguous_number,
    is_comment,
    parse_number,
    split_cells,
    without_empty_end,
)

_LINES_TO_SAMPLE = 25
_MISSING = {"nan", "na", "n/a", "null", "none", "inf", "-inf", "#n/a", "?"}
# "title: rest" and "rate = 128", but not OpenViBE's first column, "Time:128Hz".
_SETTING = re.compile(r"(?i)(?!time:\d+ ?hz).*[=:]")
_OTHER_UNITS = {"", "-", "s", "sec", "ms", "g", "hz"}


@dataclass
class NumberTable:
    """Rows of mostly numbers, and what stands above them."""

    preamble: str
    header: list[str] | None
    rows: list[Line]
    delimiter: str
    width: int

    def cells(self, column: int) -> list[str]:
        """Return one column as text."""
        return [split_cells(row.text, self.delimiter)[column] for row in self.rows]

    def numbers(self, columns: list[int], names: list[str]) -> np.ndarray:
        """Return columns as an array of shape (n_columns, n_rows), or name the bad cell."""
        texts = [row.text for row in self.rows]
        delimiter = None if self.delimiter == WHITESPACE else self.delimiter
        try:
            values = np.loadtxt(
                texts, delimiter=delimiter, usecols=columns, quotechar='"', comments=None, ndmin=2
            )
        except ValueError:
            pass
        else:
            # Among semicolons a point may group thousands, which takes a closer look.
            if np.isfinite(values).all() and self.delimiter != ";":
                return np.ascontiguousarray(values.T)
        rows = ([cells[at] for at in columns] for cells in map(self._split, texts))
        by_column = map(list, zip(*rows, strict=True))
        return np.array([self._parse(c, name) for c, name in zip(by_column, names, strict=True)])

    def _split(self, text: str) -> list[str]:
        return split_cells(text, self.delimiter)

    def _parse(self, cells: list[str], name: str) -> np.ndarray:
        numbers = [parse_number(cell) for cell in cells]
        if None in numbers:
            at = numbers.index(None)
            gap = not cells[at] or cells[at].lower() in _MISSING
            problem = "a gap" if gap else f"{cells[at][:40]!r}, not a number,"
            raise ValueError(
                f"line {self.rows[at].number} has {problem} in {name}. "
                "Repair the line, or leave out the channel with --channels."
            )
        if (doubtful := ambiguous_number(cells, self.delimiter)) is not None:
            raise ValueError(
                f"line {self.rows[doubtful].number} has {cells[doubtful]!r} in {name}, where the "
                "mark may be decimal or group thousands. Save it without thousands separators."
            )
        return np.array(numbers)


def parse_table(lines: list[Line]) -> NumberTable:
    """Find the rows of numbers in a text file, and check that all have the same width."""
    body = [line for line in lines if not is_comment(line)]
    sample = body[len(body) // 2 :][:_LINES_TO_SAMPLE]
    delimiter = max(DELIMITERS, key=lambda mark: _score(sample, mark))
    sampled = [split_cells(line.text, delimiter) for line in sample]
    numeric = [cells for cells in sampled if _is_numeric(cells)]
    if not numeric:
        raise ValueError("it has no rows of numbers. A recording needs a row for each sample.")
    width = int(np.median([len(without_empty_end(cells)) for cells in numeric]))

    rows = body[_first_row(body, delimiter, width) :]
    above = [line for line in lines if line.number < rows[0].number]
    header, n_header_lines = _find_header(above, delimiter, width)
    first_cells = split_cells(rows[0].text, delimiter)
    if header is None and _counts_columns(first_cells) and len(rows) > 1:
        del rows[0]
    if header is None and delimiter == "," and _may_be_decimal_commas(sample, width):
        raise ValueError(
            f"line {sample[0].number}, {sample[0].text!r}, may be two whole numbers or one with "
            "a decimal comma. Add a header, or save it with decimal points."
        )
    preamble = "\n".join(line.text for line in above[: len(above) - n_header_lines])
    table = NumberTable(preamble, header, rows, delimiter, len(header) if header else width)
    _check_widths(table)
    return table


def _score(sample: list[Line], delimiter: str) -> float:
    """Rate a separator by the share of cells that it makes numbers, then by its use."""
    rows = [split_cells(line.text, delimiter) for line in sample]
    cells = [cell for row in rows for cell in row if cell]
    share = sum(parse_number(cell) is not None for cell in cells) / max(1, len(cells))
    splits = sum(len(row) > 1 for row in rows) > len(rows) / 2
    if splits and share > 0 and delimiter in "\t;":
        return 3
    return share + (splits and share > 0)


def _is_numeric(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    numbers = sum(parse_number(cell) is not None or cell.lower() in _MISSING for cell in filled)
    return 0 < len(filled) <= 2 * numbers


def _first_row(body: list[Line], delimiter: str, width: int) -> int:
    """Return where the run of numeric lines starts that holds the first row of full width."""
    start = 0
    for at, line in enumerate(body):
        cells = without_empty_end(split_cells(line.text, delimiter))
        if not _is_numeric(cells) or _is_setting(cells):
            start = at + 1
        elif len(cells) >= width:
            return start
    raise ValueError("its rows are settings, not samples. A recording needs a row for each sample.")


def _is_setting(cells: list[str]) -> bool:
    """Return whether a row is like ``Sampling rate,128``."""
    named = bool(re.search(r"[^\W\d_]{2}", cells[0])) and cells[0].lower() not in _MISSING
    return len(cells) == 2 and named and not cells[0].startswith("#")


def _find_header(above: list[Line], delimiter: str, width: int) -> tuple[list[str] | None, int]:
    """Return the column names, each with the unit from a row of units, and their line count."""
    if not above:
        return None, 0
    line = above[-1]
    cells = without_empty_end(split_cells(line.text.lstrip("#% "), delimiter))
    if len(above) > 1 and all(_is_unit(cell) for cell in cells):
        names, _ = _find_header(above[:-1], delimiter, width)
        if names:
            units = [cell.strip("()[]-") for cell in cells] + [""] * len(names)
            return [f"{n} ({u})" if u else n for n, u in zip(names, units, strict=False)], 2
    if not cells or _is_numeric(cells) or _SETTING.match(cells[0]):
        return None, 0
    if not is_comment(line) and any(parse_number(c) and not c.isdigit() for c in cells):
        raise ValueError(
            f"line {line.number} is neither a header nor a row of numbers. Repair or remove it."
        )
    if len(cells) == width or (len(cells) > width and not is_comment(line)):
        return cells, 1
    if is_comment(line) or len(cells) == 1:
        return None, 0
    raise ValueError(
        f"line {line.number} has {len(cells)} column names, but the rows have {width} values. "
        "Name every column; a decimal comma needs semicolons between the columns."
    )


def _is_unit(cell: str) -> bool:
    return volts_per(cell) is not None or cell.strip("()[]").lower() in _OTHER_UNITS


def _counts_columns(cells: list[str]) -> bool:
    """Return whether a row is 0, 1, 2, ..., the header that pandas gives to unnamed columns."""
    filled = [cell for cell in cells if cell]
    return len(filled) > 1 and any(
        filled == [str(number) for number in range(start, start + len(filled))] for start in (0, 1)
    )


def _may_be_decimal_commas(sample: list[Line], width: int) -> bool:
    return width == 2 and all(re.fullmatch(r"-?\d+(,\d+)?", line.text) for line in sample)


def _check_widths(table: NumberTable) -> None:
    for row in table.rows:
        plain = table.delimiter != WHITESPACE and '"' not in row.text
        if plain and row.text.count(table.delimiter) + 1 == table.width:
            continue
        cells = split_cells(row.text, table.delimiter)
        filled = len(without_empty_end(cells))
        if filled > table.width or len(cells) < table.width:
            cut = row is table.rows[-1] and filled < table.width
            raise ValueError(
                f"line {row.number} has {filled} values for {table.width} columns. "
                + ("The file is truncated, or ends in a footer. " if cut else "")
                + "Repair or remove that line."
            )

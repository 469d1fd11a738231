"""The layout of a text file of numbers: its preamble, header, separator and rows."""

import re
from itertools import compress

import numpy as np

from .._units import volts_per
from ._cells import DELIMITERS, MISSING, parse_number, split_cells, without_empty_end
from ._lines import Line, Text, is_comment
from ._table import NumberTable

_LINES_TO_SAMPLE = 25
_MOST_LETTERS = 2000
# "title: rest" and "rate = 128", but not OpenViBE's first column, "Time:128Hz".
_SETTING = re.compile(r"(?i)(?!time:\d+ ?hz).*[=:]")
_OTHER_UNITS = {"", "-", "s", "sec", "seconds", "ms", "hh:mm:ss.mmm", "g", "hz"}


def parse_table(text: Text) -> NumberTable:
    """Find the rows of numbers in a text file."""
    in_body = np.ones(len(text.rows), dtype=bool)
    in_body[text.comments] = False
    body, numbers = list(compress(text.rows, in_body.tolist())), text.numbers[in_body]
    middle = slice(len(body) // 2, len(body) // 2 + _LINES_TO_SAMPLE)
    sample = list(map(Line, numbers[middle].tolist(), body[middle]))
    delimiter = max(DELIMITERS, key=lambda mark: _score(sample, mark))
    sampled = [split_cells(line.text, delimiter) for line in sample]
    numeric = [cells for cells in sampled if _is_numeric(cells)]
    if not numeric:
        raise ValueError("it has no rows of numbers. A recording needs a row for each sample.")
    width = int(np.median([len(without_empty_end(cells)) for cells in numeric]))

    # A label and one channel look like a setting, but there are many such rows.
    labelled = len(numeric) == _LINES_TO_SAMPLE and all(map(_is_setting, numeric))
    first = _first_row(body, delimiter, width, labelled)
    n_above = np.searchsorted(text.numbers, numbers[first])
    above = list(map(Line, text.numbers[:n_above].tolist(), text.rows[:n_above]))
    header, n_header_lines = _find_header(above, delimiter, width)
    if header is None and _counts_columns(split_cells(body[first], delimiter)):
        first += len(body) > first + 1
    if header is None and delimiter == "," and _may_be_decimal_commas(sample, width):
        raise ValueError(
            f"line {sample[0].number}, {sample[0].text!r}, may be two whole numbers or one with "
            "a decimal comma. Add a header, or save it with decimal points."
        )
    preamble = "\n".join(line.text for line in above[: len(above) - n_header_lines])
    width = len(header) if header else width
    return NumberTable(
        preamble, header, body[first:], numbers[first:], delimiter, width, text.quoted
    )


def _score(sample: list[Line], delimiter: str) -> float:
    """Rate a separator by the share of cells that it makes numbers, then by its use."""
    rows = [split_cells(line.text[:_MOST_LETTERS], delimiter) for line in sample]
    cells = [cell for row in rows for cell in row if cell]
    share = sum(parse_number(cell) is not None for cell in cells) / max(1, len(cells))
    splits = sum(len(row) > 1 for row in rows) > len(rows) / 2
    if splits and share > 0 and delimiter in "\t;":
        return 3
    return share + (splits and share > 0)


def _is_numeric(cells: list[str]) -> bool:
    filled = [cell for cell in cells[:_MOST_LETTERS] if cell]
    numbers = sum(parse_number(cell) is not None or cell.lower() in MISSING for cell in filled)
    return 0 < len(filled) <= 2 * numbers


def _first_row(body: list[str], delimiter: str, width: int, labelled: bool) -> int:
    """Return where the run of numeric lines starts that holds the first row of full width."""
    start = 0
    for at, row in enumerate(body):
        cells = without_empty_end(split_cells(row, delimiter))
        if _is_event(cells, width):
            continue
        if not _is_numeric(cells) or (_is_setting(cells) and not labelled):
            start = at + 1
        elif len(cells) >= width:
            return start
    raise ValueError("its rows are settings, not samples. A recording needs a row for each sample.")


def _is_event(cells: list[str], width: int) -> bool:
    """Return whether a row is empty but for a time stamp and a remark."""
    filled = [cell for cell in cells if cell]
    if not (len(cells) >= width > 3 and len(filled) <= 2 + (width > 6)):
        return False
    return cells[0][:1].isdigit() or (len(filled) > 1 and ":" in cells[-1])


def _is_setting(cells: list[str]) -> bool:
    """Return whether a row is like ``Sampling rate,128``."""
    named = bool(re.search(r"[^\W\d_]{2}", cells[0])) and cells[0].lower() not in MISSING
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
            units = [cell.strip("()[]-") * (":" not in cell) for cell in cells] + [""] * len(names)
            return [f"{n} ({u})" if u else n for n, u in zip(names, units, strict=False)], 2
    if not cells or _is_numeric(cells) or _SETTING.match(cells[0]):
        return None, 0
    if not is_comment(line) and any(parse_number(c) and not c.isdigit() for c in cells):
        raise ValueError(
            f"line {line.number} is neither a header nor a row of numbers. Repair or remove it."
        )
    if len(cells) == width or (len(cells) > width and not is_comment(line)):
        return cells, 1
    if cells[0] == "timestamps" and width - len(cells) <= 3:
        return cells, 1  # muse-lsl adds its marker columns when the first marker arrives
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

"""Text files."""

from ._cells import DELIMITERS, WHITESPACE, parse_number, split_cells
from ._delimited import read_delimited
from ._encoding import decode_legacy
from ._lines import Line, is_comment, read_lines

"""One file to one recording."""

from ._channel_list import Channels, read_channel_list
from ._matrix import is_numeric, read_mat
from ._pickle import read_pickled_arrays
from ._recording import read_file, read_recording
from ._signal import Hints, Recording, check_values
from ._text import DELIMITERS, WHITESPACE, Line, is_comment, parse_number, read_lines, split_cells

"""One file to one recording."""

from ._binary import from_raw, is_numeric, read_mat, read_pickled_arrays
from ._channel_list import Channels, read_channel_list
from ._channels import find_eeg, find_sources, pick_channels, tidy_name
from ._hints import Hints
from ._raw import to_raw
from ._read import READABLE_SUFFIXES, RECORDING_SUFFIXES, read_file
from ._recording import Annotation, FileTrial, Recording, Stretch, check_values
from ._text import DELIMITERS, WHITESPACE, Line, is_comment, parse_number, read_lines, split_cells
from ._units import volts_per

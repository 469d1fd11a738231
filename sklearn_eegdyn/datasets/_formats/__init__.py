"""One file to one recording."""

from ._bipolar import find_sources, pick_channels
from ._channel_list import Channels, read_channel_list
from ._matrix import is_numeric, read_mat
from ._mne_files import from_raw
from ._pickle import read_pickled_arrays
from ._raw import to_raw
from ._read import READABLE_SUFFIXES, RECORDING_SUFFIXES, read_file, read_recording
from ._recording import Annotation, FileTrial, Recording, Stretch
from ._signal import Hints, check_values
from ._text import DELIMITERS, WHITESPACE, Line, is_comment, parse_number, read_lines, split_cells

"""From columns, be they of a text file or of a matrix, to a recording."""

from ._assemble import assemble
from ._layout import KEY_NAMES, Layout, find_layout
from ._source import ArrayColumns, Columns, smoothness

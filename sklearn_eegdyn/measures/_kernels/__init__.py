"""All compiled code."""

from ._compile import when_compiling
from ._locality import neighbour_hits
from ._neighbours import mean_log_divergence, nearest_neighbours
from ._order import out_of_order
from ._pairs import count_close_pairs, line_table_size
from ._rotations import jacobi_sweep
from ._templates import count_matches

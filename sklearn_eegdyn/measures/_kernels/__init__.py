"""All compiled code."""

from ._compile import when_compiling
from ._divergence import mean_log_divergence
from ._fuzzy import mean_similarity
from ._locality import neighbour_hits
from ._neighbours import nearest_neighbours
from ._order import sort_orders
from ._pairs import count_close_pairs
from ._rotations import jacobi_sweep
from ._templates import count_matches
from ._verticals import count_vertical_lines

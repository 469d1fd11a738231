"""Linear surrogates of a signal, and how far the signal stands from them."""

from ._iaaft import draw_seed, make_surrogates, with_surrogates
from ._preparation import matched_length
from ._rank_test import SurrogateTest, distances, surrogate_test

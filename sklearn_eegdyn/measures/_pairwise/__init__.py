"""Measures that compare pairs of points, in time that grows with the length squared."""

from ._correlation import correlation_dimension, correlation_sum
from ._fuzzy_entropy import fuzzy_entropy
from ._lyapunov import lyapunov_exponent, why_no_neighbours
from ._pairs import ClosePairs
from ._recurrence import LineMeasures, RecurrenceMeasures, line_measures, recurrence_measures
from ._templates import approximate_entropy, multiscale_entropy, sample_entropy

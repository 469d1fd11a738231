"""Measures that compare pairs of points, in time that grows with the length squared."""

from ._lyapunov import lyapunov_exponent
from ._pairs import RecurrenceMeasures, correlation_dimension, correlation_sum, recurrence_measures
from ._sample_entropy import sample_entropy

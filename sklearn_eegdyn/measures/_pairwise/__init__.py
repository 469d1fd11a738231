"""Measures that compare pairs of points, in time that grows with the length squared."""

from ._lyapunov import lyapunov_exponent, measure_lyapunov
from ._pairs import (
    ClosePairs,
    RecurrenceMeasures,
    correlation_dimension,
    correlation_sum,
    recurrence_measures,
)
from ._sample_entropy import measure_sample_entropy, sample_entropy

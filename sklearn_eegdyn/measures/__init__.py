"""Measures of signals: an array in, numbers out.

Each works along the last axis of any array. Radii and tolerances are in units of the signal's
population standard deviation. A value that does not exist is NaN, with a warning that says why.
"""

from ._angle_space import AngleSpace, angle_space
from ._band_power import band_power
from ._battery import nonlinear_measures
from ._embedding import delay_embedding, estimate_delay, estimate_dimension
from ._entropy import differential_entropy, sample_entropy, shannon_entropy
from ._higuchi import higuchi_dimension
from ._lyapunov import lyapunov_exponent
from ._pairs import RecurrenceMeasures, correlation_dimension, correlation_sum, recurrence_measures

__all__ = [
    "AngleSpace",
    "RecurrenceMeasures",
    "angle_space",
    "band_power",
    "correlation_dimension",
    "correlation_sum",
    "delay_embedding",
    "differential_entropy",
    "estimate_delay",
    "estimate_dimension",
    "higuchi_dimension",
    "lyapunov_exponent",
    "nonlinear_measures",
    "recurrence_measures",
    "sample_entropy",
    "shannon_entropy",
]

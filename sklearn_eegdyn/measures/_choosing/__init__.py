"""Curves from which an embedding is chosen, and fits over a scaling region that is found."""

from ._correlation_slope import correlation_slope_curve, fit_correlation_dimension
from ._delay import estimate_delay, mutual_information_curve
from ._dimension import estimate_dimension, false_neighbour_curve
from ._divergence import divergence_curve, fit_lyapunov_exponent, fitted_divergence
from ._results import Curve
from ._scaling import ScalingFit

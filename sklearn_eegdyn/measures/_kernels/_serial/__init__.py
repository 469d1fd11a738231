"""Kernels whose time grows in step with the signal's length."""

from ._curve_lengths import curve_lengths
from ._information import first_minimum, lagged_information
from ._phrases import count_phrases
from ._steps import fill_turns, fill_variances
from ._windows import detrended_variances, rescaled_ranges

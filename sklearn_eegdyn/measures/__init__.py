"""Measures of signals: an array in, numbers out.

Each works along the last axis of any array. Radii and tolerances are in units of the signal's
population standard deviation. A value that does not exist is NaN, with a warning that says why.
"""

from ._angle_space import AngleSpace, angle_space
from ._band_power import band_power
from ._battery import nonlinear_measures
from ._density import density_matrix
from ._embedding import delay_embedding, estimate_delay, estimate_dimension
from ._entropy import differential_entropy, sample_entropy, shannon_entropy
from ._gabor import gabor_bank, gabor_features, gabor_transform
from ._higuchi import higuchi_dimension
from ._lyapunov import lyapunov_exponent
from ._pairs import RecurrenceMeasures, correlation_dimension, correlation_sum, recurrence_measures
from ._symbols import estimate_alphabet_size, spherical_symbols
from ._texture import GLCMMeasures, cooccurrence_matrix, glcm_measures, grey_levels
from ._wavelet import wavelet_energy
from ._words import find_words, word_frequencies

__all__ = [
    "AngleSpace",
    "GLCMMeasures",
    "RecurrenceMeasures",
    "angle_space",
    "band_power",
    "cooccurrence_matrix",
    "correlation_dimension",
    "correlation_sum",
    "delay_embedding",
    "density_matrix",
    "differential_entropy",
    "estimate_alphabet_size",
    "estimate_delay",
    "estimate_dimension",
    "find_words",
    "gabor_bank",
    "gabor_features",
    "gabor_transform",
    "glcm_measures",
    "grey_levels",
    "higuchi_dimension",
    "lyapunov_exponent",
    "nonlinear_measures",
    "recurrence_measures",
    "sample_entropy",
    "shannon_entropy",
    "spherical_symbols",
    "wavelet_energy",
    "word_frequencies",
]

"""Measures of signals: an array in, numbers out.

Each works along the last axis of any array. Radii and tolerances are in units of the signal's
population standard deviation. A value that does not exist is NaN, with a warning that says why.
"""

from ._battery import (
    NINE_MEASURES,
    measure_named,
    nonlinear_measures,
)
from ._complexity import differential_entropy, higuchi_dimension, shannon_entropy
from ._core import (
    MAX_SAMPLES,
    MEASURES,
    PARAMETERS,
    Batch,
    Settings,
    as_real_array,
    batches,
    check_length,
    measure_all,
)
from ._kernels import jacobi_sweep, neighbour_hits
from ._pairwise import (
    RecurrenceMeasures,
    correlation_dimension,
    correlation_sum,
    lyapunov_exponent,
    recurrence_measures,
    sample_entropy,
)
from ._phase_space import (
    QUANTIZERS,
    AngleSpace,
    GLCMMeasures,
    angle_margin,
    angle_space,
    check_offset,
    cooccurrence_matrix,
    count_crossings,
    count_visits,
    delay_embedding,
    density_matrix,
    estimate_delay,
    estimate_dimension,
    glcm_measures,
    grey_levels,
    measure_glcm,
)
from ._spectral import (
    MORLET,
    OUTPUTS,
    Bands,
    Bank,
    Octaves,
    band_power,
    check_bands,
    check_bank,
    check_octaves,
    gabor_bank,
    gabor_features,
    gabor_transform,
    measure_band_power,
    measure_gabor,
    measure_wavelet_energy,
    wavelet_energy,
)
from ._symbols import PARTITIONS, estimate_alphabet_size, spherical_symbols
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

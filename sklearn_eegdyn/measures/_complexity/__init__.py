"""Entropies and fractal measures that need no search for close pairs."""

from ._entropy import differential_entropy, shannon_entropy
from ._fluctuation import MultifractalMeasures, dfa_exponent, multifractal_dfa
from ._higuchi import higuchi_dimension
from ._hurst import hurst_exponent
from ._lempel_ziv import lempel_ziv_complexity
from ._patterns import dispersion_entropy, permutation_entropy
from ._svd_entropy import svd_entropy
from ._symbolic_information import (
    check_pattern,
    measure_symbolic_information,
    symbolic_mutual_information,
)
from ._waveform import HjorthParameters, hjorth_parameters, katz_dimension, petrosian_dimension

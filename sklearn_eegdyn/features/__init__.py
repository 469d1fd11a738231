"""Signals, trajectories or symbols to a table of named features."""

from ._angle_space import AngleSpaceFeaturizer
from ._band_power import BandPowerFeaturizer
from ._connectivity import ConnectivityFeaturizer
from ._covariance import CovarianceFeaturizer
from ._density_glcm import DensityGLCMFeaturizer
from ._gabor import GaborSDFeaturizer
from ._nonlinear import NonlinearFeaturizer
from ._surrogate import SurrogateFeaturizer
from ._symbolic_words import SymbolicWordFeaturizer
from ._tangent_space import CovarianceTangents
from ._wavelet import WaveletFeaturizer

__all__ = [
    "AngleSpaceFeaturizer",
    "BandPowerFeaturizer",
    "ConnectivityFeaturizer",
    "CovarianceFeaturizer",
    "DensityGLCMFeaturizer",
    "GaborSDFeaturizer",
    "NonlinearFeaturizer",
    "SurrogateFeaturizer",
    "SymbolicWordFeaturizer",
    "WaveletFeaturizer",
]

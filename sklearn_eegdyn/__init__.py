"""scikit-learn estimators for the nonlinear dynamics of EEG."""

from . import _moved
from ._version import __version__
from .classifiers import (
    CosineIndexClassifier,
    DempsterShaferEnsemble,
    EvidentialMLPClassifier,
    FeatureTreeClassifier,
    IPSOClassifier,
    PNNClassifier,
)
from .exceptions import UndefinedFeatureWarning
from .features import (
    AngleSpaceFeaturizer,
    BandPowerFeaturizer,
    ConnectivityFeaturizer,
    CovarianceFeaturizer,
    DensityGLCMFeaturizer,
    GaborSDFeaturizer,
    NonlinearFeaturizer,
    SurrogateFeaturizer,
    SymbolicWordFeaturizer,
    WaveletFeaturizer,
)
from .pipelines import (
    make_angle_space_pipeline,
    make_density_pipeline,
    make_fused_pipeline,
    make_gabor_pipeline,
    make_local_subset_pipeline,
    make_method,
    make_phase_covariance_pipeline,
    make_symbolic_pipeline,
)
from .preprocessing import (
    AverageReference,
    BandpassFilter,
    ChannelInterpolator,
    ChannelPicker,
    DelayEmbedder,
    NotchFilter,
    SphericalSymbolizer,
    SubjectScaler,
)
from .selection import AnovaCorrSelector, LocalSubsetSelector, SourceChannelSelector

__all__ = [
    "AngleSpaceFeaturizer",
    "AnovaCorrSelector",
    "AverageReference",
    "BandPowerFeaturizer",
    "BandpassFilter",
    "ChannelInterpolator",
    "ChannelPicker",
    "ConnectivityFeaturizer",
    "CosineIndexClassifier",
    "CovarianceFeaturizer",
    "DelayEmbedder",
    "DempsterShaferEnsemble",
    "DensityGLCMFeaturizer",
    "EvidentialMLPClassifier",
    "FeatureTreeClassifier",
    "GaborSDFeaturizer",
    "IPSOClassifier",
    "LocalSubsetSelector",
    "NonlinearFeaturizer",
    "NotchFilter",
    "PNNClassifier",
    "SourceChannelSelector",
    "SphericalSymbolizer",
    "SubjectScaler",
    "SurrogateFeaturizer",
    "SymbolicWordFeaturizer",
    "UndefinedFeatureWarning",
    "WaveletFeaturizer",
    "__version__",
    "make_angle_space_pipeline",
    "make_density_pipeline",
    "make_fused_pipeline",
    "make_gabor_pipeline",
    "make_local_subset_pipeline",
    "make_method",
    "make_phase_covariance_pipeline",
    "make_symbolic_pipeline",
]

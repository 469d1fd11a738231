"""scikit-learn estimators for the nonlinear dynamics of EEG."""

from ._version import __version__
from .classifiers import DempsterShaferEnsemble
from .exceptions import UndefinedFeatureWarning
from .features import AngleSpaceFeaturizer, BandPowerFeaturizer, NonlinearFeaturizer
from .pipelines import make_angle_space_pipeline, make_method
from .preprocessing import DelayEmbedder, SubjectScaler
from .selection import AnovaCorrSelector

__all__ = [
    "AngleSpaceFeaturizer",
    "AnovaCorrSelector",
    "BandPowerFeaturizer",
    "DelayEmbedder",
    "DempsterShaferEnsemble",
    "NonlinearFeaturizer",
    "SubjectScaler",
    "UndefinedFeatureWarning",
    "__version__",
    "make_angle_space_pipeline",
    "make_method",
]

"""scikit-learn estimators for the nonlinear dynamics of EEG."""

from ._version import __version__
from .classifiers import DempsterShaferEnsemble, EvidentialMLPClassifier, FeatureTreeClassifier
from .exceptions import UndefinedFeatureWarning
from .features import AngleSpaceFeaturizer, BandPowerFeaturizer, NonlinearFeaturizer
from .pipelines import make_angle_space_pipeline, make_local_subset_pipeline, make_method
from .preprocessing import DelayEmbedder, SubjectScaler
from .selection import AnovaCorrSelector, LocalSubsetSelector, SourceChannelSelector

__all__ = [
    "AngleSpaceFeaturizer",
    "AnovaCorrSelector",
    "BandPowerFeaturizer",
    "DelayEmbedder",
    "DempsterShaferEnsemble",
    "EvidentialMLPClassifier",
    "FeatureTreeClassifier",
    "LocalSubsetSelector",
    "NonlinearFeaturizer",
    "SourceChannelSelector",
    "SubjectScaler",
    "UndefinedFeatureWarning",
    "__version__",
    "make_angle_space_pipeline",
    "make_local_subset_pipeline",
    "make_method",
]

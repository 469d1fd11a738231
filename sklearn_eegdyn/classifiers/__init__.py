"""Features to labels."""

from ._ensemble import DempsterShaferEnsemble
from ._evidential_mlp import EvidentialMLPClassifier
from ._feature_tree import FeatureTreeClassifier

__all__ = [
    "DempsterShaferEnsemble",
    "EvidentialMLPClassifier",
    "FeatureTreeClassifier",
]

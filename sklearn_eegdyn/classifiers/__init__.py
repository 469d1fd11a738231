"""Features to labels."""

from ._cosine_index import CosineIndexClassifier
from ._ensemble import DempsterShaferEnsemble, paper_members
from ._evidential_mlp import EvidentialMLPClassifier
from ._feature_tree import FeatureTreeClassifier
from ._ipso import IPSOClassifier
from ._neighbors import CappedNeighbors
from ._pnn import PNNClassifier
from ._ridge import HeldOutRidgeClassifier
from ._runs import ClassRuns

__all__ = [
    "CosineIndexClassifier",
    "DempsterShaferEnsemble",
    "EvidentialMLPClassifier",
    "FeatureTreeClassifier",
    "IPSOClassifier",
    "PNNClassifier",
]

"""Features or channels to fewer."""

from ._anova_corr import AnovaCorrSelector
from ._components import CappedPCA
from ._feature_tree import FeatureTree
from ._labels import encode_labels
from ._local_subset import LocalSubsetSelector
from ._source_channels import SourceChannelSelector
from ._tree_estimator import TreeEstimator

__all__ = [
    "AnovaCorrSelector",
    "FeatureTree",
    "LocalSubsetSelector",
    "SourceChannelSelector",
]

"""Features or channels to fewer."""

from ._anova_corr import AnovaCorrSelector
from ._feature_tree import FeatureTree
from ._local_subset import LocalSubsetSelector
from ._source_channels import SourceChannelSelector

__all__ = [
    "AnovaCorrSelector",
    "FeatureTree",
    "LocalSubsetSelector",
    "SourceChannelSelector",
]

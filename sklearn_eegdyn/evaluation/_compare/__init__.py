"""Which measure differs between the classes, and where, with the subject as the unit."""

from ._compare import compare_features
from ._result import FeatureComparison

"""Steps that several pipelines share."""

from typing import Any

from sklearn.impute import SimpleImputer
from sklearn.preprocessing import StandardScaler


def impute_and_scale() -> list[tuple[str, Any]]:
    """Fill undefined features with the training mean, so a dead electrode does not end a run."""
    return [("impute", SimpleImputer(keep_empty_features=True)), ("scale", StandardScaler())]

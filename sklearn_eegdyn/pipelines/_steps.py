"""Steps that several pipelines share."""

from typing import Any

import numpy as np
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

# In standard deviations. Further out lie artefacts, which would sway a linear model without limit.
_CLIP = 3.0


def impute_and_scale() -> list[tuple[str, Any]]:
    """Fill undefined features with the training mean, so a dead electrode does not end a run."""
    return [("impute", SimpleImputer(keep_empty_features=True)), ("scale", StandardScaler())]


def view_pipeline(featurizer: Any, classifier: Any) -> Pipeline:
    """Features, imputed, standardised and clipped, into a classifier."""
    clip = FunctionTransformer(
        np.clip, kw_args={"a_min": -_CLIP, "a_max": _CLIP}, feature_names_out="one-to-one"
    )
    return Pipeline(
        [("features", featurizer), *impute_and_scale(), ("clip", clip), ("classify", classifier)]
    )


def shrinkage_grid(*strengths: float) -> dict[str, list[float]]:
    """L2 strengths of a logistic regression: ``alpha`` since scikit-learn 1.10, before it 1 / C."""
    if "alpha" in LogisticRegression().get_params():
        return {"alpha": list(strengths)}
    return {"C": [1 / strength for strength in strengths]}


def balanced_logistic(strength: float = 10.0) -> LogisticRegression:
    """A regularised linear classifier for which every class counts the same."""
    shrinkage = {name: value for name, (value,) in shrinkage_grid(strength).items()}
    return LogisticRegression(class_weight="balanced", max_iter=1000, **shrinkage)

"""The Riemannian baseline."""

from typing import Any

from sklearn.pipeline import Pipeline

from ..features import CovarianceTangents
from ._steps import balanced_logistic, impute_and_scale


def make_tangent_space_pipeline(
    *, sfreq: float | None = None, memory: Any = None, n_jobs: int | None = None
) -> Pipeline:
    """Channel covariances in pyRiemann's tangent space, into a regularised logistic regression."""
    return Pipeline(
        [
            ("features", CovarianceTangents(sfreq, memory=memory, n_jobs=n_jobs)),
            *impute_and_scale(),
            ("classify", balanced_logistic()),
        ]
    )

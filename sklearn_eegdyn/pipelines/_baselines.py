"""The simple methods against which the others are judged."""

from typing import Any

from sklearn.dummy import DummyClassifier
from sklearn.pipeline import Pipeline

from ..features import BandPowerFeaturizer
from ._steps import balanced_logistic, impute_and_scale


def make_majority_pipeline() -> Pipeline:
    """Always the most frequent training label."""
    return Pipeline([("classify", DummyClassifier(strategy="prior"))])


def make_band_power_pipeline(
    *, sfreq: float | None = None, memory: Any = None, n_jobs: int | None = None
) -> Pipeline:
    """Log power in five bands into a regularised logistic regression."""
    return Pipeline(
        [
            ("features", BandPowerFeaturizer(sfreq, memory=memory, n_jobs=n_jobs)),
            *impute_and_scale(),
            ("classify", balanced_logistic()),
        ]
    )

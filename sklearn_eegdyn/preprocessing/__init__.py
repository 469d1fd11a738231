"""Steps before the features: signals to signals, trajectories or symbols."""

from ._delay_embedder import DelayEmbedder
from ._subject_scaler import SubjectScaler

__all__ = [
    "DelayEmbedder",
    "SubjectScaler",
]

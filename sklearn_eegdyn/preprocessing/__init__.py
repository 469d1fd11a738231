"""Steps before the features: signals to signals, trajectories or symbols."""

from ._delay_embedder import DelayEmbedder

__all__ = [
    "DelayEmbedder",
]

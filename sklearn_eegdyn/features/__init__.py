"""Signals, trajectories or symbols to a table of named features."""

from ._angle_space import AngleSpaceFeaturizer
from ._band_power import BandPowerFeaturizer
from ._nonlinear import NonlinearFeaturizer

__all__ = [
    "AngleSpaceFeaturizer",
    "BandPowerFeaturizer",
    "NonlinearFeaturizer",
]

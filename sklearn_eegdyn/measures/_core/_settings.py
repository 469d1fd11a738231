"""The parameters of the measures, checked in one place."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._utils import check_integer, check_positive, too_short
from ._batch import MAX_SAMPLES

_DEFAULT_RADII = tuple(np.geomspace(0.1, 0.5, 10).tolist())
_LEAST = {
    "dimension": 1,
    "delay": 1,
    "theiler": 0,
    "min_line": 1,
    "lyapunov_theiler": 0,
    "horizon": 2,
    "k_max": 2,
    "entropy_dimension": 1,
    "bins": 2,
}


@dataclass
class Settings:
    """Valid parameters as plain Python numbers, so that each kernel is compiled once."""

    dimension: int = 3
    delay: int = 1
    radii: Any = None
    radius: float = 0.5
    theiler: int = 0
    min_line: int = 2
    lyapunov_theiler: int = 10
    horizon: int = 20
    k_max: int = 10
    entropy_dimension: int = 2
    tolerance: float = 0.2
    bins: int = 16
    max_samples: int | None = MAX_SAMPLES

    def __post_init__(self) -> None:
        for name, least in _LEAST.items():
            setattr(self, name, check_integer(name, getattr(self, name), least))
        self.radius = check_positive("radius", self.radius)
        self.tolerance = check_positive("tolerance", self.tolerance)
        radii = _DEFAULT_RADII if self.radii is None else np.ravel(self.radii).tolist()
        self.radii = tuple(check_positive("Each of radii", radius) for radius in radii)
        if not self.radii:
            raise ValueError("radii must hold at least one radius.")

    @property
    def span(self) -> int:
        """The samples from an embedded point's first coordinate to its last."""
        return (self.dimension - 1) * self.delay

    def why_short(self, n_times: int, excluded: int, followed: int = 0) -> str:
        """Say why no pair is left beside ``excluded`` points and ``followed`` steps."""
        least = self.span + followed + 2
        cause = too_short(least + excluded, n_times)
        return cause if n_times < least else f"the Theiler window leaves no neighbour ({cause})"

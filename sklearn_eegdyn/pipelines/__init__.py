"""One factory for each published method, and every method by name."""

from ._angle_space import make_angle_space_pipeline
from ._density import make_density_pipeline
from ._fused import make_fused_pipeline
from ._gabor import make_gabor_pipeline
from ._local_subset import make_local_subset_pipeline
from ._phase_covariance import make_phase_covariance_pipeline
from ._registry import METHOD_NAMES, make_method
from ._symbolic import make_symbolic_pipeline

__all__ = [
    "METHOD_NAMES",
    "make_angle_space_pipeline",
    "make_density_pipeline",
    "make_fused_pipeline",
    "make_gabor_pipeline",
    "make_local_subset_pipeline",
    "make_method",
    "make_phase_covariance_pipeline",
    "make_symbolic_pipeline",
]

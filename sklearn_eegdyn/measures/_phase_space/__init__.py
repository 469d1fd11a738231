"""The delay embedding, and the shape of the trajectory in it."""

from ._angle_space import AngleSpace, angle_margin, angle_space, count_crossings
from ._density import count_visits, density_matrix
from ._embedding import delay_embedding
from ._texture import (
    QUANTIZERS,
    GLCMMeasures,
    check_offset,
    cooccurrence_matrix,
    glcm_measures,
    grey_levels,
    measure_glcm,
)

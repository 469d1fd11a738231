"""Figures, and the report of an evaluation.

Each plot function draws on the Matplotlib axes ``ax``, or on a new figure, and returns the axes.
"""

from ._curves import (
    plot_correlation_slope,
    plot_divergence,
    plot_false_neighbours,
    plot_mutual_information,
)
from ._decoding import plot_reliability, plot_timeline, write_reliability, write_timeline
from ._dynamics import (
    plot_angle_space,
    plot_angle_variability,
    plot_angles,
    plot_length_variability,
    plot_phase_space,
)
from ._rasters import plot_density_matrix, plot_recurrence, plot_symbols
from ._report import (
    write_comparison_report,
    write_quality_report,
    write_report,
    write_reproduction_report,
)
from ._scalp import plot_lobe_shares, plot_scalp_map
from ._scores import plot_comparison, plot_confusion, plot_learning_curve
from ._subjects import plot_subject_means
from ._tree import plot_feature_tree

__all__ = [
    "plot_angle_space",
    "plot_angle_variability",
    "plot_angles",
    "plot_comparison",
    "plot_confusion",
    "plot_correlation_slope",
    "plot_density_matrix",
    "plot_divergence",
    "plot_false_neighbours",
    "plot_feature_tree",
    "plot_learning_curve",
    "plot_length_variability",
    "plot_lobe_shares",
    "plot_mutual_information",
    "plot_phase_space",
    "plot_recurrence",
    "plot_reliability",
    "plot_scalp_map",
    "plot_subject_means",
    "plot_symbols",
    "plot_timeline",
    "write_comparison_report",
    "write_quality_report",
    "write_report",
    "write_reproduction_report",
]

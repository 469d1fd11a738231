"""What is wrong with a recording, and its repair.

A recording is judged by nothing but itself, before any filter, and by ratios, so that its unit
does not matter.
"""

from ._assessment import CHANNEL_FAULTS, STRETCH_FAULTS, Assessment, Excerpt, assess
from ._check import Findings, check, cleaning_cautions, joined
from ._flat import find_flat, flat_context, hold_flat
from ._loss import TAKEN_COLUMNS, describe_loss, loss_cautions, wholly_lost
from ._mains import MAINS, NOTCH_CONTEXT, find_lines, find_mains, remove_mains
from ._marks import Marks, is_bad_mark
from ._result import OUTLYING_SIZE, Checked, QualityResult
from ._spatial import average_reference, interpolate_channels, placed_channels, repairable
from ._window import WindowVerdict, judge_window

__all__ = [
    "QualityResult",
    "WindowVerdict",
    "average_reference",
    "check",
    "find_mains",
    "interpolate_channels",
    "judge_window",
    "remove_mains",
]

"""Which protocols a data set allows, and which rows each trains on and scores."""

from ._calibration import reference_rows
from ._layout import (
    CALIBRATED,
    CURVE,
    PROTOCOLS,
    REFERENCE,
    SESSION,
    SHUFFLED,
    STIMULUS,
    SUBJECT,
    WITHIN,
    Layout,
)
from ._permutation import permute_labels
from ._plan import Plan, main_splits, plan_protocols

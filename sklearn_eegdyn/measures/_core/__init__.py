"""What every measure stands on: batches of signals, and how a measure is declared."""

from ._batch import (
    MAX_SAMPLES,
    Batch,
    apply_measure,
    as_real_array,
    batches,
    check_length,
    measure_all,
    slope,
)
from ._declaration import (
    MEASURES,
    PARAMETERS,
    Measure,
    Notes,
    Parameter,
    Settings,
    check_flag,
    declare,
    declare_parameter,
    flag,
    integer,
    optional,
)

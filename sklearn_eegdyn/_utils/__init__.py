"""Checks, names, wording and file output that know no estimator."""

from ._channels import bare_name, channel_key, check_channel_names, find_channels
from ._output import (
    check_not_input,
    check_writable,
    replacing,
    write_table,
    write_tables,
    write_text,
)
from ._parameters import check_choice, check_fraction, check_integer, check_positive, check_seed
from ._phrases import count, some
from ._rowwise import row_products, unit_rows
from ._undefined import FLAT, NOT_FINITE, Measured, check_policy, report_undefined, too_short
from ._views import underlying_signals

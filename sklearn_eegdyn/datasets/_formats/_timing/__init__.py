"""The rate of a recording, and the true time of each of its samples."""

from ._gaps import counter_jumps, describe_pauses, find_repeats, place_samples
from ._rate import Timing, settle_rate, settle_timing
from ._stamps import Stamps, read_stamps

"""Whether the recordings themselves could fake a score."""

from ._cautions import check_recordings, control_cautions
from ._copies import find_copies

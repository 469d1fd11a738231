"""Which channels are EEG, and which of them the user wants."""

from ._bipolar import find_sources, pick_channels, with_bipolar
from ._choice import choose_channels, dropped_notes
from ._names import TIME_NAME, find_eeg, is_like_a_site, is_scalp, tidy_name, usual_case
from ._values import find_signals, sift_by_values

"""Readers for EEG files and public data sets, and a simulator."""

from ._dataset import EEGDataset
from ._files import ReadingWarning, natural_order
from ._formats import (
    Annotation,
    Hints,
    Recording,
    Stretch,
    find_sources,
    from_raw,
    pick_channels,
    read_channel_list,
    read_file,
    to_raw,
    volts_per,
)
from ._published import load_deap, load_dreamer, load_gameemo, load_seed, load_seed_iv
from ._simulate import make_eeg
from ._study import (
    SHARED_OPTIONS,
    Cutting,
    Labelling,
    Preparation,
    Study,
    check_cuts,
    check_folder,
    is_one_file,
    list_recordings,
    read_folder,
    read_recording,
    read_with_sidecars,
)
from ._windows import window_samples

__all__ = [
    "EEGDataset",
    "ReadingWarning",
    "check_folder",
    "load_deap",
    "load_dreamer",
    "load_gameemo",
    "load_seed",
    "load_seed_iv",
    "make_eeg",
    "read_folder",
    "read_recording",
]

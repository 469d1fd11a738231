"""Readers for EEG files and public data sets, and a simulator."""

from ._dataset import EEGDataset
from ._files import ReadingWarning
from ._formats import read_recording
from ._published import load_deap, load_dreamer, load_gameemo, load_seed, load_seed_iv
from ._simulate import make_eeg
from ._study import read_folder

__all__ = [
    "EEGDataset",
    "ReadingWarning",
    "load_deap",
    "load_dreamer",
    "load_gameemo",
    "load_seed",
    "load_seed_iv",
    "make_eeg",
    "read_folder",
    "read_recording",
]

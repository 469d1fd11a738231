"""Readers for EEG files and public data sets, and a simulator."""

from ._dataset import EEGDataset
from ._deap import load_deap
from ._dreamer import load_dreamer
from ._files import ReadingWarning
from ._folder import read_folder
from ._gameemo import load_gameemo
from ._recording import read_recording
from ._seed import load_seed, load_seed_iv
from ._simulate import make_eeg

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

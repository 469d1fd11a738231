"""Readers for EEG files and public data sets, and a simulator."""

from ._dataset import EEGDataset
from ._simulate import make_eeg

__all__ = ["EEGDataset", "make_eeg"]

"""What was evaluated, and with what."""

import platform
from importlib import metadata
from typing import Any

import numpy as np

from .._version import __version__
from ..datasets import EEGDataset
from ._splitters import count_per

_LIBRARIES = ("scikit-learn", "numpy", "scipy", "pandas", "numba", "mne", "pyriemann", "PyWavelets")


def summarise(dataset: EEGDataset) -> dict[str, Any]:
    """Return the facts that `EvaluationResult.dataset` holds."""
    labels, counts = np.unique(dataset.y, return_counts=True)
    viewers = None if dataset.stimuli is None else count_per(dataset.stimuli, dataset.groups)
    return {
        "n_subjects": len(np.unique(dataset.groups)),
        "n_trials": len(np.unique(dataset.trials)),
        "n_rows": len(dataset),
        "n_stimuli": None if viewers is None else len(viewers),
        "shared_stimuli": viewers is not None and bool(viewers.max() > 1),
        "seconds": dataset.X.shape[2] / dataset.sfreq,
        "sfreq": dataset.sfreq,
        "ch_names": list(dataset.ch_names),
        "class_counts": dict(zip(labels.tolist(), counts.tolist(), strict=True)),
        "notes": tuple(note for note in dataset.notes if note),
        "simulated": dataset.simulated,
    }


def versions() -> dict[str, str]:
    """Return the versions that the scores depend on, without importing the libraries."""
    found = {"sklearn-eegdyn": __version__, "Python": platform.python_version()}
    for library in _LIBRARIES:
        try:
            found[library] = metadata.version(library)
        except metadata.PackageNotFoundError:
            found[library] = "unknown"
    return found

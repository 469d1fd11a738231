"""Epoched EEGLAB and FIF files."""

from pathlib import Path
from typing import Any

import numpy as np

from ..._files import parsing
from .._columns import KEY_NAMES
from .._markers import as_text
from ._arrays import read_mat


def open_epochs(path: Path) -> Any:
    """Return the ``mne.Epochs`` in a file that holds no continuous recording."""
    import mne

    try:
        with parsing("a file of epochs"):
            if path.suffix.lower() == ".set":
                return mne.read_epochs_eeglab(path, verbose="error")
            return mne.read_epochs(path, proj=False, verbose="error")
    except ValueError as error:
        if "Could not find" not in str(error.__cause__):
            raise
        raise ValueError(
            "it holds neither a recording nor epochs, but perhaps averages or an ICA, which are "
            "not supported. Name the file that those were made from."
        ) from error


def epoch_labels(epochs: Any, path: Path) -> dict[str, list[str]]:
    """Return each epoch's label, and its subject and session where the metadata have them."""
    names = {code: as_text(name) for name, code in epochs.event_id.items()}
    facts = {"label": [names[code] for code in epochs.events[:, 2]]}
    if path.suffix.lower() == ".set":
        if set(names.values()) == {"unknown"}:
            return {}
        if any("/" in name for name in names.values()):
            facts["label"] = _locking_events(path) or facts["label"]
    for column in () if epochs.metadata is None else epochs.metadata:
        for fact in ("subject", "session"):
            if KEY_NAMES[fact].fullmatch(str(column)):
                facts[fact] = [as_text(value) for value in epochs.metadata[column]]
    return facts


def _locking_events(path: Path) -> list[str]:
    """Return the event at time 0 of each epoch; MNE joins it with the others, such as responses."""
    content = read_mat(path)
    epochs = content.get("EEG", content)["epoch"]
    if "eventlatency" not in epochs:
        return []
    labels = []
    for kinds, latencies in zip(epochs["eventtype"], epochs["eventlatency"], strict=True):
        nearest = np.abs(np.ravel(latencies).astype(float)).argmin()
        labels.append(as_text(np.ravel(np.array(kinds, dtype=object))[nearest]))
    return labels

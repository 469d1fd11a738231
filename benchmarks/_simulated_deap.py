"""Write simulated EEG in DEAP's layout: ``python -m benchmarks._simulated_deap FOLDER EFFECT``."""

import pickle
import sys
from pathlib import Path

import numpy as np

from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.datasets._published._deap import _MONTAGE

# The 3 s of baseline, and the longest window that a paper asks for.
_SECONDS = 3 + 5


def write(folder: Path, effect: float) -> None:
    """Write 32 subjects and 40 videos. With an effect of 0 the ratings say nothing of the EEG."""
    data = make_eeg(32, 40, ch_names=_MONTAGE, duration=_SECONDS, effect=effect, random_state=0)
    ratings = np.tile(data.ratings[["valence", "arousal"]], 2)
    folder.mkdir(parents=True, exist_ok=True)
    for subject in np.unique(data.groups):
        rows = data.groups == subject
        content = {"data": (1e6 * data.X[rows]).astype(np.float32), "labels": ratings[rows]}
        (folder / f"s{subject:02}.dat").write_bytes(pickle.dumps(content, protocol=2))


if __name__ == "__main__":
    write(Path(sys.argv[1]), float(sys.argv[2]))

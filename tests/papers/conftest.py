import pickle

import numpy as np
import pytest

from sklearn_eegdyn.datasets import make_eeg


@pytest.fixture(scope="session")
def deap_folder(tmp_path_factory):
    """Three simulated people in DEAP's layout, with 1.5 s of each video."""
    folder = tmp_path_factory.mktemp("deap")
    data = make_eeg(3, 40, n_channels=32, duration=4.5, random_state=0)
    ratings = np.tile(data.ratings[["valence", "arousal"]], 2)
    for subject in np.unique(data.groups):
        rows = data.groups == subject
        content = {"data": (1e6 * data.X[rows]).astype(np.float32), "labels": ratings[rows]}
        (folder / f"s{subject:02}.dat").write_bytes(pickle.dumps(content, protocol=2))
    return folder


@pytest.fixture(scope="session")
def data():
    return make_eeg(4, 4, ch_names=["Fp1", "F3", "F4", "O1"], duration=2.5, random_state=0)

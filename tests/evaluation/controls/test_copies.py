from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import butter, sosfilt, sosfiltfilt

from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.evaluation._controls import find_copies

ALTERATIONS = {
    "filtered": lambda x: sosfiltfilt(butter(4, [8, 30], "band", fs=128, output="sos"), x),
    "filtered forwards": lambda x: sosfilt(butter(4, [4, 20], "band", fs=128, output="sos"), x),
    "average reference": lambda x: x - x.mean(axis=0),
    "linked reference": lambda x: x - x[[1, 2]].mean(axis=0),
    "standardised": lambda x: -x / x.std(axis=1, keepdims=True),
    "shifted": lambda x: np.roll(x, 437, axis=1),
}


@pytest.fixture(scope="module")
def data():
    return make_eeg(12, 2, n_channels=6, duration=20, random_state=0)


@pytest.mark.parametrize("names", [*([name] for name in ALTERATIONS), list(ALTERATIONS)], ids=str)
@pytest.mark.parametrize("windows_know_their_trial", [True, False])
def test_an_altered_copy_is_found(data, names, windows_know_their_trial):
    X = data.X.copy()
    X[-1] = X[0]
    for name in names:
        X[-1] = ALTERATIONS[name](X[-1])
    cut = replace(data, X=X).windows(4)
    (flag,) = find_copies(cut if windows_know_their_trial else replace(cut, trials=None))
    assert flag.startswith(f"Subjects {data.groups[0]} and {data.groups[-1]} have nearly the same")
    assert "as have" not in flag


def test_what_people_share_is_no_copy():
    data = make_eeg(12, 2, n_channels=6, duration=10, stimulus_effect=5, random_state=0)
    X = data.X + 5 * data.X.std() * np.sin(2 * np.pi * 15 * np.arange(1280) / 128)
    X[np.arange(24), 1, 50 * np.arange(24)] += 500 * data.X.std()
    X[..., -300:] = 0
    assert find_copies(replace(data, X=X)) == []

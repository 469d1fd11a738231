from itertools import permutations

import numpy as np
import pytest
from scipy.io import savemat

from sklearn_eegdyn.datasets import Hints, ReadingWarning, read_file

NAMES = ["F3", "F4", "O1"]
LABELS = ["calm", "tense", "tense", "calm", "calm"]


@pytest.fixture
def trials(microvolts):
    """Five trials whose channels share a source, as electrodes do."""
    return microvolts(5, 3, 64) + 2 * microvolts(5, 1, 64)


@pytest.mark.parametrize("order", list(permutations(range(3))), ids=str)
def test_axes_in_any_order(order, trials, tmp_path, holds):
    np.save(tmp_path / "a.npy", trials.transpose(order))
    recording = read_file(tmp_path / "a.npy", Hints(sfreq=64))
    holds(recording, np.hstack(trials), 64)
    assert recording.pieces() == [(start, start + 64) for start in range(0, 320, 64)]


def test_names_settle_axes_that_the_values_leave_open(microvolts, tmp_path, holds):
    array = microvolts(3, 1, 64)
    np.save(tmp_path / "a.npy", array)
    with pytest.warns(ReadingWarning, match="3 trials of 1 channel.*--channels"):
        holds(read_file(tmp_path / "a.npy", Hints(sfreq=64)), array.reshape(1, -1), 64)
    holds(read_file(tmp_path / "a.npy", Hints(sfreq=64, channels=NAMES)), array[:, 0], 64)


@pytest.mark.parametrize("suffix", [".mat", ".npz"])
def test_variables_beside_the_trials(suffix, trials, tmp_path, holds):
    path = tmp_path / f"a{suffix}"
    content = {"X": trials, "y": LABELS, "subject": [1, 1, 2, 2, 2], "fs": 64, "ch_names": NAMES}
    savemat(path, content) if suffix == ".mat" else np.savez(path, **content)
    recording = read_file(path, Hints())
    holds(recording, np.hstack(trials), 64)
    assert recording.ch_names == NAMES
    assert [trial[2:4] for trial in recording.trials] == list(zip(LABELS, "11222", strict=True))


@pytest.mark.parametrize("pattern", ["y_{}", "{}_labels"])
def test_labels_are_those_of_the_chosen_signals(pattern, trials, tmp_path):
    labels = {pattern.format("train"): LABELS, pattern.format("test"): LABELS[::-1]}
    np.savez(tmp_path / "a.npz", x_train=trials, x_test=trials, **labels)
    recording = read_file(tmp_path / "a.npz", Hints(sfreq=64, key="x_test"))
    assert [trial.label for trial in recording.trials] == LABELS[::-1]


def test_two_kinds_of_label(trials, tmp_path):
    np.savez(tmp_path / "a.npz", X=trials, valence_label=LABELS, arousal_label=LABELS[::-1])
    with pytest.warns(ReadingWarning, match="'arousal_label' may give the label too"):
        read_file(tmp_path / "a.npz", Hints(sfreq=64))


def test_fieldtrip_trials_of_unequal_length(microvolts, tmp_path, holds):
    cells = np.empty(2, dtype=object)
    cells[:] = [microvolts(3, 64), microvolts(3, 128)]
    fields = {"trial": cells, "label": np.array(NAMES, object), "fsample": 64, "trialinfo": [4, 5]}
    savemat(tmp_path / "a.mat", {"data": fields})
    recording = read_file(tmp_path / "a.mat", Hints())
    holds(recording, np.hstack(cells), 64)
    assert [trial[:3] for trial in recording.trials] == [(0, 1, "4"), (1, 3, "5")]


def test_stamps_and_triggers_in_variables_of_their_own(microvolts, tmp_path, holds):
    eeg, ticks, pickled = microvolts(3, 500), np.arange(500), np.array([{}])
    path, names = tmp_path / "a.npz", np.array(NAMES, "S")
    np.savez(path, eeg=eeg, times=ticks / 250, trig=2 * (ticks == 9), channels=names, info=pickled)
    recording = read_file(path, Hints())
    holds(recording, eeg, 250, [(9, "2")])
    assert recording.ch_names == NAMES
    assert "can run code: info." in recording.notes[-1]

import pickle
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from sklearn_eegdyn.datasets import EEGDataset


def small(**changes):
    fields = {
        "X": np.arange(4 * 2 * 25.0).reshape(4, 2, 25),
        "y": ["a", "b", "a", "b"],
        "groups": [1, 1, 2, 2],
        "sfreq": 10,
    }
    return EEGDataset(**{**fields, **changes})


def test_defaults_and_no_copy():
    X = np.ones((4, 2, 25), dtype=np.float32)
    data = small(X=X)
    assert data.X is X
    assert data.ch_names == ["ch1", "ch2"]
    assert data.trials.tolist() == [0, 1, 2, 3]


def test_two_dimensions_are_one_channel():
    data = small(X=np.ones((4, 25), dtype=int))
    assert (data.X.shape, data.X.dtype) == ((4, 1, 25), np.float64)


def test_trial_numbers_that_restart_become_unique():
    assert small(trials=[0, 1, 0, 1]).trials.tolist() == ["1/0", "1/1", "2/0", "2/1"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"y": [0, 1]}, "y must have one value"),
        ({"y": ["a", np.nan, "a", "b"]}, "y has no value for row 1"),
        ({"groups": None}, "groups must have one value"),
        ({"sfreq": 0}, "sfreq must be"),
        ({"sfreq": np.nan}, "sfreq must be"),
        ({"ch_names": ["Cz"]}, "1 channel names for 2"),
        ({"ch_names": ["T3", "EEG t7"]}, "the same channel"),
        ({"X": [[1, 2], [1], [1], [1]]}, "differ in shape"),
        ({"X": np.ones((4, 2, 5), dtype=complex)}, "real numbers"),
        ({"X": np.ones((4, 2, 0))}, "non-empty"),
        ({"ratings": {"valence": [1]}}, "ratings has 1 rows"),
    ],
)
def test_bad_fields(changes, cause, refused):
    refused(lambda: small(**changes), cause)


def test_gap_names_trial_and_channel(refused):
    X = np.ones((4, 2, 25))
    X[2, 1, 7] = np.inf
    refused(lambda: small(X=X, ch_names=["Fz", "Cz"]), "trial 2, channel Cz")


@pytest.mark.parametrize(("overlap", "starts"), [(0, [0, 10]), (0.5, [0, 5, 10, 15])])
def test_windows_match_slices_and_keep_their_trial(overlap, starts):
    data = small(stimuli=[7, 8, 7, 8], ratings={"valence": [1, 2, 3, 4]})
    cut = data.windows(1, overlap)
    np.testing.assert_array_equal(cut.X, [x[:, s : s + 10] for x in data.X for s in starts])
    for field in ("y", "groups", "trials", "stimuli"):
        assert getattr(cut, field).tolist() == np.repeat(getattr(data, field), len(starts)).tolist()
    assert cut.ratings["valence"].tolist() == np.repeat([1, 2, 3, 4], len(starts)).tolist()
    assert ("2 s of 10 s, were left out" in cut.notes[-1]) == (overlap == 0)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((3,), "longer than"),
        ((0.1,), "two samples"),
        ((-1,), "positive"),
        ((1, 50), "fraction"),
        ((0.02,), "--window"),
        ((1, 0.9999), "--overlap"),
    ],
)
def test_bad_windows(arguments, cause, refused):
    refused(lambda: small().windows(*arguments), cause)


def test_overlapping_windows_cost_their_own_size():
    data = small(X=np.ones((4, 8, 8000)))
    tracemalloc.start()
    cut = data.windows(100, overlap=0.75)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.05 * cut.X.nbytes


def test_subset_and_summary():
    data = small(notes="A note.")
    second = data.subset(data.groups == 2)
    np.testing.assert_array_equal(second.X, data.X[2:])
    assert second.trials.tolist() == [2, 3]
    summary = data.windows(1).summary()
    assert "a: 4 rows from 2 trials of 2 subjects" in summary
    assert "A note." in summary


def test_to_epochs_copies_the_signals_and_keeps_the_labels():
    X = np.random.default_rng(0).normal(size=(3, 2, 50))
    data = EEGDataset(X=X, y=["a", "b", "a"], groups=[1, 1, 2], sfreq=100, ch_names=["Fz", "Cz"])
    epochs = data.to_epochs()
    np.testing.assert_array_equal(epochs.get_data(), X)
    assert not np.shares_memory(epochs.get_data(copy=False), data.X)
    assert (epochs.ch_names, epochs.info["sfreq"]) == (["Fz", "Cz"], 100)
    assert epochs.metadata[["subject", "label"]].to_numpy().tolist() == [
        [1, "a"],
        [1, "b"],
        [2, "a"],
    ]


ORIGINS = {"file": list("aabb"), "start": [0, 60, 0, 7.5], "sfreq": 10, "duration": 99}


def test_rows_keep_their_session_file_and_time():
    data = small(sessions=[1, 2, 1, 2], origins=ORIGINS)
    cut = data.subset([1, 3]).windows(1, overlap=0.5)
    assert cut.sessions.tolist() == [2] * 8
    assert cut.origins["start"].tolist() == [60, 60.5, 61, 61.5, 7.5, 8, 8.5, 9]
    assert cut.describe_row(5) == "b at 8 s"
    assert data.origins["start"].tolist() == ORIGINS["start"]
    assert "Sessions  2: 1, 2" in data.summary()
    assert small().describe_row(2) == "trial 2 of subject 2"


def test_other_rows_do_not_inherit_origins():
    data = small(origins=ORIGINS)
    assert replace(data, X=data.X[:2], y=[0, 1], groups=[1, 2], trials=None).origins is None


def test_a_pickle_without_the_newer_fields():
    data = small()
    for name in ("sessions", "origins", "hints", "preparation", "cutting", "quality"):
        delattr(data, name)
    cut = pickle.loads(pickle.dumps(data)).windows(1)
    assert (len(cut), cut.sessions) == (8, None)
    assert cut.describe_row(0) == "trial 0 of subject 1"


def test_too_many_windows_are_refused_before_they_are_made(refused, monkeypatch):
    data = small(X=np.ones((4, 1, 600_000), dtype=np.float32))
    refused(lambda: data.windows(0.2, overlap=0.5), "2,399,996 windows", "--overlap")
    monkeypatch.setattr("sklearn_eegdyn.datasets._windows._memory", lambda: 5e8)
    refused(lambda: data.windows(100, overlap=0.99), "1.0 GB", "has 0.5 GB", "--overlap")

"""The readers of published data sets, on small generated files of each layout."""

import os
import pickle
import struct
import tracemalloc

import numpy as np
import pytest
from scipy.io import savemat

from sklearn_eegdyn.datasets import (
    load_deap,
    load_dreamer,
    load_gameemo,
    load_seed,
    load_seed_iv,
)

RATINGS = np.array([[5, 5, 1, 9], [4.99, 9, 3.5, 1], [9, 1, 6.49, 1], [1, 4.99, 6.5, 1]])


def save_deap(path, data, labels=RATINGS, protocol=2):
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".mat":
        savemat(path, {"data": data, "labels": labels})
    else:
        path.write_bytes(pickle.dumps({"data": data, "labels": labels}, protocol))


@pytest.mark.parametrize(
    ("name", "protocol", "store"),
    [
        ("s03.dat", 0, np.asarray),
        ("s03.dat", 2, np.asfortranarray),
        ("s03.dat", 4, lambda data: data.astype(">f8")),
        ("s03.dat", 5, np.asarray),
        ("s03.dat", 5, np.asfortranarray),
        ("s03.mat", None, np.asarray),
    ],
)
def test_deap_signals(name, protocol, store, tmp_path, microvolts):
    data = microvolts(4, 40, 400)
    save_deap(tmp_path / "data_preprocessed" / name, store(data), protocol=protocol)
    deap = load_deap(tmp_path)
    np.testing.assert_allclose(deap.X, data[:, :32, 384:] * 1e-6)
    assert (deap.sfreq, deap.ch_names[1], deap.ch_names[-1]) == (128, "AF3", "O2")
    assert (deap.groups.tolist(), deap.stimuli.tolist()) == ([3] * 4, [1, 2, 3, 4])
    np.testing.assert_array_equal(deap.ratings, RATINGS)


@pytest.mark.parametrize(
    ("options", "labels"),
    [
        ({}, "HAHV HALV LAHV LALV"),
        ({"target": "valence"}, "high low high low"),
        ({"target": "arousal", "threshold": 5.5}, "low high low low"),
        ({"target": "dominance", "levels": 3}, "low medium medium high"),
        ({"target": "dominance", "levels": 3, "threshold": (4, 6)}, "low low high high"),
    ],
)
def test_deap_labels(options, labels, tmp_path, microvolts):
    save_deap(tmp_path / "s01.dat", microvolts(4, 40, 390))
    assert load_deap(tmp_path, **options).y.tolist() == labels.split()


def test_deap_bipolar_channels_and_stimuli(tmp_path, microvolts, refused):
    save_deap(tmp_path / "s01.dat", data := microvolts(4, 40, 400))
    deap = load_deap(tmp_path, channels="Fp1,F3-F4", stimuli=[4, 2])
    kept = data[[1, 3], :, 384:] * 1e-6
    np.testing.assert_allclose(deap.X, np.stack([kept[:, 0], kept[:, 2] - kept[:, 19]], axis=1))
    assert (deap.ch_names, deap.stimuli.tolist()) == (["Fp1", "F3-F4"], [2, 4])
    assert deap.describe_row(1) == "s01.dat#4 at 3 s"
    refused(lambda: load_deap(tmp_path, stimuli=[41]), "no stimulus 41")


def test_a_threshold_that_would_be_ignored_is_refused(tmp_path, refused):
    refused(lambda: load_deap(tmp_path, target="valence", levels=3, threshold=4), "two rising")
    refused(lambda: load_deap(tmp_path, target="emotion", threshold=4), "does not apply")


def test_deap_emotions_subjects_channels_and_baseline(tmp_path, microvolts):
    data = microvolts(40, 40, 10)
    save_deap(tmp_path / "s02.dat", data, np.full((40, 4), 5))
    (tmp_path / "s01.dat").touch()
    deap = load_deap(tmp_path, target="emotion", subjects=[2], channels="O2", keep_baseline=True)
    assert deap.y.tolist() == ["joy", "happy", "happy", "sad", "mellow", "terrible", "hate"]
    np.testing.assert_allclose(deap.X[:, 0], data[[2, 10, 13, 23, 25, 30, 32], 31] * 1e-6)


@pytest.mark.parametrize(
    ("shape", "labels", "options", "cause"),
    [
        ((4, 14, 390), RATINGS, {}, "(4, 14, 390)"),
        ((3, 40, 390), RATINGS, {}, "(3, 40, 390) and (4, 4)"),
        ((4, 40, 300), RATINGS, {}, "baseline"),
        ((4, 40, 390), RATINGS > 5, {}, "array of bool"),
        ((4, 40, 390), RATINGS * np.nan, {}, "valence of nan"),
        ((4, 40, 390), RATINGS, {"subjects": [2]}, "no subject 2"),
        ((4, 40, 390), RATINGS, {"target": "mood"}, "quadrant, valence"),
        ((4, 40, 390), RATINGS, {"levels": 3}, "one rating"),
    ],
)
def test_deap_names_what_is_off(shape, labels, options, cause, tmp_path, microvolts, refused):
    save_deap(tmp_path / "s01.dat", microvolts(*shape), labels)
    refused(lambda: load_deap(tmp_path, **options), cause)


def test_pickle_with_another_global_is_not_run(tmp_path, refused):
    class MakesFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "ran"),)

    save_deap(tmp_path / "s01.dat", MakesFolder())
    refused(lambda: load_deap(tmp_path), "s01.dat", "refused", "mkdir")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    "content",
    [
        pickle.dumps({"data": np.ones(500)}, 2)[:2000],
        b"\x80\x04" + pickle.BINBYTES8 + struct.pack("<Q", 10**9) + b"abc.",
        b"\x80\x04" + pickle.FRAME + struct.pack("<Q", 10**9) + b"N.",
        b"\x80\x02N" + pickle.LONG_BINPUT + struct.pack("<I", 10**7) + b".",
        pickle.dumps({"data": np.ones(77)}, 2).replace(b"KM", b"J" + struct.pack("<i", 10**8)),
    ],
    ids=["cut", "bytes", "frame", "memo", "shape"],
)
def test_pickle_claims_are_not_allocated(content, tmp_path, refused):
    (tmp_path / "s01.dat").write_bytes(content)
    tracemalloc.start()
    refused(lambda: load_deap(tmp_path), "s01.dat", "truncated")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_deap_is_not_held_twice(dtype, tmp_path):
    rng = np.random.default_rng(0)
    for subject in range(1, 33):
        save_deap(tmp_path / f"s{subject:02}.dat", rng.random((4, 40, 2000)), protocol=4)
    tracemalloc.start()
    deap = load_deap(tmp_path, dtype=dtype)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert deap.X.dtype == dtype
    assert peak < 1.3 * deap.X.nbytes


def test_deap_as_python_2_pickled_it(data_dir):
    with (data_dir / "deap_layout" / "s02.dat").open("rb") as file:
        expected = pickle.load(file, encoding="latin1")
    deap = load_deap(data_dir / "deap_layout")
    np.testing.assert_allclose(deap.X[4:], expected["data"][:, :32, 384:] * 1e-6)
    np.testing.assert_array_equal(deap.ratings[4:], expected["labels"])


@pytest.mark.parametrize("load", [load_deap, load_seed, load_seed_iv, load_dreamer, load_gameemo])
def test_says_where_to_get_the_files(load, tmp_path, refused):
    refused(lambda: load(tmp_path / "nowhere"), "nowhere", "https://")
    (tmp_path / "data.zip").touch()
    refused(lambda: load(tmp_path), "data.zip", "https://")


def save_seed(path, n_trials, microvolts):
    trials = [microvolts(62, 100 + number) for number in range(n_trials)]
    path.parent.mkdir(parents=True, exist_ok=True)
    savemat(path, dict(sorted((f"ab_eeg{n}", trial) for n, trial in enumerate(trials, 1))))
    return [trial[:, :100] * 1e-6 for trial in trials]


def test_seed(tmp_path, microvolts, refused):
    names = ["2_20140404.mat", "2_20140413.mat", "10_20131130.mat"]
    X = [x for name in names for x in save_seed(tmp_path / "EEG" / name, 15, microvolts)]
    save_seed(tmp_path / "ExtractedFeatures" / names[0], 1, microvolts)
    refused(lambda: load_seed(tmp_path), "label.mat")
    savemat(tmp_path / "EEG" / "label.mat", {"label": [[1, 0, -1] * 5]})
    seed = load_seed(tmp_path, window=0.5)
    np.testing.assert_allclose(seed.X, X)
    assert seed.groups.tolist() == [2] * 30 + [10] * 15
    assert seed.sessions.tolist() == [1] * 15 + [2] * 15 + [1] * 15
    assert seed.describe_row(16) == "2_20140413.mat#2 at 0 s"
    np.testing.assert_allclose(load_seed(tmp_path, window=0.5, stimuli=[2]).X, X[1::15])
    assert seed.y.tolist() == ["positive", "neutral", "negative"] * 15
    assert (seed.sfreq, len(set(seed.trials)), len(set(seed.stimuli))) == (200, 45, 15)

    save_seed(tmp_path / "EEG" / names[0], 14, microvolts)
    refused(lambda: load_seed(tmp_path), names[0], "15 trials")


def test_seed_iv(tmp_path, microvolts, refused):
    for session in "123":
        save_seed(tmp_path / "eeg_raw_data" / session / f"7_2016051{session}.mat", 24, microvolts)
    seed = load_seed_iv(tmp_path, window=0.5)
    assert seed.y.reshape(3, 24)[:, :4].tolist() == [
        ["sad", "fear", "happy", "neutral"],
        ["fear", "sad", "happy", "neutral"],
        ["sad", "fear", "fear", "sad"],
    ]
    for session in seed.y.reshape(3, 24):
        assert np.unique(session, return_counts=True)[1].tolist() == [6] * 4
    assert (set(seed.groups), seed.stimuli.tolist()) == ({7}, list(range(1, 73)))
    assert seed.sessions.tolist() == [1] * 24 + [2] * 24 + [3] * 24

    save_seed(tmp_path / "8_20160518.mat", 24, microvolts)
    refused(lambda: load_seed_iv(tmp_path), "8_20160518.mat", "1, 2 or 3")


def cell(items):
    array = np.empty(len(items), dtype=object)
    for position, item in enumerate(items):
        array[position] = item
    return array


@pytest.mark.parametrize("n_subjects", [1, 2])
def test_dreamer(n_subjects, tmp_path, microvolts, refused):
    films = [[microvolts(128 + n, 14) for n in range(3)] for _ in range(n_subjects)]
    scores = {"ScoreValence": [2, 3, 4], "ScoreArousal": [5, 1, 3], "ScoreDominance": [1, 1, 1]}
    people = [{"Age": "22", "EEG": {"stimuli": cell(own)}, **scores} for own in films]
    savemat(tmp_path / "DREAMER.mat", {"DREAMER": {"Data": cell(people)}}, oned_as="column")
    dreamer = load_dreamer(tmp_path, window=1)
    np.testing.assert_allclose(dreamer.X, [x[:128].T * 1e-6 for own in films for x in own])
    assert dreamer.y.tolist() == ["HALV", "LAHV", "HAHV"] * n_subjects
    levels = load_dreamer(tmp_path / "DREAMER.mat", target="valence", levels=3, subjects=[1])
    assert levels.y.tolist() == ["low", "medium", "high"]

    savemat(tmp_path / "DREAMER.mat", {"other": 1})
    refused(lambda: load_dreamer(tmp_path), "DREAMER.mat", "no DREAMER.Data")


def test_gameemo_reads_only_the_raw_files(tmp_path, microvolts):
    data = microvolts(50, 2)
    for name in ("Raw/.csv format/S02G3AllRawChannels", "Preprocessed/S02G3AllChannels"):
        (tmp_path / name).parent.mkdir(parents=True)
        np.savetxt(f"{tmp_path / name}.csv", data, delimiter=",", header="AF3,AF4", comments="")
    gameemo = load_gameemo(tmp_path)
    np.testing.assert_allclose(gameemo.X, [data.T * 1e-6])
    assert (gameemo.y.tolist(), gameemo.groups.tolist()) == (["horror"], [2])
    assert load_gameemo(tmp_path, target="quadrant").y.tolist() == ["HALV"]


def test_real_gameemo(data_dir):
    gameemo = load_gameemo(data_dir / "gameemo")
    assert (gameemo.X.shape, gameemo.sfreq) == ((12, 14, 3840), 128)
    assert gameemo.y[gameemo.groups == 13].tolist() == ["boring", "calm", "horror", "funny"]

"""Files that hold their own trials, pauses or triggers."""

import edfio
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from sklearn_eegdyn.cli import main
from sklearn_eegdyn.datasets import read_folder


@pytest.fixture
def table(tmp_path, microvolts):
    """Four people's 2 s of each of two labels, sorted by label, and the signals in that order."""
    X = microvolts(8, 2, 200)
    frame = pd.DataFrame(np.hstack(list(X)).T, columns=["F3", "F4"])
    frame["label"] = np.repeat(["calm", "tense"], 800)
    frame["subject"] = np.tile(np.repeat(list("abcd"), 200), 2)
    frame.to_csv(tmp_path / "study.csv", index=False)
    return tmp_path / "study.csv", X


@pytest.mark.parametrize("pattern", [None, "*.csv", "{subject}.csv"])
def test_one_long_table(pattern, table):
    path, X = table
    data = read_folder(path.parent if pattern else path, pattern, sfreq=100)
    assert (data.groups.tolist(), data.y.tolist()) == (list("aabbccdd"), ["calm", "tense"] * 4)
    np.testing.assert_allclose(data.X * 1e6, X[[0, 4, 1, 5, 2, 6, 3, 7]])
    assert data.describe_row(3) == "study.csv [b] at 10 s"
    assert len(set(data.trials)) == 8


def test_any_column_of_a_table_may_be_the_label(table, refused):
    path, X = table
    frame = pd.read_csv(path)
    frame["Eyes Shut"] = (frame.subject > "b").astype(int)
    frame.to_csv(path, index=False)
    data = read_folder(path, sfreq=100, target="eyes shut")
    assert (data.groups.tolist(), data.y.tolist()) == (list("aabbccdd"), list("00001111"))
    np.testing.assert_allclose(data.X * 1e6, X[[0, 4, 1, 5, 2, 6, 3, 7]])
    refused(lambda: read_folder(path, sfreq=100, target="mood"), "no column mood", "subject")


def test_no_filter_reaches_from_one_person_to_the_next(table):
    path, _ = table
    options = {"sfreq": 100, "band": (4, 30), "resample": 64, "window": 1}
    before = read_folder(path, **options)
    frame = pd.read_csv(path)
    frame.loc[frame.subject == "b", ["F3", "F4"]] *= 3
    frame.to_csv(path, index=False)
    same = np.isclose(before.X, read_folder(path, **options).X, atol=1e-12).all(axis=(1, 2))
    assert same.tolist() == [subject != "b" for subject in "abcd" for _ in range(4)]


def test_commands_take_the_table(table, tmp_path, capsys):
    options = [table[0], "--sfreq", "100"]
    assert main(["info", *options]) == 0
    assert "Subjects  4: a, b, c, d" in capsys.readouterr().out
    assert main(["extract", *options, "--method", "band-power", "--out", tmp_path / "f.csv"]) == 0
    assert pd.read_csv(tmp_path / "f.csv").subject.tolist() == list("aabbccdd")


@pytest.mark.parametrize(
    ("pattern", "options", "kept", "labels"),
    [
        ("s{subject}_*", {}, [0, 1, 3], "calm tense calm"),
        ("s{subject}_*", {"events": "calm"}, [0, 3], "calm calm"),
        ("s{subject}_*", {"events": True, "event_duration": 5}, [0, 1, 3], "calm tense calm"),
        ("s{subject}_{label}-epo.fif", {}, [0, 1, 3], "ill ill ill"),
    ],
)
def test_epochs(pattern, options, kept, labels, tmp_path, microvolts):
    import mne

    X = microvolts(4, 2, 100) * 1e-6
    events = np.c_[[100, 400, 700, 900], [0] * 4, [1, 2, 3, 1]]
    info, names = mne.create_info(["Fz", "Cz"], 100, "eeg"), {"calm": 1, "tense": 2, "BAD": 3}
    epochs = mne.EpochsArray(X, info, events, -0.2, names, verbose="error")
    epochs.save(tmp_path / "s1_ill-epo.fif", verbose="error")
    data = read_folder(tmp_path, pattern, **options)
    assert data.y.tolist() == labels.split()
    np.testing.assert_allclose(data.X, X[kept], rtol=1e-6)
    assert len(set(data.trials)) == len(kept)


def test_a_three_dimensional_array(tmp_path, microvolts, capsys):
    X = microvolts(4, 6, 150)
    savemat(tmp_path / "1_calm.mat", {"data": X})
    data = read_folder(tmp_path, "{subject}_{label}.mat", sfreq=100, window=1)
    np.testing.assert_allclose(data.X * 1e6, X[..., :100])
    assert main(["info", tmp_path / "1_calm.mat", "--sfreq", "100"]) == 0
    assert "Read 4 trials of 1.5 s" in capsys.readouterr().out

    (tmp_path / "m.csv").write_text("file,subject,label,start,stop\n1_calm.mat,1,x,1.5,4.5\n")
    data = read_folder(tmp_path, manifest="m.csv", sfreq=100)
    np.testing.assert_allclose(data.X * 1e6, X[1:3])


def test_events_keep_their_place_across_a_pause(tmp_path, microvolts, write_edf):
    signal = microvolts(1, 600)
    marks = [(0, 2, "calm"), (2, 2, "tense"), (4, 2, "calm")]
    path = write_edf(tmp_path / "s1.edf", signal, ["Cz"], annotations=marks)
    # A pause of 4 s after the third record, within the second trial.
    content = path.read_bytes().replace(b"EDF+C", b"EDF+D").replace(b"+4\x152", b"+8\x152")
    for record in (3, 4, 5):
        content = content.replace(b"+%d\x14\x14" % record, b"+%d\x14\x14" % (record + 4))
    path.write_bytes(content.replace(b"+2\x152", b"+2\x156"))
    data = read_folder(tmp_path, "s{subject}.edf", events=True, window=1)
    assert data.y.tolist() == ["calm", "calm", "tense", "tense", "calm", "calm"]
    assert data.origins["start"].tolist() == [0, 1, 2, 7, 8, 9]
    np.testing.assert_allclose(np.hstack(list(data.X)) * 1e6, signal, atol=5e-3)


def test_a_status_channel(tmp_path, microvolts):
    signal, status = microvolts(400), np.zeros(400)
    status[100:105], status[300:305] = 1, 2
    whole = (-(2**23), 2**23 - 1)
    channels = [
        edfio.BdfSignal(signal, 100, label="Cz", physical_dimension="uV"),
        edfio.BdfSignal(status, 100, label="Status", physical_range=whole),
    ]
    edfio.Bdf(channels).write(tmp_path / "s1.bdf")
    data = read_folder(tmp_path, "s{subject}.bdf", events=True, window=1)
    assert data.y.tolist() == ["1", "1", "2"]
    np.testing.assert_allclose(data.X.ravel() * 1e6, signal[100:], atol=5e-3)

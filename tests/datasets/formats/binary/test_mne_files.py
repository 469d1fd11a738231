import mne
import numpy as np
import pytest

from sklearn_eegdyn.datasets import Hints, ReadingWarning, read_file


@pytest.fixture
def raw(microvolts):
    info = mne.create_info(["Fz", "Cz", "STI 014"], 100, ["eeg", "eeg", "stim"])
    codes = np.repeat([0, 1, 0, 2, 0], [50, 1, 199, 1, 149])
    return mne.io.RawArray(np.vstack([microvolts(2, 400) * 1e-6, codes]), info, verbose="error")


@pytest.mark.parametrize("name", ["a-epo.fif", "a.fif", "a_epo.fif.gz"])
def test_epochs(name, raw, tmp_path, holds, refused):
    events, ids = [[50, 0, 1], [250, 0, 2]], {"calm": 1, "tense": 2}
    epochs = mne.Epochs(raw, events, ids, 0, 0.99, baseline=None, preload=True, verbose="error")
    epochs.save(tmp_path / name, fmt="double", verbose="error")
    recording = read_file(tmp_path / name, Hints())
    holds(recording, raw.get_data("eeg", units="uV")[:, np.r_[50:150, 250:350]], 100)
    assert [trial[:3] for trial in recording.trials] == [(0, 1, "calm"), (1, 2, "tense")]
    epochs.average().save(tmp_path / "a-ave.fif", verbose="error")
    refused(lambda: read_file(tmp_path / "a-ave.fif", Hints()), "averages", "not supported")


def test_joined_recordings_stay_apart(raw, tmp_path):
    joined = mne.concatenate_raws([raw.copy(), raw], verbose="error")
    joined.save(tmp_path / "a_raw.fif", verbose="error")
    with pytest.warns(ReadingWarning, match="pauses 1 time"):
        recording = read_file(tmp_path / "a_raw.fif", Hints())
    assert recording.pieces() == [(0, 400), (400, 800)]
    assert [mark.onset for mark in recording.annotations] == [0.5, 2.5, 4.5, 6.5]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.nwb", b"\x89HDF\r\n", ".nwb is not supported"),
        ("a.edf.gz", b"\x1f\x8b\x08", "Unpack it"),
        ("a.fdt", bytes(64), "Name its .set file"),
        ("a.edf", b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
    ],
)
def test_healthy_files_are_not_called_damaged(name, content, cause, tmp_path):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(ValueError, match=cause) as caught:
        read_file(tmp_path / name, Hints())
    assert "damaged" not in str(caught.value).removeprefix(str(tmp_path))

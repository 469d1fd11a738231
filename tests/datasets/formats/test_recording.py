import shutil

import h5py
import mne
import numpy as np
import pytest
from scipy.io import savemat

from sklearn_eegdyn.datasets import ReadingWarning, read_recording


def save_mat73(path, **shapes_or_arrays):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in shapes_or_arrays.items():
            content = (
                {"shape": value, "chunks": True} if type(value) is tuple else {"data": value.T}
            )
            stored = file.create_dataset(name, dtype="f8", **content)
            stored.attrs["MATLAB_class"] = np.bytes_("double")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM")


SAVERS = {
    "a.npy": np.save,
    "v4.mat": lambda path, x: savemat(path, {"eeg": x}, format="4"),
    "v5.mat": lambda path, x: savemat(path, {"eeg": x, "note": "text", "age": 30}),
    "packed.mat": lambda path, x: savemat(path, {"s": {"eeg": x}}, do_compression=True),
    "v73.mat": lambda path, x: save_mat73(path, eeg=x),
}


@pytest.mark.parametrize("name", SAVERS)
@pytest.mark.parametrize("turn", [np.asarray, np.transpose])
def test_matrix_either_way_round(name, turn, tmp_path, microvolts):
    data = microvolts(3, 200)
    SAVERS[name](tmp_path / name, turn(data))
    raw = read_recording(tmp_path / name, 128, channels="Fz,ECG,Cz")
    assert (raw.ch_names, raw.info["sfreq"]) == (["Fz", "Cz"], 128)
    assert "ECG" in raw.info["description"]
    np.testing.assert_allclose(raw.get_data(), data[[0, 2]] * 1e-6)


@pytest.mark.parametrize("name", SAVERS)
@pytest.mark.parametrize("share", [0.01, 0.5, 0.95])
def test_truncated_matrix(name, share, tmp_path, microvolts, refused):
    path = tmp_path / name
    SAVERS[name](path, microvolts(3, 200))
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    refused(lambda: read_recording(path, 128), name, "truncated")


def test_mat_with_several_matrices_a_rate_and_names(tmp_path, microvolts, refused):
    path, clean = tmp_path / "a.mat", microvolts(2, 50)
    names = np.array(["Fz", "Cz"], dtype=object)
    savemat(path, {"raw": microvolts(2, 50), "s": {"clean": clean}, "Fs": 250, "channels": names})
    refused(lambda: read_recording(path), "raw (2, 50)", "s.clean", "--key")
    refused(lambda: read_recording(path, key="other"), "no matrix 'other'")
    raw = read_recording(path, key="s.clean", unit="mV")
    assert (raw.ch_names, raw.info["sfreq"]) == (["Fz", "Cz"], 250)
    np.testing.assert_allclose(raw.get_data(), clean * 1e-3)


@pytest.mark.parametrize(
    ("array", "options", "cause"),
    [
        (np.ones((4, 4)), {}, "square"),
        (np.ones((2, 2, 3, 50)), {}, "(2, 2, 3, 50)"),
        (np.ones((2, 50), dtype=complex), {}, "real numbers"),
        (np.ones((3, 50)), {"channels": "Fz,Cz"}, "3 channels, but 2 names"),
        (np.where(np.arange(100).reshape(2, 50) == 57, np.nan, 1), {}, "ch2 has a gap: sample 8"),
    ],
)
def test_bad_matrix(array, options, cause, tmp_path, refused):
    np.save(tmp_path / "a.npy", array)
    refused(lambda: read_recording(tmp_path / "a.npy", 128, **options), "a.npy", cause)


class MakesFolder:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return type(self.path).mkdir, (self.path,)


def test_npy_never_unpickles(tmp_path, refused):
    np.save(tmp_path / "a.npy", np.array([MakesFolder(tmp_path / "ran")]))
    refused(lambda: read_recording(tmp_path / "a.npy", 128), "a.npy")
    assert not (tmp_path / "ran").exists()


def test_headers_that_claim_too_much(tmp_path, microvolts, write_edf, refused):
    with (tmp_path / "a.npy").open("wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (64, 10**10)}
        np.lib.format.write_array_header_1_0(file, header)
    save_mat73(tmp_path / "a.mat", eeg=(10**10, 64))
    content = write_edf(tmp_path / "a.edf", microvolts(1, 300), ["Cz"]).read_bytes()
    (tmp_path / "a.edf").write_bytes(content[:236] + b"99999999" + content[244:])
    for name in ("a.npy", "a.mat", "a.edf"):
        refused(lambda name=name: read_recording(tmp_path / name, 100), name, "truncated")


@pytest.mark.parametrize("unit", ["uV", "UV", "microV", ""])
def test_edf_units(unit, tmp_path, microvolts, write_edf):
    data = microvolts(1, 300)
    raw = read_recording(write_edf(tmp_path / "a.edf", data, ["Cz"], unit=unit))
    np.testing.assert_allclose(raw.get_data(), data * 1e-6, atol=5e-9)


def test_faster_ecg_does_not_set_the_rate(tmp_path, microvolts, write_edf, refused):
    signals = [microvolts(300), microvolts(1500)]
    path = write_edf(tmp_path / "a.edf", signals, ["EEG Cz-REF", "EKG"], sfreq=[100, 500])
    raw = read_recording(path)
    assert (raw.ch_names, raw.info["sfreq"], raw.n_times) == (["Cz"], 100, 300)
    refused(lambda: read_recording(path, 128), "100 Hz", "--resample")


def test_fif_annotations_count_from_the_first_sample(tmp_path, microvolts):
    info = mne.create_info(["Cz", "x"], 100, ["eeg", "misc"])
    raw = mne.io.RawArray(microvolts(2, 500) * 1e-6, info, first_samp=700, verbose="error")
    raw.set_annotations(mne.Annotations([2], [1], ["calm"]))
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    again = read_recording(tmp_path / "a_raw.fif")
    assert (again.ch_names, again.annotations.onset.tolist()) == (["Cz"], [2])


def test_eeglab(tmp_path, microvolts, refused):
    data = microvolts(2, 300).astype("<f4")
    locations = np.array([("Fz",), ("Cz",)], dtype=[("labels", object)])
    fields = {"nbchan": 2, "pnts": 300, "trials": 1, "srate": 100.0, "xmin": 0.0, "event": []}
    savemat(tmp_path / "a.set", {"EEG": {**fields, "chanlocs": locations, "data": "a.fdt"}})
    (tmp_path / "a.fdt").write_bytes(data.T.tobytes())
    np.testing.assert_allclose(read_recording(tmp_path / "a.set").get_data(), data * 1e-6, 1e-6)
    (tmp_path / "a.fdt").write_bytes(data.T.tobytes()[:1000])
    refused(lambda: read_recording(tmp_path / "a.set"), "a.set", "truncated")


@pytest.mark.parametrize("name", ["a.edf", "a.fif", "a.vhdr", "a.set", "a.mat", "a.xlsx"])
def test_missing_empty_and_foreign_files(name, tmp_path, refused):
    path = tmp_path / name
    refused(lambda: read_recording(path), name, "no such file")
    path.touch()
    refused(lambda: read_recording(path), name, "empty")
    path.write_text("<html>Sign in to download</html>" * 20)
    refused(lambda: read_recording(path), name, "not supported" if "xlsx" in name else "damaged")


@pytest.mark.parametrize(
    ("name", "n_channels", "first", "sfreq"),
    [
        ("eegmat/Subject00_2.edf", 19, "Fp1", 500),
        ("mne/test.bdf", 64, "Fp1", 2048),
        ("mne/test.edf", 136, "A1", 512),
        ("mne/test.vhdr", 26, "FP1", 1000),
        ("mne/test_bdf_stim_channel.bdf", 3, "C3", 500),
        ("mne/test_bin_raw.fif", 32, "EEG 001", 1000),
    ],
)
def test_real_files_agree_with_mne(name, n_channels, first, sfreq, data_dir):
    path = data_dir / "formats" / name
    raw = read_recording(path)
    assert (len(raw.ch_names), raw.ch_names[0], raw.info["sfreq"]) == (n_channels, first, sfreq)
    expected = mne.io.read_raw(path, preload=True, verbose="error").get_data()[:n_channels]
    np.testing.assert_array_equal(raw.get_data(), expected)


def test_real_file_of_two_rates_agrees_with_mne(data_dir):
    path = data_dir / "formats" / "mne" / "test_uneven_samp.edf"
    with pytest.warns(ReadingWarning, match="about 2 V"):
        raw = read_recording(path)
    expected = mne.io.read_raw(path, preload=True, verbose="error").get_data()
    assert raw.info["sfreq"] == 100
    np.testing.assert_array_equal(raw.get_data()[0], expected[0])
    # MNE turns the slow channel into volts before it upsamples it, which rounds otherwise.
    np.testing.assert_allclose(raw.get_data()[1], expected[1], rtol=0, atol=1e-20)


@pytest.mark.parametrize(
    ("pattern", "n_channels", "sfreq", "n_lines_above"),
    [("muselsl/*.csv", 4, 256, 1), ("openbci/*sample*", 8, 250, 6), ("openbci/*v6*", 8, 250, 5)],
)
def test_real_headset_exports(pattern, n_channels, sfreq, n_lines_above, data_dir):
    (path,) = (data_dir / "formats").glob(pattern)
    raw = read_recording(path)
    columns = range(1, n_channels + 1)
    expected = np.loadtxt(path, delimiter=",", skiprows=n_lines_above, usecols=columns)
    assert raw.info["sfreq"] == sfreq
    np.testing.assert_allclose(raw.get_data(), expected.T * 1e-6)


@pytest.mark.parametrize(
    ("name", "cut"),
    [("test.bdf",) * 2, ("test.edf",) * 2, ("test_bin_raw.fif",) * 2, ("test.vhdr", "test.eeg")],
)
def test_real_files_cut_short(name, cut, data_dir, tmp_path, refused):
    for source in (data_dir / "formats" / "mne").iterdir():
        shutil.copyfile(source, tmp_path / source.name)
    content = (tmp_path / cut).read_bytes()
    (tmp_path / cut).write_bytes(content[: len(content) // 2 + 1])
    refused(lambda: read_recording(tmp_path / name), name, "truncated")


@pytest.mark.parametrize("name", ["a.npy", "a.mat", "a.csv"])
def test_counters_and_markers_are_known_by_their_values(name, tmp_path):
    eeg = np.random.default_rng(0).normal(0, 1e-5, (3, 300))
    eeg[1] = 0
    samples = np.arange(300)
    matrix = np.vstack([samples % 256, eeg, samples // 4, 2 * (samples % 30 == 0)])
    path = tmp_path / name
    if name == "a.csv":
        np.savetxt(path, matrix.T, delimiter=",", header="ch1,ch2,ch3,ch4,ch5,ch6", comments="")
    elif name == "a.mat":
        savemat(path, {"eeg": matrix})
    else:
        np.save(path, matrix)
    raw = read_recording(path, 128)
    np.testing.assert_allclose(raw.get_data(), eeg)
    assert "Dropped as not EEG: ch1, ch5, ch6." in raw.info["description"]
    assert read_recording(path, 128, channels="ch2,ch6").ch_names == ["ch2", "ch6"]

import os

import numpy as np
import pytest

from sklearn_eegdyn.datasets import ReadingWarning, read_folder

PATTERN = "{subject}_{label}.npy"


def notes(dataset):
    return " ".join(dataset.notes)


def test_pattern_fields_order_and_strays(tmp_path, save):
    X = save("p2/a/p2_calm_v1.npy", "p10/p10_tense_v2.npy")
    save("p3/p4_calm_v1.npy", "p2/._p2_calm_v1.npy", "__MACOSX/p2/p2_calm_v1.npy")
    (tmp_path / ".DS_Store").write_text("x")
    data = read_folder(tmp_path, r"p{subject}\**\p{subject}_{label}_v{stimulus}.*", sfreq=100)
    np.testing.assert_allclose(data.X, X)
    assert data.groups.tolist() == ["2", "10"]
    assert data.y.tolist() == ["calm", "tense"]
    assert data.stimuli.tolist() == ["1", "2"]
    assert "Skipped 1 file outside the pattern: p3/p4_calm_v1.npy." in data.notes
    assert [file.name for file in data.files] == ["p2_calm_v1.npy", "p10_tense_v2.npy"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"pattern": "s{subject}_{label}.edf"}, "It holds 1_a.npy"),
        ({"pattern": None}, "It holds 1_a.npy"),
        ({"pattern": "{person}_{label}.npy"}, "unknown field {person}"),
        ({"pattern": "*_{label}.npy"}, "needs {subject}"),
        ({"pattern": "{subject}_*.npy"}, "needs {label}"),
        ({"pattern": "{subject}{label}.npy"}, "text between"),
        ({"manifest": "m.csv"}, "not both"),
        ({"sfreq": None}, "--sfreq"),
        ({"sfreq": -1}, "sfreq must be"),
        ({"window": 5}, "lasts 4 s"),
        ({"overlap": 0.5}, "needs windows"),
        ({"band": (30, 4)}, "higher edge"),
        ({"band": (4, 50)}, "below 50 Hz"),
        ({"dtype": "int16"}, "dtype"),
        ({"unit": "ohm"}, "unit"),
        ({"event_duration": 1}, "needs --events"),
    ],
)
def test_bad_options(options, cause, tmp_path, save, refused):
    save("1_a.npy")
    refused(lambda: read_folder(tmp_path, **{"pattern": PATTERN, "sfreq": 100, **options}), cause)


def test_wrong_folder(tmp_path, refused):
    refused(lambda: read_folder(tmp_path / "nowhere", PATTERN), "nowhere", "no such folder")
    refused(lambda: read_folder(tmp_path, PATTERN), "no files")


def test_spellings_become_one(tmp_path, save):
    save("01_Happy.npy", "1_sad.npy", "2_happy .npy", "10_happy.npy")
    with pytest.warns(ReadingWarning, match="spellings"):
        data = read_folder(tmp_path, PATTERN, sfreq=100)
    assert data.groups.tolist() == ["01", "01", "2", "10"]
    assert data.y.tolist() == ["happy", "sad", "happy", "happy"]


def test_ambiguous_name_is_shown(tmp_path, save):
    save("s1_eyes_open.npy")
    with pytest.warns(ReadingWarning, match="subject 's1', label 'eyes_open'"):
        read_folder(tmp_path, PATTERN, sfreq=100)


def test_copied_file_is_pointed_out(tmp_path, save):
    save("1_a.npy")
    (tmp_path / "2_a.npy").write_bytes((tmp_path / "1_a.npy").read_bytes())
    with pytest.warns(ReadingWarning, match="1_a.npy = 2_a.npy"):
        read_folder(tmp_path, PATTERN, sfreq=100)


def test_unequal_trials_are_cropped_or_windowed(tmp_path, save):
    trials = [save(f"{at}_a.npy", n_times=n)[0] for at, n in enumerate([350, 90, 200, 500])]
    with pytest.warns(ReadingWarning, match="0.9 s of the shortest, 1_a.npy"):
        cropped = read_folder(tmp_path, PATTERN, sfreq=100)
    np.testing.assert_allclose(cropped.X, [trial[:, :90] for trial in trials])

    with pytest.warns(ReadingWarning, match="1 trial shorter than a window: 1_a.npy"):
        cut = read_folder(tmp_path, PATTERN, sfreq=100, window=2, overlap=0.5, dtype="float32")
    spans = [(0, 0), (0, 100), (2, 0), (3, 0), (3, 100), (3, 200), (3, 300)]
    assert cut.X.dtype == np.float32
    np.testing.assert_allclose(cut.X, [trials[t][:, s : s + 200] for t, s in spans], rtol=1e-6)
    assert cut.trials.tolist() == [f"{trial}_a.npy" for trial, _ in spans]
    assert "0.5 s of 10.5 s, were left out" in notes(cut)


def test_channels_are_aligned_by_name(tmp_path, microvolts, write_edf, refused):
    first, second = microvolts(2, 200), microvolts(3, 200)
    write_edf(tmp_path / "1_a.edf", first, ["Cz", "T7"])
    write_edf(tmp_path / "2_a.edf", second, ["EEG T3", "ECG", "CZ."])
    data = read_folder(tmp_path, "{subject}_{label}.edf")
    np.testing.assert_allclose(data.X * 1e6, [first, second[[2, 0]]], atol=5e-3)
    assert "Dropped as not EEG: ECG (2_a.edf)." in data.notes

    write_edf(tmp_path / "3_a.edf", microvolts(2, 200), ["Cz", "O1"])
    refused(
        lambda: read_folder(tmp_path, "{subject}_{label}.edf"),
        *("3_a.edf", "1_a.edf", "lacks T7 and adds O1"),
    )
    assert read_folder(tmp_path, "{subject}_{label}.edf", channels="Cz").X.shape == (3, 1, 200)


def test_units_that_seem_to_differ(tmp_path, microvolts, refused):
    np.save(tmp_path / "1_a.npy", microvolts(2, 50) * 1e-3)
    np.save(tmp_path / "2_a.npy", microvolts(2, 50) * 1e-4)
    refused(lambda: read_folder(tmp_path, PATTERN, sfreq=100), "2_a.npy", "--unit")
    assert read_folder(tmp_path, PATTERN, sfreq=100, unit="mV").X.std() < 2e-5


def sine(hertz, sfreq, seconds=8):
    return 20 * np.sin(2 * np.pi * hertz * np.arange(seconds * sfreq) / sfreq)


def test_rates_are_named_or_reconciled(tmp_path, write_edf, refused):
    write_edf(tmp_path / "1_a.edf", [4000 + sine(10, 250)], ["Cz"], 250)
    write_edf(tmp_path / "2_a.edf", [4000 + sine(10, 128)], ["Cz"], 128)
    refused(lambda: read_folder(tmp_path, "{subject}_{label}.edf"), "128 Hz", "250 Hz", "1_a.edf")
    data = read_folder(tmp_path, "{subject}_{label}.edf", resample=128)
    assert data.sfreq == 128
    assert np.abs(data.X * 1e6 - 4000 - sine(10, 128))[..., 20:-20].max() < 0.1


def test_band_removes_offset_and_hum_before_cutting(tmp_path):
    signal = 60_000 + sine(10, 250) + 10 * sine(50, 250)
    np.save(tmp_path / "1_a.npy", [signal, np.full(2000, 0.1)])
    data = read_folder(tmp_path, PATTERN, sfreq=250, band=(4, 45), window=1)
    assert np.abs(data.X[1:-1, 0] * 1e6 - sine(10, 250, 1)).max() < 0.5
    assert not data.X[:, 1].any()
    assert "Flat channels were kept: ch2 in 1_a.npy." in data.notes


def test_eegmat(data_dir):
    data = read_folder(data_dir / "eegmat", "Subject{subject}_{label}.edf", window=10)
    assert (data.X.shape, data.sfreq, len(set(data.groups))) == ((432, 19, 1280), 128, 36)
    assert "Dropped as not EEG: EEG A2-A1, ECG ECG." in data.notes


def test_sam40(data_dir):
    folder = data_dir / "sam40"
    pattern = "{label}_sub_{subject}_trial{trial}.mat"
    data = read_folder(folder, pattern, sfreq=128, channels=folder / "channels.txt")
    assert (data.X.shape, len(set(data.groups))) == ((80, 32, 3200), 40)
    assert data.ch_names == (folder / "channels.txt").read_text().split()
    assert 1e-6 < data.X.std() < 1e-4


def test_a_channel_file_may_have_a_comma_in_its_path(tmp_path, save):
    save("1_a.npy")
    (tmp_path / "cap, small.txt").write_text("Fp1\nCz\n")
    data = read_folder(tmp_path, PATTERN, sfreq=100, channels=str(tmp_path / "cap, small.txt"))
    assert data.ch_names == ["Fp1", "Cz"]


def test_a_folder_that_cannot_be_opened_is_named(tmp_path, save, monkeypatch):
    save("open/1_a.npy", "locked/2_a.npy")
    scandir = os.scandir

    def refusing(path):
        if str(path).endswith("locked"):
            raise PermissionError(13, "Permission denied", path)
        return scandir(path)

    monkeypatch.setattr(os, "scandir", refusing)
    with pytest.warns(UserWarning, match="Skipped the folder .*locked: Permission denied"):
        read_folder(tmp_path, "*/" + PATTERN, sfreq=100)


def test_sessions_and_origins(tmp_path, save):
    save("day1/1_a.npy", "day2/1_a.npy")
    data = read_folder(tmp_path, "{session}/" + PATTERN, sfreq=100, resample=50, window=2)
    assert data.sessions.tolist() == ["day1", "day1", "day2", "day2"]
    assert data.origins.iloc[3].tolist() == ["day2/1_a.npy", 2, 100, 4]
    assert data.describe_row(3) == "day2/1_a.npy at 2 s"
    assert (data.preparation.resample, data.cutting.window, data.hints.sfreq) == (50, 2, 100)
    assert data.windows(1).cutting.window == 1


def test_two_folders_of_sam40_are_two_sessions(data_dir):
    pattern = "sam40*/{label}_sub_{subject}_trial{session}.mat"
    data = read_folder(data_dir, pattern, sfreq=128, dtype="float32")
    assert len(set(zip(data.groups, data.sessions, data.y, strict=True))) == len(data) == 160
    assert (len(set(data.groups)), set(data.sessions)) == (40, {"1", "3"})


def test_the_quotes_that_cmd_leaves(tmp_path, save):
    save("1_a.npy")
    assert read_folder(tmp_path, f"'{PATTERN}'", sfreq=100).y.tolist() == ["a"]


def test_shared_channels(tmp_path, microvolts, write_edf, refused):
    a, b = microvolts(3, 200), microvolts(3, 200)
    write_edf(tmp_path / "1_a.edf", a, ["Fz", "T7", "Cz"])
    write_edf(tmp_path / "2_a.edf", b, ["Cz", "O1", "T3"])
    pattern = "{subject}_{label}.edf"
    refused(lambda: read_folder(tmp_path, pattern), "--shared-channels")
    data = read_folder(tmp_path, pattern, shared_channels=True)
    assert data.ch_names == ["T7", "Cz"]
    np.testing.assert_allclose(data.X * 1e6, [a[1:], b[[2, 0]]], atol=5e-3)
    assert "Kept the 2 channels in all files, not Fz, O1." in data.notes

    write_edf(tmp_path / "3_a.edf", a[:1], ["Pz"])
    refused(lambda: read_folder(tmp_path, pattern, shared_channels=True), "3_a.edf", "T7, Cz")


def test_sharing_unnamed_channels_is_doubted(tmp_path, microvolts):
    np.save(tmp_path / "1_a.npy", microvolts(2, 99))
    np.save(tmp_path / "2_a.npy", microvolts(3, 99))
    with pytest.warns(ReadingWarning, match="no names"):
        read_folder(tmp_path, PATTERN, sfreq=100, shared_channels=True)


def test_files_that_differ_a_thousandfold(tmp_path, microvolts):
    for name, gain in {"1_a": 1, "2_a": 8, "3_b": 1 / 3}.items():
        np.save(tmp_path / f"{name}.npy", gain * microvolts(2, 400) + 4000)
    assert "differ" not in notes(read_folder(tmp_path, PATTERN, sfreq=100))
    np.save(tmp_path / "4_b.npy", microvolts(2, 400) / 1000)
    with pytest.warns(ReadingWarning) as caught:
        read_folder(tmp_path, PATTERN, sfreq=100)
    assert "4_b.npy against 1_a.npy, 2_a.npy, 3_b.npy" in str([w.message for w in caught])


def test_volts_beside_microvolts_are_both_read(tmp_path, microvolts):
    a, b = microvolts(2, 200), microvolts(2, 200)
    np.save(tmp_path / "1_a.npy", a)
    np.save(tmp_path / "2_a.npy", b * 1e-6)
    np.testing.assert_allclose(read_folder(tmp_path, PATTERN, sfreq=100).X * 1e6, [a, b])


def test_stimuli(tmp_path, save, refused):
    X = save("1_a_01.npy", "1_b_02.npy", "1_a_03.npy")
    (tmp_path / "1_b_02.npy").write_text("left unread")
    pattern = "{subject}_{label}_{stimulus}.npy"
    np.testing.assert_allclose(read_folder(tmp_path, pattern, sfreq=100, stimuli=[3, 1]).X, X[::2])
    refused(lambda: read_folder(tmp_path, pattern, sfreq=100, stimuli="1,7"), "7, only 01, 02, 03")
    refused(
        lambda: read_folder(tmp_path, "{subject}_{label}_*.npy", sfreq=100, stimuli=1), "{stimulus}"
    )


def test_a_folder_without_labels(tmp_path, save, refused):
    X = save("first.npy", "more/second.npy")
    (tmp_path / "README.txt").write_text("About these files")
    (tmp_path / "diary.txt").write_text("It went well")
    with pytest.warns(ReadingWarning, match="Skipped .*diary.txt"):
        data = read_folder(tmp_path, labelled=False, sfreq=100)
    np.testing.assert_allclose(data.X, X)
    assert (data.groups.tolist(), data.y.tolist()) == (["first", "more/second"], ["", ""])
    assert "Labels" not in data.summary()
    refused(lambda: read_folder(tmp_path, labelled=False), "--sfreq")
    refused(lambda: read_folder(tmp_path / "first.npy", sfreq=100), "label of first.npy")


def test_too_many_windows_are_foreseen_from_the_first_file(tmp_path, save, refused, monkeypatch):
    save(*(f"{subject}_a.npy" for subject in range(4)))
    monkeypatch.setattr("sklearn_eegdyn.datasets._windows.MOST_WINDOWS", 1000)
    refused(
        lambda: read_folder(tmp_path, PATTERN, sfreq=100, window=1, overlap=0.99),
        *("0_a.npy", "1,204 windows", "--overlap"),
    )


def test_limits_are_checked_before_any_file(tmp_path, refused):
    refused(lambda: read_folder(tmp_path / "none", PATTERN, window=0.02), "--window", "0.05")
    refused(lambda: read_folder(tmp_path / "none", PATTERN, window=1, overlap=0.9999), "--overlap")
    with pytest.raises(TypeError, match="windows"):
        read_folder(tmp_path, PATTERN, windows=1)


def test_rejected_windows_leave_the_others_in_their_places(tmp_path, microvolts, write_edf):
    signal = microvolts(2, 1000)
    write_edf(tmp_path / "1_a.edf", signal, ["Fz", "Cz"], annotations=[(2.5, 1, "BAD_move")])
    data = read_folder(tmp_path, "{subject}_{label}.edf", window=2, reject=True)
    assert data.origins["start"].tolist() == [0, 4, 6, 8]
    expected = [signal[:, at : at + 200] for at in (0, 400, 600, 800)]
    np.testing.assert_allclose(data.X * 1e6, expected, atol=5e-3)
    assert "Quality" in data.subset([0, 1]).windows(1).summary()

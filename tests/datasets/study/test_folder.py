import os

import numpy as np
import pytest

from sklearn_eegdyn.datasets import ReadingWarning, read_folder

PATTERN = "{subject}_{label}.npy"


@pytest.fixture
def save(tmp_path, microvolts):
    """Save noise under each name, and return it in volts."""

    def write(*names, n_times=400):
        arrays = [microvolts(2, n_times) for _ in names]
        for name, array in zip(names, arrays, strict=True):
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            np.save(tmp_path / name, array)
        return np.array(arrays) * 1e-6

    return write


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


MANIFEST = (
    "file,subject,label,start,stop,stimulus\n"
    "d/a.npy,José,NA,0.5,2.5,1\nd/a.npy,José,-1,2.5,4.5,2\nd/b.npy,7,NA,,2,1\n"
)
MANIFESTS = {
    "clean": MANIFEST.encode(),
    "mark": MANIFEST.encode("utf-8-sig"),
    "utf-16": MANIFEST.replace(",", "\t").encode("utf-16"),
    "code page": MANIFEST.encode("cp1252"),
    "decomposed": MANIFEST.replace("é", "e\u0301").encode(),
    "decimal commas": MANIFEST.replace(",", ";").replace(".5", ",5").encode(),
    "windows": MANIFEST.replace("\n", "\r\n").replace("d/", ".\\D\\").encode(),
    "title": ("Files, by subject\n,,,\n" + MANIFEST.replace("\n", ",\n\n")).encode(),
    "header": MANIFEST.replace("file,subject,label", " File , SUBJECT,Label ").encode(),
    "floats": MANIFEST.replace(",7,", ",7.0,").replace(",1\n", ",1.0\n").encode(),
    "comments": MANIFEST.replace("s\n", "s,note\n").replace(",2\n", ',2,"a,\nb"\n').encode(),
}


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@pytest.mark.parametrize("content", MANIFESTS.values(), ids=MANIFESTS)
def test_manifest(content, tmp_path, save):
    a, b, _ = save("d/a.npy", "d/b.npy", "d/c.npy", n_times=500)
    (tmp_path / "list.csv").write_bytes(content)
    data = read_folder(tmp_path, manifest="list.csv", sfreq=100)
    np.testing.assert_allclose(data.X, [a[:, 50:250], a[:, 250:450], b[:, :200]])
    assert data.groups.tolist() == ["José", "José", "7"]
    assert data.y.tolist() == ["NA", "-1", "NA"]
    assert data.stimuli.tolist() == ["1", "2", "1"]
    assert data.trials.tolist() == ["d/a.npy#1", "d/a.npy#2", "d/b.npy"]
    assert "Skipped 1 file not in the manifest: d/c.npy." in data.notes


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("", "lists no files"),
        ("aa.npy,1,x", "line 2 names 'aa.npy'"),
        ("a.npy,,x", "line 2 has no subject"),
        ("a.npy,1,x,0,5,2,5", "more cells than the header"),
        ("a.npy,1,x,0:30", "Give seconds"),
        ("a.npy,1,x,2,1", "not after its start"),
        ("a.npy,1,x,0,400", "lasts 4 s, but a trial reaches 400 s"),
        ("a.npy,1,x\na.npy,1,y", "lines 2 and 3 list the same"),
        ("a.npy,1,x,0,2\na.npy,2,x,1,3", "lines 2 and 3 list the same"),
        ('a.npy,1,"x\na.npy,2,y', "open quote"),
    ],
)
def test_bad_manifest(rows, cause, tmp_path, save, refused):
    save("a.npy")
    (tmp_path / "list.csv").write_text("file,subject,label,start,stop\n" + rows)
    refused(lambda: read_folder(tmp_path, manifest=tmp_path / "list.csv", sfreq=100), cause)


def test_manifest_without_a_column(tmp_path, refused):
    (tmp_path / "list.csv").write_text("file,person,label\na.npy,1,x")
    refused(lambda: read_folder(tmp_path, manifest="list.csv"), "list.csv", "no column subject")


@pytest.mark.parametrize(
    ("options", "labels", "starts"),
    [
        ({"events": True}, "calm calm tense tense tense end", [1, 2, 5, 6, 7, 8]),
        ({"events": "Tense"}, "tense tense tense tense", [5, 6, 7, 8]),
        ({"events": True, "event_duration": 2}, "calm calm tense tense", [1, 2, 5, 6]),
    ],
)
def test_events(options, labels, starts, tmp_path, microvolts, write_edf):
    signal = microvolts(1, 900)
    marks = [(1, 2, "calm"), (5, None, "tense"), (6, 1, "BAD_blink"), (8, None, "end")]
    write_edf(tmp_path / "s1.edf", signal, ["Cz"], annotations=marks)
    data = read_folder(tmp_path, "s{subject}.edf", window=1, **options)
    assert data.y.tolist() == labels.split()
    expected = [signal[:, 100 * start : 100 * start + 100] for start in starts]
    np.testing.assert_allclose(data.X * 1e6, expected, atol=5e-3)
    assert len(set(data.trials)) == len(set(data.y))


def test_events_that_are_not_there(tmp_path, microvolts, write_edf, refused):
    write_edf(tmp_path / "s1.edf", microvolts(1, 300), ["Cz"], annotations=[(0, 1, "calm")])
    refused(lambda: read_folder(tmp_path, "s{subject}.edf", events="joy"), "s1.edf", "'calm'")
    with pytest.warns(ReadingWarning, match="'joy'"):
        read_folder(tmp_path, "s{subject}.edf", events=["calm", "joy"])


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


def test_a_stretch_for_two_subjects_is_found_past_another_trial(tmp_path, save):
    save("a.npy")
    rows = "file,subject,label,start,stop\na.npy,1,x,0,4\na.npy,1,y,0.5,1\na.npy,2,x,2,3\n"
    (tmp_path / "m.csv").write_text(rows)
    with pytest.raises(ValueError, match="lines 2 and 4 list the same stretch"):
        read_folder(tmp_path, manifest="m.csv", sfreq=100)


def test_rows_taken_for_comments_are_named(tmp_path, save):
    save("a.npy")
    (tmp_path / "m.csv").write_text("label,file,subject,start\nx,a.npy,1,0\n#2,a.npy,1,2\n")
    data = read_folder(tmp_path, manifest="m.csv", sfreq=100)
    assert "lines that start with # or %: 3." in notes(data)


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

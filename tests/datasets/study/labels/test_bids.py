import shutil

import numpy as np
import pytest

from sklearn_eegdyn.cli import main
from sklearn_eegdyn.datasets import ReadingWarning, read_folder, read_recording

EVENTS = "onset\tduration\ttrial_type\tvalue\trating\n1\t1\tcalm\t7\t2.5\n2\t1\ttense\t8\t8.5\n"
CHANNELS = "name\ttype\tstatus\nFp1\tEOG\tgood\nCz\teeg\tn/a\nO2\tEEG\tbad\n"


@pytest.fixture
def put(tmp_path, microvolts, write_edf):
    """Write a text, or else 4 s of noise with an amplifier's comment, which is returned."""

    def write(name, text=None, channels=("Fp1", "Cz", "O2")):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if text is not None:
            return path.write_text(text)
        signal = microvolts(len(channels), 400)
        write_edf(path, signal, channels, annotations=[(0, None, "amplifier note")])
        return signal

    return write


def test_agrees_with_mne_bids(tmp_path, microvolts):
    import mne
    import mne_bids

    expected = []
    for subject, session, task in [("01", "a", "rest"), ("01", "b", "sums"), ("02", "a", "rest")]:
        info = mne.create_info(["Fp1", "Cz", "O2"], 100, ["eog", "eeg", "eeg"])
        info["bads"] = ["O2"]
        raw = mne.io.RawArray(microvolts(3, 400) * 1e-6, info, verbose="error")
        raw.set_annotations(mne.Annotations([0.5, 2], [1, 1], ["calm", "tense"]))
        path = mne_bids.BIDSPath(subject, session, task, datatype="eeg", root=tmp_path)
        mne_bids.write_raw_bids(raw, path, format="EDF", allow_preload=True, verbose="error")
        expected.append(mne_bids.read_raw_bids(path, verbose="error").get_data("eeg"))

    data = read_folder(tmp_path)
    np.testing.assert_allclose(data.X, expected, atol=1e-12)
    assert data.y.tolist() == ["rest", "sums", "rest"]
    assert (data.groups.tolist(), data.sessions.tolist()) == (["01", "01", "02"], list("aba"))
    events = read_folder(tmp_path, events=True)
    assert events.y.tolist() == ["calm", "tense"] * 3
    np.testing.assert_allclose(events.X[3], expected[1][:, 200:300], atol=1e-12)


@pytest.mark.parametrize("pattern", [None, "sub-{subject}/eeg/*_eeg.edf"])
def test_sidecars_overrule_the_file(pattern, tmp_path, put):
    signal = put("sub-01/eeg/sub-01_task-mood_eeg.edf")
    put("sub-01/eeg/sub-01_task-mood_events.tsv", EVENTS)
    put("sub-01/eeg/sub-01_task-mood_channels.tsv", CHANNELS)
    data = read_folder(tmp_path, pattern, events=True)
    assert (data.y.tolist(), data.ch_names) == (["calm", "tense"], ["Cz", "O2"])
    np.testing.assert_allclose(data.X * 1e6, [signal[1:, 100:200], signal[1:, 200:300]], atol=5e-3)
    assert "Marked as bad in channels.tsv: O2." in data.notes
    assert len(data.files) == 3
    assert read_folder(tmp_path, pattern, events=True, channels="Fp1").ch_names == ["Fp1"]


def test_info_on_one_file_reads_its_sidecars(tmp_path, put, capsys):
    put("sub-01_task-mood_eeg.edf")
    put("sub-01_task-mood_events.tsv", EVENTS)
    put("sub-01_task-mood_channels.tsv", CHANNELS)
    assert main(["info", tmp_path / "sub-01_task-mood_eeg.edf"]) == 0
    out = capsys.readouterr().out
    assert all(fact in out for fact in ("2: Cz, O2", "Bad       O2", "calm: 1"))
    raw = read_recording(tmp_path / "sub-01_task-mood_eeg.edf")
    assert (raw.ch_names, raw.info["bads"]) == (["Cz", "O2"], ["O2"])
    assert list(raw.annotations.description) == ["calm", "tense"]


@pytest.mark.parametrize(
    ("table", "options", "labels"),
    [
        (EVENTS, {"target": "value"}, ["7", "8"]),
        (EVENTS, {"events": "8"}, ["8"]),
        (EVENTS, {"target": "rating", "levels": 2}, ["low", "high"]),
        (EVENTS, {"events": "calm", "target": "group"}, ["patient"]),
        (EVENTS.replace("calm", "n/a").replace("tense", "n/a"), {}, ["7", "8"]),
        (EVENTS.replace("calm", "BAD_cough"), {"target": "value"}, ["8"]),
        (EVENTS.replace("\t1\t", "\tn/a\t"), {"event_duration": 1}, ["calm", "tense"]),
        ("\ufeff" + EVENTS.replace("\t", ",").replace("\n", "\r\n"), {}, ["calm", "tense"]),
        (EVENTS.replace("trial_type", "Trial Type"), {}, ["calm", "tense"]),
        (EVENTS + "n/a\tn/a\tlost\t9\t1\n", {}, ["calm", "tense"]),
    ],
)
def test_columns_of_events(table, options, labels, tmp_path, put):
    put("sub-1/eeg/sub-1_task-a_eeg.edf")
    put("sub-1/eeg/sub-1_task-a_events.tsv", table)
    put("participants.tsv", "participant_id\tgroup\nsub-1\tpatient\n")
    assert read_folder(tmp_path, **{"events": True, **options}).y.tolist() == labels


def test_faulty_events(tmp_path, put, refused):
    put("sub-1/eeg/sub-1_task-a_eeg.edf")
    put("sub-1/eeg/sub-1_task-a_events.tsv", EVENTS + "3000\t1\tcalm\n")
    with pytest.warns(ReadingWarning, match="1 event outside the recording's 4 s"):
        read_folder(tmp_path, events=True)
    put("sub-1/eeg/sub-1_task-a_events.tsv", EVENTS + "0:03\t1\tcalm\n")
    refused(lambda: read_folder(tmp_path, events=True), "events.tsv", "line 4", "'0:03'")
    with pytest.warns(ReadingWarning, match="Did not use"):
        assert read_folder(tmp_path).y.tolist() == ["a"]
    put("sub-1/eeg/sub-1_task-a_events.tsv", "onset\tduration\tmood\n1\t1\tcalm\n")
    refused(lambda: read_folder(tmp_path, target="mood"), "mood (events.tsv, with --events)")
    refused(lambda: read_folder(tmp_path, events=True), "--target", "mood")


def test_sidecars_are_inherited(tmp_path, put):
    for name in ("1/eeg/sub-1_task-a_run-01", "2/eeg/sub-2_task-a_run-01", "2/eeg/sub-2_task-b"):
        put(f"sub-{name}_eeg.edf")
    put("task-a_events.tsv", EVENTS)
    put("sub-2/eeg/sub-2_task-a_run-1_events.tsv", EVENTS.replace("calm", "own"))
    with pytest.warns(ReadingWarning, match="none of the events: sub-2/eeg/sub-2_task-b"):
        data = read_folder(tmp_path, events=True)
    assert data.y.tolist() == ["calm", "tense", "own", "tense"]


def test_participants(tmp_path, put, refused):
    for subject in ("01", "02", "03", "04"):
        put(f"sub-{subject}/eeg/sub-{subject}_task-a_eeg.edf")
    table = "participant_id\tGroup\tage\n2\tcontrol\t20\nsub-01\tpatient\t61\nsub-03\tn/a\t9\n"
    put("participants.tsv", table)
    with pytest.warns(ReadingWarning, match="2 subjects with no group in participants.tsv: 03, 04"):
        assert read_folder(tmp_path, target="group").y.tolist() == ["patient", "control"]
    assert read_folder(tmp_path / "sub-02", target="age").y.tolist() == ["20"]
    refused(lambda: read_folder(tmp_path, target="sex"), "no column sex", "group, age")
    put("participants.tsv", table + "sub-02\tpatient\t20\n")
    refused(lambda: read_folder(tmp_path, target="group"), "line 5", "second group")


def test_untidy_folder(tmp_path, put):
    X = [
        put("sub-P_1/sub-P_1_task-eyes_open_eeg.edf"),
        put("sub-P_1/sub-P_1_task-eyes_shut_mode-x_eeg.edf"),
        put("sub-P_2/ses-1/eeg/Sub-P_2_run-1_Task-n-back_EEG.EDF"),
    ]
    for copy in ("derivatives/clean/sub-P_1/eeg", "sourcedata"):
        put(f"{copy}/sub-P_1_task-eyes_open_eeg.edf")
    put("sub-P_1/sub-P_1_task-eyes_open_eeg_old1.edf")
    put("sub-P_1/sub-P_1_task-eyes_open_eeg.set", "the same recording again")
    data = read_folder(tmp_path)
    np.testing.assert_allclose(data.X * 1e6, X, atol=5e-3)
    assert data.y.tolist() == ["eyes_open", "eyes_shut", "n-back"]
    assert data.groups.tolist() == ["P_1", "P_1", "P_2"]
    assert "Skipped 4 files" in " ".join(data.notes)


def test_names_without_their_suffix_or_in_the_wrong_folder(tmp_path, put):
    put("sub-1/eeg/sub-1_task-a.edf")
    put("sub-2/eeg/sub-1_task-a.edf")
    with pytest.warns(ReadingWarning, match="lies in sub-2"):
        assert read_folder(tmp_path).groups.tolist() == ["1", "2"]


def test_two_data_sets_are_not_mixed(tmp_path, put, refused):
    put("one/sub-1/eeg/sub-1_task-a_eeg.edf")
    assert read_folder(tmp_path).y.tolist() == ["a"]
    shutil.copytree(tmp_path / "one", tmp_path / "two")
    refused(lambda: read_folder(tmp_path), "several BIDS data sets")


@pytest.mark.parametrize(
    ("types", "kept"),
    [
        ("EEG EEG EEG EEG", ["Fp1", "Cz", "M1"]),
        ("VEOG n/a n/a n/a", ["Cz"]),
        ("EOG Eeg. unknown ECG", ["Cz"]),
        ("MISC MISC MISC MISC", ["Fp1", "Cz"]),
    ],
)
def test_types(types, kept, tmp_path, put):
    names = ["Fp1", "Cz", "M1", "ECG"]
    put("sub-1_task-a_eeg.edf", channels=names)
    rows = map("\t".join, zip(["name", *names], ["type", *types.split()], strict=True))
    put("sub-1_task-a_channels.tsv", "\n".join(rows))
    assert read_folder(tmp_path).ch_names == kept


def test_a_table_of_other_channels_is_pointed_out(tmp_path, put):
    put("sub-1_task-a_eeg.edf")
    put("sub-1_task-a_channels.tsv", CHANNELS.replace("Cz", "Pz"))
    with pytest.warns(ReadingWarning, match="does not list Cz"):
        assert read_folder(tmp_path).ch_names == ["Cz", "O2"]


def test_a_matrix_takes_its_rate_and_names_from_the_sidecars(tmp_path, put, microvolts):
    np.save(tmp_path / "sub-1_task-a_eeg.npy", signal := microvolts(3, 400))
    put("sub-1_task-a_eeg.json", '{"SamplingFrequency": 200}')
    put("sub-1_task-a_channels.tsv", CHANNELS)
    data = read_folder(tmp_path)
    assert (data.sfreq, data.ch_names) == (200, ["Cz", "O2"])
    np.testing.assert_allclose(data.X[0] * 1e6, signal[1:])

    put("sub-1_task-a_channels.tsv", "name\ttype\tunits\nFp1\tEOG\tV\nCz\tEEG\tmV\nO2\tEEG\tmV\n")
    np.save(tmp_path / "sub-1_task-a_eeg.npy", signal / 1000)
    np.testing.assert_allclose(read_folder(tmp_path).X[0] * 1e6, signal[1:])


def test_a_broken_json_is_named(tmp_path, put, microvolts, refused):
    np.save(tmp_path / "sub-1_task-a_eeg.npy", microvolts(3, 400))
    put("sub-1_task-a_eeg.json", '{"SamplingFrequency": 200,}')
    refused(lambda: read_folder(tmp_path), "eeg.json", "not valid JSON", "--sfreq")
    assert read_folder(tmp_path, sfreq=200).sfreq == 200


def test_a_pattern_may_leave_subject_and_session_to_the_names(tmp_path, put):
    for name in ("1_ses-on_task-a", "1_ses-off_task-a", "2_ses-on_task-a", "2_ses-on_task-b"):
        put(f"sub-{name}_eeg.edf")
    data = read_folder(tmp_path, "*_ses-on_task-{label}_eeg.edf")
    assert (data.groups.tolist(), data.sessions.tolist()) == (list("122"), ["on"] * 3)
    data = read_folder(tmp_path, "*_ses-{label}_task-a_eeg.edf")
    assert (data.y.tolist(), data.sessions) == (["off", "on", "on"], None)


@pytest.mark.parametrize(
    "row", ["1.495\t350\tSTATUS\tboundary", "1.5\t0\tEDGE boundary\t9", "1.5\t0\tdiscontinuity\t2"]
)
def test_a_boundary_in_the_events_is_a_pause(row, tmp_path, put):
    signal = put("sub-1_task-a_eeg.edf")
    put("sub-1_task-a_events.tsv", f"onset\tduration\ttrial_type\tvalue\n0\t4\tcalm\t1\n{row}")
    for events, label in ((False, "a"), (True, "calm")):
        data = read_folder(tmp_path, events=events, window=1)
        assert data.y.tolist() == [label] * 3
        expected = [signal[:, at : at + 100] for at in (0, 150, 250)]
        np.testing.assert_allclose(data.X * 1e6, expected, atol=5e-3)


def test_files_that_datalad_has_not_fetched(tmp_path, refused):
    try:
        (tmp_path / "sub-1_task-a_eeg.edf").symlink_to(".git/annex/objects/x.edf")
    except OSError:
        pytest.skip("links cannot be made here")
    refused(lambda: read_folder(tmp_path), "datalad get")

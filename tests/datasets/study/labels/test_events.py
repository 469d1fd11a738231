import numpy as np
import pytest

from sklearn_eegdyn.datasets import ReadingWarning, read_folder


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


def test_a_marker_that_was_not_asked_for_ends_no_trial(tmp_path, microvolts, write_edf):
    marks = [(0, None, "rest"), (1, None, "blink"), (4, None, "task"), (6, None, "cough")]
    write_edf(tmp_path / "s1.edf", microvolts(1, 800), ["Cz"], annotations=marks)
    data = read_folder(tmp_path, "s{subject}.edf", events="rest, task", window=1)
    assert data.y.tolist() == ["rest"] * 4 + ["task"] * 4
    assert "Annotations that start and end no trial: 'blink', 'cough'." in data.notes


@pytest.mark.parametrize(
    "bad", ["BAD-muscle", "bad", "BadSegment", "badblink", "Bad Interval/", "Comment/BAD.x", "_BAD"]
)
def test_bad_is_never_a_class(bad, tmp_path, microvolts, write_edf):
    marks = [(0, None, "rest"), (1, 1, bad), (2, None, "Stimulus/S  1")]
    path = write_edf(tmp_path / "s1.edf", microvolts(1, 300), ["Cz"], annotations=marks)
    assert read_folder(path, events=True, window=1).y.tolist() == ["rest", "rest", "Stimulus/S 1"]


def test_names_that_can_be_asked_for(tmp_path, microvolts, write_edf, refused):
    marks = [(0, 1, "badminton"), (1, 1, "Stimulus/S  1"), (2, 1, "BAD_x")]
    path = write_edf(tmp_path / "s1.edf", microvolts(1, 300), ["Cz"], annotations=marks)
    assert read_folder(path, events="badminton,s 1").origins["start"].tolist() == [0, 1]
    refused(lambda: read_folder(path, events="badminton,bad_x"), "never a class")


def test_events_that_overlap_are_pointed_out(tmp_path, microvolts, write_edf):
    marks = [(0, None, "rest"), (2, None, "task")]
    path = write_edf(tmp_path / "s1.edf", microvolts(1, 600), ["Cz"], annotations=marks)
    assert "overlap" not in " ".join(read_folder(path, events=True, event_duration=2.01).notes)
    with pytest.warns(ReadingWarning, match="Events overlap"):
        read_folder(path, events=True, event_duration=3)

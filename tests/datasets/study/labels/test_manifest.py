import numpy as np
import pytest

from sklearn_eegdyn.datasets import ReadingWarning, read_folder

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
        ('a.npy,1,x,0,"1,200"', "may be 1200 or 1.200"),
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
    assert "lines that start with # or %: 3." in " ".join(data.notes)


def test_sessions_in_folders_that_lie_apart(tmp_path, save):
    X = save("first/a.npy", "later/a.npy")
    rows = "file,subject,label,Session\na.npy,1,x,1\n../later/a.npy,1,x,2.0\n"
    (tmp_path / "first/m.csv").write_text(rows)
    data = read_folder(tmp_path / "first", manifest="m.csv", sfreq=100)
    np.testing.assert_allclose(data.X, X)
    assert data.sessions.tolist() == ["1", "2"]


def test_no_label_column(tmp_path, save, refused):
    save("a.npy")
    (tmp_path / "m.csv").write_text("file,subject\na.npy,1\n")
    refused(lambda: read_folder(tmp_path, manifest="m.csv", sfreq=100), "no column label")


def test_the_target_is_a_column_in_any_spelling(tmp_path, save, refused):
    save("a.npy", "b.npy")
    rows = "File Name,subject,Felt Mood\na.npy,1,calm\nb.npy,2,\uff43alm.\n"
    (tmp_path / "m.csv").write_text(rows, encoding="utf-8")
    options = {"manifest": "m.csv", "sfreq": 100}
    refused(lambda: read_folder(tmp_path, target="mood", **options), "felt_mood (the manifest)")
    with pytest.warns(ReadingWarning, match="spellings"):
        assert read_folder(tmp_path, target="felt mood", **options).y.tolist() == ["calm"] * 2


@pytest.mark.filterwarnings("ignore::sklearn_eegdyn.datasets.ReadingWarning")
@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("cp1251", ["спокойствие", "напряжение"]),
        ("gbk", ["平静", "紧张"]),
        ("cp932", ["安静", "ストレス"]),
        ("cp949", ["평온", "긴장"]),
    ],
)
def test_code_pages(encoding, labels, tmp_path, save):
    save("a.npy", "b.npy")
    rows = "file,subject,label\na.npy,1,{}\nb.npy,2,{}\n".format(*labels)
    (tmp_path / "m.csv").write_bytes(rows.encode(encoding))
    assert read_folder(tmp_path, manifest="m.csv", sfreq=100).y.tolist() == labels


def test_times_under_other_names_are_pointed_out(tmp_path, save):
    save("a.npy")
    (tmp_path / "m.csv").write_text("file,subject,label,start,end\na.npy,1,x,0,2\n")
    with pytest.warns(ReadingWarning, match="columns end. Only columns named start and stop"):
        read_folder(tmp_path, manifest="m.csv", sfreq=100)

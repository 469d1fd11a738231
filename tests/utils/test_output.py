import csv

import pandas as pd
import pytest

from sklearn_eegdyn._utils._output import check_not_input, check_writable, write_table, write_text


def read_rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_formulas_stay_text_and_numbers_stay_numbers(dtype, tmp_path):
    labels = ["=1+1", "+A1", "-x", "@home", " =1", "-1+2", "-1", "+2.5e3", "détendu"]
    frame = pd.DataFrame({"label": pd.Series(labels, dtype=dtype), "=Cz__SD": -0.5})
    write_table(frame, tmp_path / "new" / "a.csv")
    header, *rows = read_rows(tmp_path / "new" / "a.csv")
    assert header == ["label", "'=Cz__SD"]
    assert [row[0] for row in rows] == ["'" + label for label in labels[:6]] + labels[6:]
    assert {row[1] for row in rows} == {"-0.5"}
    assert frame["label"].tolist() == labels


def test_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    class Unwritable:
        def __str__(self):
            raise OSError("disk full")

    path = tmp_path / "a.csv"
    write_text("old", path)
    with pytest.raises(OSError, match="disk full"):
        write_table(pd.DataFrame({"a": ["fine"] * 5000 + [Unwritable()]}, dtype=object), path)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_places_that_cannot_take_a_file(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(ValueError, match="a folder"):
        check_writable(tmp_path)
    with pytest.raises(ValueError, match="is a file"):
        check_writable(tmp_path / "file" / "a.csv")


def test_an_input_is_known_under_any_name(tmp_path):
    source, link, other = (tmp_path / name for name in ("a.csv", "link.csv", "other.csv"))
    source.touch()
    other.touch()
    link.symlink_to(source)
    check_not_input([other, tmp_path / "new.csv"], [source])
    with pytest.raises(ValueError, match="is an input"):
        check_not_input([link], [source])


def test_bytes_of_a_legacy_file_name_are_spelled_out(tmp_path):
    write_table(pd.DataFrame({"m\udcfcde": ["m\udcfcde"]}, dtype=object), tmp_path / "a.csv")
    assert read_rows(tmp_path / "a.csv") == [[r"m\udcfcde"]] * 2

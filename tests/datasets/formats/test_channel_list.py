import pytest

from sklearn_eegdyn.datasets._formats import read_channel_list

NAMES = ["Fp1", "Cz", "O2"]


@pytest.fixture
def listed(tmp_path):
    def read(text):
        (tmp_path / "cap.txt").write_text(text, encoding="utf-8")
        return read_channel_list(tmp_path / "cap.txt")[0]

    return read


@pytest.mark.parametrize(
    "text",
    [
        "Fp1 -2.9 8.3 -0.6\nCz 0 0 10\nO2 1 1 6.1e-17",
        "  1  -18  .511  Fp1.\n  2  0  0  Cz..\n  3  162  .5  O2..",
        "{'Fp1','Cz','O2'};",
        "channels = ['Fp1', 'Cz',\n    'O2']",
        "('Fp1', 'Cz', 'O2')",
        "1: Fp1\n2: Cz\n3: O2",
        "ch1 = Fp1\nch2 = Cz\nch3 = O2",
        "- Fp1\n- Cz\n- O2",
        "Fp1 # left\nCz\nO2",
        "\u2018Fp1\u2019, \u2018Cz\u2019, \u201cO2\u201d",
        "Fp1, Cz and O2.",
    ],
)
def test_what_stands_around_the_names_is_not_part_of_them(text, listed):
    assert listed(text) == NAMES


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("1 Fp1\n2 ECG", ["Fp1", "ECG"]),
        ("C3', C3", ["C3'", "C3"]),
        ("E1 E2", ["E1", "E2"]),
        ("EEG 001\nEXG Channel 0", ["EEG 001", "EXG Channel 0"]),
        ("Fp1 - F3\nCz", ["Fp1-F3", "Cz"]),
    ],
)
def test_other_names(text, names, listed):
    assert listed(text) == names


@pytest.mark.parametrize("text", ["index,name\n3,O2\n1,Fp1\n2,Cz", "1 Fp1   3 O2\n2 Cz"])
def test_numbers_that_contradict_the_order(text, listed, refused):
    refused(lambda: listed(text), "cap.txt", "order of their numbers")


@pytest.mark.parametrize("text", ["Fp1 Cz O2", "['Fp1', 'Cz', 'O2']", "Fp1\uff0cCz; O2"])
def test_typed_lists(text):
    assert read_channel_list(text) == (NAMES, [])


def test_a_missing_file_is_no_name(refused):
    refused(lambda: read_channel_list("cap.locs"), "no such file")

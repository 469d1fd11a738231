import pytest

from sklearn_eegdyn.datasets import ReadingWarning, read_folder

NINE = [1.2, 3.49, 3.5, 4.99, 5, 6.49, 6.5, 8.7]


@pytest.fixture
def read(tmp_path, save):
    """Read a manifest with a trial for each rating in these columns."""
    save("a.npy", n_times=900)

    def call(columns, **options):
        rows = [f"file;subject;start;stop;{';'.join(columns)}"]
        for at, values in enumerate(zip(*columns.values(), strict=True)):
            rows.append(";".join(map(str, ["a.npy", 1, at, at + 1, *values])))
        (tmp_path / "m.csv").write_text("\n".join(rows))
        return read_folder(tmp_path, manifest="m.csv", sfreq=100, **options)

    return call


@pytest.mark.parametrize(
    ("ratings", "options", "initials"),
    [
        (NINE, {"levels": 2}, "llllhhhh"),
        (NINE, {"levels": 3}, "llmmmmhh"),
        (NINE, {"threshold": 6.5}, "llllllhh"),
        (NINE, {"levels": 3, "threshold": (2, 5)}, "lmmmhhhh"),
        (["1,5", "2,5", 3, 4, 5], {"levels": 3}, "llmhh"),
        ([0, 49, 50, 100], {"levels": 2}, "llhh"),
        ([-3, -0.1, 0, 2], {"threshold": 0}, "llhh"),
    ],
)
def test_cuts(ratings, options, initials, read):
    data = read({"label": ratings}, **options)
    assert "".join(label[0] for label in data.y) == initials
    assert data.ratings["rating"].iloc[-1] == ratings[-1]


def test_named_columns(read):
    columns = {"Valence": [2, 8, 2, 8], "arousal": [2, 2, 8, 8], "label": "abcd"}
    assert read(columns, target="valence", levels=2).y.tolist() == ["low", "high"] * 2
    assert read(columns, target="quadrant").y.tolist() == ["LALV", "LAHV", "HALV", "HAHV"]
    assert read(columns).y.tolist() == list("abcd")


@pytest.mark.parametrize(
    ("ratings", "options", "cause"),
    [
        (NINE, {}, "--levels 2"),
        (NINE, {"levels": 3, "threshold": 5}, "two rising cuts"),
        (NINE, {"levels": 3, "threshold": (6, 4)}, "two rising cuts"),
        (NINE, {"threshold": (4, 6)}, "one cut"),
        (NINE, {"threshold": float("nan")}, "must be a rating"),
        (NINE, {"levels": 4}, "2 or 3"),
        (NINE, {"target": "valence"}, "column valence"),
        ([1, "calm"], {"levels": 2}, "'calm'"),
    ],
)
def test_refusals(ratings, options, cause, read, refused):
    refused(lambda: read({"label": ratings}, **options), cause)


@pytest.mark.parametrize(
    ("ratings", "options", "doubt"),
    [
        ([8.5, 10, 12, 15] * 2, {}, "4 different numbers"),
        ([1, 4, 7], {"levels": 2}, "scale from 1 to 9"),
        (NINE, {"threshold": 50}, "Every trial is low"),
    ],
)
def test_doubts(ratings, options, doubt, read):
    with pytest.warns(ReadingWarning, match=doubt):
        read({"label": ratings}, **options)

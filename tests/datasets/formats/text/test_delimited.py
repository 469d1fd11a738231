import numpy as np
import pandas as pd
import pytest

from sklearn_eegdyn.datasets import ReadingWarning, read_recording

VALUES = np.random.default_rng(0).normal(500, 900, (3, 80)).round(3)


def rows(separator=",", form="{:.3f}"):
    return "".join(separator.join(map(form.format, row)) + "\n" for row in VALUES.T)


CLEAN = "Fp1,Fp2,Cz\n" + rows()
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SAME_AS_CLEAN = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without mark": CLEAN.encode("utf-16-be"),
    "code page": ("Séance\nFp1 (µV),Fp2 (µV),Cz (µV)\n" + rows()).encode("cp1252"),
    "decimal commas": GERMAN,
    "decimal commas and tabs": GERMAN.replace(";", "\t"),
    "decimal commas and spaces": GERMAN.replace(";", " "),
    "quoted decimal commas": "Fp1,Fp2,Cz\n" + rows(";", '"{}"').replace(".", ",").replace(";", ","),
    "thousands": "Fp1,Fp2,Cz\n" + rows(form='"{:,.3f}"'),
    "separator line": "sep=;\n" + GERMAN,
    "spaces": "Fp1  Fp2  Cz\n" + rows(" ", "{:10.3f}"),
    "title": "Recording of 3 May, morning\nSubject,7\n\n" + CLEAN,
    "padded title": "Recording,,\n,,\n" + CLEAN,
    "year as title": "Study\n2024\n" + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n\n,,\n", 3) + "\n \n",
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "case and spaces": " fp1 , FP2,cz \n" + rows(", "),
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "minus sign": CLEAN.replace("-", "\u2212"),
    "row of units": "Fp1,Fp2,Cz\n[uV],[uV],[uV]\n" + rows(),
    "row of dashes": "Fp1,Fp2,Cz\n-,-,-\n" + rows(),
    "millivolts": "Fp1 [mV],Fp2_mV,Cz mV\n" + rows(form="{}e-3"),
    "volts": "Fp1,Fp2,Cz\n" + rows(form="{}e-6"),
    "numpy header": "# " + CLEAN,
    "pandas index": pd.DataFrame(VALUES.T, columns=["Fp1", "Fp2", "Cz"]).to_csv(),
    "row a channel": pd.DataFrame(VALUES, index=["Fp1", "Fp2", "Cz"]).to_csv(),
    "other columns": "age,score,eyes,mood,Fp1,Fp2,Cz\n"
    + "".join(f"20,3,1,0,{row}\n" for row in rows().split()),
}
UNNAMED = {
    "bare": rows(),
    "title": "My recording\n" + rows(),
    "pandas": pd.DataFrame(VALUES.T).to_csv(),
    "row a channel": pd.DataFrame(VALUES).to_csv(header=False, index=False),
    "clock and class": "".join(f"{n / 128},{r},{n // 40}\n" for n, r in enumerate(rows().split())),
}


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, *arguments, **options):
        path = tmp_path / "eeg.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_recording(path, *arguments, **options)

    return write_and_read


@pytest.mark.parametrize("content", SAME_AS_CLEAN.values(), ids=SAME_AS_CLEAN)
def test_reads_as_the_clean_file(content, read):
    raw = read(content, 128)
    assert raw.ch_names == ["Fp1", "Fp2", "Cz"]
    np.testing.assert_allclose(raw.get_data(), VALUES * 1e-6, rtol=1e-12)


@pytest.mark.parametrize("content", UNNAMED.values(), ids=UNNAMED)
def test_columns_without_names(content, read):
    raw = read(content, 128, channels="O1,O2,Oz")
    assert raw.ch_names == ["O1", "O2", "Oz"]
    np.testing.assert_allclose(raw.get_data(), VALUES * 1e-6, rtol=1e-12)


def with_line(number, text):
    lines = CLEAN.splitlines()
    lines[number - 1] = text
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("\n,,\n", "empty"),
        ("Fp1,Fp2,Cz\n", "no rows of numbers"),
        (with_line(9, "1.5,,2.5"), "line 9 has a gap in Fp2"),
        (with_line(9, "1.5,2.5,NaN"), "line 9 has a gap in Cz"),
        (with_line(2, "#DIV/0!,1.5,2.5"), "line 2 has '#DIV/0!'"),
        (with_line(2, "x,y,2.5"), "line 2"),
        (with_line(2, ",,2.5"), "line 2 has a gap"),
        (with_line(2, "1.5"), "line 2 has 1 values"),
        (with_line(9, "#N/A,1.5,2.5"), "line 9 has a gap"),
        (with_line(9, "1.5,2.5"), "line 9 has 2 values for 3"),
        (with_line(9, "1,5,2.5,3.5"), "line 9 has 4 values for 3"),
        (CLEAN.encode("utf-16")[:-1], "truncated"),
        (CLEAN + "\0" * 9, "damaged"),
        (b"PK\x03\x04" + bytes(50), "spreadsheet"),
        (CLEAN.replace(".", ","), "3 column names, but the rows have 6"),
        ("Cz\n" + "1,5\n2,25\n" * 20, "decimal comma"),
        ("Fz\tCz\n" + "998\t1,002\n1,004\t997\n" * 9, "thousands"),
        ("Fz;Cz\n" + "998,5;1.002\n1.004;997,5\n" * 9, "thousands"),
        ("T3,T7,Cz\n" + rows(), "the same channel"),
        ("ECG,EOG,Marker\n" + rows(), "none of its channels"),
    ],
    ids=lambda value: repr(value[-20:]),
)
def test_names_file_and_cause(content, cause, read, refused):
    refused(lambda: read(content, 128), "eeg.csv", cause)


@pytest.mark.parametrize("cut", [3, 12])
def test_unfinished_last_line_is_left_out(cut, read):
    raw = read(CLEAN[:-cut], 128)
    np.testing.assert_allclose(raw.get_data(units="uV"), VALUES[:, :-1])
    assert "line 81" in raw.info["description"]


def stamped(name, stamps):
    noise = np.random.default_rng(0).normal(0, 20, len(stamps))
    return f"{name},Cz\n" + "".join(f"{t},{x:.2f}\n" for t, x in zip(stamps, noise, strict=True))


TICKS = np.arange(1500)


@pytest.mark.parametrize(
    ("name", "stamps", "sfreq"),
    [
        ("time", (TICKS / 256).round(3), 256),
        ("Time (s)", TICKS / 173.61, 173.61),
        ("time", TICKS / 255, 255),
        ("time_ms", TICKS * 4, 250),
        ("Timestamp", 1_557_936_053_329 + TICKS * 5, 200),
        ("timestamps", TICKS // 12 * 12 / 256, 256),
        ("Date Time", pd.date_range("2024-01-02 23:59:59", periods=1500, freq="2ms"), 500),
        ("Time:128Hz", TICKS / 128, 128),
    ],
)
def test_rate_from_time_stamps(name, stamps, sfreq, read):
    assert read(stamped(name, stamps)).info["sfreq"] == sfreq


def test_pause_is_reported_and_does_not_bias_the_rate(read):
    with pytest.warns(ReadingWarning, match="after sample 700"):
        raw = read(stamped("time", TICKS / 250 + 3 * (TICKS >= 700)))
    assert raw.info["sfreq"] == 250


@pytest.mark.parametrize("content", [CLEAN, stamped("time", TICKS), stamped("time", 4 * TICKS)])
def test_rate_is_never_guessed(content, read, refused):
    refused(lambda: read(content), "--sfreq")


@pytest.mark.parametrize("line", ["# Sampling rate: 250 Hz", "fs,250,", "Sample rate (Hz);250,0"])
def test_stated_rate(line, read, refused):
    assert read(f"{line}\n{CLEAN}").info["sfreq"] == 250
    refused(lambda: read(f"{line}\n{CLEAN}", 256), "250 Hz", "256 Hz")


@pytest.mark.parametrize(
    ("head", "before", "after"),
    [
        (
            "title:a, start timestamp:1.6e9, sampling rate:eeg_128;mot_64, samples:80\n"
            "Timestamp,EEG.Counter,EEG.AF3,EEG.T7,EEG.Pz,EEG.RawCq,MarkerIndex,CQ.AF3,POW.T7.Theta",
            "1600000000.1,5,",
            ",480,,4,",
        ),
        (
            "title:a, recorded:01.02.17 10.00.00, sampling:128, subject:b, "
            "labels:COUNTER INTERPOLATED AF3 T7 Pz GYROX CQ_AF3, chan:7, units:emotiv",
            "5, 0, ",
            ", 1600, 4",
        ),
    ],
    ids=["pro", "testbench"],
)
def test_emotiv(head, before, after, read):
    raw = read(head + "\n" + "".join(f"{before}{row}{after}\n" for row in rows().split()))
    assert (raw.ch_names, raw.info["sfreq"]) == (["AF3", "T7", "Pz"], 128)
    np.testing.assert_allclose(raw.get_data(), VALUES * 1e-6, rtol=1e-12)


@pytest.mark.parametrize(
    "content",
    [
        "Fp1\nFp2\nCz\n",
        "\ufefffp1 \r\n\r\nFP2\r\n'Cz'",
        "Fp1, Fp2; Cz,",
        "Fp1 Fp2 Cz",
        "Our montage\nFp1\nFp2\nCz",
        "# cap\nChannel\nFp1\nFp2\nCz",
        "1 Fp1\n2 Fp2\n3 Cz",
        "1\t-18\t0.51\tFp1\n2\t18\t0.51\tFp2\n3\t0\t0\tCz",
        "name\ttype\nFp1\tEEG\nFp2\tEEG\nCz\tEEG",
        "Channel,Label\n1,Fp1\n2,Fp2\n3,Cz",
    ],
)
def test_channel_lists(content, read, tmp_path):
    (tmp_path / "names.txt").write_text(content, encoding="utf-8")
    raw = read(rows(), 128, channels=str(tmp_path / "names.txt"))
    assert raw.ch_names == ["Fp1", "Fp2", "Cz"]


def test_channels_pick_where_the_file_has_names(read, refused):
    raw = read(CLEAN, 128, channels=["cz", "EEG Fp1"])
    assert raw.ch_names == ["Cz", "Fp1"]
    np.testing.assert_allclose(raw.get_data(), VALUES[[2, 0]] * 1e-6)
    refused(lambda: read(CLEAN, 128, channels="O1,O2,Oz"), "Unknown channel O1", "Fp1, Fp2, Cz")
    refused(lambda: read(CLEAN, 128, channels="missing.txt"), "missing.txt", "no such file")


@pytest.mark.parametrize("stem", ["V", "Var", "t"])
@pytest.mark.parametrize("named", [False, True])
def test_channels_in_rows_under_a_header_of_sample_numbers(stem, named, tmp_path):
    columns = [f"{stem}{number}" for number in range(1, VALUES.shape[1] + 1)]
    frame = pd.DataFrame(VALUES, index=["Fp1", "Fp2", "Cz"], columns=columns)
    frame.to_csv(tmp_path / "a.csv", index=named)
    raw = read_recording(tmp_path / "a.csv", 128)
    np.testing.assert_allclose(raw.get_data(units="uV"), VALUES)
    assert raw.ch_names == (["Fp1", "Fp2", "Cz"] if named else ["ch1", "ch2", "ch3"])

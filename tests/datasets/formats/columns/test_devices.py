"""Simulated recordings in the layouts that the makers describe."""

import numpy as np
import pandas as pd
import pytest

from sklearn_eegdyn.datasets import Hints, ReadingWarning, read_file

N = 600
TICKS, ZEROS, START = np.arange(N), np.zeros(N), 1.7e9
CODES = np.select([TICKS == 100, TICKS == 400], [7, 9])
EVENTS = [(100, "7"), (400, "9")]


def dates(seconds):
    return pd.to_datetime(seconds, unit="s").strftime("%Y-%m-%d %H:%M:%S.%f").str[:-3]


def brainflow(eeg, width, sfreq):
    motion = np.random.default_rng(1).normal(0, 1, (3, N)).round(3)
    spare = [*motion, *[ZEROS] * width][: width - len(eeg) - 3]
    return [TICKS % 256, *eeg, *spare, START + TICKS / sfreq, CODES]


@pytest.mark.parametrize(
    ("n_channels", "width", "sfreq"),
    [(8, 24, 250), (16, 32, 125), (4, 15, 200), (4, 25, 1600), (4, 8, 256), (32, 35, 512)],
    ids=["Cyton", "Daisy", "Ganglion", "Ganglion with WiFi", "Muse", "another board"],
)
def test_brainflow(n_channels, width, sfreq, microvolts, read_columns, holds):
    eeg = microvolts(n_channels, N)
    eeg[1], eeg[2] = 0, -187_500.02
    holds(read_columns(brainflow(eeg, width, sfreq), delimiter="\t"), eeg, sfreq, EVENTS)


@pytest.mark.parametrize("way", ["pandas", "rows", "numpy", "no marker", "dated"])
def test_brainflow_saved_in_other_ways(way, microvolts, tmp_path, holds):
    eeg = microvolts(8, N)
    frame = pd.DataFrame(np.transpose(brainflow(eeg, 24, 250)))
    path = tmp_path / ("a.npy" if way == "numpy" else "a.csv")
    bare = {"header": False, "index": False}
    {
        "pandas": lambda: frame.to_csv(path),
        "rows": lambda: frame.T.to_csv(path, **bare),
        "numpy": lambda: np.save(path, frame.T),
        "no marker": lambda: frame.iloc[:, :-1].to_csv(path, **bare),
        "dated": lambda: frame.assign(date=dates(frame[22].to_numpy())).to_csv(path, **bare),
    }[way]()
    holds(read_file(path, Hints()), eeg, 250, [] if way == "no marker" else EVENTS)


@pytest.mark.parametrize(("n_channels", "counted"), [(13, False), (22, False), (21, True)])
def test_signals_as_wide_as_a_board_all_stay(n_channels, counted, microvolts, read_columns, holds):
    eeg = microvolts(n_channels, N)
    holds(read_columns([*[TICKS % 256] * counted, *eeg, START + TICKS / 250]), eeg, 250)


def test_openbci_counter_shows_where_samples_were_lost(microvolts, read_columns, holds):
    eeg = microvolts(8, N)
    names = ["Sample Index", *(f"EXG Channel {n}" for n in range(8)), "Timestamp", "Marker Channel"]
    head = "%OpenBCI Raw EXG Data\n%Sample Rate = 250 Hz\n" + ", ".join(names) + "\n"
    columns = np.array([TICKS % 256, *eeg, START + TICKS // 120 * 0.48, CODES])
    recording = read_columns(np.delete(columns, [200, 201], axis=1), head, ", ")
    eeg[:, 199:203] = np.linspace(eeg[:, 199], eeg[:, 202], 4).T
    holds(recording, eeg, 250, EVENTS)
    assert recording.gaps == [(0.8, 0.008)]


def test_sd_card(tmp_path, holds):
    steps = np.random.default_rng(0).integers(-900, 900, (8, 512))
    rows = [
        f"{at % 256:02X}"
        + "".join(f",{value % 2**24:06X}" for value in sample)
        + ",0010,FFF0,1F00" * (at % 10 == 0)
        for at, sample in enumerate(steps.T)
    ]
    lines = ["%START AT", "00001000", *rows[:256], "%STOP AT", "00001400", "%START AT", "00001BD0"]
    lines += [*rows[256:], "%SamplingFreq:", "000FA", "%Total time mS:", "00005F53", *rows[:9]]
    (tmp_path / "OBCI_01.TXT").write_text("\n".join(lines) + "\0" * 99)
    with pytest.warns(ReadingWarning, match="pauses 1 time"):
        recording = read_file(tmp_path / "OBCI_01.TXT", Hints())
    holds(recording, steps * 0.022351744, 250, atol=1e-6)
    assert recording.pauses == [(1.024, 2)]
    (tmp_path / "OBCI_01.TXT").write_text("\n".join(["?" + rows[0], *rows[1:]]))
    with pytest.warns(ReadingWarning, match="1 row that could not be read"):
        read_file(tmp_path / "OBCI_01.TXT", Hints(sfreq=250))


EIGHT = ",".join(f"EEG {number}" for number in range(1, 9))


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("recorder", [True, False])
def test_unicorn(recorder, named, microvolts, read_columns, holds):
    eeg, motion, battery = microvolts(8, N), microvolts(6, N), ZEROS + 93.3
    if recorder:
        names = "ACC X,ACC Y,ACC Z,GYR X,GYR Y,GYR Z,CNT,BAT,VALID,DT,STATUS"
        rest = [TICKS + 1, battery, ZEROS + 1, 4 + microvolts(N) / 100, CODES]
    else:
        names = ",".join(
            f"{part} {axis}" for part in ("Accelerometer", "Gyroscope") for axis in "XYZ"
        )
        names += ",Battery Level,Counter,Validation Indicator,Trigger"
        rest = [battery, TICKS + 1, ZEROS + 1, CODES]
    holds(read_columns([*eeg, *motion, *rest], f"{EIGHT},{names}\n" * named), eeg, 250, EVENTS)


def test_emotiv_markers_are_their_values(microvolts, read_columns, holds):
    eeg, marked = microvolts(2, N) + 4200, np.where(CODES, 1, np.nan)
    head = (
        "title:a, headset type:INSIGHT, sampling rate:eeg_128;mot_64, samples:600\nTimestamp,"
        "EEG.Counter,EEG.Interpolated,EEG.AF3,EEG.T7,MarkerIndex,MarkerType,MarkerValueInt,CQ.T7\n"
    )
    columns = [START + TICKS / 128.03, TICKS % 128, ZEROS, *eeg, marked, marked, CODES * marked]
    holds(read_columns([*columns, ZEROS + 4], head), eeg, 128, EVENTS)


MUSE = "timestamps,TP9,AF7,AF8,TP10,Marker0\n"


@pytest.mark.parametrize("given", [None, 256])
def test_muse_stamps_spread_over_a_dropout(given, microvolts, read_columns, holds):
    eeg = microvolts(4, N)
    with pytest.warns(ReadingWarning, match="about 19.9% of the samples were lost"):
        recording = read_columns([START + TICKS / 205, *eeg, CODES], MUSE, sfreq=given)
    holds(recording, eeg, 256, EVENTS)


def test_muse_at_half_its_rate(microvolts, read_columns, refused):
    columns = [START + TICKS / 128, *microvolts(4, N), CODES]
    with pytest.warns(ReadingWarning, match="resampled"):
        assert read_columns(columns, MUSE).sfreq == 128
    refused(lambda: read_columns(columns, MUSE, sfreq=256), "show 128 Hz")


def test_muse_rows_without_eeg_are_lost_samples(microvolts, read_columns):
    eeg = microvolts(4, N)
    eeg[:, [0, 256, 257]] = np.nan
    recording = read_columns([START + TICKS / 256, *eeg, ZEROS], MUSE)
    assert (recording.gaps, recording.annotations) == ([(255 / 256, 2 / 256)], [])
    assert "Left out 1 row without EEG at the start or end." in recording.notes


def test_mind_monitor_starts_with_an_event(microvolts, read_columns, holds):
    eeg, stamps = microvolts(4, N) + 800, dates(START + TICKS // 12 * 12 / 256)
    head = "TimeStamp,Delta_TP9,RAW_TP9,RAW_AF7,RAW_AF8,RAW_TP10,Battery,Elements\n"
    head += f"{stamps[0]},,,,,,,/muse/event/connected\n"
    recording = read_columns([stamps, ["-Infinity"] * N, *eeg, ZEROS + 80], head)
    holds(recording, eeg, 256, [(0, "/muse/event/connected")])


@pytest.mark.parametrize("others", ["PoorSignal,BlinkStrength", "attention,meditation"])
def test_neurosky(others, microvolts, read_columns, holds):
    raw, meters = microvolts(1, N).round(), microvolts(2, N).round()
    holds(read_columns([TICKS / 512, *meters, *raw], f"Time,{others},Raw\n"), raw, 512, [])


def test_openvibe_joins_the_events_of_one_sample(microvolts, read_columns, holds):
    eeg, codes = microvolts(1, N), np.where(TICKS == 50, "769:800", "")
    recording = read_columns(
        [TICKS / 128, TICKS // 32, *eeg, codes], "Time:128Hz,Epoch,Cz,Event Id\n"
    )
    holds(recording, eeg, 128, [(50, "769"), (50, "800")])

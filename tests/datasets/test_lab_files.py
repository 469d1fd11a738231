"""Simulated files in the layouts that labs bring, each through every way in."""

import struct
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import edfio
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from sklearn_eegdyn.cli import main
from sklearn_eegdyn.datasets import ReadingWarning, read_folder, read_recording
from sklearn_eegdyn.evaluation import evaluate
from sklearn_eegdyn.quality import check

pytestmark = pytest.mark.filterwarnings("ignore::sklearn_eegdyn.datasets.ReadingWarning")

FOUR = ["F3", "F4", "O1", "O2"]
MUSE = ["TP9", "AF7", "AF8", "TP10"]
EXG = [f"EXG Channel {number}" for number in range(8)]
EPOCH = 1.6e9
RAIL = 187_500


@dataclass
class Right:
    """The right reading of a file that was written."""

    file: Path
    names: list
    sfreq: float
    microvolts: np.ndarray
    options: dict = field(default_factory=dict)
    note: str = ""
    # The label and the first sample of each second; by default the name's label, back to back.
    labels: str = ""
    starts: list | None = None
    events: bool | str = False
    annotations: list | None = None


def text(stem, rows, head="", suffix=".csv", delimiter=","):
    path = stem.with_suffix(suffix)
    path.write_text(head + "".join(delimiter.join(map(str, row)) + "\n" for row in rows))
    return path


def edf(stem, x, names=FOUR, rates=128, marks=(), units="uV"):
    signals = [
        edfio.EdfSignal(row, int(rate), label=name, physical_dimension=str(unit))
        for row, name, rate, unit in zip(
            x, names, np.resize(rates, len(x)), np.resize(units, len(x)), strict=True
        )
    ]
    annotations = [edfio.EdfAnnotation(*mark) for mark in marks] or None
    edfio.Edf(signals, annotations=annotations).write(stem.with_suffix(".edf"))
    return stem.with_suffix(".edf")


def patch(path, *changes):
    content = path.read_bytes()
    for old, new in changes:
        assert old in content and len(old) == len(new)
        content = content.replace(old, new)
    path.write_bytes(content)
    return path


def brainvision(stem, x, named=None, marker="New Segment,,1,1,0"):
    named = named or stem.name
    common = f"[Common Infos]\nCodepage=UTF-8\nDataFile={named}.eeg\n"
    channels = "".join(f"Ch{at}={name},,1,µV\n" for at, name in enumerate(FOUR, 1))
    x.T.astype("<f4").tofile(stem.with_suffix(".eeg"))
    stem.with_suffix(".vmrk").write_text(
        f"Brain Vision Data Exchange Marker File, Version 1.0\n{common}[Marker Infos]\nMk1={marker}"
    )
    stem.with_suffix(".vhdr").write_text(
        f"Brain Vision Data Exchange Header File Version 1.0\n{common}MarkerFile={named}.vmrk\n"
        "DataFormat=BINARY\nDataOrientation=MULTIPLEXED\nNumberOfChannels=4\n"
        "SamplingInterval=4000\n[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32\n"
        f"[Channel Infos]\n{channels}",
        encoding="utf-8",
    )
    return stem.with_suffix(".vhdr")


def muse(stem, x, seconds):
    rows = np.c_[(EPOCH + seconds).round(3), x.T, x[0]]
    return text(stem, rows, "timestamps,TP9,AF7,AF8,TP10,Right AUX\n")


def mind_monitor(x, sfreq):
    head = "TimeStamp,Delta_TP9,Alpha_TP9,RAW_TP9,RAW_AF7,RAW_AF8,RAW_TP10,AUX_RIGHT,Elements\n"
    times = pd.Timestamp("2020-09-13") + pd.to_timedelta(np.arange(x.shape[1]) / sfreq, "s")
    stamps = times.strftime("%Y-%m-%d %H:%M:%S.%f").str[:-3]
    return [[stamp, 0.7, 0.5, *row, 800] for stamp, row in zip(stamps, x.T, strict=True)], head


def openbci(stem, x):
    at = np.arange(x.shape[1])
    head = (
        "%OpenBCI Raw EXG Data\n%Number of channels = 8\n%Sample Rate = 250 Hz\n"
        f"Sample Index, {', '.join(EXG)}, Accel Channel 0, Other, Timestamp\n"
    )
    rows = np.c_[at % 256, x.T, np.sin(at).round(3), at * 0 + 192, (EPOCH + at / 250).round(3)]
    return text(stem, rows, head, ".txt", ", ")


def brainflow_with_railed_electrodes(stem, noise):
    x, at = noise(8, 600) - 30_000, np.arange(600)
    x[[1, 5]] = RAIL
    arrivals = EPOCH + at // 120 * 0.48 + at % 120 * 1e-5
    rows = np.c_[at % 256, x.T, noise(13, 600).T, arrivals, at * 0]
    return Right(text(stem, rows, delimiter="\t"), [f"ch{n}" for n in range(2, 10)], 250, x)


def bids_tables(stem, noise):
    x = noise(4, 750)
    path = brainvision(stem, x, marker="Comment,actiCAP Data On,1,1,0")
    Path(f"{stem}_events.tsv").write_text("onset\tduration\ttrial_type\n0.5\t1\tcalm\n2\t1\ttense")
    Path(f"{stem}_channels.tsv").write_text(
        "name\ttype\tstatus\nF3\tEOG\tgood\nF4\tEEG\tgood\nO1\tEEG\tgood\nO2\tEEG\tbad"
    )
    trials = {"events": True, "labels": "calm tense", "starts": [125, 500]}
    note = "bad in channels.tsv: O2"
    return Right(path, FOUR[1:], 250, x[1:], note=note, annotations=["calm", "tense"], **trials)


def edf_with_pauses(stem, noise):
    x, labels = noise(4, 512), ["calm", "tense", "calm", "tense"]
    path = edf(stem, x, marks=[(at, 1, label) for at, label in enumerate(labels)])
    for at in (3, 2, 1):  # each second becomes the one at thrice its time
        patch(path, *((b"+%d%c" % (at, end), b"+%d%c" % (3 * at, end)) for end in b"\x14\x15"))
    patch(path, (b"EDF+C", b"EDF+D"))
    return Right(path, FOUR, 128, x, note="pauses 3 times", events=True, labels=" ".join(labels))


def markers_that_were_not_asked_for(stem, noise):
    marks = [(0, None, "rest"), (0.5, None, "blink"), (2, None, "task"), (3, 0.5, "BAD-muscle")]
    path = edf(stem, x := noise(4, 512), marks=marks)
    return Right(path, FOUR, 128, x, events="rest,task", labels="rest rest task task")


def edf_padded_with_nul(stem, noise):
    path = edf(stem, x := noise(4, 256))
    words = [(b"uV", 8), *((name.encode(), 16) for name in FOUR)]
    patch(path, *((word.ljust(size), word.ljust(size, b"\0")) for word, size in words))
    return Right(path, FOUR, 128, x)


def edf_with_one_blank_unit(stem, noise):
    return Right(edf(stem, x := noise(4, 256), units=["uV", "uV", "", "uV"]), FOUR, 128, x)


def edf_with_repeated_labels(stem, noise):
    path = edf(stem, x := noise(3, 256), ["EEG"] * 3, units="UV")
    return Right(path, ["EEG-0", "EEG-1", "EEG-2"], 128, x)


def fif_in_microvolts(stem, noise):
    import mne

    x, path = noise(4, 256), Path(f"{stem}_raw.fif")
    mne.io.RawArray(x, mne.create_info(FOUR, 128, "eeg"), verbose=False).save(path, verbose=False)
    return Right(path, FOUR, 128, x, {"unit": "uV"})


def older_site_names(stem, noise):
    names = ["Fp1", "Fz", "Cz", "Pz", "FAF5", "CFC3", "PCP1"]
    return Right(edf(stem, x := noise(7, 256), names), names, 128, x)


def openbci_railed_in_one_file(stem, noise):
    x = noise(8, 500)
    if stem.name == "s2_calm":
        x[3] = RAIL
    return Right(openbci(stem, x), EXG, 250, x)


def neurosky(stem, noise):
    x = noise(1, 1024).round()
    rows = np.c_[np.abs(noise(1024, 2)).round(), x.T, np.abs(noise(1024, 2) * 1e4).round()]
    path = text(stem, rows, "Attention,Mediation,Raw,Delta,Theta\n")
    return Right(path, ["Raw"], 512, x, {"sfreq": 512})


def muse_with_lost_packets(stem, noise):
    x, at = noise(4, 1024), np.arange(1024)
    kept = at[~np.isin(at // 12, [10, 40, 60])]
    filled = np.array([np.interp(at, kept, row[kept]) for row in x])
    return Right(muse(stem, x[:, kept], kept / 256), MUSE, 256, filled, note="36 samples (3.5%)")


def mind_monitor_with_short_rows(stem, noise):
    return Right(text(stem, *mind_monitor(x := noise(4, 768) + 800, 256)), MUSE, 256, x)


def mind_monitor_with_event_rows(stem, noise):
    rows, head = mind_monitor(x := noise(4, 768) + 800, 256)
    rows = [[*row, ""] for row in rows]
    rows.insert(200, [rows[199][0], *[""] * 7, "/muse/elements/blink"])
    return Right(text(stem, rows, head), MUSE, 256, x, annotations=["/muse/elements/blink"])


def muse_with_dropouts(stem, noise):
    x, at = noise(4, 1000), np.arange(1000)
    path = muse(stem, x, at / 256 + 8 * (at >= 400) + 0.5 * (at >= 700))
    return Right(path, MUSE, 256, x, note="pauses 2 times", starts=[0, 400, 700])


def muse_stamped_by_packet(stem, noise):
    x, at = noise(4, 756) + 750, np.arange(756)
    stamps = EPOCH + at / 256 + np.repeat(noise(63) / 4000, 12)
    return Right(text(stem, np.c_[stamps, x.T], "timestamp,tp9,af7,af8,tp10\n"), MUSE, 256, x)


def muse_with_an_unnamed_marker(stem, noise):
    x, at = noise(4, 512), range(512)
    rows = [[round(EPOCH + n / 256, 3), *x[:, n], 1.5, *[int(n == 300)] * (n > 99)] for n in at]
    path = text(stem, rows, "timestamps,TP9,AF7,AF8,TP10,Right AUX\n")
    return Right(path, MUSE, 256, x, annotations=["1"])


def openbci_with_a_cut_last_line(stem, noise):
    path = openbci(stem, x := noise(8, 500))
    path.write_bytes(path.read_bytes()[:-60])
    return Right(path, EXG, 250, x[:, :499], note="half written")


def openbci_sd_card(stem, noise):
    x = noise(16, 500) - 50_000
    rows = [[at % 256, *row, *[0.1, 0.9, 0.2] * (at % 10 == 9)] for at, row in enumerate(x.T)]
    return Right(text(stem, rows), [f"ch{n}" for n in range(2, 18)], 250, x, {"sfreq": 250})


def unicorn_with_a_dotted_rate(stem, noise):
    x, names = noise(8, 500), ["Fz", "C3", "Cz", "C4", "Pz", "O1", "Oz", "O2"]
    head = (
        f"device......= UN-0000\nsamplerate..= 250.000\n{', '.join(names).upper()}, "
        "AccelX, AccelY, AccelZ, GyroX, GyroY, GyroZ, Battery, Sample\n"
    )
    rows = np.c_[x.T, noise(500, 6), np.full(500, 80), np.arange(500)]
    return Right(text(stem, rows, head), names, 250, x)


def one_bad_stamp(stem, noise):
    x = noise(4, 300)
    rows = [["" if at == 40 else at / 128, *row] for at, row in enumerate(x.T)]
    return Right(text(stem, rows, "time,F3,F4,O1,O2\n"), FOUR, 128, x, note="line 42")


def eeglab_epochs(stem, noise):
    x, labels = noise(4, 768), ["calm", "tense"] * 3
    records = partial(np.rec.fromrecords, formats="O,O,O")
    events = [(label, 33.0 + 128 * at, at + 1.0) for at, label in enumerate(labels)]
    epochs = [(at + 1.0, label, 0.0) for at, label in enumerate(labels)]
    content = {
        "data": x.reshape(4, 6, 128).swapaxes(1, 2),
        **{"nbchan": 4.0, "pnts": 128.0, "trials": 6.0, "srate": 128.0},
        **{"xmin": -0.25, "xmax": 95 / 128},
        "chanlocs": np.rec.fromarrays([FOUR], names="labels"),
        "event": records(events, names="type,latency,epoch"),
        "epoch": records(epochs, names="event,eventtype,eventlatency"),
    }
    savemat(stem.with_suffix(".set"), {"EEG": content})
    return Right(stem.with_suffix(".set"), FOUR, 128, x, labels=" ".join(labels))


def fif_epochs(stem, noise):
    import mne

    x, path = noise(4, 384), Path(f"{stem}-epo.fif")
    X, info = x.reshape(4, 3, 128).swapaxes(0, 1) * 1e-6, mne.create_info(FOUR, 128, "eeg")
    events, names = np.c_[[100, 400, 700], [0] * 3, [2, 1, 2]], {"calm": 1, "tense": 2}
    mne.EpochsArray(X, info, events, -0.25, names, verbose=False).save(path, verbose=False)
    return Right(path, FOUR, 128, x, labels="tense calm tense")


def trials_in_a_matrix(stem, noise):
    x, path = noise(14, 800), stem.with_suffix(".mat")
    savemat(path, {"data": x.reshape(14, 4, 200).swapaxes(1, 2), "labels": np.ones((4, 2))})
    names, options = [f"ch{n}" for n in range(1, 15)], {"sfreq": 128, "key": "data"}
    return Right(path, names, 128, x, options, starts=[0, 200, 400, 600])


def npz(stem, noise):
    np.savez(stem, data=(x := noise(4, 500)), sfreq=250, ch_names=FOUR)
    return Right(stem.with_suffix(".npz"), FOUR, 250, x)


def xdf_with_markers(stem, noise):
    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    def stream(number, kind, width, rate, form, samples, desc=""):
        header = (
            f"<info><name>{kind}</name><type>{kind}</type><channel_count>{width}</channel_count>"
            f"<nominal_srate>{rate}</nominal_srate><channel_format>{form}</channel_format>"
            f"<desc><channels>{desc}</channels></desc></info>"
        )
        body = b"".join(struct.pack("<Bd", 8, 100 + at) + value for at, value in samples)
        start = struct.pack("<I", number)
        count = struct.pack("<BI", 4, len(samples))
        return chunk(2, start + header.encode()) + chunk(3, start + count + body)

    x, path = noise(4, 1000), stem.with_suffix(".xdf")
    desc = "".join(f"<channel><label>{n}</label><unit>microvolts</unit></channel>" for n in FOUR)
    samples = [(at / 250, row.astype("<f4").tobytes()) for at, row in enumerate(x.T)]
    marks = [(1, b"\x01\x04calm"), (3, b"\x01\x05tense")]
    path.write_bytes(
        b"XDF:"
        + chunk(1, b"<info><version>1.0</version></info>")
        + stream(1, "Markers", 1, 0, "string", marks)
        + stream(2, "EEG", 4, 250, "float32", samples, desc)
    )
    return Right(path, FOUR, 250, x, events=True, labels="calm calm tense", starts=[250, 500, 750])


def edf_with_a_latin1_annotation(stem, noise):
    path = edf(stem, x := noise(4, 256), marks=[(0, 1, "detente"), (1, 1, "effort")])
    patch(path, (b"detente", "détente".encode("latin-1")))
    labels = ["détente", "effort"]
    return Right(path, FOUR, 128, x, events=True, labels=" ".join(labels), annotations=labels)


def bdf_with_a_status_channel(stem, noise):
    x, status, path = noise(4, 768), np.full(768, 2.0**20), stem.with_suffix(".bdf")
    status[256:260] += 1
    status[512:516] += 2
    channels = [
        edfio.BdfSignal(row, 256, label=name, physical_dimension="uV")
        for row, name in zip(x, FOUR, strict=True)
    ]
    whole = edfio.BdfSignal(status, 256, label="Status", physical_range=(-(2**23), 2**23 - 1))
    edfio.Bdf([*channels, whole]).write(path)
    trials = {"events": True, "labels": "1 2", "starts": [256, 512]}
    return Right(path, FOUR, 256, x, annotations=["1", "2"], **trials)


def renamed_brainvision(stem, noise):
    return Right(brainvision(stem, x := noise(4, 500), "old"), FOUR, 250, x, note="old.eeg")


LAYOUTS = [
    brainflow_with_railed_electrodes,
    bids_tables,
    edf_with_pauses,
    markers_that_were_not_asked_for,
    edf_padded_with_nul,
    edf_with_one_blank_unit,
    edf_with_repeated_labels,
    fif_in_microvolts,
    older_site_names,
    openbci_railed_in_one_file,
    neurosky,
    muse_with_lost_packets,
    mind_monitor_with_short_rows,
    mind_monitor_with_event_rows,
    muse_with_dropouts,
    muse_stamped_by_packet,
    muse_with_an_unnamed_marker,
    openbci_with_a_cut_last_line,
    openbci_sd_card,
    unicorn_with_a_dotted_rate,
    one_bad_stamp,
    eeglab_epochs,
    fif_epochs,
    trials_in_a_matrix,
    npz,
    xdf_with_markers,
    edf_with_a_latin1_annotation,
    bdf_with_a_status_channel,
    renamed_brainvision,
]


def flags(options):
    given = [(name, value) for name, value in options.items() if value is not False]
    return [f"--{name}" if value is True else f"--{name}={value}" for name, value in given]


@pytest.mark.filterwarnings("ignore::sklearn_eegdyn.evaluation.EvaluationWarning")
@pytest.mark.filterwarnings("ignore::sklearn_eegdyn.exceptions.UndefinedFeatureWarning")
@pytest.mark.parametrize("write", LAYOUTS)
def test_layout(write, tmp_path, microvolts, capsys):
    files = [(subject, label) for subject in "12" for label in ("calm", "tense")]
    written = [write(tmp_path / f"s{subject}_{label}", microvolts) for subject, label in files]
    right = written[0]

    raw = read_recording(right.file, **right.options)
    assert (raw.ch_names, raw.info["sfreq"]) == (right.names, right.sfreq)
    np.testing.assert_allclose(raw.get_data(units="uV"), right.microvolts, rtol=0, atol=5e-3)
    assert right.annotations in (None, list(raw.annotations.description))

    ending = right.file.name.removeprefix("s1_calm")
    pattern = f"s{{subject}}_{'*' if right.labels else '{label}'}{ending}"
    options = {"pattern": pattern, "events": right.events, "window": 1, **right.options}
    data, n = read_folder(tmp_path, **options), int(right.sfreq)
    starts = right.starts or range(0, right.microvolts.shape[1] - n + 1, n)
    rows = [each.microvolts[:, start : start + n] for each in written for start in starts]
    np.testing.assert_allclose(data.X * 1e6, rows, rtol=0, atol=5e-3)
    assert data.y.tolist() == (right.labels.split() * 4 or [y for _, y in files for _ in starts])
    assert data.groups.tolist() == [subject for subject, _ in files for _ in starts]

    assert main(["info", tmp_path, *flags(options)]) == 0
    out = capsys.readouterr().out
    assert f"Channels  {len(right.names)}: {', '.join(right.names)}\n" in out
    assert f"Rate      {n} Hz\nRows      {len(rows)} of 1 s" in out
    assert right.note in out

    result = evaluate(["band-power"], data, protocols=["subject"], checks=False)
    assert not result.failures
    assert sorted(result.predictions["label"]) == sorted(data.y)


@pytest.mark.filterwarnings("ignore")
def test_one_table_of_several_people_is_evaluated(tmp_path, microvolts):
    x = microvolts(4, 2048)
    subjects = np.repeat(list("abcd"), 512)
    labels = np.tile(np.repeat(["calm", "tense"], 256), 4)
    x[:, labels == "tense"] *= 4
    path = text(
        tmp_path / "all", zip(*x, labels, subjects, strict=True), "F3,F4,O1,O2,label,subject\n"
    )
    data = read_folder(path, sfreq=128, window=1)
    np.testing.assert_allclose(np.hstack(list(data.X)) * 1e6, x)
    assert (list(data.y), list(data.groups)) == (list(labels[::128]), list(subjects[::128]))
    result = evaluate(["band-power"], data, protocols=["subject"], checks=False)
    assert result.table["balanced_accuracy"].max() == 1


def test_a_row_for_each_segment(tmp_path, microvolts):
    X, y = microvolts(30, 178).round(), np.arange(30) % 5 + 1
    head = f"Unnamed,{','.join(f'X{n}' for n in range(1, 179))},y\n"
    path = text(tmp_path / "all", ([f"X{at}.V1.0", *X[at], y[at]] for at in range(30)), head)
    data = read_folder(path, sfreq=173.61)
    np.testing.assert_allclose(data.X * 1e6, X[:, np.newaxis])
    assert data.y.tolist() == list(map(str, y))


def test_stamps_that_contradict_the_rate(tmp_path, microvolts, refused, capsys):
    path = text(tmp_path / "s1_calm", *mind_monitor(microvolts(4, 600) + 800, 1))
    refused(lambda: read_recording(path, 256), "show 1 Hz")
    refused(lambda: read_folder(tmp_path, "s{subject}_{label}.csv", sfreq=256), "show 1 Hz")
    assert main(["info", path, "--sfreq", "256"]) == 2
    assert "show 1 Hz" in capsys.readouterr().err


def test_a_size_that_no_eeg_has(tmp_path, microvolts):
    path = fif_in_microvolts(tmp_path / "s1", microvolts).file
    for read in (read_recording, partial(read_folder, labelled=False)):
        with pytest.warns(ReadingWarning, match="20 V, a size that no EEG has"):
            read(path)


def test_values_that_wrap_around(tmp_path, microvolts):
    x = microvolts(4, 256)
    x[1, 100:140] += np.hanning(40) * 300
    digital = np.rint((x + 240) * 95).astype(np.int64)
    path = edf(tmp_path / "s1", x)
    header = bytearray(path.read_bytes()[:1280])
    # The physical and the digital limits of the four channels.
    header[672:800] = b"".join((b"%-8d" % limit) * 4 for limit in (0, 16_000, 0, 1_520_000))
    records = digital.astype("<i2").reshape(4, 2, 128).swapaxes(0, 1)
    path.write_bytes(header + records.tobytes())
    for read in (read_recording, partial(read_folder, labelled=False)):
        with pytest.warns(ReadingWarning, match="F4.* wrap around"):
            read(path)


def test_slower_channels_are_named(tmp_path, microvolts):
    slow = 20 * np.sin(2 * np.pi * 4 * np.arange(512) / 256)
    path = edf(
        tmp_path / "s1", [*microvolts(2, 512), slow[::4], slow[::4]], rates=[256, 256, 64, 64]
    )
    data = read_folder(path, labelled=False)
    assert "upsampled to 256 Hz: O1 (64 Hz), O2 (64 Hz)" in " ".join(data.notes)
    np.testing.assert_allclose(data.X[0, 2, 64:-64] * 1e6, slow[64:-64], atol=0.1)


def test_a_railed_electrode_is_reported(tmp_path, microvolts):
    for name in ("s1_calm", "s2_calm"):
        openbci_railed_in_one_file(tmp_path / name, microvolts)
    table = check(read_folder(tmp_path, "s{subject}_{label}.txt")).table
    faulty = table.query("status != 'sound'")[["file", "channel", "status"]]
    assert faulty.to_numpy().tolist() == [["s2_calm.txt", EXG[3], "railed"]]

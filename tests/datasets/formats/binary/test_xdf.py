import struct

import numpy as np
import pytest

from sklearn_eegdyn.datasets import Hints, ReadingWarning, read_file

TICKS = np.arange(1000)
STAMPS = 5000 + TICKS / 250


def chunk(tag, content):
    return struct.pack("<BIH", 4, len(content) + 2, tag) + content


def write_xdf(path, *streams):
    """Write streams of a name, a type, stamps and values, which are text or (channels, times)."""
    content = b"XDF:" + chunk(1, b"<info><version>1.0</version></info>")
    for number, (name, kind, stamps, values) in enumerate(streams, 1):
        if isinstance(values, list):
            form = (1, 0, "string")
            samples = [bytes([1, len(text)]) + text.encode() for text in values]
        else:
            form, samples = (len(values), 250, "double64"), [row.tobytes() for row in values.T]
        tags = ("name", "type", "channel_count", "nominal_srate", "channel_format")
        info = "".join(f"<{t}>{v}</{t}>" for t, v in zip(tags, (name, kind, *form), strict=True))
        content += chunk(2, struct.pack("<I", number) + f"<info>{info}</info>".encode())
        body = b"".join(struct.pack("<Bd", 8, t) + s for t, s in zip(stamps, samples, strict=True))
        content += chunk(3, struct.pack("<IBI", number, 4, len(stamps)) + body)
    path.write_bytes(content)
    return path


def test_markers_keep_their_place_across_a_pause(tmp_path, microvolts, holds):
    eeg = microvolts(2, 1000)
    path = write_xdf(
        tmp_path / "a.xdf",
        ("cues", "Markers", [4990, 5001, 5007], ["early", "calm", "tense"]),
        ("cap", "EEG", STAMPS + 4 * (TICKS >= 500), eeg),
        ("motion", "Accelerometer", STAMPS, microvolts(3, 1000)),
    )
    with pytest.warns(ReadingWarning, match="pauses 1 time"):
        recording = read_file(path, Hints())
    holds(recording, eeg, 250, [(250, "calm"), (1750, "tense")])
    assert (recording.pauses, recording.sample_at(7)) == ([(2, 4)], 750)
    assert "Left out 1 marker from before or after the EEG." in recording.notes


def test_two_headsets(tmp_path, microvolts, holds, refused):
    one, two = microvolts(2, 2, 1000)
    path = write_xdf(tmp_path / "a.xdf", ("Muse", "EEG", STAMPS, one), ("Muse", "EEG", STAMPS, two))
    refused(lambda: read_file(path, Hints()), "'Muse#2'", "--key")
    holds(read_file(path, Hints(key="Muse#2")), two, 250)


def test_a_unicorn_names_no_channels(tmp_path, microvolts, holds):
    values = np.vstack([microvolts(14, 1000), 93.3 + 0 * TICKS, TICKS + 1, 1 + 0 * TICKS])
    path = write_xdf(tmp_path / "a.xdf", ("UN-0000", "Data", STAMPS, values))
    holds(read_file(path, Hints()), values[:8], 250)


def test_cut_short(tmp_path, microvolts, refused):
    path = write_xdf(tmp_path / "a.xdf", ("cap", "EEG", STAMPS, microvolts(2, 1000)))
    path.write_bytes(path.read_bytes()[:9000])
    refused(lambda: read_file(path, Hints()), "truncated")

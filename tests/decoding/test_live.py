"""LSL looks for streams by multicast, so the real library is used only without a network."""

import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from sklearn_eegdyn.decoding import DecodingWarning

WITHOUT_NETWORK = ["unshare", "-rn", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]


class Element:
    """pylsl's view of an XML element, which is the first of these siblings."""

    def __init__(self, siblings):
        self.siblings = siblings

    def empty(self):
        return not self.siblings

    def child(self, name):
        return Element(self.siblings[0].findall(name) if self.siblings else [])

    def child_value(self, name):
        return self.siblings[0].findtext(name, "")

    def next_sibling(self, name):
        return Element(self.siblings[1:])


class Sender:
    """Stands in for a stream's description and its inlet. It is lost once its chunks are sent."""

    def __init__(self, chunks, labels, unit="microvolts", sfreq=128.0):
        self.chunks, self.lost = list(chunks), False
        channels = (f"<channel><label>{n}</label><unit>{unit}</unit></channel>" for n in labels)
        xml = ElementTree.fromstring(f"<desc><channels>{''.join(channels)}</channels></desc>")
        self.desc, self.uid, self.source_id = lambda: Element([xml]), lambda: id(self), lambda: ""
        self.nominal_srate, self.channel_count = lambda: sfreq, lambda: 7
        self.channel_format, self.name = lambda: 1, lambda: "EEG"
        self.open_stream, self.info = lambda timeout: None, lambda timeout: self

    def pull_chunk(self, timeout, max_samples):
        if not self.chunks:
            self.lost = True
            raise RuntimeError("the stream has been lost.")
        return self.chunks.pop(0)


def chunks_of(data, start=0.0, jitter=0.0):
    rng = np.random.default_rng(0)
    for first in range(0, data.shape[1], 16):
        stamps = start + (first + np.arange(16)) / 128 + rng.uniform(0, jitter)
        yield (data[:, first : first + 16].T * 1e6).tolist(), stamps.tolist()


@pytest.fixture
def senders(monkeypatch):
    senders = []
    library = SimpleNamespace(
        cf_string=3,
        StreamInlet=lambda sender, recover: sender,
        resolve_streams=lambda timeout: senders,
        resolve_byprop=lambda _, name, timeout: [
            s for s in senders if not s.lost and s.name() == name
        ][:1],
    )
    monkeypatch.setitem(sys.modules, "pylsl", library)
    return senders


def listen(decoder, **options):
    return pd.concat(decoder.listen("EEG", wait=0.3, **options))


@pytest.mark.filterwarnings("error")
def test_jitter_is_no_dropout(decoder, senders, signal, as_raw, names):
    data = signal(8, "rest")
    senders.append(Sender(chunks_of(data, jitter=0.3), names))
    assert_frame_equal(listen(decoder), decoder.predict(as_raw(data)))


@pytest.mark.parametrize(
    ("kind", "later"),
    [("gap", 8), ("short gap", 5.25), ("nan", 8), ("restart", 8), ("new clock", 6)],
)
def test_a_dropout_is_survived(decoder, senders, signal, as_raw, names, kind, later):
    before, after = signal(5, "rest"), signal(4, "task")
    first, second = list(chunks_of(before)), chunks_of(after, -50 if kind == "new clock" else later)
    if kind == "nan":
        first += chunks_of(np.full((7, 3 * 128), np.nan), 5)
    if kind in ("restart", "new clock"):
        senders += [Sender(first, names), Sender(second, names)]
    else:
        senders.append(Sender([*first, *second], names))
    with pytest.warns(DecodingWarning, match="No window spans the gap"):
        rows = listen(decoder)
    assert_allclose(rows.start, [0, 2, later, later + 2])
    assert_allclose(rows.distance[2:], decoder.predict(as_raw(after)).distance)


def test_a_stream_without_a_description(decoder, senders, signal, as_raw, names):
    data = signal(4, "rest")
    senders.append(Sender(chunks_of(data), []))
    with pytest.raises(ValueError, match="7 channels, and 0 are named"):
        listen(decoder)
    with pytest.warns(DecodingWarning, match="another unit"):
        assert_frame_equal(listen(decoder, channels=names), decoder.predict(as_raw(data)))


def test_streams_that_cannot_be_used(decoder, senders, names, monkeypatch):
    senders.append(Sender([], names, sfreq=0))
    with pytest.raises(ValueError, match=r"No LSL stream named 'eeg'.*There are: EEG"):
        decoder.listen("eeg", wait=0.01)
    with pytest.raises(ValueError, match="not a sampled signal"):
        listen(decoder)
    senders[:] = [Sender([], names), Sender([], names[::-1])]
    with pytest.raises(ValueError, match="came back with another"):
        list(decoder.listen("EEG"))
    monkeypatch.setitem(sys.modules, "pylsl", None)
    with pytest.raises(ValueError, match="pip install pylsl"):
        listen(decoder)


def test_the_command_reads_a_real_stream_through_a_restart(
    cleaning_decoder, signal, as_raw, names, tmp_path
):
    if find_spec("pylsl") is None:
        pytest.skip("pylsl is not installed")
    can_isolate = shutil.which("unshare") and shutil.which("ip")
    if not can_isolate or subprocess.run([*WITHOUT_NETWORK, "true"], check=False).returncode:
        pytest.skip("no network namespace can be made, and LSL must not reach a real network")
    pieces = [signal(6, "rest"), signal(5, "task")]
    np.savez(tmp_path / "pieces.npz", *pieces)
    cleaning_decoder.save(tmp_path / "model.eegdyn")
    script = Path(__file__).with_name("send_and_predict.py")
    done = subprocess.run(
        [*WITHOUT_NETWORK, sys.executable, script, tmp_path, ",".join(names)],
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )
    if done.returncode == 77:
        pytest.skip(done.stdout)
    assert done.returncode == 0, done.stderr
    assert "dropped out for 14.0 s" in done.stderr
    expected = [cleaning_decoder.predict(as_raw(piece)) for piece in pieces]
    expected[1][["start", "stop"]] += 20
    rows = pd.read_csv(tmp_path / "out" / "predictions.csv").drop(columns="recording")
    assert_frame_equal(rows, pd.concat(expected, ignore_index=True), check_dtype=False)
    assert len(done.stdout.splitlines()) == len(rows) + 1

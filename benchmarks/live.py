"""A stream of 32 channels: how much faster than real time it is decoded, and its memory."""

import time
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.signal import resample_poly

from sklearn_eegdyn.decoding import Decoder, Stream, load, train
from sklearn_eegdyn.pipelines import METHOD_NAMES

from ._harness import Row, in_fresh_process, memory_status, shared_set

_CLEANED = {"band": (1, 40), "reference": "average", "notch": 50, "clean": True}
_CHUNKS_A_SECOND = 32
_SECONDS = 60
_AT_LEAST = 20


@cache
def _signal(sfreq: int = 128) -> np.ndarray:
    """A minute of SAM-40's last subjects, end to end."""
    signal = np.hstack(shared_set("SAM-40").X[-_SECONDS // 5 :])
    return resample_poly(signal, sfreq // 128, 1, axis=1)


def _push(stream: Stream, signal: np.ndarray) -> int:
    chunks = np.split(signal, _SECONDS * _CHUNKS_A_SECOND, axis=1)
    return sum(len(stream.push(chunk)) for chunk in chunks)


def _speed(work: str, decoder: Decoder, sfreq: int = 128, overlap: float = 0.0) -> Row:
    stream, signal = decoder.stream(sfreq=sfreq, overlap=overlap), _signal(sfreq)
    _push(stream, signal)  # Compiles, and fills the history that cleaning looks at.
    start = time.process_time()
    _push(stream, signal)
    times = _SECONDS / (time.process_time() - start)
    measured = f"{times:,.0f}× real time, {stream.delay:.2f} s delay"
    return Row(work, measured, f"≥ {_AT_LEAST}×", times >= _AT_LEAST)


def memory_over_an_hour(folder: str) -> None:
    """Print the resident bytes after five minutes of signal and after sixty."""
    stream, signal = load(Path(folder, "model")).stream(), np.load(Path(folder, "signal.npy"))
    for minute in range(1, 61):
        _push(stream, signal)
        if minute in (5, 60):
            print(memory_status("VmRSS"))


def run() -> list[Row]:
    everyone = shared_set("SAM-40")
    few = everyone.subset(np.isin(everyone.groups, np.unique(everyone.groups)[:4]))
    rows = [_speed(f"``{name}``", train(name, few, folds=2)) for name in METHOD_NAMES]

    decoder = train("phase-covariance", shared_set("SAM-40", **_CLEANED), folds=2)
    work = "``phase-covariance`` of 40 subjects, filtered and cleaned"
    rows.append(_speed(work, decoder))
    rows.append(_speed("The same from 512 Hz", decoder, 512))
    rows.append(_speed("The same at 128 Hz, with a row every second", decoder, overlap=0.8))
    with TemporaryDirectory() as folder:
        decoder.save(Path(folder, "model"))
        np.save(Path(folder, "signal.npy"), _signal())
        code = f"from benchmarks.live import memory_over_an_hour as run; run({folder!r})"
        early, late = map(int, in_fresh_process(code, PYTHONWARNINGS="ignore").split())
    # Keeping the 55 minutes between them would take 108 MB.
    measured = f"{early / 1e6:.1f} MB after 5 minutes, {late / 1e6:.1f} MB after 60"
    return [*rows, Row("Its resident memory", measured, "< 2 MB more", late - early < 2e6)]

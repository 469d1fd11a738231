"""Reading 6 and 60 minutes of 32 channels at 256 Hz, beside MNE for EDF and pandas for CSV."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import edfio
import mne
import numpy as np
import pandas as pd

from sklearn_eegdyn.datasets import read_recording

from ._harness import Row, added_peak_memory, best_time, cost, in_fresh_process

SFREQ = 256
MINUTES = (6, 60)
NAMES = mne.channels.make_standard_montage("biosemi32").ch_names
PEERS = {
    ".edf": ("MNE", lambda path: mne.io.read_raw_edf(path, preload=True, verbose="error")),
    ".csv": ("pandas", pd.read_csv),
}


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        paths = {minutes: _write(Path(folder), minutes) for minutes in MINUTES}
        for suffix, (peer, read) in PEERS.items():
            kind, times = suffix[1:].upper(), []
            for minutes, stem in paths.items():
                path = stem.with_suffix(suffix)
                ours, theirs = (
                    best_time(lambda reader=reader, path=path: reader(path), repeats=3)
                    for reader in (read_recording, read)
                )
                times.append(ours)
                yield cost(f"{kind}, {minutes} minutes: time against {peer}", ours, theirs, 2)
                yield _memory(f"{kind}, {minutes} minutes: added memory against {peer}", path)
            yield cost(f"{kind}: 60 minutes against 6", times[1], times[0], 15)


def peak_memory(path: str, ours: bool) -> int:
    """Return the memory that reading a file adds, once a short one has loaded the modules."""
    read = read_recording if ours else PEERS[Path(path).suffix][1]
    with tempfile.TemporaryDirectory() as folder:
        read(_write(Path(folder), 1 / 6).with_suffix(Path(path).suffix))
    return added_peak_memory(lambda: read(Path(path)))


def _memory(work: str, path: Path) -> Row:
    code = "from benchmarks.reading import peak_memory; print(peak_memory({!r}, {}))"
    ours, theirs = (int(in_fresh_process(code.format(str(path), own))) for own in (True, False))
    return Row(work, f"{ours / theirs:.2f}× ({ours / 1e6:.0f} MB against {theirs / 1e6:.0f} MB)")


def _write(folder: Path, minutes: float) -> Path:
    """Write simulated noise as EDF, and as CSV with time stamps; return their common stem."""
    stem = folder / f"seconds{round(minutes * 60)}"
    data = np.random.default_rng(0).normal(0, 20, (len(NAMES), round(minutes * 60 * SFREQ)))
    signals = [
        edfio.EdfSignal(row, SFREQ, label=name, physical_dimension="uV")
        for name, row in zip(NAMES, data, strict=True)
    ]
    edfio.Edf(signals).write(stem.with_suffix(".edf"))
    np.savetxt(
        stem.with_suffix(".csv"),
        np.vstack([np.arange(data.shape[-1]) / SFREQ, data]).T,
        fmt=["%.6f"] + ["%.3f"] * len(NAMES),
        delimiter=",",
        header=",".join(["time", *NAMES]),
        comments="",
    )
    return stem

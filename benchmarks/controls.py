"""How often the controls caution, wrongly and rightly, and what they cost."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.signal import butter, sosfilt

from sklearn_eegdyn import quality
from sklearn_eegdyn.datasets import EEGDataset, make_eeg, read_folder
from sklearn_eegdyn.evaluation._controls import check_recordings, control_cautions, find_copies
from sklearn_eegdyn.evaluation._splitters import subject_splits

from ._harness import Row, best_time, data_folder, duration

_DRAWS_OF_LABELS = 200
_DRAWS_OF_FAULTS = 20


def _by_lot(data: EEGDataset, rng: np.random.Generator, within: bool) -> EEGDataset:
    """Give labels to a random half of the subjects, or of each subject's trials."""
    units = pd.factorize(data.trials if within else data.groups)[0]
    blocks = pd.Series(data.groups if within else np.zeros(len(data))).groupby(units).first()
    order = pd.Series(rng.random(len(blocks))).groupby(blocks).rank()
    return replace(data, y=(order.to_numpy(int) % 2)[units])


def _cautions(data: EEGDataset, checked: quality.QualityResult | None = None) -> list[str]:
    splits = subject_splits(data.y, data.groups, 5)
    return control_cautions(data, splits, checked or quality.check(data))


def _faults(rest: EEGDataset, rng: np.random.Generator) -> dict[str, tuple[str, Callable]]:
    """For each fault, a word of the caution that it should get, and what it does to signals."""
    size, times = rest.X.std(), np.arange(rest.X.shape[2]) / rest.sfreq
    cz = np.where(np.array(rest.ch_names) == "Cz", 0.01, 1)[:, np.newaxis]
    fast = butter(4, 25, "highpass", fs=rest.sfreq, output="sos")
    return {
        "in millivolts": ("size", lambda X: 1000 * X),
        "with twice the gain": ("size", lambda X: 2 * X),
        "with a nearly dead Cz": ("electrodes", lambda X: X * cz),
        "clipped": ("electrodes", lambda X: np.clip(X, -size, size)),
        "with hum": ("mains", lambda X: X + 0.2 * size * np.sin(2 * np.pi * 50 * times)),
        "with muscle": (
            "45 Hz",
            lambda X: X + 0.2 * size * sosfilt(fast, rng.normal(size=X.shape)),
        ),
    }


def run() -> list[Row]:
    rng = np.random.default_rng(0)
    eegmat = read_folder(data_folder() / "eegmat", "Subject{subject}_{label}.edf", window=10)
    rest = eegmat.subset(eegmat.y == "1")
    simulated = make_eeg(12, 8, duration=4, random_state=0)
    rows = []
    for name, data, within in [
        ("EEGMAT's rest files, by subject", rest, False),
        ("EEGMAT, within subjects", eegmat, True),
        ("12 simulated subjects, by subject", simulated, False),
        ("12 simulated subjects, within subjects", simulated, True),
    ]:
        checked = quality.check(data)
        draws = [_cautions(_by_lot(data, rng, within), checked) for _ in range(_DRAWS_OF_LABELS)]
        rows.append(
            Row(f"Labels by lot: {name}", f"{sum(map(bool, draws))} of {len(draws)} flagged")
        )

    for fault, (word, spoil) in _faults(rest, rng).items():
        named = 0
        for _ in range(_DRAWS_OF_FAULTS):
            data = _by_lot(rest, rng, within=False)
            X = np.where(data.y[:, np.newaxis, np.newaxis] == 1, spoil(data.X), data.X)
            named += any(word in caution for caution in _cautions(replace(data, X=X)))
        rows.append(Row(f"One class {fault}", f"{named} of {_DRAWS_OF_FAULTS} flagged, by cause"))

    splits = subject_splits(eegmat.y, eegmat.groups, 5)
    seconds = best_time(lambda: check_recordings(eegmat, splits, quality.check(eegmat)), 2)
    rows.append(Row("Quality, controls and copies on EEGMAT", duration(seconds)))
    few, many = (make_eeg(n, 1, n_channels=8, duration=20, random_state=0) for n in (100, 1000))
    short, long = (best_time(lambda data=data: find_copies(data), 1) for data in (few, many))
    rows.append(Row("Copies among 1,000 recordings against 100", f"{long / short:.1f}× the time"))
    return rows

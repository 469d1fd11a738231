"""How often faults planted in real recordings are found, and how often sound ones are accused."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.signal import butter, sosfilt

from sklearn_eegdyn.datasets import read_folder
from sklearn_eegdyn.quality import check

from ._harness import Row, best_time, data_folder, duration, real_eeg

SFREQ = 128
Plant = Callable[[np.ndarray, slice, Generator], None]


def _fast_noise(n_times: int, rng: Generator) -> np.ndarray:
    noise = sosfilt(butter(4, 20, "highpass", fs=SFREQ, output="sos"), rng.normal(size=n_times))
    return noise / noise.std()


def _faint(x: np.ndarray, second: slice, rng: Generator) -> None:
    x *= 0.05


def _rail(x: np.ndarray, second: slice, rng: Generator) -> None:
    x[len(x) // 2 :] = 100 * x.std()


def _clip(x: np.ndarray, second: slice, rng: Generator) -> None:
    x[:] = x.clip(*np.quantile(x, [0.025, 0.975]))


def _loud(x: np.ndarray, second: slice, rng: Generator) -> None:
    x *= 8


def _hiss(x: np.ndarray, second: slice, rng: Generator) -> None:
    x += 2 * x.std() * rng.normal(size=len(x))


def _loose(x: np.ndarray, second: slice, rng: Generator) -> None:
    x[:] = np.roll(x, len(x) // 2)


def _hum(x: np.ndarray, second: slice, rng: Generator) -> None:
    x += 0.3 * x.std() * np.sin(2 * np.pi * 50 * np.arange(len(x)) / SFREQ)


def _stop(x: np.ndarray, second: slice, rng: Generator) -> None:
    x[second] = x[second.start]


def _jump(x: np.ndarray, second: slice, rng: Generator) -> None:
    x[second.start :] += 60 * x.std()


def _muscle(x: np.ndarray, second: slice, rng: Generator) -> None:
    x[second] += 3 * x.std() * _fast_noise(SFREQ, rng)


def _blink(x: np.ndarray, second: slice, rng: Generator) -> None:
    x[second] += 150e-6 * np.exp(-((np.linspace(-0.5, 0.5, SFREQ) / 0.1) ** 2))


PLANTS: dict[str, tuple[Plant, str]] = {
    "A channel at a twentieth of its size": (_faint, "dead"),
    "A channel at a rail half of the time": (_rail, "railed"),
    "5% of a channel's samples clipped": (_clip, "clipped"),
    "A channel 8 times its size": (_loud, "noisy"),
    "White noise of 2 SD in a channel": (_hiss, "noisy"),
    "A channel unrelated to the others": (_loose, "noisy"),
    "Hum of 0.3 SD": (_hum, "mains"),
    "A flat second": (_stop, "flat"),
    "A jump of 60 SD": (_jump, "bursts"),
    "A second of noise above 20 Hz, 3 SD": (_muscle, "muscle"),
    "A blink of 150 µV at Fp1": (_blink, "blinks"),
}


def _shows(after: pd.Series, before: pd.Series, fault: str) -> bool:
    if fault == "mains":
        return after["mains"] == 50
    return after[fault] > before[fault] if fault in after else after["status"] == fault


def run() -> list[Row]:
    data = read_folder(data_folder() / "eegmat", "Subject{subject}_{label}.edf")
    untouched, rng = check(data), np.random.default_rng(0)
    bad = (untouched.table["status"] != "sound").to_numpy()
    rows = [
        Row("EEGMAT as it is: channels called bad", f"{bad.sum()} of {bad.size}"),
        Row("EEGMAT as it is: seconds unfit", f"{untouched.recordings['spoilt'].mean():.2%}"),
    ]
    for work, (plant, fault) in PLANTS.items():
        found = 0
        for at, recording in enumerate(data.X):
            channel = 0 if fault == "blinks" else rng.integers(len(recording))
            start, spoilt = rng.integers(SFREQ, 55 * SFREQ), recording.copy()
            plant(spoilt[channel], slice(start, start + SFREQ), rng)
            after = check(spoilt, SFREQ, data.ch_names).table.iloc[channel]
            found += _shows(after, untouched.table.iloc[at * len(recording) + channel], fault)
        rows.append(Row(work, f"found in {found} of {len(data)}"))

    hour = real_eeg(32, 256 * 3600)
    seconds = best_time(lambda: check(hour, 256), repeats=3, warm_up=False)
    return [*rows, Row("Judging an hour of 32 channels at 256 Hz", duration(seconds))]

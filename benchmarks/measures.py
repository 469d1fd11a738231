"""The measures on one thread: against their peers, on awkward signals, and on long ones."""

from functools import partial

import numpy as np
from numpy.testing import assert_allclose

from sklearn_eegdyn import NonlinearFeaturizer, measures

from . import _peers
from ._harness import (
    Row,
    added_peak_memory,
    best_time,
    cost,
    in_fresh_process,
    real_eeg,
    speed_up,
)

THREE = ["CD", "LLE", "RR", "DET", "L", "ENT"]
N_TIMES = 8064


def _three(x: np.ndarray) -> list[float]:
    return list(measures.nonlinear_measures(x, THREE).values())


def _three_apart(x: np.ndarray) -> None:
    measures.correlation_dimension(x)
    measures.lyapunov_exponent(x)
    measures.recurrence_measures(x)


def _mean_time(function: object, signals: np.ndarray, repeats: int) -> float:
    return float(np.mean([best_time(partial(function, x), repeats) for x in signals]))


def _against_peers() -> list[Row]:
    signals = real_eeg(6, N_TIMES)
    # A ratio means something only if both sides compute the same. pyunicorn works in float32, and
    # NeuroKit2 breaks ties between neighbours by rounding.
    assert_allclose(_three(signals[0]), _peers.fastest_three(signals[0]), rtol=1e-3)
    assert_allclose(measures.sample_entropy(signals[0]), _peers.antropy_sample_entropy(signals[0]))
    peers, ours = _mean_time(_peers.fastest_three, signals, 1), _mean_time(_three, signals, 20)

    windows = real_eeg(10, 19, 640)
    featurizer = NonlinearFeaturizer(THREE).fit(windows)
    return [
        speed_up(
            "Sample entropy, against antropy",
            _mean_time(measures.sample_entropy, signals, 50),
            _mean_time(_peers.antropy_sample_entropy, signals, 5),
            50,
        ),
        speed_up("CD, LLE and recurrence, against NeuroKit2 and pyunicorn", ours, peers, 150),
        speed_up("The same by three separate calls", _mean_time(_three_apart, signals, 10), peers),
        speed_up(
            "The same, against CD and LLE alone in nolds",
            ours,
            _mean_time(_peers.nolds_two, signals[:2], 1),
        ),
        speed_up(
            "The same on 190 windows of 640 samples, through the estimator",
            best_time(lambda: featurizer.transform(windows)),
            best_time(lambda: [_peers.fastest_three(x) for x in windows.reshape(-1, 640)], 2),
            20,
        ),
    ]


def _against_mne_features() -> list[Row]:
    trial = real_eeg(32, N_TIMES)
    pairs = {
        "Sample entropy": (measures.sample_entropy, _peers.mne_sample_entropy),
        "Higuchi": (measures.higuchi_dimension, _peers.mne_higuchi),
        "Band power": (partial(measures.band_power, sfreq=128), _peers.mne_band_power),
    }
    times = {
        name: (best_time(partial(ours, trial), 10), best_time(partial(theirs, trial), 3))
        for name, (ours, theirs) in pairs.items()
    }
    rows = [speed_up(f"{n}, 32 channels, against mne-features", *t, 1) for n, t in times.items()]
    return [*rows, speed_up("Those three together", *np.sum(list(times.values()), axis=0), 10)]


def _awkward_signals() -> list[Row]:
    clean = real_eeg(N_TIMES)
    spike, flat = clean.copy(), clean.copy()
    spike[4000] = 1e4 * clean.std()
    flat[1000:7000] = clean[1000]
    few = np.digitize(clean, np.quantile(clean, [0.25, 0.5, 0.75])).astype(float)
    nine = partial(measures.nonlinear_measures, on_undefined="ignore")
    base = best_time(partial(nine, clean), 20)
    cases = {"one huge spike": spike, "three quarters flat": flat, "four distinct values": few}
    return [
        cost(f"Nine measures, {name}, over a clean signal", best_time(partial(nine, x)), base, 10)
        for name, x in cases.items()
    ]


def memory_of_nine(n_times: int) -> int:
    x = real_eeg(n_times)
    measures.nonlinear_measures(x[:300])
    return added_peak_memory(lambda: measures.nonlinear_measures(x))


def _long_signal() -> list[Row]:
    short, long = real_eeg(N_TIMES), real_eeg(10 * N_TIMES)
    pairs = [measures.correlation_sum(x, radii=[0.5])[0] * len(x) ** 2 for x in (short, long)]
    times = [best_time(partial(measures.nonlinear_measures, x)) for x in (long, short)]
    code = "from benchmarks.measures import memory_of_nine; print(memory_of_nine({}))"
    # With a fixed threshold glibc returns freed arrays at once, so that the peak shows them all.
    small, large = (
        int(in_fresh_process(code.format(n), MALLOC_MMAP_THRESHOLD_="4096"))
        for n in (N_TIMES, 10 * N_TIMES)
    )
    return [
        cost(
            "Ten times the length: time (target: the close pairs)",
            *times,
            round(pairs[1] / pairs[0]),
        ),
        Row(
            "Ten times the length: memory",
            f"{large / small:.1f}× ({large / 1e6:.1f} MB against {small / 1e6:.1f} MB)",
            "linear",
            large / small < 12,
        ),
    ]


def run() -> list[Row]:
    return [*_against_peers(), *_against_mne_features(), *_awkward_signals(), *_long_signal()]

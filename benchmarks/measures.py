"""The measures on one thread: against their peers, on awkward signals, and on long ones."""

import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.testing import assert_allclose
from scipy.spatial import KDTree

from sklearn_eegdyn import measures
from sklearn_eegdyn.measures import (
    approximate_entropy,
    fuzzy_entropy,
    multiscale_entropy,
    sample_entropy,
)

from . import _peers
from ._harness import (
    Row,
    cost,
    duration,
    race,
    real_eeg,
    speed_up,
)

N_TIMES = 8064
Function = Callable[[np.ndarray], Any]


def _named(computed: str, compared: str = "") -> Function:
    """Compute some measures, and return those that the peer defines as we do."""

    def function(x: np.ndarray) -> list[Any]:
        found = measures.nonlinear_measures(x, computed.split())
        return [found[name] for name in (compared or computed).split()]

    return function


_three = _named("CD LLE RR DET L ENT", "CD LLE DET L ENT")
_diagonal, _vertical = _named("RR DET L ENT", "RR ENT"), _named("LAM TT Vmax")
_refined = partial(multiscale_entropy, refined=True)


def _each(function: Function, signals: np.ndarray) -> list[Any]:
    return [function(x) for x in signals]


class _Contest(NamedTuple):
    """A measure and a peer, with the speed-up to reach on a long signal and on one window."""

    name: str
    library: str
    ours: Function
    peer: Function
    on_long: float | None = None
    on_window: float | None = None
    #: How closely the values must agree; None where the peer has another convention.
    agree: float | None = 1e-9


_THREE = "CD, LLE and recurrence"
# The peers break ties between neighbours by rounding, pyunicorn works in float32, AccRQA counts the
# main diagonal as a line, and nolds a point as its own neighbour.
_FASTEST = [
    _Contest("Sample entropy", "antropy", sample_entropy, _peers.antropy_sample_entropy, 70, 6),
    _Contest("Approximate entropy", "antropy", approximate_entropy, _peers.antropy_approximate, 25),
    _Contest("Multiscale entropy", "antropy", multiscale_entropy, _peers.antropy_multiscale, 25),
    _Contest(
        "Refined multiscale entropy", "NeuroKit2", _refined, _peers.neurokit_refined, 25, agree=None
    ),
    _Contest("Fuzzy entropy", "NeuroKit2", fuzzy_entropy, _peers.neurokit_fuzzy, 15),
    _Contest(_THREE, "tsdynamics", _three, _peers.tsdynamics_three, 80, 12, agree=1e-2),
    _Contest("Diagonal lines", "AccRQA", _diagonal, _peers.accrqa_diagonal, agree=1e-2),
    _Contest("Vertical lines", "AccRQA", _vertical, _peers.accrqa_vertical, 25),
]
_SLOWER = [
    _Contest(_THREE, "NeuroKit2 and pyunicorn", _three, _peers.neurokit_pyunicorn, agree=1e-2),
    _Contest("CD and LLE", "nolds", _named("CD LLE"), _peers.nolds_two, agree=None),
]


def _against(
    contest: _Contest, size: str, signals: np.ndarray, aim: float | None, at_once: bool = False
) -> Row:
    """Time both sides on a signal, with a call for each unless ours takes them ``at_once``."""
    work, ours, peer = f"{contest.name}, {size}, against {contest.library}", *contest[2:4]
    try:
        theirs = peer(signals[0])
    except ModuleNotFoundError as error:
        return Row(work, f"not measured: {error.name} is missing")
    # A ratio means something only if both sides compute the same.
    if contest.agree is not None:
        assert_allclose(ours(signals[0]), theirs, rtol=contest.agree, err_msg=work)
    our_turn = partial(ours, signals) if at_once else partial(_each, ours, signals)
    times = np.array(race([our_turn, partial(_each, peer, signals)], rounds=2))
    return speed_up(work, *times / len(signals), aim)


def _long_signals() -> list[Row]:
    signals = real_eeg(4, N_TIMES)
    return [
        _against(contest, f"{N_TIMES:,} samples", some, contest.on_long)
        for contests, some in ((_FASTEST, signals), (_SLOWER, signals[::3]))
        for contest in contests
    ]


def _windows() -> list[Row]:
    windows = real_eeg(32, 640)
    alone = [contest for contest in _FASTEST if contest.on_window]
    return [
        *(_against(c, "one window of 640", windows, c.on_window) for c in alone),
        *(_against(c, "each of 32 windows at once", windows, 1, at_once=True) for c in _FASTEST),
    ]


def _against_mne_features() -> list[Row]:
    pairs = {
        "Sample entropy": (sample_entropy, _peers.mne_sample_entropy),
        "Higuchi": (measures.higuchi_dimension, _peers.mne_higuchi),
        "Band power": (partial(measures.band_power, sfreq=128), _peers.mne_band_power),
    }
    trials = real_eeg(1, 32, N_TIMES)
    return [
        _against(_Contest(name, "mne-features", *both, agree=None), "32 channels", trials, 1)
        for name, both in pairs.items()
    ]


def _close_pairs() -> list[Row]:
    """No method that looks at each close pair can be faster than their number allows."""
    signals = real_eeg(6, N_TIMES)
    n_pairs = (N_TIMES - 2) * (N_TIMES - 3) / 2
    within_radius = n_pairs * measures.correlation_sum(signals, radii=[0.5]).mean()
    templates = np.lib.stride_tricks.sliding_window_view(signals[:, :-1], 2, axis=1)
    trees = map(KDTree, templates / signals.std(axis=1)[:, None, None])
    matching = np.mean([(t.count_neighbors(t, 0.2, np.inf) - t.n) / 2 for t in trees])
    cases = {
        "Sample entropy": (sample_entropy, matching),
        "Correlation dimension, ten radii": (measures.correlation_dimension, within_radius),
        "Diagonal lines": (_diagonal, within_radius),
        # A vertical line needs each pair in both of its columns.
        "Vertical lines": (_vertical, 2 * within_radius),
    }
    # The yardstick: NumPy comparing numbers that are already in the cache with a radius.
    distances, close = np.random.default_rng(0).random(4096), np.empty(4096, bool)
    *times, plain = race(
        [
            *(partial(function, signals) for function, _ in cases.values()),
            lambda: [np.less(distances, 0.5, close) for _ in range(100)],
        ]
    )
    plain /= 100 * distances.size
    rows = [
        Row(
            f"{name}: time for each close pair",
            f"{1e9 * time / count:.2f} ns ({duration(time)} for {count / 1e6:.2f} million)",
        )
        for (name, (_, count)), time in zip(cases.items(), np.divide(times, 6), strict=True)
    ]
    return [*rows, Row("NumPy comparing one ready distance with a radius", f"{1e9 * plain:.2f} ns")]


def _awkward_signals() -> list[Row]:
    clean = real_eeg(N_TIMES)
    spike, flat = clean.copy(), clean.copy()
    spike[4000] = 1e4 * clean.std()
    flat[1000:7000] = clean[1000]
    few = np.digitize(clean, np.quantile(clean, [0.25, 0.5, 0.75])).astype(float)
    nine = partial(measures.nonlinear_measures, on_undefined="ignore")
    cases = {"one huge spike": spike, "three quarters flat": flat, "four distinct values": few}
    base, *times = race([partial(nine, x) for x in (clean, *cases.values())])
    return [
        cost(f"Nine measures, {name}, over a clean signal", time, base, 10)
        for name, time in zip(cases, times, strict=True)
    ]


def _peak_memory(x: np.ndarray) -> int:
    # The kernels allocate nothing themselves, so Python sees all of it.
    tracemalloc.start()
    measures.nonlinear_measures(x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _tenfold_length() -> list[Row]:
    short, long = real_eeg(N_TIMES), real_eeg(10 * N_TIMES)
    pairs = [measures.correlation_sum(x, radii=[0.5])[0] * len(x) ** 2 for x in (short, long)]
    times = race([partial(measures.nonlinear_measures, x) for x in (long, short)])
    small, large = _peak_memory(short), _peak_memory(long)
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
    parts = _long_signals, _windows, _against_mne_features, _close_pairs, _awkward_signals
    return [row for part in (*parts, _tenfold_length) for row in part()]

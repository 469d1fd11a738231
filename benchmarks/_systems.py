"""Simulated signals whose nature is known: three chaotic systems, and kinds of linear noise."""

from collections.abc import Callable

import numpy as np
from scipy.integrate import odeint
from scipy.signal import butter, lfilter, sosfilt

LORENZ_STEP, ROESSLER_STEP = 0.05, 0.4
_SETTLING = 1000


def _flow(field: Callable, step: float, n_times: int, rng: np.random.Generator) -> np.ndarray:
    times = step * np.arange(_SETTLING + n_times)
    return odeint(field, rng.uniform(0.5, 1.5, 3), times, rtol=1e-8, atol=1e-8)[_SETTLING:, 0]


def lorenz(n_times: int, rng: np.random.Generator) -> np.ndarray:
    """With σ = 10, ρ = 28 and β = 8/3."""

    def field(point: np.ndarray, _: float) -> tuple:
        x, y, z = point.tolist()
        return 10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z

    return _flow(field, LORENZ_STEP, n_times, rng)


def roessler(n_times: int, rng: np.random.Generator) -> np.ndarray:
    """With a = b = 0.2 and c = 5.7."""

    def field(point: np.ndarray, _: float) -> tuple:
        x, y, z = point.tolist()
        return -y - z, x + 0.2 * y, 0.2 + z * (x - 5.7)

    return _flow(field, ROESSLER_STEP, n_times, rng)


def henon(n_times: int, rng: np.random.Generator) -> np.ndarray:
    """With a = 1.4 and b = 0.3."""
    x = rng.uniform(0, 0.1, 2).tolist()
    for _ in range(_SETTLING + n_times):
        x.append(1 - 1.4 * x[-1] ** 2 + 0.3 * x[-2])
    return np.array(x[-n_times:])


def linear_noise(n_times: int, rng: np.random.Generator) -> dict[str, np.ndarray]:
    """Gaussian noise through filters; the bands are those of EEG at 128 Hz."""

    def band(low: float, high: float) -> np.ndarray:
        sections = butter(4, [low, high], "band", fs=128, output="sos")
        return sosfilt(sections, rng.normal(size=_SETTLING + n_times))[_SETTLING:]

    white = rng.normal(size=(2, _SETTLING + n_times))
    return {
        "white": white[0, -n_times:],
        "autoregressive": lfilter([1], [1, -0.9], white[1])[-n_times:],
        "1 to 40 Hz": band(1, 40),
        "8 to 13 Hz": band(8, 13),
    }

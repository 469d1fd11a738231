"""Simulated EEG whose link to the labels is known."""

import math
import re
from collections.abc import Sequence
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import fft

from .._utils import channel_key, check_integer, check_positive
from ._dataset import EEGDataset

_MONTAGE = (  # noqa: SIM905
    "Fp1 Fp2 Fz F3 F4 Cz O1 O2 P3 P4 T7 T8 C3 C4 F7 F8 P7 P8 Pz "
    "AF3 AF4 FC1 FC2 FC5 FC6 CP1 CP2 CP5 CP6 PO3 PO4 Oz"
).split()
# The rows of the 10-10 system from nose to neck, on a head of radius 1.
_ROWS = {
    **{"FP": 0.95, "AF": 0.75, "F": 0.5, "FC": 0.25, "FT": 0.25, "C": 0.0, "T": 0.0},
    **{"CP": -0.25, "TP": -0.25, "P": -0.5, "PO": -0.75, "O": -0.95},
}
_QUADRANTS = np.array(["HAHV", "HALV", "LAHV", "LALV"])
_AROUSAL_VALENCE = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])

# How far a trial's state strays from its quadrant. It caps the accuracy of any decoder.
_STATE_NOISE = 0.7
_WARM_UP_SECONDS = 0.5
_VOLTS = 10e-6


class _Source(NamedTuple):
    """An oscillator, and its response to a unit of (arousal, valence)."""

    hertz: float
    position: tuple[float, float]
    amplitude: float
    log_gain: tuple[float, float]
    growth: tuple[float, float]
    log_hertz: tuple[float, float]


_SOURCES = (
    _Source(6.0, (0.0, 0.4), 0.7, (0.0, 0.3), (0.0, 4.0), (0.0, 0.0)),
    _Source(10.0, (-0.3, -0.7), 1.2, (-0.3, 0.0), (-5.0, 0.0), (0.04, 0.0)),
    _Source(10.0, (0.3, -0.7), 1.2, (-0.3, 0.0), (-5.0, 0.0), (0.04, 0.0)),
    _Source(10.0, (-0.5, 0.6), 0.8, (-0.15, -0.45), (-2.0, -4.0), (0.0, 0.0)),
    _Source(10.0, (0.5, 0.6), 0.8, (-0.15, 0.45), (-2.0, 4.0), (0.0, 0.0)),
    _Source(20.0, (-0.4, 0.7), 0.5, (0.3, 0.15), (5.0, 2.0), (0.0, 0.12)),
    _Source(20.0, (0.4, 0.7), 0.5, (0.3, -0.15), (5.0, -2.0), (0.0, 0.12)),
    _Source(40.0, (-0.4, 0.6), 0.45, (0.2, 0.3), (12.0, 12.0), (0.0, 0.0)),
    _Source(40.0, (0.4, 0.6), 0.45, (0.2, -0.3), (12.0, -12.0), (0.0, 0.0)),
)


def make_eeg(
    n_subjects: int = 8,
    n_trials: int = 16,
    *,
    n_channels: int | None = None,
    ch_names: Sequence[str] | None = None,
    duration: float = 5.0,
    sfreq: float = 128.0,
    effect: float = 1.0,
    stimulus_effect: float | None = None,
    fingerprint: float = 1.0,
    n_sessions: int = 1,
    session_effect: float = 0.5,
    random_state: int | np.random.RandomState | np.random.Generator | None = None,
) -> EEGDataset:
    """Simulate EEG of people who watch the same stimuli and feel one of four emotions.

    Noisy Stuart-Landau oscillators in the theta, alpha, beta and gamma bands are mixed onto a
    10-20 montage, over 1/f noise. A trial's arousal and valence are its quadrant times
    ``effect``, plus noise. They move the oscillators between damped and self-sustained motion,
    change their power, frequency and left-right balance, and shape the amplitude over the trial.
    The model is for testing methods; it is not a theory of emotion.

    Parameters
    ----------
    n_subjects : int, default=8
        The number of people.
    n_trials : int, default=16
        Trials a subject and session, one for each stimulus. The stimuli take the quadrants in turn.
    n_channels : int, optional
        Up to 32; by default 8: Fp1, Fp2, Fz, F3, F4, Cz, O1 and O2. 19 is the 10-20 system.
    ch_names : sequence of str, optional
        Names from the 10-10 system, in place of ``n_channels``.
    duration : float, default=5.0
        Seconds a trial.
    sfreq : float, default=128.0
        The sampling rate in Hz. Oscillators too fast for it are left out.
    effect : float, default=1.0
        How strongly the quadrant changes the signal. At 0 the labels are independent of it.
    stimulus_effect : float, optional
        The strength of each stimulus's own time course; ``effect`` by default. A stimulus always
        has the same label, so with ``effect=0, stimulus_effect=1`` a classifier can score by
        recognising the stimulus, although the signal holds no emotion.
    fingerprint : float, default=1.0
        How much people differ in their frequencies, power, scalp maps and noise.
    n_sessions : int, default=1
        How often each person watches the stimuli. With more than one, ``sessions`` counts from 1.
    session_effect : float, default=0.5
        How much one person's sessions differ from each other, on the scale of ``fingerprint``.
    random_state : int, RandomState or Generator, optional
        Makes the result repeatable.

    Returns
    -------
    EEGDataset
        ``X`` has shape (n_subjects * n_sessions * n_trials, n_channels, n_times) and is in volts.
        ``y`` is ``HAHV``, ``HALV``, ``LAHV`` or ``LALV`` (high or low arousal and valence), and
        ``ratings`` has ``valence`` and ``arousal`` from 1 to 9.

    Examples
    --------
    >>> make_eeg(n_subjects=2, n_trials=4, duration=1, random_state=0)
    <EEGDataset: 8 rows of 1 s, 8 channels at 128 Hz, 2 subjects, 4 classes, simulated>
    """
    n_subjects = check_integer("n_subjects", n_subjects)
    n_trials = check_integer("n_trials", n_trials)
    n_sessions = check_integer("n_sessions", n_sessions)
    n_times = round(check_positive("duration", duration) * check_positive("sfreq", sfreq))
    if n_times < 2:
        raise ValueError(f"{duration:g} s at {sfreq:g} Hz is fewer than two samples.")
    if stimulus_effect is None:
        stimulus_effect = effect
    strengths = {
        "effect": effect,
        "stimulus_effect": stimulus_effect,
        "fingerprint": fingerprint,
        "session_effect": session_effect,
    }
    for name, value in strengths.items():
        if not isinstance(value, Real) or not 0 <= value <= 100:
            raise ValueError(f"{name} must be a number from 0 to 100, not {value!r}.")
    names = _channel_names(n_channels, ch_names)
    electrodes = np.array([_position(name) for name in names])
    if isinstance(random_state, np.random.RandomState):
        random_state = random_state.randint(2**31)
    rng = np.random.default_rng(random_state)

    subjects, sessions, stimuli = np.indices((n_subjects, n_sessions, n_trials)).reshape(3, -1)
    quadrants = _AROUSAL_VALENCE[stimuli % 4]
    state = effect * quadrants + rng.normal(0, _STATE_NOISE, quadrants.shape)

    def trait(spread: float, *shape: int) -> np.ndarray:
        values = rng.normal(0, spread * fingerprint, (n_subjects, *shape))[subjects]
        if n_sessions > 1:
            drift = rng.normal(0, spread * session_effect, (n_subjects, n_sessions, *shape))
            values += drift[subjects, sessions]
        return values

    sources = [source for source in _SOURCES if source.hertz < 0.4 * sfreq] or [_SOURCES[0]]
    hertz, position, amplitude, log_gain, growth, log_hertz = map(
        np.array, zip(*sources, strict=True)
    )
    waves = _oscillate(
        hertz * np.exp(state @ log_hertz.T + trait(0.06, 1)),
        state @ growth.T + trait(1.5, len(sources)),
        n_times,
        sfreq,
        rng,
    )
    distance = np.linalg.norm(electrodes[:, np.newaxis] - position, axis=-1)
    maps = np.exp(-((distance / 0.7) ** 2) + trait(0.2, *distance.shape))
    gain = amplitude * np.exp(state @ log_gain.T + trait(0.15, len(sources)))
    X = (maps * gain[:, np.newaxis]) @ waves

    noise = _coloured_noise(1 + trait(0.1, 1, 1), X.shape, rng)
    X += 0.6 * (_volume_conduction(electrodes) @ noise)
    time = np.arange(n_times) / sfreq
    courses = _time_courses(n_trials, time, rng)
    X *= np.exp(0.2 * state @ _state_courses(time) + 0.1 * stimulus_effect * courses[stimuli])[
        :, np.newaxis
    ]
    X += _evoked_response(time, electrodes)
    X *= _VOLTS * np.exp(trait(0.15, len(names), 1))

    ratings = 5 + quadrants * rng.uniform(0.25, 4, quadrants.shape)
    return EEGDataset(
        X=X,
        y=_QUADRANTS[stimuli % 4],
        groups=subjects + 1,
        stimuli=stimuli + 1,
        sessions=sessions + 1 if n_sessions > 1 else None,
        ratings=pd.DataFrame({"valence": ratings[:, 1], "arousal": ratings[:, 0]}).round(2),
        sfreq=sfreq,
        ch_names=names,
        notes=(f"The signals are simulated, with an effect of {effect:g}; no one was recorded.",),
        simulated=True,
    )


def _channel_names(n_channels: int | None, ch_names: Sequence[str] | None) -> list[str]:
    if ch_names is not None:
        names = [ch_names] if isinstance(ch_names, str) else list(ch_names)
        if not names or n_channels not in (None, len(names)):
            raise ValueError(f"ch_names has {len(names)} names, but n_channels is {n_channels}.")
        return names
    if n_channels is not None and check_integer("n_channels", n_channels) > len(_MONTAGE):
        raise ValueError(f"For more than {len(_MONTAGE)} channels, name them in ch_names.")
    return _MONTAGE[: n_channels or 8]


def _position(name: str) -> tuple[float, float]:
    """Place an electrode on a flat head by its name: odd is left, and 7 and 8 are at the rim."""
    match = re.fullmatch(r"([A-Z]+?)(Z|\d+)", channel_key(name))
    if not match or match[1] not in _ROWS:
        raise ValueError(f"{name!r} is not in the 10-10 system. Use names such as Fp1 or Cz.")
    y = _ROWS[match[1]]
    number = 0 if match[2] == "Z" else int(match[2])
    outward = min(number, 1) if match[1] in ("FP", "O") else math.ceil(number / 2) / 4
    return (-1) ** number * outward * math.sqrt(1 - y**2), y


def _oscillate(
    hertz: np.ndarray, growth: np.ndarray, n_times: int, sfreq: float, rng: np.random.Generator
) -> np.ndarray:
    """Integrate dz = (growth + i omega - (damping - i shear) |z|^2) z dt + noise.

    Below zero growth the oscillator only rings with the noise; above, it has a limit cycle.
    """
    damping, shear, noise, harmonic = 4.0, 3.0, 2.0, 0.2
    dt = 1 / sfreq
    n_warm_up = math.ceil(_WARM_UP_SECONDS * sfreq)
    z = rng.standard_normal((n_warm_up + n_times, *hertz.shape, 2)).view(complex)[..., 0]
    z[1:] *= noise * math.sqrt(dt)
    linear = np.exp(np.clip(growth, -40, 40) * dt + 2j * np.pi * hertz * dt)
    for step in range(1, len(z)):
        moved = linear * z[step - 1]
        power = moved.real**2 + moved.imag**2
        # The cubic term is implicit, which is stable for any time step.
        z[step] += moved / np.sqrt(1 + (2 * dt * (damping - 1j * shear)) * power)
    z = z[n_warm_up:]
    # A phase-locked harmonic makes the wave arch-shaped, where it would not alias.
    waves = z.real + harmonic * (hertz < sfreq / 4) * (z.real**2 - z.imag**2)
    return np.ascontiguousarray(np.moveaxis(waves, 0, -1))


def _coloured_noise(
    exponent: np.ndarray, shape: tuple[int, ...], rng: np.random.Generator
) -> np.ndarray:
    """Return noise of unit variance whose power falls as 1 / f**exponent."""
    spectrum = fft.rfft(rng.standard_normal(shape))
    weights = np.arange(1, spectrum.shape[-1]) ** (-exponent / 2)
    spectrum[..., 0] = 0
    spectrum[..., 1:] *= weights / np.sqrt(np.mean(weights**2, axis=-1, keepdims=True))
    return fft.irfft(spectrum, shape[-1])


def _volume_conduction(electrodes: np.ndarray) -> np.ndarray:
    """Return a mixture that correlates neighbouring electrodes and keeps their variance."""
    mixture = np.exp(-np.linalg.norm(electrodes[:, np.newaxis] - electrodes, axis=-1) / 0.4)
    return mixture / np.linalg.norm(mixture, axis=1, keepdims=True)


def _state_courses(time: np.ndarray) -> np.ndarray:
    """Return how arousal and valence swell and fade the log amplitude after the onset."""
    return np.sin(2 * np.pi * np.outer([1.0, 1.6], time))


def _time_courses(n_stimuli: int, time: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Return a slow random course of unit variance for each stimulus."""
    n_waves = 6
    hertz = rng.uniform(0.2, 3, (n_stimuli, n_waves, 1))
    phase = rng.uniform(0, 2 * np.pi, (n_stimuli, n_waves, 1))
    return np.sin(2 * np.pi * hertz * time + phase).sum(axis=1) * math.sqrt(2 / n_waves)


def _evoked_response(time: np.ndarray, electrodes: np.ndarray) -> np.ndarray:
    """Return the response to the onset, which is the same for all stimuli."""
    wave = np.exp(-(((time - 0.3) / 0.08) ** 2)) - np.exp(-(((time - 0.1) / 0.03) ** 2))
    return np.outer(np.exp(-np.sum((electrodes - [0, -0.3]) ** 2, axis=1)), wave)

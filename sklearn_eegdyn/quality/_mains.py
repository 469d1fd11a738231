"""Finding mains hum, with its harmonics and their aliases, and filtering it out."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray
from scipy.fft import rfft

from .._utils import check_positive
from ._flat import find_flat, hold_flat
from ._signals import as_signals

MAINS = (50.0, 60.0)
#: A line with less than this share of the power from 1 to 45 Hz is a filter's leftover.
FAINTEST_HUM = 1e-4

_HARMONICS = 20
_ALIASED_HARMONICS = 5
_SEGMENT_SECONDS = 4
_TRANSITION = 1.0
#: The seconds on either side of a sample that the notch looks at; MNE's rule for its length.
NOTCH_CONTEXT = 3.3 / _TRANSITION / 2


def hann(length: int) -> NDArray[np.float64]:
    """Return the periodic Hann taper."""
    return 0.5 - 0.5 * np.cos(2 * np.pi * np.arange(length) / length) if length > 1 else np.ones(1)


def find_mains(X: ArrayLike, sfreq: float, *, mains: float | None = None) -> tuple[float, ...]:
    """Find the frequencies at which the mains disturb signals.

    Parameters
    ----------
    X : array-like of shape (..., n_channels, n_times)
        A recording, or trials.
    sfreq : float
        The sampling rate in Hz.
    mains : float, optional
        The mains frequency. By default 50 Hz, 60 Hz, both or neither, as the spectrum shows.

    Returns
    -------
    tuple of float
        In Hz and ascending: the mains frequency, its harmonics below half the rate, and those
        aliases of higher harmonics that stand out as narrow lines. Empty if there is no hum.

    Examples
    --------
    >>> time = np.arange(2560) / 128
    >>> noise = np.random.default_rng(0).normal(size=(2, 2560))
    >>> find_mains(noise + 2 * np.sin(2 * np.pi * 50 * time) + np.sin(2 * np.pi * 100 * time), 128)
    (28.0, 50.0)
    """
    signals = as_signals(X)
    trials = signals.reshape(-1, *signals.shape[-2:])
    return find_lines(list(trials), check_positive("sfreq", sfreq), mains)


def find_lines(
    pieces: Sequence[NDArray[Any]], sfreq: float, mains: float | None = None
) -> tuple[float, ...]:
    """Do what `find_mains` does for the continuous pieces of a recording."""
    spectrum = _Spectrum(pieces, sfreq)
    lines = set()
    for base in MAINS if mains is None else (check_positive("mains", mains),):
        seen = _folded(base, sfreq)
        # Folded down among the brain's rhythms, hum cannot be told from them unless it is named.
        humming = spectrum.stands_out(seen, 1.5 if seen == base else 0.75) & (seen >= 30)
        if mains is None and not humming.any():
            continue
        lines |= {seen, *(k * base for k in range(2, _HARMONICS + 1) if k * base <= sfreq / 2)}
        for k in range(2, _ALIASED_HARMONICS + 1):
            alias = _folded(k * base, sfreq)
            narrow = spectrum.stands_out(alias, 0.75, least=4 if alias >= 20 else 10)
            weaker = spectrum.at(alias) < spectrum.at(seen)
            if 2 * (narrow & weaker & humming).sum() > humming.sum():
                lines.add(alias)
    return tuple(sorted({round(float(line), 1) for line in lines if line >= 2}))


def _folded(frequency: float, sfreq: float) -> float:
    return abs(frequency - sfreq * round(frequency / sfreq))


class _Spectrum:
    """Each channel's mean spectrum, in which a loud segment counts no more than a quiet one."""

    def __init__(self, pieces: Sequence[NDArray[Any]], sfreq: float) -> None:
        length = min(max(round(_SEGMENT_SECONDS * sfreq), 2), max(p.shape[-1] for p in pieces))
        self.hertz, self.width = np.fft.rfftfreq(length, 1 / sfreq), sfreq / length
        in_band, taper = (self.hertz >= 1) & (self.hertz <= 45), hann(length)
        self.power = np.zeros((len(pieces[0]), len(self.hertz)))
        self.n_segments = 0
        for piece in (piece for piece in pieces if piece.shape[-1] >= length):
            segments = sliding_window_view(piece, length, axis=-1)[:, ::length]
            self.n_segments += segments.shape[1]
            for start in range(0, segments.shape[1], 16):
                some = segments[:, start : start + 16].astype(np.float64)
                some -= some[..., :1].copy()
                power = np.abs(rfft((some - some.mean(axis=-1, keepdims=True)) * taper)) ** 2
                total = power[..., in_band].sum(axis=-1, keepdims=True)
                self.power += (power / np.where(total > 0, total, np.inf)).sum(axis=1)
        self.power /= self.n_segments

    def at(self, frequency: float) -> NDArray[np.float64]:
        near = np.abs(self.hertz - frequency) <= max(0.3, self.width / 2)
        return self.power[:, near].max(axis=1, initial=0)

    def stands_out(self, frequency: float, gap: float, least: float = 2) -> NDArray[np.bool_]:
        """Say for each channel whether a line rises above the spectrum on both of its sides."""
        gap = max(gap, 2.5 * self.width)
        away = self.hertz - frequency
        sides = [(sign * away >= gap) & (sign * away <= 2 * gap) for sign in (-1, 1)]
        floors = [self.power[:, side].mean(axis=1) for side in sides if side.any()]
        if not floors:
            return np.zeros(len(self.power), bool)
        # The fewer the segments, the higher noise alone reaches.
        needed = max(least, 1 + 8 / np.sqrt(self.n_segments) + 20 / self.n_segments)
        return self.at(frequency) > np.maximum(needed * np.max(floors, axis=0), FAINTEST_HUM)


def remove_mains(X: ArrayLike, sfreq: float, frequencies: Iterable[float]) -> NDArray[np.float64]:
    """Filter out narrow lines with MNE's notch filter, without phase shift.

    A notch is 2 Hz wide, or 1 Hz below 45 Hz, with 1 Hz of transition on either side. The lines
    are continued beyond the signal's ends, so that no burst of hum remains there. Flat stretches
    stay flat.

    Parameters
    ----------
    X : array-like of shape (..., n_times)
        Signals along the last axis.
    sfreq : float
        The sampling rate in Hz.
    frequencies : sequence of float
        In Hz, as from :func:`find_mains`. Those above half the rate are passed over.

    Returns
    -------
    ndarray of shape (..., n_times)

    Examples
    --------
    >>> hum = np.sin(2 * np.pi * 50 * np.arange(512) / 256)
    >>> bool(np.abs(remove_mains(hum, 256, [50])).max() < 0.01)
    True
    """
    signals, sfreq = as_signals(X, ndim=1), check_positive("sfreq", sfreq)
    lines = sorted({check_positive("A notch's frequency", line) for line in frequencies})
    if lines and lines[0] < 2:
        raise ValueError(f"A notch must lie at 2 Hz or above, not at {lines[0]:g} Hz.")
    lines = [line for line in lines if line <= sfreq / 2]
    rows = signals.reshape(-1, signals.shape[-1])
    cleaned = rows.astype(np.float64)
    if lines:
        margin = int(np.ceil(NOTCH_CONTEXT * sfreq)) + 1
        step = max(1, 2**21 // (rows.shape[-1] + 2 * margin))
        for start in range(0, len(rows), step):
            some = cleaned[start : start + step]
            offset = some[:, :1].copy()
            some -= offset
            before = _continuation(some[:, ::-1], sfreq, lines, margin)[:, ::-1]
            padded = np.hstack([before, some, _continuation(some, sfreq, lines, margin)])
            some[:] = _notch(padded, sfreq, lines)[:, margin:-margin] + offset
        hold_flat(cleaned, find_flat(rows, sfreq), rows)
    return cleaned.reshape(signals.shape)


def _continuation(
    rows: NDArray[np.float64], sfreq: float, lines: list[float], margin: int
) -> NDArray[np.float64]:
    """Return what follows the signals: the lines run on, and all else is mirrored."""
    end = rows[:, -margin - 1 :]
    n_end = end.shape[-1]
    phases = 2 * np.pi * np.outer(lines, np.arange(n_end + margin)) / sfreq
    waves = np.vstack([np.cos(phases), np.sin(phases)])
    # The last half second tells the phase at the end even if the frequency is a little off.
    fitted = slice(max(0, n_end - max(round(sfreq / 2), 2)), n_end)
    known = waves[:, fitted]
    design = np.vstack([known, np.vander(np.linspace(-1, 1, known.shape[1]), 2).T])
    weights = np.linalg.pinv(design, rcond=1e-2)[:, : len(waves)]
    # Not a matrix product, whose rounding would depend on the other rows.
    hum = np.einsum("rw,wt->rt", np.einsum("rt,tw->rw", end[:, fitted], weights), waves)
    rest = np.pad(end - hum[:, :n_end], ((0, 0), (0, margin)), mode="reflect")
    return (rest + hum)[:, n_end:]


def _notch(rows: NDArray[np.float64], sfreq: float, lines: list[float]) -> NDArray[np.float64]:
    from mne.filter import filter_data, notch_filter

    stops: list[list[float]] = []
    for line in lines:
        half = 1.0 if line >= 45 else 0.5
        if stops and line - half - stops[-1][1] <= 2.5 * _TRANSITION:
            stops[-1][1] = line + half
        else:
            stops.append([line - half, line + half])
    if stops[-1][1] + _TRANSITION >= sfreq / 2:
        # No band is left above this notch.
        edge = stops.pop()[0] - _TRANSITION
        rows = filter_data(rows, sfreq, None, edge, h_trans_bandwidth=_TRANSITION, verbose="error")
    if not stops:
        return rows
    low, high = np.transpose(stops)
    return notch_filter(
        rows,
        sfreq,
        (low + high) / 2,
        notch_widths=high - low,
        trans_bandwidth=2 * _TRANSITION,
        verbose="error",
    )

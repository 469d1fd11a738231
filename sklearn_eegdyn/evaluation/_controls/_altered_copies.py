"""Copies that were filtered, re-referenced, rescaled or shifted in time.

The fine ripple of a stretch's spectrum is chance, and so its own. A smooth filter, a gain or a
shift leaves it in place, and the average reference undoes any other. Each stretch is lined up with
the few whose ripple is most like its own, and is a copy if they are then coherent in some band.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import ifft, next_fast_len, rfft, rfftfreq
from scipy.ndimage import uniform_filter1d

from ...datasets import EEGDataset

_BAND = (2.0, 44.0)
_MOST_CHANNELS = 8
# In seconds: a longer trial is split, so that an excerpt of it is found, and shorter ones are also
# taken together, so that a shift may cross their borders.
_LONGEST, _SHORT = 60, 20
_RIPPLE_SECONDS = 2
_CANDIDATES = 3
# A peak of the cross-correlation, in deviations. Among a million lags, chance stays below 4.
_LEAST_PEAK = 5.0
# Over 5 Hz. Responses to one stimulus, shared by two people, stay far below this.
_LEAST_COHERENCE = 0.8
_COHERENT_HERTZ = 5
_LEAST_SEGMENTS = 3


def altered_copies(dataset: EEGDataset) -> Iterator[tuple[int, int]]:
    """Yield the first rows of stretches of two subjects that hold the same signal."""
    sfreq, n_times = dataset.sfreq, dataset.X.shape[2]
    least = round(_RIPPLE_SECONDS * sfreq)
    stretches = [rows for rows in _stretches(dataset) if len(rows) * n_times >= least]
    if sfreq / 2 < _BAND[0] + 2 * _COHERENT_HERTZ or not stretches:
        return
    subjects = pd.factorize(dataset.groups)[0][[rows[0] for rows in stretches]]
    ripples = np.array([_ripple(_signals(dataset, rows), sfreq) for rows in stretches])
    found = set()
    for one, other in _candidates(ripples, subjects):
        people = frozenset(subjects[[one, other]])
        if people not in found and _are_coherent(
            _signals(dataset, stretches[one]), _signals(dataset, stretches[other]), sfreq
        ):
            found.add(people)
            yield int(stretches[one][0]), int(stretches[other][0])


def _stretches(dataset: EEGDataset) -> Iterator[np.ndarray]:
    """Yield the rows of each stretch in order of time, leaving out windows that overlap."""
    seconds = dataset.X.shape[2] / dataset.sfreq
    rows = pd.DataFrame({"subject": dataset.groups, "trial": dataset.trials})
    starts = None if dataset.origins is None else dataset.origins["start"].to_numpy()
    short: dict[object, list[np.ndarray]] = {}
    whole = []
    for (subject, _), own in rows.groupby(["subject", "trial"], sort=False).indices.items():
        if starts is not None:
            slots = (starts[own] - starts[own].min() + 0.5 / dataset.sfreq) // seconds
            own = own[np.argsort(starts[own])][np.unique(np.sort(slots), return_index=True)[1]]
        whole.append(own)
        if len(own) * seconds < _SHORT:
            short.setdefault(subject, []).append(own)
    whole += [np.sort(np.concatenate(parts)) for parts in short.values() if len(parts) > 1]
    for own in whole:
        yield from np.array_split(own, min(len(own), int(np.ceil(len(own) * seconds / _LONGEST))))


def _signals(dataset: EEGDataset, rows: np.ndarray) -> np.ndarray:
    """Return some channels of a stretch against their average, as differences from step to step."""
    n_channels = dataset.X.shape[1]
    picks = np.linspace(0, n_channels - 1, min(n_channels, _MOST_CHANNELS)).round().astype(int)
    # Differences level the spectrum, and taken row by row they leave no step where two rows meet.
    block = dataset.X[rows[:, np.newaxis], picks]
    steps = np.hstack(list(np.diff(block, axis=-1, prepend=block[..., :1])))
    if len(steps) > 1 and (against_average := steps - steps.mean(axis=0)).any():
        steps = against_average
    return (steps / (np.abs(steps).max() or 1)).astype(np.float32)


def _in_band(n_times: int, sfreq: float) -> slice:
    return slice(*np.searchsorted(rfftfreq(n_times, 1 / sfreq), _BAND))


def _segments(signals: np.ndarray, length: int, step: int, sfreq: float) -> np.ndarray:
    """Return short spectra, (n_channels, n_segments, n_frequencies)."""
    taper = np.hanning(length + 2)[1:-1].astype(np.float32)
    view = sliding_window_view(signals, length, axis=-1)[:, ::step]
    return rfft(view * taper)[..., _in_band(length, sfreq)]


def _ripple(signals: np.ndarray, sfreq: float) -> np.ndarray:
    length = round(_RIPPLE_SECONDS * sfreq)
    power = np.abs(_segments(signals, length, length // 4, sfreq)) ** 2
    logs = np.log(power + 1e-20).mean(axis=1)
    ripple = logs - uniform_filter1d(logs, 7, axis=-1)
    # What all channels share is mostly a filter's edge or a line of the mains.
    return (ripple - ripple.mean(axis=0) * (len(ripple) > 2)).ravel()


def _candidates(ripples: np.ndarray, subjects: np.ndarray) -> list[tuple[int, int]]:
    """Pair each stretch with the most similar ones of other subjects."""
    spread = np.median(np.abs(ripples), axis=1, keepdims=True)
    ripples = np.tanh(ripples / np.maximum(2 * spread, 1e-6))
    ripples /= np.maximum(np.linalg.norm(ripples, axis=1, keepdims=True), 1e-6)
    pairs, n_best = set(), min(_CANDIDATES, len(ripples))
    for start in range(0, len(ripples), 256):
        own = slice(start, start + 256)
        likeness = np.where(subjects[own, np.newaxis] == subjects, -2, ripples[own] @ ripples.T)
        for one, best in enumerate(np.argpartition(likeness, -n_best)[:, -n_best:], start):
            others = best[subjects[best] != subjects[one]].tolist()
            pairs |= {(min(one, other), max(one, other)) for other in others}
    return sorted(pairs)


def _are_coherent(one: np.ndarray, other: np.ndarray, sfreq: float) -> bool:
    lag = _clear_lag(one, other, sfreq)
    if lag is None:
        return False
    one, other = one[:, max(lag, 0) :], other[:, max(-lag, 0) :]
    shared, length = min(one.shape[1], other.shape[1]), round(sfreq)
    if shared < length + (_LEAST_SEGMENTS - 1) * (length // 2):
        return False
    a, b = (_segments(part[:, :shared], length, length // 2, sfreq) for part in (one, other))
    sizes = np.linalg.norm(a, axis=0) * np.linalg.norm(b, axis=0)
    # Every second counts the same, or two electrode pops, once lined up, would pass for a copy.
    agreement = (a * b.conj()).sum(axis=0) / np.maximum(sizes, 1e-20)
    coherence = np.abs(agreement.sum(axis=0)) / max(sizes.any(axis=1).sum(), _LEAST_SEGMENTS)
    return bool(
        sliding_window_view(coherence, _COHERENT_HERTZ).mean(axis=1).max() >= _LEAST_COHERENCE
    )


def _clear_lag(one: np.ndarray, other: np.ndarray, sfreq: float) -> int | None:
    """Return by how many samples ``one`` is the later, if their cross-correlation has a peak."""
    size = next_fast_len(one.shape[1] + other.shape[1], real=True)
    band, width = _in_band(size, sfreq), max(3, round(size / sfreq))
    cross, weights = [], 1.0
    for signals in (one, other):
        cross.append(rfft(signals, size)[:, band])
        power = uniform_filter1d((np.abs(cross[-1]) ** 2).sum(axis=0), width)
        # Whitened, but not so far that the remains of a stop band count.
        weights = weights / np.sqrt(np.maximum(power, 0) + 1e-3 * power.mean() + 1e-12)
    # One-sided, which gives the envelope: a filter may have turned the phase.
    envelope = np.abs(ifft((cross[0] * cross[1].conj()).sum(axis=0) * weights, size))
    if envelope.max() <= _LEAST_PEAK * np.sqrt(np.mean(envelope**2)):
        return None
    peak = int(envelope.argmax())
    return peak if peak < one.shape[1] else peak - size

"""One pass over a recording, which leaves a few numbers for each second of each channel."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.fft import rfft

from ._flat import find_flat
from ._mains import MAINS, hann

_EEG_BAND = (1, 45)
_MUSCLE_BAND = (20, 140)
_FEWEST_SAMPLES = 16
# Working arrays of this many samples stay in the processor's cache.
_CHUNK_SAMPLES = 2**17
_BLOCKS_FOR_LIKENESS = 30
# Averages over a twelfth of a second keep a blink, and lose alpha and all above it.
_SLOW_STEPS = 12
# Noise that fills a third of a block spans fewer of its standard deviations than this.
_SPIKY = 9


@dataclass(frozen=True, kw_only=True)
class Blocks:
    """Measures of shape (n_blocks, n_channels). Sizes are in volts, if the unit is known."""

    piece: NDArray[np.intp]  # (n_blocks,) which piece a block lies in
    first: NDArray[np.intp]  # (n_blocks,) its first sample there
    length: int
    amplitude: NDArray[Any]  # root mean square from 1 to 45 Hz
    fast: NDArray[Any]  # the same from 20 to 140 Hz, without the mains or any one rhythm
    peak: NDArray[Any]  # from lowest to highest, without the trend
    swing: NDArray[Any]  # the same of the slow waves
    spiky: NDArray[Any]  # whether a few samples make that range
    flat: NDArray[Any]  # shares of the samples, as are the next two
    clipped: NDArray[Any]
    railed: NDArray[Any]
    line: NDArray[Any]  # (n_blocks, n_channels, 2) root mean square at 50 and 60 Hz
    beside: NDArray[Any]  # (n_blocks, n_channels, 2, 2) the same 3 to 4 Hz below, and above
    likeness: NDArray[Any]  # (n_channels,) mean correlation with the most similar other channel


def measure_blocks(pieces: Sequence[NDArray[Any]], sfreq: float, volts: float = 1.0) -> Blocks:
    """Measure the continuous pieces of a recording, each of shape (n_channels, n_times).

    The last block of a piece overlaps the one before, so that every sample is seen. A piece
    shorter than a block is not seen.
    """
    length = min(max(round(sfreq), _FEWEST_SAMPLES), max(p.shape[-1] for p in pieces))
    firsts = [_first_samples(piece.shape[-1], length) for piece in pieces]
    first = np.concatenate(firsts)
    piece = np.repeat(np.arange(len(pieces)), [len(own) for own in firsts])
    meter = _Meter(length, sfreq, every=-(-len(first) // _BLOCKS_FOR_LIKENESS))
    parts = [meter.measure(chunk) for chunk in _chunks(pieces, firsts, length)]
    raw = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    # A jump between two blocks lies in neither.
    follows = np.flatnonzero(np.diff(first) == length) + 1
    follows = follows[piece[follows] == piece[follows - 1]]
    jumps = np.abs(raw["opening"][follows] - raw["closing"][follows - 1])
    raw["peak"][follows] = np.maximum(raw["peak"][follows], jumps)

    flat = np.concatenate(
        [_flat_shares(p, own, length, sfreq) for p, own in zip(pieces, firsts, strict=True)]
    )
    sizes = ("amplitude", "fast", "peak", "swing", "line", "beside")
    return Blocks(
        piece=piece,
        first=first,
        length=length,
        flat=flat,
        clipped=np.maximum(_clipped_shares(raw, length) - flat, 0).astype(np.float32),
        railed=_railed(raw),
        spiky=raw["spiky"],
        likeness=np.abs(raw["likeness"].mean(axis=0)).max(axis=-1),
        **{name: raw[name] * volts for name in sizes},
    )


def _first_samples(n_times: int, length: int) -> NDArray[np.intp]:
    if n_times < length:
        return np.empty(0, np.intp)
    return np.minimum(np.arange(0, n_times, length), n_times - length)


def _chunks(
    pieces: Sequence[NDArray[Any]], firsts: Sequence[NDArray[np.intp]], length: int
) -> Iterator[NDArray[Any]]:
    """Yield the blocks, a few at a time, in shape (n_blocks, n_channels, length)."""
    most = max(1, _CHUNK_SAMPLES // (length * len(pieces[0])))
    held: list[NDArray[Any]] = []
    n_held = 0
    for piece, first in zip(pieces, firsts, strict=True):
        if len(first):
            view = sliding_window_view(piece, length, axis=-1).swapaxes(0, 1)
        for start in range(0, len(first), most):
            held.append(view[first[start : start + most]])
            n_held += len(held[-1])
            if n_held >= most:
                yield held[0] if len(held) == 1 else np.concatenate(held)
                held, n_held = [], 0
    if held:
        yield np.concatenate(held)


class _Meter:
    """Measures blocks of one length, and the likeness of the channels in every so many."""

    def __init__(self, length: int, sfreq: float, every: int) -> None:
        self.every, self.seen = every, 0
        time = np.linspace(-1, 1, length)
        self.trend = np.linalg.qr(np.vander(time, min(2, length)))[0].astype(np.float32)
        taper = hann(length)
        self.taper = (taper * np.sqrt(2 / (length * (taper**2).sum()))).astype(np.float32)
        steps = np.arange(length) * min(_SLOW_STEPS, length) // length
        self.slow = (np.eye(steps[-1] + 1)[steps] / np.bincount(steps)).astype(np.float32)

        hertz, width = np.fft.rfftfreq(length, 1 / sfreq), sfreq / length
        self.in_band = (hertz >= _EEG_BAND[0] - 0.01) & (hertz <= _EEG_BAND[1])
        fast = (hertz >= _MUSCLE_BAND[0]) & (hertz <= _MUSCLE_BAND[1])
        for line in (*MAINS, *(2 * mains for mains in MAINS)):
            fast &= np.abs(hertz - line) > 3.5
        columns: list[NDArray[Any]] = [self.in_band, fast]
        for away in (0, -3.5, 3.5):
            for mains in MAINS:
                near = np.abs(hertz - mains - away * width) <= (0.9 if away else 0.5) * width
                near &= mains < sfreq / 2
                columns.append(near / max(near.sum(), 1))
        columns += [fast & (np.abs(hertz - centre) <= 4) for centre in range(22, 46, 2)]
        self.bands = np.column_stack(columns).astype(np.float32)

    def measure(self, blocks: NDArray[Any]) -> dict[str, NDArray[Any]]:
        blocks = blocks if blocks.dtype.kind == "f" else blocks.astype(np.float64)
        high, low = blocks.max(axis=-1), blocks.min(axis=-1)
        # Scaled to its range, a block fits single precision whatever its unit and offset.
        span = (high - low).astype(np.float64)
        scaled: NDArray[Any] = np.empty(blocks.shape, np.float32)
        np.divide(
            blocks - low[..., None],
            np.where(span > 0, span, 1)[..., None],
            out=scaled,
            casting="same_kind",
        )
        found = _count_extremes(scaled)
        rows = scaled.reshape(-1, scaled.shape[-1])
        rows -= rows @ self.trend @ self.trend.T
        reach = np.ptp(scaled, axis=-1)
        found["peak"] = reach * span
        found["spiky"] = reach**2 > _SPIKY**2 * np.vecdot(scaled, scaled) / scaled.shape[-1]
        found["swing"] = np.ptp(self.slow.T @ rows.T, axis=0).reshape(span.shape) * span
        scaled *= self.taper
        spectra = rfft(scaled)
        power = (spectra.real**2 + spectra.imag**2).reshape(len(rows), -1)
        sums = power @ self.bands
        # Muscle is broad, where a beta or gamma rhythm lies within the strongest few hertz.
        sums[:, 1] = np.maximum(sums[:, 1] - sums[:, 8:].max(axis=1), 0)
        sizes = np.sqrt(sums[:, :8]).reshape(*span.shape, -1) * span[..., None]
        sampled = spectra[-self.seen % self.every :: self.every, :, self.in_band]
        self.seen += len(blocks)
        return found | {
            "amplitude": sizes[..., 0],
            "fast": sizes[..., 1],
            "line": sizes[..., 2:4],
            "beside": sizes[..., 4:8].reshape(*span.shape, 2, 2),
            "likeness": _likeness(sampled),
            "high": high,
            "low": low,
            "opening": blocks[..., 0].copy(),
            "closing": blocks[..., -1].copy(),
        }


def _count_extremes(scaled: NDArray[np.float32]) -> dict[str, NDArray[Any]]:
    """Count the samples that pile up at a block's highest and lowest value, and their repeats."""
    found = {"repeats": np.zeros(scaled.shape[:-1], np.int32)}
    for side, level in (("high", 1), ("low", 0)):
        at = scaled == level
        counts = found[f"n_{side}"] = at.view(np.uint8).sum(axis=-1, dtype=np.int32)
        many = counts > 2
        depth, at = np.abs(scaled[many] - level), at[many]
        # In a coarsely digitised signal every value repeats, the next one inwards too.
        inwards = np.where(at | (depth == 1), 2, depth).min(axis=-1, keepdims=True)
        piled = counts[many] >= 3 * (depth == inwards).sum(axis=-1)
        found["repeats"][many] += piled * (at[:, 1:] & at[:, :-1]).sum(axis=-1, dtype=np.int32)
        counts[many] *= piled
    return found


def _likeness(spectra: NDArray[Any]) -> NDArray[Any]:
    """Return each block's correlations between the channels, with zeros on the diagonal."""
    waves = np.concatenate([spectra.real, spectra.imag], axis=-1)
    waves /= np.maximum(np.linalg.norm(waves, axis=-1, keepdims=True), 1e-30)
    others = 1 - np.eye(waves.shape[1], dtype=np.float32)
    return waves @ waves.swapaxes(1, 2) * others


def _flat_shares(
    piece: NDArray[Any], first: NDArray[np.intp], length: int, sfreq: float
) -> NDArray[np.float32]:
    shares = np.zeros((len(first), len(piece)), np.float32)
    for channel, start, stop in find_flat(piece, sfreq):
        met = slice(*np.searchsorted(first, [start - length + 1, stop]))
        inside = np.minimum(first[met] + length, stop) - np.maximum(first[met], start)
        shares[met, channel] += inside / length
    return shares


def _clipped_shares(raw: dict[str, NDArray[Any]], length: int) -> NDArray[Any]:
    """A sound channel reaches its extreme once. A clipped one returns to it, and stays there."""
    at_limit = np.zeros(raw["high"].shape)
    moving = raw["high"] > raw["low"]
    for side, pick in (("high", np.max), ("low", np.min)):
        reached = (raw[side] == pick(raw[side], axis=0)) & moving
        counts = raw[f"n_{side}"] * reached
        is_limit = ((counts > 2).sum(axis=0) >= 3) & (raw["repeats"] * reached).any(axis=0)
        at_limit += counts * is_limit
    plateau = moving & (raw["repeats"] >= max(8, 0.08 * length))
    return np.where(plateau, raw["n_high"] + raw["n_low"], at_limit) / length


def _railed(raw: dict[str, NDArray[Any]]) -> NDArray[np.bool_]:
    """Find the blocks that rest at their channel's extreme, as a saturated amplifier's do."""
    high, low = raw["high"], raw["low"]
    top, bottom = high.max(axis=0), low.min(axis=0)
    reach = np.maximum(np.abs(top), np.abs(bottom))
    # A channel that never moves has no extreme of its own, so it must lie beyond all the others.
    has_rail = (top > bottom) | (reach > reach[top > bottom].max(initial=0))
    return (high == low) & ((high == top) | (low == bottom)) & (high != 0) & has_rail

"""What is wrong with one recording, judged by nothing but itself.

Every limit is a ratio, so the unit does not matter. Those for channels follow the PREP pipeline
(Bigdely-Shamlo et al. 2015). Its robust z-scores flag sound channels on small caps, so each must
come with a plain ratio to the median channel.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._utils import channel_key
from ._blocks import Blocks, measure_blocks
from ._mains import FAINTEST_HUM, MAINS
from ._marks import Marks

#: What makes a whole channel bad. Where several apply, the first is given.
CHANNEL_FAULTS = ("railed", "dead", "clipped", "noisy", "marked")
#: What spoils a second of a channel.
STRETCH_FAULTS = ("flat", "clipping", "bursts", "muscle", "blinks")

_FAINT = 1 / 10
_LOUD = 4
_HISSING = 3
_ROBUST_Z = 5
_UNRELATED, _RELATED = 0.4, 0.75
_BURST = 8
_MUSCLE, _LEAST_FAST = 4, 0.1
_BLINK, _LARGEST_BLINK = 3, 25
_HUM = 4
_ABOVE_EYES = re.compile(r"(FP|AFP|AF)(Z|\d+)H?(-.*)?")
_EXCERPT_SECONDS, _EXCERPT_CHANNELS = 5, 6


class Excerpt(NamedTuple):
    """A few seconds around a recording's worst second, of the channels that show it best."""

    fault: str
    severity: float
    onset: float  # of the worst second
    start: float  # of the signals
    channels: list[int]
    faulty: list[bool]
    signals: NDArray[Any]


@dataclass(kw_only=True)
class Assessment:
    """The faults of one recording. Times are in seconds from its beginning."""

    ch_names: list[str]
    sfreq: float
    duration: float
    starts: NDArray[np.float64]  # (n_blocks,)
    blocks: Blocks
    status: NDArray[Any]  # (n_channels,) one of CHANNEL_FAULTS, or ""
    amplitude: NDArray[np.float64]  # (n_channels,)
    hum: NDArray[np.float64]  # (n_channels, 2) power at 50 and 60 Hz over that beside them
    humming: NDArray[np.bool_]  # (n_channels, 2)
    faults: dict[str, NDArray[np.bool_]]  # (n_blocks, n_channels) for each of STRETCH_FAULTS
    marks: Marks
    excerpts: list[Excerpt] = field(default_factory=list)

    @property
    def seconds(self) -> float:
        """The length of a block."""
        return self.blocks.length / self.sfreq

    @property
    def bad(self) -> NDArray[np.bool_]:
        """Which channels are bad throughout."""
        return self.status != ""

    @property
    def size(self) -> float:
        """The amplitude of the median sound channel; NaN if nothing moves."""
        for chosen in (self.amplitude[~self.bad], self.amplitude):
            if (chosen > 0).any():
                return float(np.median(chosen[chosen > 0]))
        return np.nan

    @property
    def mains(self) -> float:
        """The frequency of the hum, or NaN."""
        votes = (self.hum * self.humming).sum(axis=0)
        return MAINS[votes.argmax()] if votes.any() else np.nan

    @cached_property
    def spoilt(self) -> NDArray[np.bool_]:
        """Which blocks are unfit for use. Blinks and one tense muscle are part of being awake."""
        if self.bad.all():
            return np.ones(len(self.starts), bool)
        flat, clipping, bursts, muscle = (self.faults[f][:, ~self.bad] for f in STRETCH_FAULTS[:4])
        return (flat | clipping | bursts).any(axis=1) | (muscle.mean(axis=1) >= 0.25)

    def mean_over(self, values: NDArray[Any], starts: NDArray[Any], seconds: float) -> NDArray[Any]:
        """Average values of the blocks over each window; zero where it meets no block."""
        # The blocks of overlapping pieces are not in order of time.
        order = np.argsort(self.starts, kind="stable")
        first, last = self._met(self.starts[order], starts, seconds)
        # Differences of a running sum would lose a quiet window after a loud one.
        padded = np.concatenate([values[order], values[:1]], dtype=np.float64)
        sums = np.add.reduceat(padded, np.column_stack([first, last]).ravel())[::2]
        n_blocks = (last - first).reshape(-1, *[1] * (values.ndim - 1))
        return sums * (n_blocks > 0) / np.maximum(n_blocks, 1)

    def rejects(self, starts: NDArray[Any], seconds: float) -> NDArray[np.bool_]:
        """Say which windows hold part of a spoilt block or of a marked stretch."""
        first, last = self._met(np.sort(self.starts[self.spoilt]), starts, seconds)
        return (last > first) | self.marks.touch(starts, seconds)

    def _met(self, blocks: NDArray[Any], starts: NDArray[Any], seconds: float) -> tuple[Any, Any]:
        """Return for each window the range of the blocks, given by their starts, that it meets."""
        # Times in seconds are rounded, so a window must share a sample with a block.
        slack = 0.75 / self.sfreq
        first = np.searchsorted(blocks + self.seconds, starts + slack)
        return first, np.maximum(np.searchsorted(blocks, starts + seconds - slack), first)


def assess(
    pieces: Sequence[NDArray[Any]],
    sfreq: float,
    ch_names: Sequence[str],
    *,
    onsets: ArrayLike | None = None,
    marks: Marks = Marks(),  # noqa: B008
    volts: float = 1.0,
) -> Assessment:
    """Judge the continuous pieces of a recording, which begin at ``onsets``."""
    durations = np.array([piece.shape[-1] for piece in pieces]) / sfreq
    onsets = np.cumsum(durations) - durations if onsets is None else np.asarray(onsets, float)
    blocks = measure_blocks(pieces, sfreq, volts)
    # Where all channels stop at once, the recorder has failed and no electrode.
    running = ~(blocks.flat > 0.5).all(axis=1)
    running = running if running.any() else ~running
    amplitude, fast = (_usual(size, blocks) for size in (blocks.amplitude, blocks.fast))
    marked = {channel_key(name) for name in marks.channels}
    status = np.select(
        [
            blocks.railed[running].mean(axis=0) >= 0.25,
            (blocks.flat[running].mean(axis=0) >= 0.5) | (amplitude < _FAINT * _middle(amplitude)),
            (blocks.clipped[running].mean(axis=0) >= 0.01)
            & ((blocks.clipped[running] > 0).mean(axis=0) >= 0.2),
            _noisy(amplitude, fast, blocks),
            np.array([channel_key(name) in marked for name in ch_names]),
        ],
        CHANNEL_FAULTS,
        "",
    )
    hum, humming = _hum(blocks)
    severities = _severities(blocks, amplitude, fast, status != "", ch_names)
    assessment = Assessment(
        ch_names=list(ch_names),
        sfreq=sfreq,
        duration=float(durations.sum()),
        starts=onsets[blocks.piece] + blocks.first / sfreq,
        blocks=blocks,
        status=status,
        amplitude=amplitude,
        hum=hum,
        humming=humming,
        faults={name: severity >= 1 for name, severity in severities.items()},
        marks=marks,
    )
    assessment.excerpts = _excerpts(assessment, severities, pieces, volts)
    return assessment


def _usual(sizes: NDArray[Any], blocks: Blocks) -> NDArray[np.float64]:
    """Return each channel's median over the blocks in which it moves; zero if there is none."""
    live = blocks.flat < 0.5
    ordered = np.sort(np.where(live, sizes, np.inf), axis=0)
    middle = np.maximum(live.sum(axis=0) - 1, 0) // 2
    return np.where(live.any(axis=0), ordered[middle, np.arange(len(middle))], 0)


def _middle(sizes: NDArray[Any]) -> float:
    return float(np.median(sizes[sizes > 0])) if (sizes > 0).any() else 0.0


def _ratio(size: Any, usual: Any) -> NDArray[np.float64]:
    return size / np.where(usual > 0, usual, np.inf)


def _stands_out(sizes: NDArray[Any], ratio: float) -> NDArray[np.bool_]:
    middle = _middle(sizes)
    spread = 1.4826 * np.median(np.abs(sizes[sizes > 0] - middle)) if middle else 0
    return (sizes > ratio * middle) & (sizes > middle + _ROBUST_Z * spread)


def _noisy(amplitude: NDArray[Any], fast: NDArray[Any], blocks: Blocks) -> NDArray[np.bool_]:
    """Find channels that are far louder than the rest, hiss, or resemble no other."""
    fast_share = _ratio(fast, amplitude)
    hissing = _stands_out(fast, _HISSING) & _stands_out(fast_share, 2) & (fast_share > _LEAST_FAST)
    # On a sparse cap, or once sources are unmixed, sound channels resemble no other either.
    comparable = len(amplitude) >= 8 and np.median(blocks.likeness) >= _RELATED
    unrelated = comparable & (blocks.likeness < _UNRELATED) & (blocks.flat.mean(axis=0) < 0.25)
    return _stands_out(amplitude, _LOUD) | hissing | unrelated


def _hum(blocks: Blocks) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    line = (_ratio(blocks.line, blocks.amplitude[..., None]) ** 2).mean(axis=0)
    beside = (_ratio(blocks.beside, blocks.amplitude[..., None, None]) ** 2).mean(axis=0)
    hum = _ratio(line, beside.max(axis=1))
    # The fewer the blocks, the higher noise alone reaches.
    return hum, (hum >= _HUM + 30 / len(blocks.first)) & (line >= 10 * FAINTEST_HUM)


def _severities(
    blocks: Blocks,
    amplitude: NDArray[Any],
    fast: NDArray[Any],
    bad: NDArray[np.bool_],
    ch_names: Sequence[str],
) -> dict[str, NDArray[np.float64]]:
    """Return each stretch fault's measure over its limit, for each block and channel."""

    def over_usual(sizes: NDArray[Any], usual: NDArray[Any]) -> NDArray[np.float64]:
        # A quiet channel may do what is usual for the others.
        return _ratio(sizes, np.maximum(usual, _middle(usual)))

    peak = over_usual(blocks.peak, _usual(blocks.peak, blocks))
    fast_share = _ratio(blocks.fast, blocks.amplitude)
    muscle = over_usual(blocks.fast, fast) / _MUSCLE * (fast_share > _LEAST_FAST)
    # Unlike an electrode's pop, a blink has no sharp edge.
    smooth = over_usual(blocks.fast, fast) < _MUSCLE
    blinks = _blinks(blocks, bad, ch_names) * smooth * (peak < _LARGEST_BLINK)
    # A blink reaches the channels behind the forehead too, more weakly.
    explained = blocks.peak <= 1.01 * (blocks.peak * (blinks >= 1)).max(axis=1, keepdims=True)
    bursts = peak * ~explained / _BURST
    faded = blocks.amplitude < _FAINT / 5 * np.minimum(amplitude, _middle(amplitude))
    return {
        "flat": np.maximum((blocks.flat > 0) * (1 + blocks.flat), faded),
        "clipping": (blocks.clipped >= 0.02) * (1 + blocks.clipped),
        "bursts": bursts,
        # A jump or a spike is fast too.
        "muscle": muscle * ((bursts < 1) | ((fast_share > 0.5) & ~blocks.spiky)),
        "blinks": blinks,
    }


def _blinks(blocks: Blocks, bad: NDArray[np.bool_], ch_names: Sequence[str]) -> NDArray[Any]:
    """A blink is a slow swing above the eyes, large for that channel and for that moment."""
    frontal = np.array([is_above_eyes(name) for name in ch_names]) & ~bad
    behind = ~frontal & ~bad
    if not frontal.any() or not behind.any():
        return np.zeros(blocks.swing.shape)
    quiet = np.quantile(blocks.swing, 0.25, axis=0)
    elsewhere = np.median(blocks.swing[:, behind], axis=1, keepdims=True)
    size = np.minimum(_ratio(blocks.swing, quiet) / _BLINK, _ratio(blocks.swing, elsewhere) / 2)
    return size * frontal * (blocks.swing > 0.5 * blocks.peak)


def is_above_eyes(name: str) -> bool:
    """Return whether a channel lies on the forehead."""
    return bool(_ABOVE_EYES.fullmatch(channel_key(name)))


def _excerpts(
    assessment: Assessment,
    severities: dict[str, NDArray[np.float64]],
    pieces: Sequence[NDArray[Any]],
    volts: float,
) -> list[Excerpt]:
    """Keep the worst stretch and the worst channel, since the signal itself is not kept."""
    blocks, bad, found = assessment.blocks, assessment.bad, []
    worst = {name: severities[name] * ~bad for name in STRETCH_FAULTS[:4]}
    fault = max(worst, key=lambda name: worst[name].max())
    if worst[fault].max() >= 1:
        block = int(worst[fault].max(axis=1).argmax())
        found.append((fault, block, worst[fault][block]))
    if bad.any():
        fault = next(name for name in CHANNEL_FAULTS if name in assessment.status)
        own = assessment.status == fault
        shown = (blocks.flat + blocks.clipped)[:, own].sum(axis=1)
        found.append((fault, int(shown.argmax() if shown.any() else len(shown) // 2), own * 1.0))

    excerpts = []
    for fault, block, scores in found:
        order = np.argsort(-scores, kind="stable")
        n_faulty = min(int((scores >= 1).sum()), _EXCERPT_CHANNELS - 2)
        sound = [at for at in order[n_faulty:][::-1] if not bad[at]]
        channels = sorted(map(int, [*order[:n_faulty], *sound][:_EXCERPT_CHANNELS]))
        piece, first = pieces[blocks.piece[block]], int(blocks.first[block])
        length = _EXCERPT_SECONDS * blocks.length
        start = max(0, min(first - (length - blocks.length) // 2, piece.shape[-1] - length))
        onset = float(assessment.starts[block])
        excerpts.append(
            Excerpt(
                fault,
                float(scores.max()),
                onset,
                onset - (first - start) / assessment.sfreq,
                channels,
                [bool(scores[at] >= 1) for at in channels],
                piece[channels, start : start + length] * np.float64(volts),
            )
        )
    return excerpts

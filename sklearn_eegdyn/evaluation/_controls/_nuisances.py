"""What is not brain rhythm, as a table for each kind, with the cure if it tells the labels."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.fft import rfft, rfftfreq

from ...datasets import EEGDataset
from ...quality import QualityResult, find_mains

_RHYTHMS = (1.0, 45.0)
# Past the transition band of a filter whose edge is at 45 Hz.
_ABOVE_RHYTHMS = 48.0
_TRANSITION = _ABOVE_RHYTHMS - _RHYTHMS[1]
# Of the usual power from 1 to 45 Hz. Less is what a filter leaves, and no method sees it.
_FAINTEST = 1e-4
# A state of mind seldom changes all channels by the first factor, or one against the rest by the
# second.
_GROSS_GAIN = 1.5
_GROSS_CHANNEL_GAIN = 4.0
_GAMMA = 30.0
_SKIRT = 0.6
_ROWS_FOR_MAINS = 200


class Nuisance(NamedTuple):
    """``table`` has a line for each row of the data set, and columns named for a message."""

    cause: str
    cure: str
    table: pd.DataFrame


def nuisances(dataset: EEGDataset, quality: QualityResult) -> Iterator[Nuisance]:
    """Yield the kinds that the data set has.

    Power and gain are taken from the rows as the methods see them, so that a filter cures them.
    Faults are taken as recorded, since a filter only hides those.
    """
    names = dataset.ch_names
    edge = np.inf
    if dataset.preparation is not None and dataset.preparation.band is not None:
        edge = dataset.preparation.band[1] + _TRANSITION
    lines = [line for line in _mains_lines(dataset) if line < edge]
    rhythms, gamma, mains, high = _powers(dataset, lines)

    usual = np.median(rhythms[rhythms > 0]) if rhythms.any() else 1.0
    levels = np.log(np.maximum(rhythms / usual, 1e-24)) / 2
    gain = np.median(levels, axis=1, keepdims=True)
    live = rhythms.any(axis=1)
    spread = pd.Series(gain[live, 0]).groupby(dataset.y[live]).mean()
    if (ratio := np.exp(spread.max() - spread.min())) >= _GROSS_GAIN:
        yield Nuisance(
            f"the size of the signals, which in class {spread.idxmax()} is {ratio:,.1f} times that "
            f"in class {spread.idxmin()}",
            "Check that all files have the same unit, amplifier gain and reference.",
            pd.DataFrame({"": np.where(live, gain[:, 0], np.median(gain[live]))}),
        )
        # Or the gain would be reported again under the names below.
        usual = usual * np.exp(2 * gain)

    def logs(power: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(np.log(np.maximum(power / usual, _FAINTEST)), columns=names)

    if lines:
        yield Nuisance(
            f"the mains hum at {', '.join(f'{line:g}' for line in lines[:3])} Hz",
            "The classes may have been recorded in different rooms or with different electrode "
            "contact. Remove the hum with --notch, and see whether the score holds.",
            logs(mains),
        )
    fast_rhythm = edge > _ABOVE_RHYTHMS and _is_skirt(logs(high), logs(gamma), dataset.y)
    if edge > _ABOVE_RHYTHMS and not fast_rhythm:
        yield Nuisance(
            "the power above 45 Hz",
            "At the scalp that is mostly muscle and amplifier noise. Filter with --band 1 45, and "
            "see whether the score holds; muscle reaches into the beta band too.",
            logs(high),
        )

    relative = np.clip(levels - gain, -5, 5)
    beyond = np.sign(relative) * np.maximum(np.abs(relative) - np.log(_GROSS_CHANNEL_GAIN), 0)
    rows = quality.rows
    faults = {"an odd size": beyond, "a bad channel": rows["bad"]}
    faults |= {"flat stretches": rows["flat"], "clipping": rows["clipping"]}
    yield Nuisance(
        "faults of the electrodes",
        "See eegdyn check, and leave those channels out of all files with --channels.",
        _by_channel(faults, names),
    )
    artefacts = {name: rows[name] for name in ("blinks", "bursts")}
    if not fast_rhythm:
        artefacts["muscle"] = rows["muscle"]
    yield Nuisance(
        "artefacts",
        "See eegdyn check, drop them with --clean, and see whether the score holds.",
        _by_channel(artefacts | {"BAD annotations": rows["marked"]}, names),
    )
    yield from _of_the_files(dataset)


def _is_skirt(high: pd.DataFrame, gamma: pd.DataFrame, y: np.ndarray) -> bool:
    """Say whether the classes differ above 45 Hz only as a gamma rhythm's peak tails off.

    Muscle and noise are broad, so in decibels they differ at least as much there as below.
    """
    above, below = (table.groupby(y).mean().std().to_numpy() for table in (high, gamma))
    return bool(0 < above.max() < _SKIRT * below[above.argmax()])


def _of_the_files(dataset: EEGDataset) -> Iterator[Nuisance]:
    trials = pd.Series(dataset.trials)
    lengths = pd.DataFrame({"the trials": np.log(trials.map(trials.value_counts()).to_numpy())})
    if dataset.origins is not None:
        lengths["the recordings"] = np.log(dataset.origins["duration"].to_numpy(float))
        rates = dataset.origins["sfreq"].round(1).reset_index(drop=True)
        yield Nuisance(
            "the original sampling rate",
            "The classes seem to come from different devices or settings, whose filters and noise "
            "outlast resampling. Compare only recordings that were made alike.",
            pd.get_dummies(rates, dtype=float).rename(columns="{:g} Hz".format),
        )
    yield Nuisance(
        "the length",
        "Later stretches bring drowsiness and drying electrodes to one class only. Take equally "
        "long stretches, with --event-duration or a manifest's start and stop.",
        lengths,
    )


def _by_channel(measures: dict[str, np.ndarray], names: Sequence[str]) -> pd.DataFrame:
    """Each measure in each channel, and over all: a fault may strike another one in each person."""
    tables = []
    for measure, values in measures.items():
        sizes = np.abs(values)
        columns = [*(f"{measure} in {name}" for name in names), measure, measure]
        both = np.column_stack([values, sizes.mean(axis=1), sizes.max(axis=1)])
        tables.append(pd.DataFrame(both, columns=columns))
    return pd.concat(tables, axis=1)


def _mains_lines(dataset: EEGDataset) -> list[float]:
    """Look in each class, since hum in one alone is the worst case."""
    lines: set[float] = set()
    for label in np.unique(dataset.y):
        rows = np.flatnonzero(dataset.y == label)
        lines.update(
            find_mains(dataset.X[rows[:: -(-len(rows) // _ROWS_FOR_MAINS)]], dataset.sfreq)
        )
    return sorted(lines, key=lambda line: (line not in (50, 60), line))


def _powers(dataset: EEGDataset, lines: list[float]) -> np.ndarray:
    """Return the power of all rhythms, gamma, the mains and the rest, (4, n_rows, n_channels)."""
    n_times = dataset.X.shape[2]
    hertz = rfftfreq(n_times, 1 / dataset.sfreq)
    away = np.abs(hertz[:, np.newaxis] - np.array(lines)).min(axis=1, initial=np.inf)
    reach = max(1.0, 2 * hertz[-1] / len(hertz))
    bands = [
        (hertz >= _RHYTHMS[0]) & (hertz <= _RHYTHMS[1]) & (away > reach),
        (hertz >= _GAMMA) & (hertz <= _RHYTHMS[1]) & (away > reach),
        away <= reach,
        (hertz >= _ABOVE_RHYTHMS) & (away > 2 * reach),
    ]
    weights, taper = np.array(bands, dtype=float).T, np.hanning(n_times + 2)[1:-1]
    powers = np.empty((*dataset.X.shape[:2], len(bands)))
    for row, signals in enumerate(dataset.X):
        # Taking off the first sample first leaves a flat channel exactly zero.
        shifted = signals.astype(float) - signals[:, :1]
        spectra = rfft((shifted - shifted.mean(axis=1, keepdims=True)) * taper)
        powers[row] = (spectra.real**2 + spectra.imag**2) @ weights
    return np.moveaxis(powers, -1, 0)

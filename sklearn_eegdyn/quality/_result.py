"""What was found in a study's recordings, as tables and as sentences."""

import os
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._utils import check_not_input, count, some, write_table
from ._assessment import CHANNEL_FAULTS, STRETCH_FAULTS, Assessment, is_above_eyes
from ._loss import loss_by_class, loss_cautions

#: Heads and caps make recordings differ by a factor of two or three; a wrong unit by a thousand.
OUTLYING_SIZE = 5
_OUTLYING_LENGTH = 4
_SOUND = "sound"


class Checked(NamedTuple):
    """One recording's assessment, whose it is, and which rows of a data set came of it."""

    name: str
    found: Assessment
    subject: str = ""
    label: str = ""
    rows: NDArray[Any] = np.empty(0, np.intp)
    starts: NDArray[Any] = np.empty(0)


class QualityResult:
    """What :func:`check` found. Printing it gives the findings.

    Attributes
    ----------
    notes : tuple of str
        What the reader said about the files.
    files : tuple of pathlib.Path
        The files that were read.

    Examples
    --------
    >>> from sklearn_eegdyn.quality import check
    >>> recording = np.random.default_rng(0).normal(size=(3, 2560))
    >>> recording[0, 640:896] = 0
    >>> check(recording, 128).summary()
    ['Of 1 recording, 1 has flat stretches.']
    """

    def __init__(
        self,
        checked: Sequence[Checked],
        *,
        taken: pd.DataFrame | None = None,
        notes: Sequence[str] = (),
        files: Sequence[Path] = (),
        row_seconds: float = 0,
    ) -> None:
        self.checked = list(checked)
        self.notes = tuple(notes)
        self.files = tuple(files)
        self._taken = taken
        self._row_seconds = row_seconds

    @cached_property
    def amplitude(self) -> float:
        """The median recording's amplitude: its median channel's, from 1 to 45 Hz."""
        return _upper_median([one.found.size for one in self.checked])

    @cached_property
    def recordings(self) -> pd.DataFrame:
        """A row for each recording.

        ``size`` and ``length`` are its amplitude and duration over the median recording's.
        ``spoilt`` is the share of its seconds that ``reject`` finds unfit, ``marked`` that under
        BAD annotations. ``badness`` serves to sort: it adds these two, and one for each bad channel
        and for an outlying size or length. ``findings`` names all that is wrong.
        """
        usual_length = _upper_median([one.found.duration for one in self.checked])
        table = pd.DataFrame(
            {
                "file": name,
                "subject": subject,
                "label": label,
                "sfreq": found.sfreq,
                "seconds": found.duration,
                "amplitude": found.size,
                "size": found.size / self.amplitude,
                "length": found.duration / usual_length,
                "bad_channels": int(found.bad.sum()),
                "mains": found.mains,
                **{fault: _share(found, fault) for fault in STRETCH_FAULTS},
                "spoilt": found.spoilt.mean(),
                "marks": len(found.marks.stretches),
                "marked": min(1.0, found.marks.seconds / found.duration),
            }
            for name, found, subject, label, *_ in self.checked
        )
        has = _kinds(table)
        faulty = table["bad_channels"] + has["an outlying size"] + has["an outlying length"]
        table["badness"] = faulty + table["spoilt"] + table["marked"]
        table["findings"] = [
            "; ".join([*_bad_channels(one.found), *(kind for kind in has if has[kind][at])])
            for at, one in enumerate(self.checked)
        ]
        return table

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each recording and channel.

        ``status`` is sound, railed, dead, clipped, noisy or marked. ``relative_amplitude`` is over
        the recording's median channel, and ``hum_db`` the height of the mains line over the
        spectrum beside it. ``flat`` to ``blinks`` are shares of the seconds. ``marked`` to
        ``length`` are the recording's, as in :attr:`recordings`. ``findings`` has all in words.
        """
        parts = [_channel_columns(one.found) for one in self.checked]
        own = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        n_channels = [len(part["channel"]) for part in parts]
        shared = self.recordings.iloc[np.repeat(np.arange(len(parts)), n_channels)]
        table = shared.assign(**own).reset_index(drop=True)
        sound = (table["status"] == _SOUND).to_numpy()
        words = np.where(sound, "", table["status"].to_numpy(object))
        for kind, has in _kinds(table).items():
            words[has & (sound | kind.startswith("an outlying"))] += f"; {kind}"
        first = ["file", "channel", "subject", "label"]
        columns = [*first, *list(own)[1:], "marked", "sfreq", "seconds", "size", "length"]
        return table[columns].assign(findings=[text.removeprefix("; ") for text in words])

    @cached_property
    def rows(self) -> dict[str, NDArray[np.float64]]:
        """Measures of a data set's rows, each of shape (n_rows, n_channels); empty for others.

        ``amplitude`` (1 to 45 Hz), ``fast`` (above 20 Hz), ``peak``, ``mains`` (at 50 or 60 Hz) and
        ``beside_mains`` are sizes in the signals' unit. ``bad`` is 1 in a bad channel, ``marked``
        in a row under a BAD annotation, and the faults of :attr:`table` are shares of the row.
        """
        used = [one for one in self.checked if len(one.rows)]
        parts = [_row_measures(one.found, one.starts, self._row_seconds) for one in used]
        if not parts:
            return {}
        _, order = np.unique(np.concatenate([one.rows for one in used]), return_index=True)
        return {name: np.concatenate([part[name] for part in parts])[order] for name in parts[0]}

    @property
    def cleaning(self) -> pd.DataFrame | None:
        """What rejection and interpolation took from each class; None if they were off."""
        return None if self._taken is None else loss_by_class(self._taken)

    @property
    def cautions(self) -> list[str]:
        """Sentences on where cleaning treated the classes unequally."""
        return [] if self._taken is None else loss_cautions(self._taken)

    @property
    def findings(self) -> list[str]:
        """A sentence for each kind of fault that was found, with where, and what to do."""
        table, sentences = self.recordings, []
        for fault in CHANNEL_FAULTS:
            hit = [one for one in self.checked if fault in one.found.status]
            places = [f"{some(_names(one.found, fault), 2)} in {one.name}" for one in hit]
            if places:
                kind = "Channels marked bad" if fault == "marked" else f"{fault.title()} channels"
                more = f"; and in {len(places) - 3} more" if len(places) > 3 else ""
                sentences.append(
                    f"{kind} in {self._of_all(len(hit))}: {'; '.join(places[:3])}{more}. "
                    "--interpolate replaces them."
                )
        for kind, has in _kinds(table).items():
            if has.any():
                sentences.append(
                    f"{kind[0].upper()}{kind[1:]} in {self._of_all(has.sum())}"
                    f"{_detail(kind, table[has])}"
                )
        return sentences

    def summary(self) -> list[str]:
        """Return what was found in a line or two."""
        table = self.recordings
        numbers = Counter(f for one in self.checked for f in set(one.found.status.tolist()))
        found = {f"{fault} channels": numbers[fault] for fault in CHANNEL_FAULTS}
        found |= {kind: int(has.sum()) for kind, has in _kinds(table).items()}
        # Nearly everyone blinks and moves, so these are given as a share of the time.
        common = {kind: found.pop(kind) for kind in ("bursts", "muscle", "blinks")}
        parts = [(n, kind) for kind, n in found.items() if n]
        total = count(len(table), "recording")
        lines = [f"No bad channels, flat stretches or mains hum in {total}."]
        if parts:
            listed = [f"{n} {'has' if n == 1 else 'have'} {kind}" for n, kind in parts]
            lines = [f"Of {total}, {', '.join(listed)}."]
        shares = {k: np.average(table[k], weights=table["seconds"]) for k in common if common[k]}
        if shares:
            listed = [f"{kind} in {_percent(share)}" for kind, share in shares.items()]
            lines.append(f"Of all seconds, {', '.join(listed)}.")
        return lines

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write :attr:`table` as a CSV file, whole or not at all, and return its path."""
        check_not_input([path], self.files)
        write_table(self.table, path)
        return Path(path)

    def __repr__(self) -> str:
        return "\n".join([*(self.findings or self.summary()), *self.cautions])

    def _of_all(self, number: int) -> str:
        return f"{number} of {count(len(self.checked), 'recording')}"


def _upper_median(values: Sequence[float]) -> float:
    """Unlike the mean of the middle two, this lies in one of two equal groups, not between them."""
    known = np.sort([value for value in values if value > 0])
    return float(known[len(known) // 2]) if len(known) else np.nan


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.0095 else f"{share:.1%}" if share >= 0.001 else "under 0.1%"


def _share(found: Assessment, fault: str) -> float:
    return float(found.faults[fault][:, ~found.bad].any(axis=1).mean())


def _names(found: Assessment, fault: str) -> list[str]:
    return [found.ch_names[at] for at in np.flatnonzero(found.status == fault)]


def _bad_channels(found: Assessment) -> list[str]:
    return [f"{f} {some(names)}" for f in CHANNEL_FAULTS if (names := _names(found, f))]


def _kinds(table: pd.DataFrame) -> dict[str, NDArray[np.bool_]]:
    """Say which recordings have each fault that is not a whole channel's."""
    size, length = table["size"], table["length"]
    kinds = {
        "an outlying size": (size >= OUTLYING_SIZE) | (size <= 1 / OUTLYING_SIZE),
        "an outlying length": (length >= _OUTLYING_LENGTH) | (length <= 1 / _OUTLYING_LENGTH),
        **{f"mains hum at {f:g} Hz": table["mains"] == f for f in table["mains"].dropna().unique()},
        "flat stretches": table["flat"] > 0,
        "BAD annotations": table["marks"] > 0,
        **{fault: table[fault] > 0 for fault in STRETCH_FAULTS[1:]},
    }
    return {kind: has.to_numpy() for kind, has in kinds.items()}


def _detail(kind: str, hit: pd.DataFrame) -> str:
    """Return the end of a finding: the worst recordings, and the cure."""
    if kind.startswith("mains"):
        return ". --notch removes it."
    if kind.startswith("an outlying"):
        ratios = hit[kind.split()[-1]]
        worst = hit.loc[np.abs(np.log(ratios)).sort_values(ascending=False).index, "file"]
        listed = some((f"{file} ({ratios[at]:.3g} times)" for at, file in worst.items()), 3)
        cure = "Check their unit and gain." if "size" in kind else "Check that they are whole."
        return f", against the median: {listed}. {cure}"
    column = {"flat stretches": "flat", "BAD annotations": "marked"}.get(kind, kind)
    worst = hit.nlargest(2, column)
    listed = ", ".join(f"{row['file']} ({_percent(row[column])})" for _, row in worst.iterrows())
    cure = {
        "blinks": "Cleaning leaves blinks in.",
        "muscle": "--reject drops rows where a quarter of the channels have it.",
    }.get(kind, "--reject drops those rows.")
    return f", the largest share of the time in {listed}. {cure}"


def _channel_columns(found: Assessment) -> dict[str, Any]:
    shares = {fault: found.faults[fault].mean(axis=0) for fault in STRETCH_FAULTS}
    shares["blinks"][[not is_above_eyes(name) for name in found.ch_names]] = np.nan
    hum = found.hum.max(axis=1)
    return {
        "channel": np.array(found.ch_names, dtype=object),
        "status": np.where(found.bad, found.status, _SOUND).astype(object),
        "amplitude": found.amplitude,
        "relative_amplitude": found.amplitude / found.size,
        "mains": np.where(found.humming.any(axis=1), found.mains, np.nan),
        "hum_db": 10 * np.log10(np.where(hum > 0, hum, np.nan)),
        **shares,
    }


def _row_measures(found: Assessment, starts: NDArray[Any], seconds: float) -> dict[str, Any]:
    blocks = found.blocks
    by_block = {
        "amplitude": blocks.amplitude,
        "fast": blocks.fast,
        "peak": blocks.peak,
        "mains": blocks.line.max(axis=-1),
        "beside_mains": blocks.beside.max(axis=(-2, -1)),
        **found.faults,
    }
    stacked = np.stack(list(by_block.values()), axis=1)
    means = found.mean_over(stacked, starts, seconds)
    everywhere = np.ones((len(starts), len(found.bad)))
    return dict(zip(by_block, means.swapaxes(0, 1), strict=True)) | {
        "bad": everywhere * found.bad,
        "marked": everywhere * found.marks.touch(starts, seconds)[:, None],
    }

"""What cleaning took from each class, and whether it took more from one."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from .._utils import count, some

#: A row for each trial; ``interpolated`` is a tuple of channel names.
TAKEN_COLUMNS = ("file", "trial", "subject", "label", "windows", "rejected", "interpolated")

_LEVEL = 0.01
_SMALLEST_GAP = 0.05
# So wide a gap between two classes' shares matters even where few subjects cannot prove it.
_WIDE_GAP = {"rejected": 0.25, "interpolated": 0.6}


def loss_by_class(taken: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each label: its windows and trials, and how many were touched."""
    counted = taken.assign(
        trials=1,
        trials_interpolated=taken["interpolated"].map(bool),
        channels_interpolated=taken["interpolated"].map(len),
    )
    columns = ["windows", "rejected", "trials", "trials_interpolated", "channels_interpolated"]
    return counted.groupby("label")[columns].sum().reset_index()


def describe_loss(taken: pd.DataFrame, *, rejecting: bool, interpolating: bool) -> list[str]:
    """Return a sentence for each step that was on."""
    classes, notes = loss_by_class(taken), []

    def by_class(part: str, whole: str) -> str:
        if len(classes) == 1 or not classes[part].any():
            return ""
        shares = zip(classes["label"], classes[part], classes[whole], strict=True)
        return ": " + some(
            (f"{a} of {b} ({a / b:.1%}) in class {label}" for label, a, b in shares), 12
        )

    if interpolating:
        notes.append(
            f"Interpolated bad channels in {classes['trials_interpolated'].sum()} of "
            f"{count(len(taken), 'trial')}{by_class('trials_interpolated', 'trials')}."
        )
    if rejecting:
        notes.append(
            f"Rejected {classes['rejected'].sum()} of {count(classes['windows'].sum(), 'row')}"
            f"{by_class('rejected', 'windows')}."
        )
    return notes


def loss_cautions(taken: pd.DataFrame) -> list[str]:
    """Return a caution for each way in which cleaning treated the classes unequally."""
    cautions = []
    if gap := _gap(taken, taken["rejected"], taken["windows"], _WIDE_GAP["rejected"], _LEVEL):
        cautions.append(
            f"Cleaning rejected unequal shares of the classes' rows: {gap}. Artefacts go with the "
            "label, and milder ones remain in the rows that were kept. Look at them with "
            "'eegdyn check', and compare the score without --reject or --clean."
        )
    channels = sorted({name for names in taken["interpolated"] for name in names})
    touched = {name: taken["interpolated"].map(lambda own, n=name: n in own) for name in channels}
    touched["a channel"] = taken["interpolated"].map(bool)
    level, each = _LEVEL / len(touched), pd.Series(1, taken.index)
    for what, done in touched.items():
        if gap := _gap(taken, done, each, _WIDE_GAP["interpolated"], level):
            cautions.append(
                f"Cleaning interpolated {what} in unequal shares of the classes' trials: {gap}. "
                "A classifier can tell an interpolated channel from a recorded one. Leave the "
                "bad channels out of all recordings with --channels."
            )
            break
    if len(taken["label"].unique()) > 1 and (lost := wholly_lost(taken, "label")):
        cautions.append(f"Cleaning left no row of the class {some(lost)}. Choose shorter windows.")
    return cautions


def wholly_lost(taken: pd.DataFrame, column: str) -> list[object]:
    """Return the values of a column, such as the subjects, of which no row was kept."""
    kept = (taken["windows"] - taken["rejected"]).groupby(taken[column], sort=False).sum()
    return list(kept.index[kept == 0])


def _gap(taken: pd.DataFrame, part: pd.Series, whole: pd.Series, wide: float, level: float) -> str:
    """Word the classes' shares if they differ by more than subjects do, or widely."""
    counts = pd.DataFrame({"part": part.astype(float), "whole": whole})
    classes = counts.groupby(taken["label"]).sum()
    shares = classes["part"] / classes["whole"]
    cells = counts.groupby([taken["subject"], taken["label"]]).sum()
    gap = shares.max() - shares.min()
    if gap < _SMALLEST_GAP or (gap < wide and _p_value(cells["part"] / cells["whole"]) >= level):
        return ""
    return ", but ".join(
        f"{shares[at]:.0%} in class {at}" for at in (shares.idxmax(), shares.idxmin())
    )


def _p_value(shares: pd.Series) -> float:
    """Test the classes by analysis of variance, with a value for each subject and class."""
    subjects, labels = (shares.index.get_level_values(level) for level in (0, 1))
    values = shares.to_numpy()
    # Where most subjects have several classes, each is their own control.
    paired = 2 * subjects.duplicated(keep=False).sum() > len(shares)
    blocks = subjects if paired else np.zeros(len(shares))

    def within(columns: Iterable[object]) -> np.ndarray:
        frame = pd.DataFrame(columns, dtype=float)
        return (frame - frame.groupby(np.asarray(blocks)).transform("mean")).to_numpy()

    centred, design = within(values)[:, 0], within(pd.get_dummies(labels).to_numpy())
    weights, _, rank, _ = np.linalg.lstsq(design, centred, rcond=1e-9)
    explained, left = ((design @ weights) ** 2).sum(), ((centred - design @ weights) ** 2).sum()
    free = len(values) - len(set(blocks)) - rank
    if rank == 0 or free < 1 or explained == 0:
        return 1.0
    return float(fdtrc(rank, free, explained / rank / max(left / free, 1e-300)))

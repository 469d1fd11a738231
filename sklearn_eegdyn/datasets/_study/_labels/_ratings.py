"""Labels from the ratings that subjects gave to their trials."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from ...._utils import some
from ..._files import caution
from ..._formats import parse_number

Threshold = float | Sequence[float]


@dataclass(frozen=True)
class Scale:
    """The ends of a rating scale, and its usual cuts into two and into three levels."""

    low: float
    high: float
    middle: float
    thirds: tuple[float, float]


FIVE_POINTS = Scale(1, 5, 3, (3, 4))
NINE_POINTS = Scale(1, 9, 5, (3.5, 6.5))


@dataclass(frozen=True, kw_only=True)
class LabelScheme:
    """A rule that turns ratings into classes. A rating on a cut belongs to the class above."""

    target: str
    levels: int
    threshold: Threshold
    scale: Scale
    scales: Sequence[str]
    other_targets: Sequence[str] = ()

    def __post_init__(self) -> None:
        targets = ["quadrant", *self.scales, *self.other_targets]
        if self.target not in targets:
            raise ValueError(f"target must be one of {', '.join(targets)}, not {self.target!r}.")
        usual = isinstance(self.threshold, Real) and self.threshold == self.scale.middle
        check_cuts(self.levels, None if usual else self.threshold)
        if self.levels == 3 and self.target not in self.scales:
            raise ValueError(f"Three levels need one rating as target: {', '.join(self.scales)}.")
        if self.target in self.other_targets and not usual:
            raise ValueError(f"--threshold does not apply to --target {self.target}. Leave it out.")
        low, high = self.scale.low, self.scale.high
        if not all(low < cut <= high for cut in self.cuts):
            raise ValueError(
                f"threshold must be above {low:g} and at most {high:g}, not {self.threshold!r}."
            )

    @property
    def cuts(self) -> tuple[float, ...]:
        """The lowest rating of each class but the first."""
        given = tuple(np.atleast_1d(self.threshold).tolist())
        return given if len(given) == self.levels - 1 else self.scale.thirds

    def name_ratings(self, table: np.ndarray) -> list[dict[str, float]]:
        """Return each row of an array of shape (n_trials, n_scales) by the names of the scales."""
        low, high = self.scale.low, self.scale.high
        used = [self.target] if self.target in self.scales else ["valence", "arousal"]
        rows = [dict(zip(self.scales, map(float, row), strict=True)) for row in table]
        for number, row in enumerate(rows, 1):
            if bad := [scale for scale in used if not low <= row[scale] <= high]:
                raise ValueError(
                    f"trial {number} has a {bad[0]} of {row[bad[0]]:g}, but the ratings run "
                    f"from {low:g} to {high:g}."
                )
        return rows

    def label(self, ratings: dict[str, float]) -> str:
        """Return the class of one trial."""
        if self.target == "quadrant":
            arousal, valence = ("LH"[ratings[s] >= self.cuts[0]] for s in ("arousal", "valence"))
            return f"{arousal}A{valence}V"
        names = ("low", "high") if self.levels == 2 else ("low", "medium", "high")
        return names[sum(ratings[self.target] >= cut for cut in self.cuts)]

    def describe(self) -> str:
        """Return the rule as a sentence."""
        if self.levels == 3:
            return (
                f"Labels are three levels of {self.target}: medium is {self.cuts[0]:g} or more, "
                f"high is {self.cuts[1]:g} or more."
            )
        what = "quadrants of arousal and" if self.target == "quadrant" else "two levels of"
        scale = "valence" if self.target == "quadrant" else self.target
        return f"Labels are {what} {scale}: high is {self.cuts[0]:g} or more."


def check_cuts(levels: int, threshold: Any) -> None:
    """Raise unless the threshold, if there is one, makes that many levels."""
    if levels not in (2, 3):
        raise ValueError(f"levels must be 2 or 3, not {levels!r}.")
    if threshold is None:
        return
    cuts = np.atleast_1d(threshold)
    if cuts.dtype.kind not in "iuf" or not np.isfinite(cuts).all():
        raise ValueError(f"threshold must be a rating, not {threshold!r}.")
    if levels == 3 and (cuts.shape != (2,) or cuts[0] >= cuts[1]):
        raise ValueError(
            "--levels 3 needs two rising cuts, as in --threshold 4,7 (threshold=(4, 7) in Python). "
            "Give both, or leave out --threshold."
        )
    if levels == 2 and cuts.shape != (1,):
        raise ValueError(
            "Two levels need one cut, as in --threshold 4.5. For two cuts, give --levels 3."
        )


def scheme_for(
    ratings: list[dict[str, float]], target: str, levels: int, threshold: Threshold | None
) -> tuple[LabelScheme, list[str]]:
    """Return the rule for a study's own ratings, whose scale only their values tell, and notes."""
    values = [value for row in ratings for value in row.values()]
    low, high = min(values), max(values)
    span = f"The ratings run from {low:g} to {high:g}"
    if threshold is not None:
        scale, notes = Scale(-np.inf, np.inf, np.nan, (np.nan, np.nan)), [f"{span}."]
    else:
        scale = _likely_scale(low, high)
        note = (
            f"{span}, and were cut as a scale from {scale.low:g} to {scale.high:g}; "
            "--threshold sets other cuts."
        )
        # Ratings that end at 7 may well be on seven points.
        notes = [caution(note) if scale is NINE_POINTS and high <= 7 else note]
    cuts = scale.middle if threshold is None else threshold
    rule = LabelScheme(
        target=target, levels=levels, threshold=cuts, scale=scale, scales=list(ratings[0])
    )
    if len(classes := set(map(rule.label, ratings))) == 1:
        notes.append(caution(f"Every trial is {classes.pop()}. Choose another --threshold."))
    return rule, [rule.describe(), *notes]


def doubt_numeric_labels(labels: list[str]) -> list[str]:
    """Point out labels that look like ratings, and refuse them where they cannot be classes."""
    numbers = [number for label in set(labels) if (number := parse_number(label)) is not None]
    if len(numbers) < max(4, len(set(labels))):
        return []
    whole = all(number.is_integer() for number in numbers)
    note = (
        f"The labels are {len(numbers)} different numbers, such as "
        f"{some(list(dict.fromkeys(labels))[:3])}, and each would be a class. If they are ratings, "
        "give --levels 2, --levels 3 or --threshold (levels= or threshold= in Python)."
    )
    if not whole and len(numbers) > max(5, len(labels) / 2):
        raise ValueError(note)
    return [] if whole and len(numbers) < 5 else [note if whole else caution(note)]


def _likely_scale(low: float, high: float) -> Scale:
    for scale in (FIVE_POINTS, NINE_POINTS):
        if scale.low <= low and high <= scale.high:
            return scale
    if low == high:
        raise ValueError(f"Every rating is {low:g}, which makes no classes. Check the labels.")
    third = (high - low) / 3
    return Scale(low, high, (low + high) / 2, (low + third, high - third))

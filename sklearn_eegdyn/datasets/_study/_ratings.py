"""Labels from the ratings that subjects gave to their trials."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np


@dataclass(frozen=True, kw_only=True)
class LabelScheme:
    """A rule that turns ratings into classes. A rating on a cut belongs to the class above."""

    target: str
    levels: int
    threshold: float
    thirds: tuple[float, float]
    scales: Sequence[str]
    limits: tuple[float, float]
    other_targets: Sequence[str] = ()

    def __post_init__(self) -> None:
        targets = ["quadrant", *self.scales, *self.other_targets]
        if self.target not in targets:
            raise ValueError(f"target must be one of {', '.join(targets)}, not {self.target!r}.")
        if self.levels not in (2, 3):
            raise ValueError(f"levels must be 2 or 3, not {self.levels!r}.")
        if self.levels == 3 and self.target not in self.scales:
            raise ValueError(f"Three levels need one rating as target: {', '.join(self.scales)}.")
        low, high = self.limits
        if not isinstance(self.threshold, Real) or not low < self.threshold <= high:
            raise ValueError(
                f"threshold must be above {low:g} and at most {high:g}, not {self.threshold!r}."
            )

    def name_ratings(self, table: np.ndarray) -> list[dict[str, float]]:
        """Return each row of an array of shape (n_trials, n_scales) by the names of the scales."""
        low, high = self.limits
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
            arousal, valence = ("LH"[ratings[s] >= self.threshold] for s in ("arousal", "valence"))
            return f"{arousal}A{valence}V"
        if self.levels == 2:
            return "high" if ratings[self.target] >= self.threshold else "low"
        return ("low", "medium", "high")[sum(ratings[self.target] >= cut for cut in self.thirds)]

    def describe(self) -> str:
        """Return the rule as a sentence."""
        if self.levels == 3:
            return (
                f"Labels are three levels of {self.target}: medium is {self.thirds[0]:g} or more, "
                f"high is {self.thirds[1]:g} or more."
            )
        what = "quadrants of arousal and" if self.target == "quadrant" else "two levels of"
        scale = "valence" if self.target == "quadrant" else self.target
        return f"Labels are {what} {scale}: high is {self.threshold:g} or more."

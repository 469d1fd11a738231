"""How well a decoder does on people whom it has not seen."""

import math
from dataclasses import dataclass, field, fields
from typing import Any, Self

import pandas as pd

from .._utils import count
from ._probabilities import Reliability

_TESTED_ON = {
    "subject": "new subjects",
    "subject-reference": "new subjects, each calibrated on a recording of their own",
    "within-subject": "new trials of the training subject",
    "external": "these recordings",
}


@dataclass(frozen=True, kw_only=True, eq=False)
class DecoderScore:
    """A decoder's balanced accuracy, how far to trust its probabilities, and any cautions.

    Attributes
    ----------
    protocol : str
        That of the cross-validation in training, or ``"external"`` from :meth:`Decoder.evaluate`.
    balanced_accuracy, chance : float
        Over windows; and what guessing would give.
    ci_low, ci_high : float
        The 95 % interval over subjects; NaN where there is none.
    n_subjects, n_rows : int
        How many people and windows were scored.
    calibrated : Reliability
        Of the probabilities that the decoder gives, on people who had no part in calibrating them.
    uncalibrated : Reliability or None
        Of the method's own probabilities, if it has any. Only training measures it.
    cautions : tuple of str
        What a reader of the score must know.
    predictions : pandas.DataFrame or None
        From :meth:`Decoder.evaluate`, a row for each window.
    """

    protocol: str
    balanced_accuracy: float
    ci_low: float
    ci_high: float
    chance: float
    n_subjects: int
    n_rows: int
    calibrated: Reliability
    uncalibrated: Reliability | None = None
    cautions: tuple[str, ...] = ()
    predictions: pd.DataFrame | None = field(default=None, repr=False)

    def __str__(self) -> str:
        return "\n".join([*self.sentences(), *(f"Caution: {text}" for text in self.cautions)])

    def sentences(self) -> list[str]:
        """Return the score and the calibration error in words."""
        interval = f"95% interval {self.ci_low:.2f} to {self.ci_high:.2f}"
        before = f", from {self.uncalibrated.error:.3f} uncalibrated" if self.uncalibrated else ""
        return [
            f"Balanced accuracy {self.balanced_accuracy:.3f} on "
            f"{_TESTED_ON.get(self.protocol, self.protocol)} "
            f"({'no interval' if math.isnan(self.ci_low) else interval}; chance {self.chance:.2f}; "
            f"{count(self.n_rows, 'window')} of {count(self.n_subjects, 'subject')}).",
            f"Calibration error of the probabilities {self.calibrated.error:.3f}{before}.",
        ]

    def _to_facts(self) -> dict[str, Any]:
        facts = {each.name: getattr(self, each.name) for each in fields(self)}
        del facts["predictions"]
        for name, value in facts.items():
            if isinstance(value, Reliability):
                facts[name] = value._asdict()
            elif isinstance(value, float) and math.isnan(value):
                facts[name] = None
        return facts

    @classmethod
    def _from_facts(cls, facts: dict[str, Any]) -> Self:
        low, high = (
            math.nan if facts[n] is None else float(facts[n]) for n in ("ci_low", "ci_high")
        )
        return cls(
            protocol=str(facts["protocol"]),
            balanced_accuracy=float(facts["balanced_accuracy"]),
            ci_low=low,
            ci_high=high,
            chance=float(facts["chance"]),
            n_subjects=int(facts["n_subjects"]),
            n_rows=int(facts["n_rows"]),
            calibrated=_reliability(facts["calibrated"]),
            uncalibrated=facts["uncalibrated"] and _reliability(facts["uncalibrated"]),
            cautions=tuple(map(str, facts["cautions"])),
        )


def _reliability(facts: dict[str, Any]) -> Reliability:
    confidence, accuracy = (tuple(map(float, facts[name])) for name in ("confidence", "accuracy"))
    return Reliability(confidence, accuracy, float(facts["error"]), float(facts["log_loss"]))

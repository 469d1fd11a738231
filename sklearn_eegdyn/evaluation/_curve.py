"""The learning curve: whether more training subjects would help."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ._statistics import Estimate

_COLUMNS = (
    *("method", "n_subjects", "balanced_accuracy", "ci_low", "ci_high", "chance"),
    *("gain", "gain_ci_low", "gain_ci_high"),
)
# A gain in balanced accuracy that few would record twice as many people for.
_SMALL_GAIN = 0.03


class CurvePoint(NamedTuple):
    """A score on new subjects after training on fewer, and the paired gain from training on all."""

    method: str
    n_subjects: int
    estimate: Estimate
    chance: float
    gain: Estimate | None = None


def curve_table(points: Sequence[CurvePoint]) -> pd.DataFrame:
    """Return the contents of ``learning_curve.csv``."""

    def figures(estimate: Estimate | None) -> tuple[float, ...]:
        return (estimate.value, *estimate.interval()) if estimate else (np.nan,) * 3

    lines = [(*p[:2], *figures(p.estimate), p.chance, *figures(p.gain)) for p in points]
    return pd.DataFrame(lines, columns=_COLUMNS)


def curve_advice(points: Sequence[CurvePoint], method: str) -> str:
    """Say what one method gained from about the last doubling of its training subjects."""
    own = [point for point in points if point.method == method]
    if len(own) < 2:
        return ""
    full = own[-1].n_subjects
    half = min(own[:-1], key=lambda point: abs(point.n_subjects - full / 2))
    if half.gain is None:
        return ""
    low, high = half.gain.interval()
    if low > 0:
        advice = "it is still learning, so more people should help"
    elif high < _SMALL_GAIN:
        advice = "it has levelled off, so more people are unlikely to help much"
    else:
        advice = "these data cannot tell whether more people would help"
    return (
        f"From {half.n_subjects} to {full} training subjects {method} gains "
        f"{half.gain.value:+z.2f} ({low:+z.2f} to {high:+z.2f}): {advice}."
    )

"""Everything that an evaluation found, and what it takes to repeat it."""

import os
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._utils import write_tables
from . import _headline
from ._curve import CurvePoint, curve_advice, curve_table
from ._protocols import SUBJECT
from ._score import Score
from ._statistics import Estimate
from ._text import score_table

_LINE_WIDTH = 100


class Omission(NamedTuple):
    """A score that is missing, and why.

    Attributes
    ----------
    method : str or None
        None where the reason holds for every method.
    protocol : str
        The protocol that has no score.
    reason : str
        A sentence.
    """

    method: str | None
    protocol: str
    reason: str

    def __str__(self) -> str:
        subject = self.protocol if self.method is None else f"{self.method}, {self.protocol}"
        return f"{subject}: {self.reason}"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class EvaluationResult:
    """What :func:`evaluate` found. It holds no signals.

    ``print(result)`` shows the scores, and ``result[method, protocol]`` is one :class:`Score`;
    ``result[method]`` is that of the ``subject`` protocol, or for one person of the first.

    Attributes
    ----------
    scores : tuple of Score
        One for each method and protocol that ran, method by method.
    protocols : dict of str to str
        The protocols that the design allowed, each with a phrase that says what it tests.
    skipped : tuple of Omission
        Protocols that make no sense for this design, or for one method.
    failures : tuple of Omission
        Methods that raised an error. After a failure a method's remaining protocols are not run.
    flags : tuple of str
        Cautions on the design and the recordings, which a reader of the scores must know.
    warnings : tuple of str
        What the methods warned of, once each.
    dataset : dict
        ``n_subjects``, ``n_trials``, ``n_rows``, ``n_stimuli`` (None if unknown),
        ``shared_stimuli`` (whether any was shown to two subjects), ``seconds`` (a row), ``sfreq``,
        ``ch_names``, ``class_counts`` (rows a label), ``notes`` (what was read and dropped),
        ``simulated`` and, if the recordings were checked, ``quality`` (a line or two).
    command : str
        The command line, or the Python call, that repeats the run.
    seed : int
        The seed of the run.
    versions : dict of str to str
        The versions of Python and of the libraries that the scores depend on.
    settings : tuple of str
        A sentence for each method that the command changed or loaded from the user's code.
    curve : tuple
        The points behind ``learning_curve``.
    """

    scores: tuple[Score, ...]
    protocols: dict[str, str]
    skipped: tuple[Omission, ...]
    failures: tuple[Omission, ...]
    flags: tuple[str, ...]
    warnings: tuple[str, ...]
    dataset: dict[str, Any]
    command: str
    seed: int
    versions: dict[str, str]
    settings: tuple[str, ...] = ()
    curve: tuple[CurvePoint, ...] = ()

    def __getitem__(self, key: str | tuple[str, str]) -> Score:
        wanted = (key, self.main_protocol) if isinstance(key, str) else key
        for score in self.scores:
            if (score.method, score.protocol) == wanted:
                return score
        raise KeyError(f"No score for {wanted}. The methods are {', '.join(self.methods)}.")

    @property
    def methods(self) -> list[str]:
        """The methods that have a score, in the order they were given."""
        return list(dict.fromkeys(score.method for score in self.scores))

    @property
    def main_protocol(self) -> str:
        """The protocol of the headline: ``subject``, unless all the data are from one person."""
        return next(iter(self.protocols), SUBJECT)

    @property
    def best(self) -> Score | None:
        """The score that the headline names; None if every method failed."""
        return _headline.leader(self.scores)

    @property
    def decodable(self) -> bool:
        """Whether some method beats chance on new subjects, allowing for how many were tried.

        It does not say through what: see ``flags``.
        """
        ranked = _headline.candidates(self.scores)
        sure = any(_headline.beats_chance(score, len(ranked)) for score in ranked)
        return sure and self.main_protocol == SUBJECT

    @property
    def headline(self) -> str:
        """The verdict in plain words: the ``conclusion``, and then every caution."""
        return " ".join([self.conclusion, *(f"Caution: {flag}" for flag in self.flags)])

    @property
    def conclusion(self) -> str:
        """Whether new subjects can be decoded, by which method, how surely, and against what."""
        return _headline.conclusion(
            self.scores,
            simulated=self.dataset["simulated"],
            shared_stimuli=self.dataset["shared_stimuli"],
            flags=self.flags,
        )

    @property
    def table(self) -> pd.DataFrame:
        """A line for each method and protocol: the contents of ``results.csv``."""
        lines = [_table_line(score) for score in self.scores]
        return pd.DataFrame(lines) if lines else pd.DataFrame(columns=["method", "protocol"])

    @property
    def predictions(self) -> pd.DataFrame:
        """A line for each method, protocol and row: the contents of ``predictions.csv``."""
        if not self.scores:
            return pd.DataFrame(columns=["method", "protocol"])
        tables = {(score.method, score.protocol): score.predictions for score in self.scores}
        joined = pd.concat(tables, names=["method", "protocol", None])
        return joined.reset_index(["method", "protocol"]).reset_index(drop=True)

    @property
    def learning_curve(self) -> pd.DataFrame:
        """A line for each method and number of training subjects; empty unless asked for.

        ``gain`` is the paired rise from that number to the full training folds.
        """
        return curve_table(self.curve)

    @property
    def learning_advice(self) -> str:
        """What the headline's method gained from more training subjects, in a sentence."""
        return curve_advice(self.curve, self.best.method) if self.best else ""

    def save(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write ``results.csv``, ``predictions.csv`` and any ``learning_curve.csv`` into a folder.

        All are written or none. Returns their paths.
        """
        tables = {"results.csv": self.table, "predictions.csv": self.predictions}
        if self.curve:
            tables["learning_curve.csv"] = self.learning_curve
        return write_tables(tables, folder)

    def __repr__(self) -> str:
        omissions = [
            *(f"Skipped {omission}" for omission in self.skipped),
            *(f"Failed {omission}" for omission in self.failures),
        ]
        # These change what a column means, so they cannot wait for the report.
        notes = [
            f"{name}: {text.partition('; ')[2]}."
            for name, text in self.protocols.items()
            if "; " in text and "LEAKY" not in text
        ]
        if quality := self.dataset.get("quality"):
            notes.insert(0, f"Quality: {' '.join(quality)}")
        verdict, advice = (
            textwrap.fill(text, _LINE_WIDTH, break_on_hyphens=False)
            for text in (self.conclusion, self.learning_advice)
        )
        blocks = [
            score_table(self.scores, self.protocols),
            "\n".join([*notes, *omissions]),
            "\n".join([verdict, *(f"Caution: {flag}" for flag in self.flags)]),
            advice,
        ]
        return "\n\n".join(filter(None, blocks))


def _table_line(score: Score) -> dict[str, Any]:
    low, high = score.estimate.interval()
    line = {
        "method": score.method,
        "protocol": score.protocol,
        "balanced_accuracy": score.balanced_accuracy,
        "ci_low": low,
        "ci_high": high,
        "chance": score.chance,
        "leaky": score.leaky,
        "accuracy": score.accuracy,
        "macro_f1": score.macro_f1,
        "trial_balanced_accuracy": score.trial_balanced_accuracy,
        **_with_interval("difference", score.difference),
        "p_value": score.p_value,
        "n_subjects": score.predictions["subject"].nunique(),
        "n_rows": len(score.predictions),
    }
    classes = score.classes
    for measure in ("sensitivity", "specificity"):
        line |= {f"{measure}_{label}": value for label, value in classes[measure].items()}
    line |= {"seconds": round(score.seconds, 3), "baseline": score.baseline}
    return line | _with_interval("baseline_difference", score.baseline_difference)


def _with_interval(name: str, estimate: Estimate | None) -> dict[str, float]:
    figures = (estimate.value, *estimate.interval()) if estimate else (np.nan,) * 3
    return dict(zip((name, f"{name}_ci_low", f"{name}_ci_high"), figures, strict=True))

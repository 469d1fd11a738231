"""Everything that an evaluation found, and what it takes to repeat it."""

import os
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._utils import check_writable, write_table
from . import _headline
from ._protocols import CALIBRATED, SHUFFLED, STIMULUS, SUBJECT
from ._score import Score

_TITLES = {
    SUBJECT: "tested on new subjects (the headline)",
    SHUFFLED: "LEAKY, the same subjects in training and test; do not report it",
    CALIBRATED: "new subjects, each standardised on their own unlabelled trials",
    STIMULUS: "tested on new subjects and new stimuli",
}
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
    ``result[method]`` is that of the ``subject`` protocol.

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
        Doubts about the design, which a reader of the scores must know.
    warnings : tuple of str
        What the methods warned of, once each.
    dataset : dict
        ``n_subjects``, ``n_trials``, ``n_rows``, ``n_stimuli`` (None if unknown),
        ``shared_stimuli`` (whether any was shown to two subjects), ``seconds`` (a row), ``sfreq``,
        ``ch_names``, ``class_counts`` (rows a label), ``notes`` (what was read and dropped) and
        ``simulated``.
    command : str
        The command line, or the Python call, that repeats the run.
    seed : int
        The seed of the run.
    versions : dict of str to str
        The versions of Python and of the libraries that the scores depend on.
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

    def __getitem__(self, key: str | tuple[str, str]) -> Score:
        wanted = (key, SUBJECT) if isinstance(key, str) else key
        for score in self.scores:
            if (score.method, score.protocol) == wanted:
                return score
        raise KeyError(f"No score for {wanted}. The methods are {', '.join(self.methods)}.")

    @property
    def methods(self) -> list[str]:
        """The methods that have a score, in the order they were given."""
        return list(dict.fromkeys(score.method for score in self.scores))

    @property
    def best(self) -> Score | None:
        """The score on new subjects that the headline names; None if every method failed."""
        return _headline.leader(self.scores)

    @property
    def decodable(self) -> bool:
        """Whether some method beats chance on new subjects, allowing for how many were tried."""
        ranked = _headline.candidates(self.scores)
        return any(_headline.beats_chance(score, len(ranked)) for score in ranked)

    @property
    def headline(self) -> str:
        """Whether new subjects can be decoded, by which method and how surely, in plain words."""
        return _headline.headline(
            self.scores,
            simulated=self.dataset["simulated"],
            shared_stimuli=self.dataset["shared_stimuli"],
            flagged=bool(self.flags),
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

    def save(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write ``results.csv`` and ``predictions.csv`` into a folder, and return their paths."""
        tables = {
            Path(folder, "results.csv"): self.table,
            Path(folder, "predictions.csv"): self.predictions,
        }
        for path in tables:
            check_writable(path)
        for path, table in tables.items():
            write_table(table, path)
        return list(tables)

    def __repr__(self) -> str:
        blocks = []
        for protocol, title in self.protocols.items():
            if lines := [_text_line(s) for s in self.scores if s.protocol == protocol]:
                table = pd.DataFrame(lines).set_index("method").rename_axis(None).fillna("")
                blocks.append(f"{protocol}: {title}\n{table.to_string()}")
        remarks = [
            *(f"Skipped {omission}" for omission in self.skipped),
            *(f"Failed {omission}" for omission in self.failures),
            *(f"Caution: {flag}" for flag in self.flags),
        ]
        blocks += ["\n".join(remarks), textwrap.fill(self.headline, _LINE_WIDTH)]
        return "\n\n".join(filter(None, blocks))


def describe_protocol(protocol: str, n_folds: int) -> str:
    """Return the phrase that `EvaluationResult.protocols` holds."""
    return f"{n_folds} folds, {_TITLES[protocol]}"


def _table_line(score: Score) -> dict[str, Any]:
    low, high = score.estimate.interval()
    difference = score.difference
    difference_low, difference_high = difference.interval() if difference else (np.nan, np.nan)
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
        "difference": difference.value if difference else np.nan,
        "difference_ci_low": difference_low,
        "difference_ci_high": difference_high,
        "p_value": score.p_value,
        "n_subjects": score.predictions["subject"].nunique(),
        "n_rows": len(score.predictions),
    }
    classes = score.classes
    for measure in ("sensitivity", "specificity"):
        line |= {f"{measure}_{label}": value for label, value in classes[measure].items()}
    return line | {"seconds": round(score.seconds, 3)}


def _text_line(score: Score) -> dict[str, str]:
    line = {
        "method": score.method,
        "balanced accuracy": f"{score.balanced_accuracy:.3f}",
        "95% interval": "{:.2f} to {:.2f}".format(*score.estimate.interval()),
        "a trial": f"{score.trial_balanced_accuracy:.3f}",
        "seconds": f"{score.seconds:.1f}",
    }
    if len(score.permutation_scores):
        line["p"] = f"{score.p_value:.3g}"
    if score.difference:
        line["against band-power"] = "{:+.2f} ({:+.2f} to {:+.2f})".format(
            score.difference.value, *score.difference.interval()
        )
    return line

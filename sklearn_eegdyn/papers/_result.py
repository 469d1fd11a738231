"""What a reproduction found: the paper's figures beside ours."""

import os
import textwrap
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._utils import write_table
from ..evaluation import Score, beats_chance, word_verdict
from ._design import ACCURACY, BALANCED, Finding

_LINE_WIDTH = 100


@dataclass(frozen=True, kw_only=True, eq=False)
class CellResult:
    """One cell of a paper's grid.

    Attributes
    ----------
    table, name : str
        Where the cell is in the paper, and what sets it apart there.
    condition : dict of str to str
        The parts of the name, under headings.
    published : dict of str to float
        The paper's ``score``, and perhaps its ``sensitivity`` and ``specificity``, from 0 to 1.
        Empty where it gives none, and on other recordings.
    paper_protocol, new_subjects : Score or None
        Ours under the paper's protocol, and on people who were not trained on.
    reason : str
        Why there are no scores.
    failed : bool
        Whether that is an error, and not a cell that these recordings do not allow.
    experiment : str
        Equal for cells that the paper lists twice.
    confusion : pandas.DataFrame or None
        The paper's confusion matrix, with a line for each true class; empty where it has one
        whose figures are not given here.
    sweep : tuple or None
        The cell's place on a curve: the axis, the series and the position.
    """

    table: str
    name: str
    condition: dict[str, str]
    published: dict[str, float]
    paper_protocol: Score | None = field(default=None, repr=False)
    new_subjects: Score | None = field(default=None, repr=False)
    reason: str = ""
    failed: bool = False
    experiment: str = field(repr=False)
    confusion: pd.DataFrame | None = field(repr=False)
    sweep: tuple[str, str, float] | None = field(repr=False)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ReproductionResult:
    """What :func:`reproduce` found. ``print(result)`` shows the scores. It holds no signals.

    Attributes
    ----------
    paper, citation : str
        The paper's name here, and its authors and year.
    protocol, metric : str
        How the paper split its trials, and what it measured.
    on_deap : bool
        Whether the files had DEAP's layout. Only then are the paper's figures given.
    own_recordings : str or None
        What the paper's figures were measured on, where that is not DEAP.
    cells : tuple of CellResult
        The grid.
    findings : tuple of Finding
        The paper's other tables and figures.
    adaptations, choices : tuple of str
        In what this run differs from the paper; and what the paper leaves open, with our choice.
    settings : tuple of str
        The parameters that you changed.
    flags, failures, warnings : tuple of str
        Doubts about the design, errors, and what the methods warned of.
    dataset, command, seed, versions
        As in :class:`~sklearn_eegdyn.evaluation.EvaluationResult`.
    """

    paper: str
    citation: str
    protocol: str
    metric: str
    on_deap: bool
    own_recordings: str | None
    cells: tuple[CellResult, ...]
    findings: tuple[Finding, ...]
    adaptations: tuple[str, ...]
    choices: tuple[str, ...]
    settings: tuple[str, ...]
    flags: tuple[str, ...]
    failures: tuple[str, ...]
    warnings: tuple[str, ...]
    dataset: dict[str, Any]
    command: str
    seed: int
    versions: dict[str, str]

    @property
    def n_tried(self) -> int:
        """The number of distinct experiments that gave a score."""
        return len({cell.experiment for cell in self.cells if cell.new_subjects})

    @property
    def best(self) -> CellResult | None:
        """The cell that is furthest above chance on new subjects, if possible surely so."""
        scored = {cell: cell.new_subjects for cell in self.cells if cell.new_subjects}
        ranks = {
            cell: (
                self._is_sure(score),
                (score.balanced_accuracy - score.chance) / (1 - score.chance),
            )
            for cell, score in scored.items()
        }
        return max(ranks, key=ranks.__getitem__, default=None)

    @property
    def decodable(self) -> bool:
        """Whether some cell beats chance on new subjects, allowing for how many were tried."""
        return any(cell.new_subjects and self._is_sure(cell.new_subjects) for cell in self.cells)

    @property
    def headline(self) -> str:
        """Whether new subjects can be decoded, by which cell and how surely, in plain words."""
        if (best := self.best) is None or (score := best.new_subjects) is None:
            return "No cell gave a score."
        what = "new simulated subjects" if self.dataset["simulated"] else "new subjects"
        verdict = word_verdict(what, self.decodable, self.flags)
        text = (
            f"{verdict}: the best cell ({best.name}) reaches a balanced "
            f"accuracy of {percent(score.balanced_accuracy)} % (95% interval {_span(score, 1)}), "
            f"where chance is {percent(score.chance)} %."
        )
        if self.n_tried > 1:
            text += (
                f" Allowing for the choice among {self.n_tried}, the interval is "
                f"{_span(score, self.n_tried)}."
            )
        if self.decodable and self.dataset["shared_stimuli"]:
            text += " The subjects shared their stimuli, so it may only recognise those."
        return text + " Read the cautions before relying on this." * bool(self.flags)

    @property
    def table(self) -> pd.DataFrame:
        """A line for each cell: the contents of ``results.csv``. Scores run from 0 to 1."""
        table = pd.DataFrame([self._line(cell) for cell in self.cells])
        of_the_paper = ["paper", "paper_sensitivity", "paper_specificity"]
        return table.drop(columns=[name for name in of_the_paper if table[name].isna().all()])

    def save(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write ``results.csv`` into a folder, and return a list of its path."""
        write_table(self.table, path := Path(folder, "results.csv"))
        return [path]

    def __repr__(self) -> str:
        blocks = [f"{self.citation}. The paper's protocol: {self.protocol}; {self.metric} in %."]
        for title, rows in self.table.groupby("table", sort=False):
            lines = [_text_line(row) for _, row in rows.iterrows()]
            text = pd.DataFrame(lines, index=list(rows["cell"])).fillna("").to_string()
            blocks.append(f"{title}\n{text}")
        remarks = {
            "Skipped": dict.fromkeys(c.reason for c in self.cells if c.reason and not c.failed),
            "Adapted": self.adaptations,
            "Set": self.settings,
            "Caution": self.flags,
        }
        said = [f"{kind}: {text}" for kind, texts in remarks.items() for text in texts]
        blocks += ["\n".join(said), textwrap.fill(self.headline, _LINE_WIDTH)]
        return "\n\n".join(filter(None, blocks))

    def _is_sure(self, score: Score) -> bool:
        return bool(beats_chance(score, self.n_tried))

    def _line(self, cell: CellResult) -> dict[str, Any]:
        line: dict[str, Any] = dict.fromkeys(_COLUMNS, np.nan)
        line |= {"table": cell.table, "cell": cell.name, "metric": self.metric, "note": cell.reason}
        for name, value in cell.published.items():
            line["paper" if name == "score" else f"paper_{name}"] = value
        if (theirs := cell.paper_protocol) is None or (honest := cell.new_subjects) is None:
            return line | cell.condition
        counts = theirs.confusion.to_numpy()
        commonest = np.outer(counts.sum(axis=1), np.eye(len(counts))[counts.sum(axis=1).argmax()])
        line["ci_low"], line["ci_high"] = honest.interval()
        line |= {
            "paper_protocol": _measure(counts, self.metric),
            "leaky": theirs.leaky,
            "balanced_accuracy": honest.balanced_accuracy,
            "chance": honest.chance,
            "above_chance": self._is_sure(honest),
            "metric_of_majority": _measure(commonest, self.metric),
            "metric_on_new_subjects": _measure(honest.confusion.to_numpy(), self.metric),
            "sensitivity": theirs.classes["sensitivity"].mean(),
            "specificity": theirs.classes["specificity"].mean(),
            "labels": " ".join(map(str, honest.confusion.index)),
            "n_rows": len(honest.predictions),
            "seconds": round(theirs.seconds + honest.seconds, 3),
        }
        return line | cell.condition


_COLUMNS = (
    *("table", "cell", "paper", "paper_protocol", "leaky"),
    *("balanced_accuracy", "ci_low", "ci_high", "chance", "above_chance"),
    *("metric", "metric_of_majority", "metric_on_new_subjects"),
    *("paper_sensitivity", "sensitivity", "paper_specificity", "specificity"),
    *("labels", "n_rows", "seconds", "note"),
)


def percent(share: float, *, as_printed: bool = False) -> str:
    """Return a share in per cent, without the sign."""
    return f"{round(100 * share, 2):g}" if as_printed else f"{100 * share:.1f}"


def _measure(counts: np.ndarray, metric: str) -> float:
    """Return a paper's metric of a confusion matrix with a line for each true class."""
    if metric == BALANCED:
        sizes = counts.sum(axis=1)  # A single hold-out may lack a class.
        return float(np.mean(np.diag(counts)[sizes > 0] / sizes[sizes > 0]))
    accuracy = float(np.trace(counts) / counts.sum())
    # One against the rest, each error is a miss of one class and a false alarm of another.
    return accuracy if metric == ACCURACY else 1 - 2 * (1 - accuracy) / len(counts)


def _span(score: Score, n_tried: int) -> str:
    return " to ".join(map(percent, score.interval(1 - 0.05 / n_tried)))


def _text_line(row: pd.Series) -> dict[str, str]:
    line = {}
    if "paper" in row:
        line["paper"] = "-" if np.isnan(row["paper"]) else percent(row["paper"], as_printed=True)
    if row["note"]:
        return line | {"paper's protocol": "no score"}
    low, high = percent(row["ci_low"]), percent(row["ci_high"])
    return line | {
        "paper's protocol": percent(row["paper_protocol"]) + " LEAKY" * row["leaky"],
        "new subjects (balanced)": f"{percent(row['balanced_accuracy'])} ({low} to {high})",
        "chance": percent(row["chance"]),
    }

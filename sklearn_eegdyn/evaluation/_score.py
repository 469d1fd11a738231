"""How one method did under one protocol."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from sklearn.metrics import f1_score

from ..datasets import EEGDataset
from ._fitting import Predictions
from ._protocols import SHUFFLED
from ._statistics import Estimate, p_value

_PROBABILITY = "probability_"


@dataclass(frozen=True, kw_only=True, eq=False)
class Score:
    """How one method did under one protocol.

    The figures pool the held-out rows of all folds. Under ``within-subject``, ``session`` and
    ``subject-reference`` the balanced accuracy is the mean of each person's own.

    Attributes
    ----------
    method, protocol : str
        What was scored, and how.
    estimate : Estimate
        The balanced accuracy with its uncertainty.
    difference : Estimate or None
        The balanced accuracy less that of ``band-power``, paired by subject. None for
        ``band-power`` itself, and where that was not run.
    baseline : str or None
        The best of the baselines that ran under this protocol. None for that one itself.
    baseline_difference : Estimate or None
        The balanced accuracy less that of ``baseline``, paired by subject.
    predictions : pandas.DataFrame
        A line for each tested row, in the order of the data set: ``row``, ``fold``, ``subject``,
        ``trial``, ``label``, ``predicted``, and ``probability_CLASS`` if the method has them.
    margins : ndarray of shape (n_lines, n_classes) or None
        For a method without probabilities, its decision function on those lines.
    seconds : float
        The time taken, summed over the folds even where they ran at once. The first protocol of a
        method pays for the features, which the rest reuse.
    permutation_scores : ndarray of shape (n_permutations,)
        The balanced accuracies with permuted labels; empty where no test was run.
    shares_subjects : bool
        Whether folds that the caller gave have a person on both sides.
    by_person : bool
        Whether the balanced accuracy is the mean of each person's own.
    """

    method: str
    protocol: str
    estimate: Estimate
    difference: Estimate | None = None
    predictions: pd.DataFrame = field(repr=False)
    seconds: float
    permutation_scores: np.ndarray = field(default_factory=lambda: np.empty(0), repr=False)
    baseline: str | None = None
    baseline_difference: Estimate | None = None
    margins: np.ndarray | None = field(default=None, repr=False)
    shares_subjects: bool = False
    by_person: bool = False

    @property
    def balanced_accuracy(self) -> float:
        """The mean of the classes' sensitivities."""
        return self.estimate.value

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """Return the confidence interval of the balanced accuracy."""
        return self.estimate.interval(level)

    @property
    def chance(self) -> float:
        """The balanced accuracy of guessing: one over the number of classes."""
        return 1 / self.predictions["label"].nunique()

    @property
    def leaky(self) -> bool:
        """Whether the folds paid no heed to people or trials, which inflates the score."""
        return self.protocol == SHUFFLED or self.shares_subjects

    @property
    def accuracy(self) -> float:
        """The share of rows that were predicted right."""
        return float(_hits(self.predictions).mean())

    @property
    def macro_f1(self) -> float:
        """The mean of the classes' F1 scores."""
        true, predicted = self.predictions["label"].tolist(), self.predictions["predicted"].tolist()
        return float(f1_score(true, predicted, average="macro", zero_division=0))

    @property
    def confusion(self) -> pd.DataFrame:
        """Counts of rows, with a line for each true class and a column for each predicted one."""
        counts = pd.crosstab(self.predictions["label"], self.predictions["predicted"])
        # A single hold-out may lack a class that is nevertheless predicted.
        classes = counts.index.union(counts.columns)
        return counts.reindex(
            classes.rename("label"), columns=classes.rename("predicted"), fill_value=0
        )

    @property
    def confidence(self) -> pd.DataFrame:
        """The confidence matrix: the confusion matrix as shares of each true class."""
        counts = self.confusion
        return counts.div(counts.sum(axis=1), axis=0)

    @property
    def classes(self) -> pd.DataFrame:
        """Each class's ``n_rows``, ``sensitivity`` and ``specificity`` against all others."""
        counts = self.confusion
        right, sizes = np.diag(counts), counts.sum(axis=1)
        false_alarms = counts.sum(axis=0).to_numpy() - right
        return pd.DataFrame(
            {
                "n_rows": sizes,
                "sensitivity": right / sizes,
                "specificity": 1 - false_alarms / (sizes.sum() - sizes),
            }
        )

    @property
    def subjects(self) -> pd.DataFrame:
        """Each subject's ``n_rows``, ``accuracy`` and ``balanced_accuracy`` over their classes."""
        rows = self.predictions.assign(hit=_hits(self.predictions))
        sensitivities = rows.groupby(["subject", "label"])["hit"].mean()
        table = rows.groupby("subject")["hit"].agg(n_rows="size", accuracy="mean")
        return table.assign(balanced_accuracy=sensitivities.groupby("subject").mean())

    @property
    def trial_balanced_accuracy(self) -> float:
        """The balanced accuracy of whole trials.

        A trial's windows are pooled by their mean probability, or by vote where the method has
        no probabilities. A tie earns the share that a random pick would.
        """
        rows = self.predictions
        classes = self.confusion.index
        support = rows.filter(items=[f"{_PROBABILITY}{label}" for label in classes]).to_numpy()
        if support.shape[1] < len(classes) or np.isnan(support).any():
            support = np.eye(len(classes))[classes.get_indexer(rows["predicted"])]
        people = rows["subject"] if self.by_person else pd.Series(0, rows.index, name="subject")
        pooled = pd.DataFrame(support).groupby([people, rows["trial"], rows["label"]]).mean()
        true = classes.get_indexer(pooled.index.get_level_values("label"))
        winners = np.isclose(pooled, pooled.to_numpy().max(axis=1, keepdims=True), 1e-12, 0)
        hits = pd.Series(winners[np.arange(len(true)), true] / winners.sum(axis=1), pooled.index)
        return float(hits.groupby(["subject", "label"]).mean().mean())

    @property
    def p_value(self) -> float:
        """The permutation test's p-value, or NaN where no test was run."""
        if not len(self.permutation_scores):
            return np.nan
        return p_value(self.balanced_accuracy, self.permutation_scores)


def prediction_table(dataset: EEGDataset, predictions: Predictions) -> pd.DataFrame:
    """Return the table that `Score.predictions` holds."""
    rows = predictions.rows
    columns: dict[str, Any] = {
        "row": rows,
        "fold": predictions.folds,
        "subject": dataset.groups[rows],
        "trial": dataset.trials[rows],
        "label": dataset.y[rows],
        "predicted": predictions.labels,
    }
    if predictions.probabilities is not None:
        for label, column in zip(np.unique(dataset.y), predictions.probabilities.T, strict=True):
            columns[f"{_PROBABILITY}{label}"] = column
    return pd.DataFrame(columns)


def _hits(predictions: pd.DataFrame) -> pd.Series:
    return predictions["label"] == predictions["predicted"]

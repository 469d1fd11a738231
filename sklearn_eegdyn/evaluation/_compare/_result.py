"""What a comparison of features found."""

import os
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ..._utils import count, write_tables

ALPHA = 0.05
_MOST_PRINTED = 10
_DESIGNS = {
    "paired": "within subjects",
    "between": "between subjects",
    "mixed": "within some subjects and between the others",
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class FeatureComparison:
    """What :func:`compare_features` found. It holds no signals.

    Attributes
    ----------
    table : pandas.DataFrame
        A line for each channel and feature: ``channel``, ``feature``, ``effect``, ``p``,
        ``p_corrected`` (over the whole table), the effect's 95 % interval ``ci_low`` and
        ``ci_high``, ``effect_beyond_power`` (for two classes with ``beyond_power_ci_low`` and
        ``beyond_power_ci_high``), the share ``remaining`` beyond band power, ``n_subjects``, and
        ``mean_CLASS`` and ``sd_CLASS`` over subjects.
    subjects : pandas.DataFrame
        What was tested: each subject's mean in each class, a column for each line of the table.
    design : {"paired", "between", "mixed"}
        Whether the subjects have several classes each, one each, or some of both.
    effect_name : str
        What ``effect`` is. With two classes it is positive where the second is higher.
    classes : tuple
        The labels, sorted.
    parameters : str
        The preparation, the features and their parameters, in words.
    permutations : int
        The number of random labellings behind the p-values.
    flags : tuple of str
        Cautions, which a reader of the table must know.
    dataset, command, seed, versions
        As in :class:`EvaluationResult`.
    """

    table: pd.DataFrame
    subjects: pd.DataFrame
    design: str
    effect_name: str
    classes: tuple[Any, ...]
    parameters: str
    permutations: int
    flags: tuple[str, ...]
    dataset: dict[str, Any]
    command: str
    seed: int
    versions: dict[str, str]

    @property
    def ranked(self) -> pd.DataFrame:
        """The lines of the table that have a test, the surest first."""
        table = self.table.dropna(subset="p").sort_values("effect", key=lambda size: -size.abs())
        return table.sort_values("p_corrected", kind="stable")

    @property
    def findings(self) -> pd.DataFrame:
        """The lines with a corrected p of at most 0.05, the surest first."""
        return self.ranked.query(f"p_corrected <= {ALPHA}")

    @property
    def headline(self) -> str:
        """What differs, in plain words."""
        found, n_tested = self.findings, len(self.ranked)
        people = "simulated subject" if self.dataset["simulated"] else "subject"
        among = f"{_DESIGNS[self.design]}, in {count(self._n_subjects, people)}"
        caution = " Read the cautions before relying on this." if self.flags else ""
        if found.empty:
            return (
                f"None of the {n_tested} values differs surely between the classes ({among}). That "
                f"does not show that they are equal: see the intervals.{caution}"
            )
        top = found.iloc[0]
        place = f" at {top.channel}" if top.channel else ""
        rest = (
            "" if pd.isna(top.remaining) else f"; beyond band power, {top.effect_beyond_power:.2f}"
        )
        return (
            f"The classes differ in {len(found)} of the {n_tested} values ({among}; corrected p of "
            f"at most {ALPHA}). The surest is {top.feature}{place}: {self.effect_name} is "
            f"{top.effect:.2f} ({top.ci_low:.2f} to {top.ci_high:.2f}){rest}. Being the surest "
            f"flatters it.{caution}"
        )

    @property
    def direction(self) -> str:
        """What the sign of an effect means; empty for more than two classes."""
        if len(self.classes) > 2:
            return ""
        return "An effect is positive where class {1} lies above class {0}.".format(*self.classes)

    @property
    def methods(self) -> str:
        """A paragraph on what was done, with the parameters, for a paper."""
        data = self.dataset
        exchanged = {
            "paired": "within each subject",
            "between": "between subjects",
            "mixed": "within each subject who had several, and between those who had one",
        }[self.design]
        return (
            f"{'Simulated EEG' if data['simulated'] else 'The EEG'} of "
            f"{count(self._n_subjects, 'subject')} ({count(len(data['ch_names']), 'channel')} at "
            f"{data['sfreq']:g} Hz) was analysed in segments of {data['seconds']:g} s with "
            f"sklearn_eegdyn {self.versions['sklearn-eegdyn']}. {self.parameters} The values were "
            "averaged over each subject's segments of a class, so that the subject was the unit. "
            f"The {len(self.classes)} classes were compared {_DESIGNS[self.design]}. Two-sided "
            f"p-values came from {self.permutations:,} random exchanges of the labels {exchanged} "
            f"(seed {self.seed}), and were corrected for all {len(self.ranked)} tests by the "
            "step-down maximum statistic (Westfall and Young, 1993). The effect size was "
            f"{self.effect_name}, with an uncorrected 95 % interval from the noncentral "
            "distribution (Steiger, 2004). It was estimated again with the same channel's log "
            "power in the delta, theta, alpha, beta and gamma bands as covariates."
        )

    def save(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write ``comparison.csv`` and ``subjects.csv`` into a folder, and return their paths."""
        tables = {"comparison.csv": self.table, "subjects.csv": self.subjects.reset_index()}
        return write_tables(tables, folder)

    @property
    def _n_subjects(self) -> int:
        return self.subjects.index.get_level_values("subject").nunique()

    def __repr__(self) -> str:
        columns = ["channel", "feature", "effect", "ci_low", "ci_high", "effect_beyond_power"]
        top = self.ranked.head(_MOST_PRINTED)[[*columns, "p", "p_corrected"]]
        formats = dict.fromkeys(["p", "p_corrected"], "{:.2g}".format)
        blocks = [
            top.to_string(index=False, float_format="{:.2f}".format, formatters=formats),
            self.direction,
            "\n".join(f"Caution: {flag}" for flag in self.flags),
            textwrap.fill(self.headline, 100),
        ]
        return "\n\n".join(filter(None, blocks))

"""The trials of a long table, whose columns name the subject, label and so on of each sample."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from ..._files import Doubt
from .._markers import Runs, find_runs, is_pulsed
from .._recording import FileTrial

_SHORTEST_RUN = 8


class Keys:
    """The runs of the columns that say which trial a sample belongs to."""

    def __init__(self, columns: Mapping[str, np.ndarray], names: Mapping[str, str]) -> None:
        self.runs: dict[str, Runs] = {}
        self.markers: list[tuple[str, np.ndarray]] = []
        self.notes: list[str] = []
        for fact, column in columns.items():
            runs = find_runs(column)
            if fact in ("label", "stimulus", "trial") and is_pulsed(runs):
                self.markers += [(names[fact], column)] if fact != "trial" else []
            elif len(runs.starts) == 1 or len(column) >= _SHORTEST_RUN * len(runs.starts):
                self.runs[fact] = runs
                if fact in ("subject", "label") and any(runs.values):
                    self.notes.append(f"The column {names[fact]!r} gives the {fact}.")
            elif fact == "subject":
                raise ValueError(
                    f"its column {names[fact]!r} changes every few rows, so the rows are not in "
                    "the order of time. Sort them by subject, trial and time."
                )
            elif fact == "label":
                self.notes.append(
                    Doubt(
                        f"The column {names[fact]!r} changes every few rows and was not used. "
                        "If the rows were shuffled, they are no recording."
                    )
                )

    def borders(self, stamped: bool) -> list[int]:
        """Return the rows at which another recording starts."""
        # Stamps show by themselves whether one trial runs on into the next.
        facts = ["subject", "session"]
        if not stamped:
            facts += ["trial", *(["label", "stimulus"] if "subject" in self.runs else [])]
        return self._changes(facts)

    def trials(self, times: np.ndarray, sfreq: float, paused: bool) -> list[FileTrial]:
        """Return a trial for each stretch in which no key changes, but those left unlabelled."""
        # In a continuous recording, a bare epoch number counts the blocks that were sent.
        if not ({"label", "subject"} & self.runs.keys() or ("trial" in self.runs and paused)):
            return []
        edges = [0, *self.changes(), len(times)]
        values = {
            fact: runs.values[np.searchsorted(runs.starts, edges[:-1], side="right") - 1]
            for fact, runs in self.runs.items()
            if any(runs.values)
        }
        if "subject" in values and not all(values["subject"]):
            raise ValueError(
                f"its sample {edges[list(values['subject']).index('')] + 1} has no subject. "
                "Name the subject in every row."
            )
        trials = [
            FileTrial(
                float(times[start]),
                float(times[stop - 1] + 1 / sfreq),
                **{fact: column[at] or None for fact, column in values.items()},
            )
            for at, (start, stop) in enumerate(pairwise(edges))
        ]
        return [trial for trial in trials if trial.label or "label" not in values]

    def changes(self) -> list[int]:
        """Return the rows at which any key changes."""
        return self._changes(list(self.runs))

    def _changes(self, facts: list[str]) -> list[int]:
        starts = (self.runs[fact].starts[1:].tolist() for fact in facts if fact in self.runs)
        return sorted(set().union(*starts))

"""The protocols' names, and what it takes to run one."""

from dataclasses import dataclass

import numpy as np

from .._splitters import Split

SUBJECT = "subject"
SHUFFLED = "shuffled"
CALIBRATED = "subject-calibrated"
STIMULUS = "subject-stimulus"
REFERENCE = "subject-reference"
SESSION = "session"
WITHIN = "within-subject"
CURVE = "learning-curve"

_TITLES = {
    SUBJECT: "tested on new subjects (the headline)",
    SHUFFLED: "LEAKY, the same subjects in training and test; do not report it",
    CALIBRATED: "new subjects, each standardised on their own unlabelled trials",
    STIMULUS: "tested on new subjects and new stimuli",
    REFERENCE: "new subjects, each calibrated on an earlier session that is not scored",
    SESSION: "the same people in another session",
    WITHIN: "a model for each person, tested on their other trials",
}
PROTOCOLS = (*_TITLES, CURVE)


@dataclass
class Layout:
    """One protocol on one data set.

    The two calibrated protocols have a split for each of ``subject``'s, with some of its rows
    (perhaps none), so that they can share its features.
    """

    name: str
    splits: list[Split]
    #: Ends the description, where some rows or people take no part.
    note: str = ""
    #: The rows that each person is calibrated on, under ``subject-reference``.
    reference: np.ndarray | None = None
    leaky: bool = False
    #: It was not asked for, so a method that cannot run under it has not failed.
    optional: bool = False

    @property
    def by_person(self) -> bool:
        """Whether the model knows something of each person, who is therefore scored alone."""
        return self.name in (REFERENCE, SESSION, WITHIN)

    @property
    def description(self) -> str:
        """The phrase that `EvaluationResult.protocols` holds."""
        n_folds = sum(len(test) > 0 for _, test in self.splits)
        given = _TITLES[SHUFFLED] if self.leaky else "as given, with the subjects kept apart"
        phrase = f"{n_folds} fold{'s' * (n_folds != 1)}, {_TITLES.get(self.name, given)}"
        return f"{phrase}; {self.note}" if self.note else phrase

    def scored_rows(self) -> np.ndarray:
        """Return the rows that are tested, fold after fold."""
        return np.concatenate([test for _, test in self.splits])

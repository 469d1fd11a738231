"""Warnings of an evaluation, given once and not once a fold."""

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from ..datasets import EEGDataset
from ..exceptions import UndefinedFeatureWarning

# How the estimators name a row of what they were handed.
_TRIAL = re.compile(r"\btrial (\d+)(?=, channel)")


class EvaluationWarning(UserWarning):
    """The design of the data limits what a score means, or a method failed.

    The result holds the same facts, in ``flags`` and ``failures``.
    """


class Notice(NamedTuple):
    """A warning or an error of a method, and the row of the data set that it speaks of."""

    category: type
    text: str
    row: int | None = None

    @classmethod
    def of(cls, problem: BaseException, rows: np.ndarray | None) -> "Notice":
        """Note a problem that arose while a method worked on these rows."""
        text = one_line(problem)
        found = _TRIAL.search(text)
        if found and rows is not None and int(found[1]) < len(rows):
            return cls(type(problem), text, int(rows[int(found[1])]))
        return cls(type(problem), text)

    def worded(self, dataset: EEGDataset | None) -> str:
        """Return the text, with the row's file and time for its number."""
        if self.row is None or dataset is None:
            return self.text
        place = dataset.describe_row(self.row)
        return _TRIAL.sub(lambda _: place, self.text, count=1)

    def warn(self, dataset: EEGDataset) -> None:
        """Give the warning again."""
        warnings.warn(self.worded(dataset), self.category, stacklevel=3)


@contextmanager
def noticing(notices: list[Notice], rows: np.ndarray | None = None) -> Iterator[None]:
    """Hold back the warnings of work on these rows, and add them to the list."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            yield
        finally:
            notices += [Notice.of(warning.message, rows) for warning in caught]  # type: ignore[arg-type,union-attr]


def warn_once(
    method: str, notices: Iterable[Notice], log: list[str], dataset: EEGDataset | None = None
) -> None:
    """Give the first warning of each kind under the method's name, and log it."""
    kinds: dict[str, Notice] = {}
    for notice in notices:
        # Folds repeat a warning with other counts and row numbers.
        kinds.setdefault(re.sub(r"[\d.,]+", "", notice.text), notice)
    for notice in kinds.values():
        # Such a warning counts the values of one fold, not those of the data set.
        where = ", in a fold" if notice.category is UndefinedFeatureWarning else ""
        message = f"{method}{where}: {notice.worded(dataset)}"
        if issubclass(notice.category, UserWarning | RuntimeWarning):
            log.append(message)
        warnings.warn(message, notice.category, stacklevel=4)


@contextmanager
def warning_once(method: str, log: list[str]) -> Iterator[None]:
    """Hold back the warnings of a block, then give them as `warn_once` does."""
    notices: list[Notice] = []
    with noticing(notices):
        yield
    warn_once(method, notices, log)


def one_line(message: object) -> str:
    """Return the text of a message without its line breaks."""
    return " ".join(str(message).split())

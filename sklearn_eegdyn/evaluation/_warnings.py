"""Warnings of an evaluation, given once and not once a fold."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from ..exceptions import UndefinedFeatureWarning


class EvaluationWarning(UserWarning):
    """The design of the data limits what a score means, or a method failed.

    The result holds the same facts, in ``flags`` and ``failures``.
    """


@contextmanager
def warning_once(method: str, log: list[str]) -> Iterator[None]:
    """Hold back warnings, then give the first of each kind under the method's name, and log it."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield
    kinds: dict[str, warnings.WarningMessage] = {}
    for warning in caught:
        # Folds repeat a warning with other counts and row numbers.
        kinds.setdefault(re.sub(r"[\d.,]+", "", str(warning.message)), warning)
    for warning in kinds.values():
        # Such a warning counts and numbers the rows of one fold, not those of the data set.
        where = ", in a fold" if warning.category is UndefinedFeatureWarning else ""
        message = f"{method}{where}: {one_line(warning.message)}"
        if issubclass(warning.category, UserWarning | RuntimeWarning):
            log.append(message)
        warnings.warn(message, warning.category, stacklevel=4)


def one_line(message: object) -> str:
    """Return the text of a message without its line breaks."""
    return " ".join(str(message).split())

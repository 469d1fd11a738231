"""One fold: a fresh copy of the whole method is fitted, and tested under one or more protocols."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.pipeline import Pipeline
from sklearn.utils import _safe_indexing

from ..._estimator import SignalEstimator, with_names
from ...datasets import EEGDataset
from ...preprocessing import SubjectScaler
from .._protocols import CALIBRATED, REFERENCE, WITHIN
from .._splitters import Split
from .._warnings import Notice, noticing
from ._opening import NoFeatureTableError, Opened, apply_steps, open_method, open_to_table
from ._reference import standardise, typical_statistics
from ._stages import parts
from ._tuning import TUNED_BY_ROW, tune_by_subject


class Rows(NamedTuple):
    """What a worker needs of a data set."""

    X: np.ndarray
    groups: np.ndarray
    trials: np.ndarray
    ch_names: list[str]
    sfreq: float

    @classmethod
    def of(cls, dataset: EEGDataset) -> "Rows":
        return cls(*(getattr(dataset, name) for name in cls._fields))


class Fold(NamedTuple):
    """The rows of each protocol. The later ones use some of the first one's, and its features."""

    splits: dict[str, Split]
    reference: np.ndarray | None = None
    with_probabilities: bool = True


class Predictions(NamedTuple):
    """What was said of rows while they were held out, with a column for each class of the data.

    ``margins`` is the decision function, kept only where there are no probabilities.
    """

    labels: np.ndarray
    probabilities: np.ndarray | None
    folds: np.ndarray
    rows: np.ndarray
    margins: np.ndarray | None = None


@dataclass
class Outcome:
    """What became of a fold, in plain values that can leave a worker."""

    predictions: dict[str, Predictions] = field(default_factory=dict)
    seconds: dict[str, float] = field(default_factory=dict)
    errors: dict[str, Notice] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)


def run_fold(estimator: Any, data: Rows, y: np.ndarray, fold: Fold) -> Outcome:
    """Run a fold's protocols. Errors and warnings are returned, with the rows that they name."""
    outcome, fit = Outcome(), _Fit(estimator, data, y, fold)
    for number, protocol in enumerate(fold.splits):
        start = time.perf_counter()
        try:
            outcome.predictions[protocol] = fit.predict(protocol)
        except NoFeatureTableError as error:
            outcome.skipped[protocol] = str(error)
        except Exception as error:
            outcome.errors[protocol] = Notice.of(error, fit.at_hand)
            if number == 0:
                break
        outcome.seconds[protocol] = time.perf_counter() - start
    # A person with one training trial a class leaves no other way to tune.
    known = TUNED_BY_ROW if WITHIN in fold.splits else None
    outcome.warnings = [notice for notice in fit.warnings if notice.text != known]
    return outcome


def join_folds(folds: Sequence[Predictions]) -> Predictions:
    """Number the folds, and put their predictions in the order of the rows."""
    numbered = [fold._replace(folds=fold.folds + number) for number, fold in enumerate(folds)]
    order = np.argsort(np.concatenate([fold.rows for fold in folds]), kind="stable")
    joined: list[Any] = [
        None if any(piece is None for piece in pieces) else np.concatenate(pieces)[order]
        for pieces in zip(*numbered, strict=True)
    ]
    return Predictions(*joined)


class _Fit:
    """A method in a fold, whose features are made once for all the protocols."""

    def __init__(self, estimator: Any, data: Rows, y: np.ndarray, fold: Fold) -> None:
        self.estimator, self.data, self.y, self.fold = estimator, data, y, fold
        first, (self.train, self.test) = next(iter(fold.splits.items()))
        self.kept_apart = data.trials if first == WITHIN else data.groups
        self.warnings: list[Notice] = []
        #: The rows that the method was last handed, where its own numbers for them can be trusted.
        self.at_hand: np.ndarray | None = None
        self._renumbers = any(map(_picks_rows_of_signals, parts(estimator)))

    def predict(self, protocol: str) -> Predictions:
        train, test = self.fold.splits[protocol]
        if protocol in (CALIBRATED, REFERENCE):
            (_, X_train, rest), X_test = self._tables
            with self._handing(None):
                X_train, X_test = self._calibrated(protocol, X_train, X_test)
        else:
            (_, X_train, rest), X_test = self._shared
            if len(self.fold.splits) > 1 and np.ndim(X_train) == 2:
                # A step may work in place.
                X_train, X_test = _copy(X_train), _copy(X_test)
        model = clone(rest)
        with self._handing(train):
            tune_by_subject(model, self.y[train], self.kept_apart[train])
            model.fit(X_train, self.y[train])
        with self._handing(test):
            return self._test(model, X_test, train, test)

    @cached_property
    def _shared(self) -> tuple[Opened, Any]:
        return self._open(open_method, self.estimator, self._signals(self.train), None)

    @cached_property
    def _tables(self) -> tuple[Opened, Any]:
        (_, X_train, rest), X_test = self._shared
        if np.ndim(X_train) == 2:
            return self._shared
        return self._open(open_to_table, rest, X_train, X_test)

    def _open(self, opener: Any, estimator: Any, X_train: Any, X_test: Any) -> tuple[Opened, Any]:
        with self._handing(self.train):
            opened = opener(estimator, X_train, self.y[self.train], self.kept_apart[self.train])
        with self._handing(self.test):
            X_test = self._signals(self.test) if X_test is None else X_test
            return opened, apply_steps(opened.steps, X_test)

    def _calibrated(self, protocol: str, X_train: Any, X_test: Any) -> tuple[Any, Any]:
        subjects, reference = self.data.groups, self.fold.reference
        train, test = self.fold.splits[protocol]
        kept_train, kept_test = np.isin(self.train, train), np.isin(self.test, test)
        if protocol == REFERENCE and reference is not None:
            old, new = ((subjects[rows], reference[rows]) for rows in (self.train, self.test))
            typical = typical_statistics(X_train, *old)
            return (
                _safe_indexing(standardise(X_train, *old, typical), kept_train),
                _safe_indexing(standardise(X_test, *new, typical), kept_test),
            )
        scaler = SubjectScaler()
        if isinstance(X_train, pd.DataFrame):
            scaler.set_output(transform="pandas")
        return (
            scaler.fit_transform(_safe_indexing(X_train, kept_train), groups=subjects[train]),
            scaler.transform(_safe_indexing(X_test, kept_test), groups=subjects[test]),
        )

    def _test(self, model: Any, X: Any, train: np.ndarray, test: np.ndarray) -> Predictions:
        if type(model) is Pipeline and len(model) > 1:
            # Once, for the labels and the probabilities.
            for _, step in model.steps[:-1]:
                X = step.transform(X)
            model = model[-1]
        classes = np.unique(self.y)
        labels = np.ravel(model.predict(X))
        if len(labels) != len(test) or not set(labels.tolist()) <= set(classes.tolist()):
            raise ValueError("It does not predict one of the classes for each row.")
        found = Predictions(labels.astype(self.y.dtype), None, np.zeros(len(test), int), test)
        if not self.fold.with_probabilities:
            return found
        columns = np.searchsorted(classes, getattr(model, "classes_", np.unique(self.y[train])))
        if hasattr(model, "predict_proba"):
            probabilities = np.zeros((len(test), len(classes)))
            probabilities[:, columns] = model.predict_proba(X)
            return found._replace(probabilities=probabilities)
        if hasattr(model, "decision_function"):
            decision = np.asarray(model.decision_function(X))
            if decision.ndim == 1:
                decision = np.column_stack([-decision, decision]) / 2
            if decision.shape == (len(test), len(columns)):
                margins = np.full((len(test), len(classes)), -np.inf)
                margins[:, columns] = decision
                return found._replace(margins=margins)
        return found

    def _signals(self, rows: np.ndarray) -> Any:
        return with_names(np.asarray(self.data.X[rows]), self.data.ch_names, self.data.sfreq)

    @contextmanager
    def _handing(self, rows: np.ndarray | None) -> Iterator[None]:
        self.at_hand = None if self._renumbers else rows
        with noticing(self.warnings, self.at_hand):
            yield


def _picks_rows_of_signals(part: Any) -> bool:
    """Whether a step, such as a search, may hand a featurizer only some of its rows."""
    params = part.get_params(deep=False)
    resamples = isinstance(part, Pipeline) and type(part) is not Pipeline
    wraps = resamples or "cv" in params or "estimator" in params
    return wraps and any(isinstance(inner, SignalEstimator) for inner in parts(params))


def _copy(table: Any) -> Any:
    return table.copy(order="K") if isinstance(table, np.ndarray) else table.copy()

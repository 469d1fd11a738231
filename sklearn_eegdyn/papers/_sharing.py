"""Work that the cells of a grid have in common, done once.

A cell's estimator is given row numbers in place of signals. Its first step looks up their
features. Whatever is learned is still learned from the training rows alone: cells share a fit only
where the settings, the rows and the labels are all the same.
"""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, Self

import joblib
import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassifierMixin, TransformerMixin, clone
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.utils import get_tags

from .._estimator import SignalEstimator, with_names
from ..classifiers import IPSOClassifier
from ..datasets import EEGDataset
from ..evaluation import Notice, noticing
from ..features import NonlinearFeaturizer
from ..preprocessing import BandpassFilter, ChannelPicker
from ..selection import LocalSubsetSelector, SourceChannelSelector

_LEARN_NOTHING = (ChannelPicker, BandpassFilter)
_COSTLY_CLASSIFIERS = (MLPClassifier, IPSOClassifier)


class Memo:
    """Results by what they depend on. It stays shared when an estimator is cloned."""

    def __init__(self) -> None:
        self._results: dict[str, Any] = {}

    def recall(self, compute: Callable[[], Any], *depends_on: Any) -> Any:
        key = str(joblib.hash(depends_on))
        if key not in self._results:
            self._results[key] = compute()
        return self._results[key]

    def __deepcopy__(self, memo: Any) -> Self:
        return self


class Extraction(NamedTuple):
    """The features of all rows, by steps that were fitted on some."""

    table: NDArray[Any]
    names: NDArray[Any]


class Front:
    """The steps of a pipeline that lead from signals to features, on one set of signals."""

    def __init__(self, pipeline: Pipeline, dataset: EEGDataset, memo: Memo) -> None:
        self._steps = [step for step in pipeline.steps if isinstance(step[1], SignalEstimator)]
        self._dataset, self._memo = dataset, memo
        self.names = [name for name, _ in self._steps]

    def __deepcopy__(self, memo: Any) -> Self:
        return self

    def fit(self, rows: NDArray[np.intp], y: NDArray[Any]) -> Extraction:
        """Learn from these rows, and return the features of all."""
        supervised = any(get_tags(step).target_tags.required for _, step in self._steps)
        key = "fit", self._steps, rows, y if supervised else None
        return self._memo.recall(lambda: self._fit(rows, y), *key)

    def _fit(self, rows: NDArray[np.intp], y: NDArray[Any]) -> Extraction:
        data, steps = self._dataset, [clone(step) for _, step in self._steps]
        signals, fixed = with_names(data.X, data.ch_names, data.sfreq), []
        while len(steps) > 1 and isinstance(steps[0], _LEARN_NOTHING):
            fixed.append(steps.pop(0))
            signals = self._memo.recall(partial(clone(fixed[-1]).fit_transform, signals), fixed)
        training = with_names(signals[rows], signals.ch_names, signals.sfreq)
        match steps:
            case [SourceChannelSelector() as selector, NonlinearFeaturizer() as featurizer]:
                # A channel's features depend on no other, so folds that keep it can share them.
                parts = [
                    self._memo.recall(
                        partial(self._of_channel, featurizer, signals, at), fixed, featurizer, at
                    )
                    for at in selector.fit(training, y).selected_.tolist()
                ]
                return Extraction(*map(np.hstack, zip(*parts, strict=True)))
        learned = make_pipeline(*steps).fit(training, y)
        return self._memo.recall(partial(self._extract, learned, signals), fixed, learned)

    def _of_channel(self, featurizer: Any, signals: Any, at: int) -> Extraction:
        channel = with_names(signals[:, [at]], [signals.ch_names[at]], signals.sfreq)
        return self._extract(clone(featurizer).fit(channel), channel)

    def _extract(self, fitted: Any, signals: Any) -> Extraction:
        notices: list[Notice] = []
        with noticing(notices, np.arange(len(signals))):
            table = np.asarray(fitted.transform(signals))
        # The fold that asked first would take the trials that they name for its own.
        for notice in notices:
            warnings.warn(notice.worded(self._dataset), stacklevel=2)
        return Extraction(table, fitted.get_feature_names_out(signals.ch_names))


class SharedFeatures(TransformerMixin, BaseEstimator):
    """Row numbers to those rows' features."""

    def __init__(self, front: Front) -> None:
        self.front = front

    def fit(self, X: Any, y: Any) -> Self:
        self.extraction_ = self.front.fit(_rows(X), y)
        return self

    def transform(self, X: Any) -> NDArray[Any]:
        return self.extraction_.table[_rows(X)]


class SharedSelector(TransformerMixin, BaseEstimator):
    """A selector that searches once a fold, however many classifiers follow it."""

    def __init__(self, selector: Any, memo: Memo, cv: Any = None) -> None:
        self.selector = selector
        self.memo = memo
        self.cv = cv

    def fit(self, X: Any, y: Any) -> Self:
        self.selector_ = _fit_once(clone(self.selector).set_params(cv=self.cv), X, y, self.memo)
        return self

    def transform(self, X: Any) -> NDArray[Any]:
        return self.selector_.transform(X)


class SharedClassifier(ClassifierMixin, BaseEstimator):
    """A classifier that is trained once a fold, whether it stands alone or in an ensemble."""

    def __init__(self, classifier: Any, memo: Memo) -> None:
        self.classifier = classifier
        self.memo = memo

    def fit(self, X: Any, y: Any) -> Self:
        self.classifier_ = _fit_once(clone(self.classifier), X, y, self.memo)
        self.classes_ = self.classifier_.classes_
        return self

    def predict(self, X: Any) -> NDArray[Any]:
        return self.classifier_.predict(X)

    def predict_proba(self, X: Any) -> NDArray[np.float64]:
        return self.classifier_.predict_proba(X)


def share(pipeline: Pipeline, front: Front, memo: Memo) -> Pipeline:
    """Return a pipeline that predicts the same from the `row_numbers` of the front's signals."""
    rest = [(name, step) for name, step in clone(pipeline).steps if name not in front.names]
    shared = Pipeline([("rows", SharedFeatures(front)), *rest])
    for name, part in shared.get_params().items():
        if isinstance(part, LocalSubsetSelector):
            shared.set_params(**{name: SharedSelector(part, memo)})
        elif isinstance(part, _COSTLY_CLASSIFIERS):
            shared.set_params(**{name: SharedClassifier(part, memo)})
    return shared


def row_numbers(dataset: EEGDataset) -> EEGDataset:
    """Return the design of a data set with each row's number for its signals."""
    return EEGDataset(
        X=np.arange(len(dataset), dtype=np.float64)[:, None],
        y=dataset.y,
        groups=dataset.groups,
        trials=dataset.trials,
        stimuli=dataset.stimuli,
        sfreq=dataset.sfreq,
    )


def _rows(X: Any) -> NDArray[np.intp]:
    return np.asarray(X).ravel().astype(np.intp)


def _fit_once(estimator: Any, X: Any, y: Any, memo: Memo) -> Any:
    return memo.recall(lambda: estimator.fit(X, y), estimator, np.asarray(X), y)

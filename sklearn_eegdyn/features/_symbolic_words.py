"""The histogram of words in sequences of symbols."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from .._estimator import read_sequences
from .._utils import check_integer
from ..measures import find_words, word_frequencies


class SymbolicWordFeaturizer(TransformerMixin, BaseEstimator):
    """How often each run of symbols occurs, by :func:`~.measures.word_frequencies`.

    Takes symbols (n_trials, n_times), as :class:`SphericalSymbolizer` gives them. Where in a trial
    a word occurs does not matter, so the trials need not be locked to a stimulus. There is a column
    for each word of the training sequences; a word that they lack is counted in none.

    Parameters
    ----------
    word_length : int
        The number of symbols in a word. Eight symbols make up to ``8 ** word_length`` columns.

    Attributes
    ----------
    words_ : ndarray of shape (n_words, word_length)
        The word of each column, in dictionary order.

    Examples
    --------
    >>> featurizer = SymbolicWordFeaturizer()
    >>> featurizer.fit_transform([[1, 2, 1, 2, 2], [2, 2, 2, 2, 1]]).tolist()
    [[0.5, 0.25, 0.25], [0.0, 0.25, 0.75]]
    >>> featurizer.get_feature_names_out().tolist()
    ['word__1-2', 'word__2-1', 'word__2-2']
    """

    def __init__(self, word_length: int = 2) -> None:
        self.word_length = word_length

    def fit(self, X: Any, y: Any = None) -> Self:
        """Collect the words of the sequences X (n_trials, n_times)."""
        length = check_integer("word_length", self.word_length)
        self.words_ = find_words(validate_data(self, X), length=length)
        return self

    def transform(self, X: Any) -> NDArray[np.float64]:
        """Return each word's share of each sequence, (n_trials, n_words)."""
        return word_frequencies(read_sequences(self, X), self.words_)

    def get_feature_names_out(self, input_features: Sequence[str] | None = None) -> NDArray[Any]:
        """Return names such as ``word__1-2``, whatever the time points are called."""
        check_is_fitted(self)
        spelled = ("-".join(f"{symbol:.17g}" for symbol in word) for word in self.words_.tolist())
        return np.asarray([f"word__{word}" for word in spelled], dtype=object)

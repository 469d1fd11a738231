import pytest
from numpy.testing import assert_allclose

from sklearn_eegdyn import SymbolicWordFeaturizer


def test_columns_are_the_training_words_and_new_words_fall_in_none():
    featurizer = SymbolicWordFeaturizer(3).set_output(transform="pandas").fit([[1, 2, 1, 2, 1, 1]])
    table = featurizer.transform([[1, 2, 1, 2, 1, 2], [2, 1, 1, 3, 2, 2]])
    assert list(table.columns) == ["word__1-2-1", "word__2-1-1", "word__2-1-2"]
    assert_allclose(table, [[0.5, 0, 0.5], [0, 0.25, 0]])


def test_another_length_is_refused():
    with pytest.raises(ValueError, match="same length as in fit"):
        SymbolicWordFeaturizer().fit([[1, 2, 1]]).transform([[1, 2]])

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.metrics.pairwise import cosine_similarity

from sklearn_eegdyn import CosineIndexClassifier

X = np.random.default_rng(0).integers(1, 9, (30, 9001), dtype=np.uint8)
Y = np.array(["joy", "sad", "hate"] * 10)


def test_the_greatest_cosine_with_a_class_mean_wins():
    classifier = CosineIndexClassifier().fit(X[:20], Y[:20])
    means = [X[:20][Y[:20] == label].mean(axis=0) for label in classifier.classes_]
    expected = cosine_similarity(X, means)
    for scale in (1, 1e-200, 1e200):
        assert_allclose(classifier.similarity(scale * X), expected, rtol=1e-12)
    assert_array_equal(classifier.predict(X), classifier.classes_[expected.argmax(axis=1)])


def test_a_row_does_not_depend_on_the_others():
    classifier = CosineIndexClassifier().fit(X, Y)
    alone = [classifier.predict_proba(row[None])[0] for row in X]
    assert_array_equal(classifier.predict_proba(np.asfortranarray(X)), alone)


@pytest.mark.filterwarnings("error")
def test_a_vector_of_zeros_has_the_cosine_zero():
    classifier = CosineIndexClassifier().fit([[0, 0], [3, 4]], [0, 1])
    assert_allclose(classifier.similarity([[0, 0], [1, 0]]), [[0, 0], [0, 0.6]])
    assert_array_equal(classifier.predict_proba([[0, 0]]), [[0.5, 0.5]])


def test_another_length_is_refused():
    with pytest.raises(ValueError, match=r"100 features.*9001.*same length as in fit"):
        CosineIndexClassifier().fit(X, Y).predict(X[:, :100])

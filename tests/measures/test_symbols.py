from collections import Counter

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import ortho_group, rankdata

from sklearn_eegdyn.measures import (
    estimate_alphabet_size,
    find_words,
    spherical_symbols,
    word_frequencies,
)

both_partitions = pytest.mark.parametrize("partition", ["max-entropy", "uniform"])


@pytest.fixture
def X():
    return np.random.default_rng(0).normal(size=(3, 5, 400))


def distances(X):
    return np.linalg.norm(X - X.mean(axis=-1, keepdims=True), axis=-2)


@pytest.mark.parametrize("n_times", [400, 395])
def test_shells_of_maximum_entropy_are_equally_filled_from_the_inside(X, n_times):
    X = X[..., :n_times]
    for symbols, distance in zip(spherical_symbols(X), distances(X), strict=True):
        assert set(np.bincount(symbols)[1:]) <= {n_times // 8, -(-n_times // 8)}
        assert (np.diff(symbols[distance.argsort()]) >= 0).all()
        assert (symbols.min(), symbols.max()) == (1, 8)


def test_uniform_shells_are_equally_wide(X):
    found = spherical_symbols(X, n_symbols=5, partition="uniform")
    for symbols, distance in zip(found, distances(X), strict=True):
        inner_edges = np.linspace(distance.min(), distance.max(), 6)[1:-1]
        assert_array_equal(symbols, np.digitize(distance, inner_edges) + 1)


@both_partitions
@pytest.mark.parametrize("digitised", [False, True])
def test_rotating_shifting_or_scaling_changes_no_symbol(X, partition, digitised):
    if digitised:
        X = np.round(np.concatenate([X, -X], axis=2))
    expected = spherical_symbols(X, partition=partition)
    rotated = ortho_group.rvs(5, random_state=0) @ X
    for moved in (rotated, X + 1e3 * np.arange(5)[:, None], 1e-6 * X, 1e-200 * X, 3e200 * rotated):
        assert_array_equal(spherical_symbols(moved, partition=partition), expected)


@pytest.mark.parametrize("unit", [1, 1e-6, 0.1, 0.51])
def test_ties_and_points_on_an_edge_agree_with_whole_number_arithmetic(unit):
    half = np.r_[0, 16, np.random.default_rng(0).integers(0, 17, 98)]
    x = np.r_[half, -half]
    signal = unit * (x[None] + 4000)
    assert_array_equal(spherical_symbols(signal), (rankdata(abs(x), "min") - 1) * 8 // 200 + 1)
    uniform = spherical_symbols(signal, partition="uniform")
    assert_array_equal(uniform, np.minimum(abs(x) // 2, 7) + 1)


@both_partitions
def test_a_flat_trial_and_a_circle_are_one_shell(partition):
    angle = 2 * np.pi * np.arange(50) / 50
    X = [np.zeros((2, 50)), np.full((2, 50), 0.1), [np.cos(angle), np.sin(angle)]]
    assert_array_equal(spherical_symbols(X, partition=partition), np.ones((3, 50)))


@pytest.mark.parametrize("threshold", [0.1, 0.2, 0.3, 0.6])
def test_the_alphabet_rule_follows_the_logarithm(X, threshold):
    expected = next(k for k in range(2, 99) if np.log2(k / (k - 1)) < threshold)
    assert_array_equal(estimate_alphabet_size(X, threshold=threshold), [expected] * 3)


def test_the_alphabet_rule_stops_early_on_few_distances(X):
    assert_array_equal(estimate_alphabet_size(X), [8, 8, 8])
    assert estimate_alphabet_size([np.tile([1, -1, 2, -2], 50)]) == 3
    assert estimate_alphabet_size(np.ones((2, 50))) == 2


def test_many_trials_keep_their_order():
    X = np.random.default_rng(0).normal(size=(2, 5, 20, 2000))
    expected = [[spherical_symbols(trial) for trial in subject] for subject in X]
    assert_array_equal(spherical_symbols(X), expected)


@pytest.mark.parametrize("length", [1, 2, 4])
def test_words_agree_with_a_counter(length):
    symbols = np.random.default_rng(0).choice([1, 2, 11], size=(4, 60))
    counters = [Counter(tuple(s[i : i + length]) for i in range(61 - length)) for s in symbols]
    words = find_words(symbols, length=length)
    assert list(map(tuple, words)) == sorted(set().union(*counters))
    for some in (words, words[::-2], words[:1]):
        expected = [[counter[tuple(word)] / (61 - length) for word in some] for counter in counters]
        assert_allclose(word_frequencies(symbols, some), expected)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: spherical_symbols([1, 2, 3]), "n_channels, n_times"),
        (lambda: spherical_symbols([[[1, 2]], [[1, np.nan]]]), "NaN or inf in trial 1"),
        (lambda: spherical_symbols([[1, 2]], n_symbols=1), "at least 2"),
        (lambda: spherical_symbols([[1, 2]], partition="equal"), "'max-entropy', 'uniform'"),
        (lambda: find_words([1, 2], length=3), "shorter words"),
        (lambda: find_words([1, np.nan]), "NaN"),
        (lambda: find_words(np.arange(100) % 8, length=30), "too long"),
        (lambda: find_words(np.linspace(0, 1, 70_000)), "turned into symbols first"),
        (lambda: word_frequencies([1, 2], [1, 2]), "n_words, length"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()

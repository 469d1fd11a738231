import numpy as np
import pytest
from numpy.testing import assert_allclose

from sklearn_eegdyn.evidence import MassFunction, combine, conflict


def test_worked_example():
    first = MassFunction.from_dict("abc", {"a": 0.5, "ab": 0.3, "abc": 0.2})
    second = MassFunction.from_dict("abc", {"b": 0.4, "bc": 0.4, "abc": 0.2})
    both = combine(first, second)
    expected = {"a": 1 / 6, "b": 8 / 15, "ab": 1 / 10, "bc": 2 / 15, "abc": 1 / 15, "c": 0}
    assert_allclose([both.mass(focal)[0] for focal in expected], list(expected.values()))
    assert_allclose(conflict(first, second), 0.4)
    assert_allclose(both.belief("ab"), 0.8)
    assert_allclose(both.plausibility("ac"), 7 / 15)


def test_zadeh_example():
    frame = ["meningitis", "concussion", "tumour"]
    first = MassFunction.from_dict(frame, {"meningitis": 0.99, "tumour": 0.01})
    second = MassFunction.from_dict(frame, {"concussion": 0.99, "tumour": 0.01})
    assert_allclose(combine(first, second).mass("tumour"), 1)
    assert_allclose(conflict(first, second), 0.9999)


def test_total_conflict_is_ignorance_whatever_follows():
    rows = [[1, 0], [0.5, 0.5]], [[0, 1], [0, 1]], [[0.9, 0.1], [0.9, 0.1]]
    sources = [MassFunction.from_probabilities("ab", p) for p in rows]
    assert_allclose(combine(*sources).mass("ab"), [1, 0])
    assert_allclose(combine(*sources).pignistic(), [[0.5, 0.5], [0, 1]])
    assert_allclose(conflict(*sources), [1, 0.95])


@pytest.mark.parametrize("seed", range(8))
def test_against_evtools(seed):
    from evtools.combinations import dempster
    from evtools.dsvector import DSVector

    rng, frame = np.random.default_rng(seed), list("abcd")
    subsets = [frozenset(c for i, c in enumerate(frame) if k >> i & 1) for k in range(1, 16)]
    tables = [
        dict(zip([*rng.choice(subsets[:-1], 4, replace=False), subsets[-1]], masses, strict=True))
        for masses in rng.dirichlet(np.ones(5), size=3)
    ]
    a, b, c = (DSVector.from_sparse(frame, table) for table in tables)
    theirs = dempster(dempster(a, b), c)
    ours = combine(*(MassFunction.from_dict(frame, table) for table in tables))
    assert_allclose([ours.mass(s)[0] for s in subsets], theirs.dense[1:], atol=1e-12)
    assert_allclose([ours.plausibility(s)[0] for s in subsets], theirs.to_pl().dense[1:])
    assert_allclose([ours.belief(s)[0] for s in subsets], theirs.to_bel().dense[1:], atol=1e-12)


def test_many_classes_and_many_sources():
    p = np.random.default_rng(0).dirichlet(np.full(100, 50), size=(200, 3))
    product = np.exp(np.log(100 * p).sum(axis=0))
    combined = combine(*(MassFunction.from_probabilities(range(100), rows) for rows in p))
    assert_allclose(combined.pignistic(), product / product.sum(axis=1, keepdims=True))


def test_discounting():
    m = MassFunction.from_dict("ab", {"a": 0.8, "ab": 0.2})
    assert_allclose(m.discount(0.25).mass("ab"), 0.4)
    assert_allclose(combine(m, m.discount(1)).mass("a"), 0.8)


@pytest.mark.parametrize(
    ("masses", "message"),
    [
        ({"a": 0.5}, "sum to one"),
        ({"a": 1.5, "b": -0.5}, "negative"),
        ({"a": np.nan}, "sum to one"),
        ({"z": 1}, "not a set of the classes"),
        ({"": 1}, "empty"),
    ],
)
def test_bad_masses(masses, message):
    with pytest.raises(ValueError, match=message):
        MassFunction.from_dict("ab", masses)


def test_sources_must_share_their_classes():
    with pytest.raises(ValueError, match="same classes"):
        combine(MassFunction.from_dict("ab", {"a": 1}), MassFunction.from_dict("ac", {"a": 1}))


@pytest.mark.parametrize("rule", [combine, conflict])
def test_a_list_or_a_dict_is_not_a_source(rule):
    source = MassFunction.from_dict("ab", {"a": 1.0})
    with pytest.raises(ValueError, match="got a list"):
        rule([source, source])
    with pytest.raises(ValueError, match="got a dict"):
        rule(source, {"a": 1.0})

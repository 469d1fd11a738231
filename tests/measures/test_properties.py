"""The kernels against their plain definitions on seeded random cases, and their invariances."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_eegdyn import measures
from sklearn_eegdyn.measures._core import _batch
from sklearn_eegdyn.measures._kernels import _work
from tests.measures import plain

UNIT_FREE = [
    measures.sample_entropy,
    measures.approximate_entropy,
    measures.fuzzy_entropy,
    lambda x: measures.multiscale_entropy(x, scales=3, refined=True),
    lambda x: np.stack(measures.line_measures(x), axis=-1),
    measures.correlation_sum,
    measures.correlation_dimension,
    measures.lyapunov_exponent,
    lambda x: np.stack(measures.recurrence_measures(x), axis=-1),
    measures.higuchi_dimension,
    measures.shannon_entropy,
    measures.estimate_delay,
    lambda x: measures.estimate_dimension(x, delay=2, on_undefined="ignore"),
]


def awkward_signal(rng, kind):
    n = int(rng.integers(40, 700))
    x = rng.normal(size=n)
    if kind == "walk":
        return x.cumsum()
    if kind == "ties":
        return np.round(x.cumsum() / 2 + 2 * rng.normal(size=n))
    if kind == "two values":
        return np.sign(x)
    if kind == "periodic":
        return np.resize(x[: rng.integers(2, 30)], n)
    if kind == "spike":
        x[rng.integers(n)] = 1e6
    if kind == "flat stretch":
        x[n // 4 : 3 * n // 4] = x[0]
    return x


@pytest.mark.parametrize(
    "kind", ["noise", "walk", "ties", "two values", "periodic", "spike", "flat stretch"]
)
@pytest.mark.filterwarnings("ignore::sklearn_eegdyn.UndefinedFeatureWarning")
def test_kernels_equal_their_definitions(kind):
    rng = np.random.default_rng(list(kind.encode()))
    for _ in range(12):
        x = awkward_signal(rng, kind)
        shape = {"dimension": int(rng.integers(1, 7)), "delay": int(rng.integers(1, 5))}
        shape["theiler"] = int(rng.choice([0, 0, 1, 9]))
        radius, radii = rng.uniform(0.05, 2), rng.uniform(0.01, 3, size=rng.integers(1, 14))
        lines = {"radius": radius, "min_line": int(rng.integers(1, 5))}
        templates = {"dimension": shape["dimension"], "tolerance": radius}
        horizon, power = int(rng.integers(2, 40)), int(rng.integers(1, 4))
        scales = {"scales": int(rng.integers(1, 5)), "refined": bool(rng.integers(2))}
        for ours, definition, arguments in [
            (measures.sample_entropy, plain.sample_entropy, templates),
            (measures.approximate_entropy, plain.approximate_entropy, templates),
            (measures.multiscale_entropy, plain.multiscale_entropy, {**templates, **scales}),
            (measures.fuzzy_entropy, plain.fuzzy_entropy, {**templates, "power": power}),
            (measures.line_measures, plain.line_measures, {**shape, **lines}),
            (measures.correlation_sum, plain.correlation_sum, {**shape, "radii": radii}),
            (measures.recurrence_measures, plain.recurrence, {**shape, **lines}),
            (measures.lyapunov_exponent, plain.lyapunov, {**shape, "horizon": horizon}),
        ]:
            assert_allclose(ours(x, **arguments), definition(x, **arguments), 1e-10, 1e-12)


def test_samples_that_differ_only_in_their_last_bits():
    x = np.round(20 * np.random.default_rng(0).normal(size=600))
    assert measures.nonlinear_measures(x + 2.0**50, ["SpEn"]) == {"SpEn": plain.sample_entropy(x)}


def test_a_distance_on_the_radius():
    x = np.random.default_rng(0).permutation([-1.0, 1.0] * 20)
    assert measures.correlation_sum(x, dimension=1, radii=[2]) == 1
    assert measures.recurrence_measures(x, dimension=1, radius=2).rate == 0.5
    assert measures.sample_entropy(x, tolerance=2) == plain.sample_entropy(x, tolerance=2) > 0
    assert measures.line_measures(x, dimension=1, radius=2).longest_vertical < 40
    together = measures.nonlinear_measures(x, ["ApEn", "SpEn"], tolerance=2)
    assert together == {"ApEn": pytest.approx(0), "SpEn": plain.sample_entropy(x, tolerance=2)}


@pytest.mark.parametrize("radius", [0.2, 0.9])
def test_measures_together_equal_measures_alone(radius):
    x = np.random.default_rng(0).normal(size=(3, 500)).cumsum(axis=1)
    together = measures.nonlinear_measures(x, radius=radius, delay=2)
    alone = [
        measures.correlation_dimension(x, delay=2),
        measures.higuchi_dimension(x),
        measures.lyapunov_exponent(x, delay=2),
        measures.sample_entropy(x),
        *measures.recurrence_measures(x, radius=radius, delay=2),
        measures.differential_entropy(x),
    ]
    assert_array_equal(list(together.values()), alone)


def test_work_split_for_long_signals_changes_nothing(monkeypatch):
    x = np.random.default_rng(0).normal(size=(2, 900))
    names = [*measures.NINE_MEASURES, "ApEn", "FuEn", "LAM", "TT", "Vmax"]
    whole = measures.nonlinear_measures(x, names)
    monkeypatch.setattr(_work, "_PAIRS_A_CALL", 1e5)
    monkeypatch.setattr(_batch, "_BATCH_SAMPLES", 100)
    assert_array_equal(list(measures.nonlinear_measures(x, names).values()), list(whole.values()))


@pytest.mark.parametrize("measure", UNIT_FREE)
@pytest.mark.parametrize(
    ("gain", "offset"),
    [(1e-6, 0), (0.488, 0), (1.0, 60_000), (0.51, 4200), (1e-200, 0), (1e200, 0)],
)
def test_unit_and_offset_do_not_matter_even_with_ties(measure, gain, offset):
    x = np.round(10 * np.random.default_rng(0).normal(size=1500))
    assert_allclose(measure(gain * x + offset), measure(x), rtol=1e-9)


@pytest.mark.parametrize("gain", [1e-200, 1e-6, 1e200])
def test_differential_entropy_shifts_with_the_unit(gain):
    x = np.random.default_rng(0).normal(size=100)
    shifted = measures.differential_entropy(x) + np.log(gain)
    assert_allclose(measures.differential_entropy(gain * x), shifted, rtol=1e-12)


@pytest.mark.parametrize("measure", UNIT_FREE)
def test_any_array_along_its_last_axis(measure):
    X = np.round(50 * np.random.default_rng(0).normal(size=(2, 3, 400)))
    expected = np.array([[measure(x) for x in trial] for trial in X])
    assert_array_equal(measure(X), expected)
    assert_array_equal(measure(np.asfortranarray(X, dtype=np.int16)), expected)
    assert_array_equal(measure(X[0].astype(np.float32)), expected[0])
    X.flags.writeable = False
    for x in (X[1, 2], X[1, 2].tolist(), pd.Series(X[1, 2], index=np.arange(400)[::-1])):
        assert_array_equal(measure(x), expected[1, 2])

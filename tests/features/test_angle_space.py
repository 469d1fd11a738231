from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from sklearn_eegdyn import AngleSpaceFeaturizer, DelayEmbedder, UndefinedFeatureWarning, measures
from tests.measures import plain


def features_of(X, **params):
    featurizer = AngleSpaceFeaturizer(**params).set_output(transform="pandas")
    return featurizer.fit_transform(X).iloc[0].rename(lambda name: name.removeprefix("x0__"))


def test_the_24_features_against_plain_versions():
    x = np.random.default_rng(0).normal(size=500)
    found = features_of(DelayEmbedder(2, 3).fit_transform(x[None]))
    steps = np.diff(x[:-3] + 1j * x[3:])
    series = {"A": np.diff(np.angle(steps[1:] / steps[:-1])), "L": np.diff(np.abs(steps[:-1]))}
    expected = {}
    for source, v in series.items():
        rate, determinism, mean_line, entropy = plain.recurrence(v)
        values = {
            "CD": measures.correlation_dimension(v),
            "FD": measures.higuchi_dimension(v),
            "LLE": plain.lyapunov(v),
            "RR": rate,
            "DET": determinism,
            "ENT": entropy,
            "L": mean_line,
            "M": v.mean(),
            "V": v.var(),
            "S": stats.skew(v),
            "K": stats.kurtosis(v),
            "SH": stats.entropy(np.histogram(v, 16)[0], base=2),
        }
        expected |= {stem + source: value for stem, value in values.items()}
    assert list(found.index) == list(expected)
    assert_allclose(found, list(expected.values()), rtol=1e-9)


def test_signals_are_embedded_with_delay_one():
    X = np.random.default_rng(0).normal(size=(1, 1, 300))
    points = DelayEmbedder(2, 1).fit_transform(X)
    assert_array_equal(features_of(X), features_of(points))
    assert_array_equal(features_of(X), features_of(points.copy()))


def test_sections_count_the_crossings_of_each_segment():
    x = np.random.default_rng(0).normal(size=2000).cumsum()
    space = measures.angle_space(measures.delay_embedding(x))
    path = space.length * np.exp(1j * space.angle)
    lines = [np.sign((path * np.exp(-1j * np.radians(a))).imag) for a in (0, 90, 45, 135)]
    expected = [np.count_nonzero(np.diff(side)) for side in lines]
    roots = np.concatenate(
        [
            np.roots([abs(b - a) ** 2, 2 * ((b - a) / a).real * abs(a) ** 2, abs(a) ** 2 - r2])
            for r2 in [(0.01 * x[:-1].std()) ** 2]
            for a, b in pairwise(path)
        ]
    )
    expected.append(np.sum((roots.imag == 0) & (roots.real > 0) & (roots.real < 1)))
    assert min(expected) > 20
    assert_array_equal(features_of(x[None], sections=True).iloc[24:], expected)


def test_a_circle_has_no_variability():
    t = 0.3 * np.arange(200)
    with pytest.warns(UndefinedFeatureWarning, match="angle variability is constant"):
        found = features_of(np.stack([np.cos(t), np.sin(t)], axis=-1)[None, None])
    assert found.dropna().to_dict() == {"MA": 0, "VA": 0, "ML": 0, "VL": 0}


@pytest.mark.parametrize("deviation", [3, 20])
def test_only_the_moments_of_length_carry_the_unit(deviation):
    X = np.round(deviation * np.random.default_rng(0).normal(size=(1, 1, 2000)))
    volts, counts = features_of(X * 0.488e-6, sections=True), features_of(X, sections=True)
    volts[["ML", "VL"]] /= [0.488e-6, 0.488e-6**2]
    assert_allclose(volts, counts, rtol=1e-8)


def test_digitised_signal_crosses_the_sections_alike_in_single_precision():
    X = np.round(3 * np.random.default_rng(0).normal(size=(2, 2, 1000)))
    featurizer = AngleSpaceFeaturizer(sections=True).fit(X)
    exact, single = (
        featurizer.transform(signals).reshape(4, -1)[:, -5:-1]
        for signals in (X, (X * 0.51e-6).astype(np.float32))
    )
    assert single.tolist() == exact.tolist()

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_eegdyn.measures import angle_space, delay_embedding


def test_angles_are_those_of_complex_ratios():
    points = np.random.default_rng(0).normal(size=(2, 3, 50, 2))
    steps = np.diff(points @ [1, 1j])
    turns = np.angle(steps[..., 1:] / steps[..., :-1])
    space = angle_space(points)
    assert_allclose(space.angle, turns)
    assert_allclose(space.length, np.abs(steps[..., :-1]))
    assert_allclose(space.angle_variability, np.diff(turns))
    assert_allclose(angle_space(points, signed=False).angle, np.abs(turns))


def test_turns_in_more_dimensions_follow_the_cosine():
    points = np.random.default_rng(0).normal(size=(50, 5))
    steps = np.diff(points, axis=0)
    steps /= np.linalg.norm(steps, axis=1, keepdims=True)
    cosines = (steps[1:] * steps[:-1]).sum(axis=1)
    assert_allclose(angle_space(points, signed=False).angle, np.arccos(cosines))


def test_standstill_and_reversal():
    path = [[0, 0], [-1, -1], [-1, -1], [-2, -3], [0, 1], [1, 3]]
    assert_array_equal(angle_space(path).angle, [0, 0, np.pi, 0])


def test_digitised_signal_turns_alike_in_any_unit():
    x = np.round(3 * np.random.default_rng(0).normal(size=3000)).astype(np.int8)
    angles = [angle_space(delay_embedding(s, delay=2)).angle for s in (x, (x + 4000.0) * 0.51e-6)]
    assert_allclose(*angles, atol=1e-9)


@pytest.mark.parametrize("offset", [0.0, 8000.0])
@pytest.mark.parametrize("unit", [0.51, 0.51e-6])
def test_digitised_signal_turns_alike_in_single_precision(offset, unit):
    x = np.round(3 * np.random.default_rng(0).normal(size=3000))
    exact = angle_space(delay_embedding(x, delay=2)).angle
    assert (exact == np.pi).sum() > 20
    single = ((x + offset) * unit).astype(np.float32)
    assert_allclose(angle_space(delay_embedding(single, delay=2)).angle, exact, atol=0.01)


def test_single_precision_keeps_slight_turns():
    path = np.array([[0, 0], [1, 0], [0, -1e-5]], dtype=np.float32)
    assert_allclose(angle_space(path).angle, [1e-5 - np.pi])


def test_a_signal_is_not_a_trajectory():
    with pytest.raises(ValueError, match="delay_embedding"):
        angle_space(np.arange(10))

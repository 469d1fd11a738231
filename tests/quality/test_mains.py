import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_eegdyn.quality import find_mains, remove_mains


def tones(sfreq, seconds, sizes):
    time = np.arange(round(seconds * sfreq)) / sfreq
    return sum(size * np.sin(2 * np.pi * f * time + f) for f, size in sizes.items()) + 0 * time


def noise(sfreq, seconds, seed=0):
    return np.random.default_rng(seed).normal(size=(4, round(seconds * sfreq)))


@pytest.mark.parametrize(
    ("sfreq", "sizes", "expected"),
    [
        (128, {}, ()),
        (128, {50.1: 1}, (50,)),
        (128, {50: 3, 100: 1, 150: 1}, (22, 28, 50)),
        (128, {60: 3, 120: 1}, (8, 60)),
        (128, {60: 1, 8: 5}, (60,)),
        (128, {28: 1}, ()),
        (100, {60: 1}, (40,)),
        (500, {60: 1}, (60, 120, 180, 240)),
        (250, {50: 1, 60: 1}, (50, 60, 100, 120)),
        (64, {14: 3}, ()),
    ],
)
def test_the_lines_are_found(sfreq, sizes, expected):
    assert find_mains(noise(sfreq, 40) + tones(sfreq, 40, sizes), sfreq) == expected


def test_a_named_frequency_needs_no_evidence():
    assert find_mains(noise(256, 10), 256, mains=50) == (50, 100)
    assert find_mains(noise(64, 10), 64, mains=50) == (14,)


def test_noise_has_no_hum():
    assert not any(find_mains(noise(128, 1 + seed % 20, seed), 128) for seed in range(100))


@pytest.mark.parametrize(
    ("sfreq", "lines"), [(128, [28, 50, 52, 60]), (122, [60]), (100, [40, 50]), (500, [50, 100])]
)
@pytest.mark.parametrize("seconds", [1, 8])
def test_hum_goes_up_to_the_ends_and_alpha_stays(sfreq, lines, seconds):
    brain = tones(sfreq, seconds, {10: 1}) + 4000
    hum = tones(sfreq, seconds, dict.fromkeys(lines, 10))
    left = remove_mains(brain + hum, sfreq, lines) - brain
    assert np.abs(left).max() < 0.5
    assert left.std() < 0.01 * hum.std()


def test_the_middle_is_mnes_notch():
    x = noise(256, 12)
    expected = mne.filter.notch_filter(
        x, 256, [50, 100], notch_widths=2, trans_bandwidth=2, verbose="error"
    )
    assert_allclose(remove_mains(x, 256, [50, 100])[:, 512:-512], expected[:, 512:-512], atol=1e-9)


def test_a_flat_stretch_stays_and_a_line_past_half_the_rate_is_passed_over():
    x = noise(128, 10)
    x[1, 300:500] = 2
    assert_array_equal(remove_mains(x, 128, [50])[1, 300:500], 2)
    assert_array_equal(remove_mains(x, 128, [100]), x)

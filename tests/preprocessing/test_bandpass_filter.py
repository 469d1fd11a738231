import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal

from sklearn_eegdyn import BandpassFilter

X = np.random.default_rng(0).normal(size=(3, 2, 300))


@pytest.mark.parametrize("zero_phase", [True, False])
@pytest.mark.parametrize(("low", "high"), [(13, 30), (30, None), (None, 30)])
def test_the_gain_is_butterworths(low, high, zero_phase):
    hertz = np.array([5, 11, 13, 20, 30, 34, 50])
    sines = np.sqrt(2) * np.sin(2 * np.pi * np.outer(hertz, np.arange(1280)) / 128)
    out = BandpassFilter(low, high, sfreq=128, zero_phase=zero_phase).fit_transform(sines)
    w, a, b = (np.tan(np.pi * f / 128) for f in (hertz, low or 0, high or 0))
    detuning = a / w if high is None else (w * w - a * b) / (w * (b - a))
    power = 1 / (1 + detuning**10)
    assert_allclose(out[:, 384:896].var(axis=1), power ** (1 + zero_phase), rtol=1e-6)


def test_it_agrees_with_scipy_up_to_the_ends():
    sections = signal.butter(5, [13, 30], "bandpass", fs=128, output="sos")
    filtered = BandpassFilter(sfreq=128).fit_transform(X + 4000)
    assert_allclose(filtered, signal.sosfiltfilt(sections, X), atol=1e-11)


@pytest.mark.parametrize("zero_phase", [True, False])
@pytest.mark.parametrize(("low", "high"), [(13, 30), (30, None), (None, 30)])
def test_a_flat_channel_stays_exactly_flat(low, high, zero_phase):
    flat = np.full((1, 2, 300), 4200.1)
    flat[0, 1, ::3] = np.nextafter(4200.1, 0)
    out = BandpassFilter(low, high, sfreq=128, zero_phase=zero_phase).fit_transform(flat)
    assert_array_equal(np.ptp(out, axis=2), 0)
    assert_allclose(out, 0 if low else 4200.1)


@pytest.mark.parametrize("n_times", [1, 2, 33])
def test_short_signals_are_filtered(n_times):
    assert np.isfinite(BandpassFilter(sfreq=128).fit_transform(X[..., :n_times])).all()


def test_an_edge_past_nyquist_is_left_out_only_on_request():
    lenient = BandpassFilter(30, 75, sfreq=128, past_nyquist="highpass")
    highpass = BandpassFilter(30, None, sfreq=128)
    assert_array_equal(lenient.fit_transform(X), highpass.fit_transform(X))
    assert lenient.set_params(sfreq=256).fit(X).band_ == (30, 75)
    with pytest.raises(ValueError, match="low=30 Hz is not below the Nyquist frequency of 25"):
        lenient.set_params(sfreq=50).fit(X)


@pytest.mark.parametrize(
    ("low", "high", "message"),
    [
        (30, 75, "high=75 Hz is not below the Nyquist frequency of 64 Hz"),
        (30, 64, "Nyquist"),
        (30, 13, "low below high"),
        (None, None, "needs an edge"),
        (0, 30, "positive"),
    ],
)
def test_bad_bands(low, high, message):
    with pytest.raises(ValueError, match=message):
        BandpassFilter(low, high, sfreq=128).fit(X)

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.signal import butter, sosfilt

from sklearn_eegdyn import UndefinedFeatureWarning
from sklearn_eegdyn.measures import make_surrogates, surrogate_test
from tests.measures import plain

NOISE = np.random.default_rng(0).normal(size=(60, 612))
FILTERED = sosfilt(butter(2, 0.2, output="sos"), NOISE)[:, 100:]

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_the_same_values_and_nearly_the_same_spectrum(signal):
    def miss(rows):
        wanted, *found = np.abs(np.fft.rfft([signal, *rows]))[:, 1:]
        return np.linalg.norm(found - wanted, axis=1).mean() / np.linalg.norm(wanted)

    surrogates = make_surrogates(signal, 5, random_state=0)
    assert (np.sort(surrogates) == np.sort(signal)).all()
    # How near the spectrum can come depends on the values: ties hold it off.
    assert miss(surrogates) < min(0.1, 1.2 * miss([plain.surrogate(signal, s) for s in range(5)]))
    assert np.abs(np.corrcoef([signal, *surrogates[:3]]) - np.eye(4)).max() < 0.5


@pytest.mark.parametrize("undistort", [False, True])
def test_surrogates_depend_on_the_signal_and_the_seed_alone(undistort):
    def make(x, n=3, seed=1):
        return make_surrogates(x, n, random_state=seed, undistort=undistort)

    X = np.round(50 * FILTERED[:4, :301]).reshape(2, 2, -1)
    expected = make(X)
    assert_array_equal(make(X[1, 0].astype(np.int16), n=2), expected[:2, 1, 0])
    for gain in (1e-6, 1e200):
        assert_array_equal(make(gain * X), gain * expected)
    assert (make(X, seed=2) != expected).mean() > 0.9
    assert_array_equal(
        make(X, seed=np.random.default_rng(0)), make(X, seed=np.random.default_rng(0))
    )


@pytest.mark.parametrize("x", [[3], [1, 2], [2, 2, 2], [0, 1] * 8, [0] * 30 + [1]])
@pytest.mark.parametrize("undistort", [False, True])
def test_degenerate_signals_keep_their_values(x, undistort):
    assert (np.sort(make_surrogates(x, 2, undistort=undistort)) == np.sort(x)).all()


def test_chaos_is_rejected(henon, lorenz):
    found = surrogate_test([henon[:1000], lorenz[:1000]], n_surrogates=39, random_state=0)
    assert found.pvalue.tolist() == [0.05, 0.05]
    assert (found.distance < -5).all()
    for alternative, pvalue in [("less", 0.1), ("greater", 1)]:
        assert surrogate_test(henon[:500], n_surrogates=9, alternative=alternative).pvalue == pvalue


@pytest.mark.parametrize("distortion", [np.positive, lambda x: x**3])
def test_linear_noise_is_seldom_rejected(distortion):
    options = {"n_surrogates": 19, "alternative": "less", "random_state": 0}
    # At 5 %, more than 8 of 60 would happen once in 350 runs.
    assert (surrogate_test(distortion(FILTERED), "LZC", **options).pvalue <= 0.05).sum() <= 8


def test_a_distorted_narrow_band_is_as_smooth_as_its_surrogates():
    alpha = sosfilt(butter(4, [8, 13], "band", fs=128, output="sos"), NOISE[:12].reshape(6, -1))
    found = surrogate_test(alpha[:, 200:] ** 3, "PeEn", n_surrogates=9, random_state=0)
    assert abs(found.distance.mean()) < 1.5


def test_plain_surrogates_take_a_distortion_for_nonlinearity():
    found = surrogate_test(
        FILTERED[:4] ** 3, "LZC", n_surrogates=9, undistort=False, random_state=0
    )
    assert found.distance.mean() < -3


def test_a_function_several_values_and_ties():
    options = {"n_surrogates": 9, "random_state": 0}
    ramps = np.arange(400) % 20 + 0.1 * NOISE[0, :400]
    assert surrogate_test(ramps, lambda x: np.mean(np.diff(x) ** 3), **options).pvalue == 0.2
    found = surrogate_test(FILTERED[:3], "PeEn", bands=["theta", "beta"], sfreq=128, **options)
    assert found.pvalue.shape == (3, 2)
    with pytest.warns(UndefinedFeatureWarning, match="same value"):
        assert surrogate_test(ramps, "DeEn", **options).pvalue == 1
    with pytest.warns(UndefinedFeatureWarning, match="flat"):
        assert np.isnan(surrogate_test(np.ones(100), **options)).all()
    with pytest.warns(UndefinedFeatureWarning, match="in a surrogate, no two templates"):
        assert np.isnan(surrogate_test(np.tile(NOISE[0, :40], 2), tolerance=1e-6, **options).pvalue)


def test_bad_arguments():
    with pytest.raises(ValueError, match="n must be"):
        make_surrogates(NOISE, 0)
    with pytest.raises(ValueError, match="random_state must be"):
        make_surrogates(NOISE, 1, random_state="a")
    with pytest.raises(ValueError, match=r"NaN or inf in signal \[1\]"):
        make_surrogates([[1, 2], [1, np.nan]], 1)
    with pytest.raises(ValueError, match="alternative must be"):
        surrogate_test(NOISE, alternative="both")

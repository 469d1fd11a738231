import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_eegdyn import ConnectivityFeaturizer, UndefinedFeatureWarning
from sklearn_eegdyn.measures import symbolic_mutual_information

X = np.random.default_rng(0).normal(size=(2, 4, 500))
X[:, 1] += 2 * np.roll(X[:, 0], 1, axis=-1)
PAIRS = np.triu_indices(4, 1)


@pytest.mark.parametrize(
    ("dimension", "delay", "weighted", "lowpass"),
    [(3, 1, True, True), (4, 2, True, True), (3, 4, True, False), (2, 1, False, True)],
)
@pytest.mark.filterwarnings("ignore:Anti-aliasing")
def test_against_mne_connectivity(dimension, delay, weighted, lowpass):
    from mne_connectivity import wsmi

    options = {"indices": PAIRS, "sfreq": 128, "anti_aliasing": lowpass, "weighted": weighted}
    # It filters across the borders of trials, so each goes in alone.
    expected = [wsmi(x[None], dimension, delay, **options, verbose=False).get_data()[0] for x in X]
    featurizer = ConnectivityFeaturizer(dimension, delay, weighted=weighted, lowpass=lowpass)
    assert_allclose(featurizer.fit_transform(X), expected, atol=1e-12)


def test_columns_are_the_pairs_or_their_medians():
    matrices = symbolic_mutual_information(X)
    assert_array_equal(matrices, matrices.swapaxes(1, 2))
    table = ConnectivityFeaturizer().set_output(transform="pandas").fit_transform(1e-6 * X + 0.1)
    assert_array_equal(table, matrices[:, *PAIRS])
    assert set(table.idxmax(axis=1)) == {"x0__x1_wSMI"}
    table = ConnectivityFeaturizer(by="channel").set_output(transform="pandas").fit_transform(X)
    assert_array_equal(table["x2__wSMI"], np.median(matrices[:, 2, [0, 1, 3]], axis=1))


def test_one_source_seen_by_two_channels_counts_for_nothing():
    copies = X[:, :1] * np.array([[1], [0.3], [-2]])
    assert not ConnectivityFeaturizer().fit_transform(copies).any()
    assert (ConnectivityFeaturizer(weighted=False).fit_transform(copies) > 0.8).all()


def test_a_flat_channel_spoils_only_its_own_columns():
    dead = X.copy()
    dead[1, 2] = 5
    with pytest.warns(UndefinedFeatureWarning, match="3 of 12.*x0__x2_wSMI of trial 1: .* flat"):
        ConnectivityFeaturizer().fit_transform(dead)
    by_channel = ConnectivityFeaturizer(by="channel", on_undefined="ignore")
    without = by_channel.fit_transform(X[:, [0, 1, 3]])[1]
    assert_array_equal(by_channel.fit_transform(dead)[1], np.insert(without, 2, np.nan))


@pytest.mark.parametrize("by", ["pair", "channel"])
def test_one_channel_or_a_short_trial_has_no_value(by):
    for signals, cause in [(X[:, 0], "no second channel"), (X[..., :3], "too short")]:
        with pytest.warns(UndefinedFeatureWarning, match=cause):
            assert np.isnan(ConnectivityFeaturizer(by=by).fit_transform(signals)).all()


def test_bad_arguments():
    for dimension, message in [(2, "at least 3"), (6, "at most 5")]:
        with pytest.raises(ValueError, match=message):
            ConnectivityFeaturizer(dimension).fit(X)
    with pytest.raises(ValueError, match="two or more channels"):
        symbolic_mutual_information(X[0, 0])

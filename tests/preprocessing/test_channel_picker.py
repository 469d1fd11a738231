import mne
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_eegdyn import ChannelPicker

NAMES = ["EEG Fp1-REF", "T3", "Cz", "O1"]
X = np.random.default_rng(0).normal(size=(3, 4, 20))


def as_epochs(names=NAMES):
    return mne.EpochsArray(X, mne.create_info(names, 200.0, "eeg"), verbose=False)


@pytest.mark.parametrize("channels", [["o1", "T7", "FP1"], [3, 1, 0], np.array([-1, 1, 0])])
def test_channels_come_in_the_order_asked_for_with_their_names(channels):
    for picker, signals in (
        (ChannelPicker(channels), as_epochs()),
        (ChannelPicker(channels, ch_names=NAMES), X),
    ):
        picked = picker.fit_transform(signals)
        assert_array_equal(picked, X[:, [3, 1, 0]])
        assert picked.ch_names == ("O1", "T3", "EEG Fp1-REF")
        assert tuple(picker.get_feature_names_out()) == picked.ch_names
        assert tuple(picker.get_feature_names_out(NAMES)) == picked.ch_names


def test_neighbouring_channels_are_a_view_that_protects_the_input():
    for channels in (None, [1, 2], "Cz"):
        picked = ChannelPicker(channels, ch_names=NAMES).fit_transform(X)
        assert np.shares_memory(picked, X)
        assert not picked.flags.writeable
    assert X.flags.writeable


@pytest.mark.parametrize(
    ("channels", "names", "picks", "message"),
    [
        (["Fz", "Cz"], NAMES, [2], "lack Fz; using only Cz"),
        (["Fz"], NAMES, [0, 1, 2, 3], "using all 4 channels"),
        (["Fz"], None, [0, 1, 2, 3], "no channel names"),
    ],
)
def test_missing_channels_can_be_a_warning(channels, names, picks, message):
    with pytest.warns(UserWarning, match=message):
        picker = ChannelPicker(channels, ch_names=names, on_missing="warn").fit(X)
    assert_array_equal(picker.transform(X), X[:, picks])


@pytest.mark.parametrize(
    ("channels", "names", "message"),
    [
        (["Fz"], NAMES, "Unknown channel Fz. The channels are EEG Fp1-REF, T3, Cz, O1"),
        (["Cz"], None, "Pass ch_names"),
        (["Cz"], NAMES[1:], "3 names, but X has 4 channels"),
        (["T3", "T7"], NAMES, "twice"),
        ([4], None, "0 to 3"),
        ([], None, "names or positions"),
        ([True, False, True, True], None, "names or positions"),
    ],
)
def test_bad_channels(channels, names, message):
    with pytest.raises(ValueError, match=message):
        ChannelPicker(channels, ch_names=names).fit(X)


def test_ch_names_must_agree_with_epochs():
    picker = ChannelPicker(["Cz"], ch_names=NAMES)
    with pytest.raises(ValueError, match="but the Epochs have O1"):
        picker.fit(as_epochs(NAMES[::-1]))
    with pytest.raises(ValueError, match="same order"):
        picker.fit(X).transform(as_epochs(NAMES[::-1]))
    with pytest.raises(ValueError, match="same order"):
        picker.get_feature_names_out(NAMES[::-1])

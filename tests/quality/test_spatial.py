import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import least_squares

from sklearn_eegdyn.quality import average_reference, interpolate_channels


def as_raw(eeg, names, bads):
    raw = mne.io.RawArray(eeg.copy(), mne.create_info(names, 128, "eeg"), verbose="error")
    raw.info["bads"] = bads
    return raw


def test_the_average_is_mnes(eeg, names):
    raw = as_raw(eeg, names, ["Fp1"]).set_eeg_reference(verbose="error")
    assert_allclose(average_reference(eeg, 128, exclude=[0])[1:], raw.get_data()[1:], atol=1e-12)


def test_a_dead_channel_does_not_come_alive_by_the_average(eeg):
    eeg[2], eeg[3, 100:400] = 0, 5
    referenced = average_reference(eeg, 128)
    assert_array_equal(referenced[2], 0)
    assert_array_equal(referenced[3, 100:400], 5)
    with pytest.raises(ValueError, match="two sound channels"):
        average_reference(eeg[:1], 128)


def test_interpolation_is_mnes_whatever_the_spelling(eeg, names):
    kinds = {"spherical_1005", "standard_1005"} & set(mne.channels.get_builtin_montages())
    raw = as_raw(eeg, names, ["T7", "Cz"]).set_montage(min(kinds))
    # By default MNE fits the head's centre to the electrodes at hand; we fit it to the whole cap.
    sites = mne.channels.make_standard_montage(min(kinds)).ch_names
    cap = mne.create_info(sites, 128, "eeg").set_montage(min(kinds))
    points = np.array([channel["loc"][:3] for channel in cap["chs"]])
    fit = least_squares(lambda c: ((points - c[:3]) ** 2).sum(1) - c[3], np.zeros(4), gtol=1e-14)
    expected = raw.interpolate_bads(origin=fit.x[:3], verbose="error").get_data()
    spelt = [f"EEG {name.replace('T7', 'T3').upper()}-A2" for name in names]
    repaired = interpolate_channels(eeg, spelt, [spelt[5], spelt[7]])
    assert_allclose(repaired, expected, atol=1e-5 * eeg.std())
    assert_array_equal(np.delete(repaired, [5, 7], 0), np.delete(eeg, [5, 7], 0))


@pytest.mark.parametrize(
    "names", [list("abcdef"), ["Fp1-F3", "F3-C3", "C3-P3", "P3-O1", "Fz-Cz", "Cz-Pz"]]
)
def test_channels_without_a_place_are_refused(names):
    with pytest.raises(ValueError, match="where the electrodes lie"):
        interpolate_channels(np.ones((6, 9)), names, names[:1])

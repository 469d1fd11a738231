"""Corners of the input contract that do not depend on the estimator."""

import pickle
import subprocess
import sys

import mne
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from sklearn_eegdyn import DelayEmbedder, NonlinearFeaturizer

X = np.random.default_rng(0).normal(size=(4, 2, 100))
INFO = mne.create_info(["Fz", "Cz"], 128.0, "eeg")
EPOCHS = mne.EpochsArray(X, INFO, verbose=False)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (mne.io.RawArray(X[0], INFO, verbose=False), "make_fixed_length_epochs"),
        ([EPOCHS[0], EPOCHS[1].pick(["Cz"])], "differ in their channels"),
        ([EPOCHS[0], EPOCHS[1].crop(0, 0.5)], "differ in length"),
        ([X[0], X[1, :, :50]], "differ in shape"),
        (X[..., None], "signals are"),
        (X[..., :0], "signals are"),
        (X[0, 0], "1D array"),
        (np.ma.masked_less(X, 0), "masked"),
    ],
)
def test_what_is_not_signals_is_named(data, message):
    with pytest.raises(ValueError, match=message):
        NonlinearFeaturizer().fit(data)


def test_a_table_is_one_channel():
    table = pd.DataFrame(X[:, 0], index=list("abcd")).add_prefix("t")
    found = NonlinearFeaturizer("FD").set_output(transform="pandas").fit_transform(table)
    assert (list(found.index), list(found.columns)) == (list("abcd"), ["x0__FD"])


def test_names_for_other_channels_are_refused():
    fitted = NonlinearFeaturizer("FD").fit(EPOCHS)
    assert list(fitted.get_feature_names_out(["FZ", "CZ"])) == ["FZ__FD", "CZ__FD"]
    with pytest.raises(ValueError, match="in fit they were Fz, Cz"):
        fitted.get_feature_names_out(["Cz", "Fz"])
    with pytest.raises(ValueError, match="length"):
        fitted.get_feature_names_out(["Cz"])


def test_names_travel_with_the_array_but_not_with_what_is_made_of_it():
    points = DelayEmbedder(2, 1).fit_transform(EPOCHS)
    copy = pickle.loads(pickle.dumps(points))
    assert_array_equal(copy, points)
    assert copy.ch_names == ("Fz", "Cz")
    assert points[:, ::-1].ch_names is None
    assert type(points.mean()) is np.float64


def test_a_sum_that_overflows_is_not_taken_for_inf():
    huge = np.abs(X).astype(np.float32) * 5e37
    assert np.isfinite(NonlinearFeaturizer("FD").fit_transform(huge)).all()


def test_import_is_light():
    code = """
import sys, numba.core.event
with numba.core.event.install_recorder("numba:compile") as compiled:
    import sklearn_eegdyn
print(len(compiled.buffer), {"mne", "pyriemann", "matplotlib", "nolds"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "0 set()"


def test_one_trial_without_its_axis_is_told_the_cure():
    X = np.random.default_rng(0).normal(size=(3, 4, 100))
    embedder = DelayEmbedder(2, 1).fit(X)
    with pytest.raises(ValueError, match=r"one channel, where fit saw 4.*X\[None\]"):
        embedder.transform(X[0])

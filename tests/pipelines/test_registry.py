import pickle

import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone

from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.pipelines import METHOD_NAMES, make_method

pytestmark = pytest.mark.filterwarnings("ignore")
DECODERS = [name for name in METHOD_NAMES if name != "majority"]


@pytest.fixture(scope="module")
def data():
    return make_eeg(n_subjects=2, n_trials=4, n_channels=4, duration=2, random_state=0)


@pytest.mark.parametrize("name", DECODERS)
def test_fitted_on_two_trials_a_class_as_an_array_it_guards_epochs(name, data):
    made = make_method(name, sfreq=data.sfreq, ch_names=data.ch_names, random_state=0)
    fitted = pickle.loads(pickle.dumps(clone(made).fit(data.X, data.y)))
    epochs = data.to_epochs()
    assert_array_equal(fitted.predict(epochs), fitted.predict(data.X))
    reordered = epochs.copy().reorder_channels(data.ch_names[::-1])
    renamed = epochs.copy().rename_channels({data.ch_names[1]: "Iz"})
    for other in (reordered, renamed):
        with pytest.raises(ValueError, match="the channels are"):
            fitted.predict(other)
        with pytest.raises(ValueError, match="was made for"):
            clone(made).fit(other, data.y)
    with pytest.raises(ValueError, match="256 Hz"):
        fitted.predict(epochs.copy().resample(256, verbose=False))


def test_the_names_may_include_a_trigger_channel(data):
    epochs = data.to_epochs().set_channel_types({data.ch_names[1]: "stim"}, verbose="error")
    made = make_method("band-power", sfreq=None, ch_names=epochs.ch_names)
    assert made.fit(epochs, data.y).n_features_in_ == 3
    assert len(made.predict(epochs)) == len(data)

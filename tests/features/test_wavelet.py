import numpy as np
import pytest

from sklearn_eegdyn import WaveletFeaturizer


@pytest.mark.parametrize(
    ("settings", "hertz", "name"),
    [
        ({"sfreq": 128}, 11, "8-16Hz"),
        ({"sfreq": 100}, 40, "32-50Hz"),
        ({"sfreq": 64, "lowest": 1.5, "n_bands": 3, "log": True}, 4, "3-6Hz"),
        ({"sfreq": 256, "wavelet": "db4"}, 45, "32-64Hz"),
        ({"sfreq": 100, "wavelet": "db4"}, 18, "12.5-25Hz"),
        ({"sfreq": 70, "wavelet": "db4"}, 25, "17.5-35Hz"),
    ],
)
def test_the_name_of_the_largest_feature_holds_the_sine(settings, hertz, name):
    sine = np.sin(2 * np.pi * hertz * np.arange(1000) / settings["sfreq"])[None, None]
    table = WaveletFeaturizer(**settings).set_output(transform="pandas").fit_transform(sine)
    assert table.iloc[0].idxmax() == f"x0__{name}"


def test_a_band_above_nyquist_is_refused_in_fit():
    with pytest.raises(ValueError, match="above the Nyquist frequency"):
        WaveletFeaturizer(sfreq=50).fit(np.zeros((2, 1, 100)))

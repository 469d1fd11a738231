"""Power and energy by frequency."""

from ._band_power import Bands, band_power, check_bands, measure_band_power
from ._by_band import band_suffixes, by_band, check_band_rate
from ._covariance import (
    band_covariance,
    delay_covariance,
    measure_covariance,
    plan_bands,
    plan_delays,
    taper,
)
from ._filters import butterworth, filter_batch
from ._gabor import (
    OUTPUTS,
    Bank,
    check_bank,
    gabor_bank,
    gabor_features,
    gabor_transform,
    measure_gabor,
)
from ._spectral_entropy import spectral_entropy
from ._wavelet import MORLET, Octaves, check_octaves, measure_wavelet_energy, wavelet_energy

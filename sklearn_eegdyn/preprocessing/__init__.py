"""Steps before the features: signals to signals, trajectories or symbols."""

from ._bandpass_filter import BandpassFilter
from ._channel_picker import ChannelPicker, channels_at_hand
from ._cleaning import AverageReference, ChannelInterpolator, NotchFilter
from ._delay_embedder import DelayEmbedder
from ._spherical_symbolizer import SphericalSymbolizer
from ._subject_scaler import SubjectScaler

__all__ = [
    "AverageReference",
    "BandpassFilter",
    "ChannelInterpolator",
    "ChannelPicker",
    "DelayEmbedder",
    "NotchFilter",
    "SphericalSymbolizer",
    "SubjectScaler",
]

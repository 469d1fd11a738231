"""The input contract, the base classes and the loop over trials."""

from ._base import SignalEstimator, SignalTransformer
from ._contract import Signals, check_same_channels, is_epochs, with_names
from ._featurizer import Featurizer
from ._length import check_same_length, read_sequences
from ._trials import Extractor, extract_trials

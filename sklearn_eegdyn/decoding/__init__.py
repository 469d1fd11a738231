"""A trained model: its file, its predictions for new recordings, and live streams."""

from ._decoder import Decoder, load
from ._file import is_model_file
from ._probabilities import Reliability
from ._profile import DecodingWarning
from ._score import DecoderScore
from ._stream import PROBABILITY, Stream
from ._summary import describe_model, summarize
from ._train import train

__all__ = [
    "Decoder",
    "DecoderScore",
    "DecodingWarning",
    "Reliability",
    "Stream",
    "load",
    "summarize",
    "train",
]

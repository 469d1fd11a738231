"""The signals behind a strided view."""

from typing import Any

from numpy.lib.stride_tricks import as_strided
from numpy.typing import NDArray


def underlying_signals(data: NDArray[Any]) -> NDArray[Any]:
    """Return the signals that a delay embedding views, and any other array as it is."""
    if data.ndim == 4 and data.strides[2]:
        delay, rest = divmod(data.strides[3], data.strides[2])
        if rest == 0 and 0 < delay <= data.shape[2]:
            n_times = data.shape[2] + (data.shape[3] - 1) * delay
            return as_strided(data, (*data.shape[:2], n_times), data.strides[:3], writeable=False)
    return data

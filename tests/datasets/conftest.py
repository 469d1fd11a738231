"""Small recordings in the formats that users bring."""

import edfio
import numpy as np
import pytest


@pytest.fixture
def microvolts():
    """Make distinct noise of shape (n_channels, n_times) that three decimals hold exactly."""
    rng = np.random.default_rng(0)
    return lambda *shape: rng.normal(0, 20, shape).round(3)


@pytest.fixture
def write_edf():
    def write(path, data, names, sfreq=100, annotations=(), unit="uV"):
        rates = np.broadcast_to(sfreq, len(names))
        signals = [
            edfio.EdfSignal(np.asarray(row), int(rate), label=name, physical_dimension=unit)
            for row, name, rate in zip(data, names, rates, strict=True)
        ]
        marks = [edfio.EdfAnnotation(*mark) for mark in annotations]
        edfio.Edf(signals, annotations=marks or None).write(path)
        return path

    return write


@pytest.fixture
def refused():
    """Assert that a call ends in one line that holds all the given words."""

    def check(call, *words):
        with pytest.raises((ValueError, OSError)) as caught:
            call()
        message = str(caught.value)
        assert "\n" not in message
        for word in words:
            assert str(word) in message

    return check

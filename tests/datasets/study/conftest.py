import numpy as np
import pytest


@pytest.fixture
def save(tmp_path, microvolts):
    """Save noise under each name, and return it in volts."""

    def write(*names, n_times=400):
        arrays = [microvolts(2, n_times) for _ in names]
        for name, array in zip(names, arrays, strict=True):
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            np.save(tmp_path / name, array)
        return np.array(arrays) * 1e-6

    return write

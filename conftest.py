"""Fixtures shared by the tests and the doctests."""

import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data_dir():
    """The folder of real recordings, which are not part of the repository."""
    folder = os.environ.get("EEGDYN_DATA")
    if not folder:
        pytest.skip("EEGDYN_DATA does not name a folder of real recordings")
    return Path(folder).resolve()

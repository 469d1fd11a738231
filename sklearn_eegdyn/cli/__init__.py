"""The ``eegdyn`` command. All that it does can be done from Python."""

from ._main import main

__all__ = ["main"]

"""scikit-learn estimators for the nonlinear dynamics of EEG."""

from ._version import __version__

__all__ = ["__version__"]

"""Blind source separation: signals in, an unmixing matrix and the scalp maps out.

Every method is called as ``method(X, *, n_components=None, random_state=None)`` and returns a
:class:`Separation`.
"""

from ._methods import combi, efica, infomax, jade, sobi, wasobi
from ._result import Separation, amari_error

__all__ = ["Separation", "amari_error", "combi", "efica", "infomax", "jade", "sobi", "wasobi"]

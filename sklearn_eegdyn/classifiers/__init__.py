"""Features to labels."""

from ._ensemble import DempsterShaferEnsemble

__all__ = [
    "DempsterShaferEnsemble",
]

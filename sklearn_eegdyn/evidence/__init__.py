"""Dempster-Shafer theory: mass functions on sets of classes, and their combination."""

from ._combination import combine, conflict
from ._mass import MassFunction

__all__ = ["MassFunction", "combine", "conflict"]

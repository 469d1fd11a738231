"""Features or channels to fewer."""

from ._anova_corr import AnovaCorrSelector

__all__ = [
    "AnovaCorrSelector",
]

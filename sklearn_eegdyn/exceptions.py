"""Warnings and errors that a caller may want to filter or catch."""

__all__ = ["UndefinedFeatureWarning"]


class UndefinedFeatureWarning(UserWarning):
    """A feature has no value for some signal, a flat or very short one for example, and is NaN."""

"""The report on the quality of recordings."""

from ._page import write_quality_report

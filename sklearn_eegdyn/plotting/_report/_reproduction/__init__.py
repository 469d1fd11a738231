"""The report of a paper's experiments."""

from ._page import write_reproduction_report

"""The reports, each one HTML file.

Scores are tables and inline SVG in percentages, so they reflow and the browser sets every name.
Only the scalp maps go through Matplotlib.
"""

from ._differences import write_comparison_report
from ._page import write_report
from ._quality import write_quality_report
from ._reproduction import write_reproduction_report

__all__ = [
    "write_comparison_report",
    "write_quality_report",
    "write_report",
    "write_reproduction_report",
]

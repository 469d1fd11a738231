"""Each paper's own experiments, run on your recordings."""

from ._design import Finding
from ._experiments import PAPER_NAMES, find_paper
from ._reproduce import reproduce
from ._result import CellResult, ReproductionResult, percent
from ._tasks import holds_deap

__all__ = ["PAPER_NAMES", "CellResult", "Finding", "ReproductionResult", "reproduce"]

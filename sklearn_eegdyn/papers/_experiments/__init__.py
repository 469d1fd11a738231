"""The five papers' experiments and figures, as data."""

from ...evaluation import suggest
from .._design import Paper
from . import _angle_space, _density, _gabor, _local_subset, _symbolic

_PAPERS = {
    module.PAPER.name: module.PAPER
    for module in (_angle_space, _symbolic, _density, _local_subset, _gabor)
}

#: The papers that :func:`reproduce` knows.
PAPER_NAMES = tuple(_PAPERS)


def find_paper(name: str) -> Paper:
    """Return a paper by the name of its method."""
    key = str(name).lower().replace("_", "-")
    if key not in _PAPERS:
        raise ValueError(
            f"Unknown paper {name!r}. Choose from {', '.join(_PAPERS)}.{suggest(key, _PAPERS)}"
        )
    return _PAPERS[key]

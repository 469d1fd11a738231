"""COMBI: each source from whichever of EFICA and WASOBI expects to separate it better."""

import numpy as np

from ._efica import solve_efica
from ._wasobi import solve_wasobi
from ._whitening import Array, Unmixed, project, whiten


def solve_combi(white: Array, start: Array) -> Unmixed:
    """Unmix white signals; EFICA's first run begins at the rows ``start``."""
    kept: list[Array] = []
    # The rows that make the signals still to be separated from those given.
    rest = np.eye(len(white))
    while len(rest) > 1:
        candidates = [solve_efica(white, start), solve_wasobi(white)]
        totals = np.array([np.sum(np.asarray(each.interference), axis=1) for each in candidates])
        winner = int(totals.min(axis=1).argmin())
        rows = candidates[winner].rows
        # Equality counts, so that a tie still keeps one source and the loop ends.
        accepted = totals[winner] <= totals[1 - winner].min()
        kept.extend(rows[accepted] @ rest)
        if accepted.all():
            return Unmixed(np.array(kept))
        white, whitening, start = whiten(project(rows[~accepted], white), len(rows))
        rest = whitening @ rows[~accepted] @ rest
    return Unmixed(np.array([*kept, *rest]))

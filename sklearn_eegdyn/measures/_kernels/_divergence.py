"""How fast nearest neighbours drift apart."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._compile import bare_kernel
from ._lanes import HALF, full_like, item, load_half, row_of, squared_gap, store, where
from ._neighbours import ZERO, search_neighbours

# This many squared distances above zero can be multiplied without underflow.
_FACTORS = 13


@bare_kernel
def _sum_logs(
    exact: Any, neighbours: Any, units: Any, shape: Any, work: Any, totals: Any, counts: Any
) -> None:
    span, delay = shape
    n_points, horizon = neighbours.shape[1], totals.shape[1] - HALF
    lanes = row_of(work, 0)
    one = full_like(load_half(lanes, 0), 1)
    for s in range(neighbours.shape[0]):
        x, found, total = row_of(exact, s), row_of(neighbours, s), row_of(totals, s)
        unit = item(row_of(units, s), 0)
        first_step = 0
        while first_step < horizon:
            product, count, room = one, full_like(one, 0), _FACTORS
            for i in range(n_points):
                j, at = item(found, i), first_step + 1
                distances = squared_gap(load_half(x, i + at), load_half(x, j + at))
                while (at := at + delay) <= first_step + 1 + span:
                    distances += squared_gap(load_half(x, i + at), load_half(x, j + at))
                distances *= unit
                product *= where(distances > ZERO * ZERO, distances, 1)
                count += where(distances > ZERO * ZERO, one, 0)
                room -= 1
                # A logarithm costs as much as twenty products, so it is taken of products.
                if room == 0 or i == n_points - 1:
                    store(lanes, 0, product)
                    step = first_step
                    while step < horizon and step < first_step + HALF:
                        logarithm = math.log(item(lanes, step - first_step))
                        store(total, step, item(total, step) + logarithm)
                        step += 1
                    product, room = one, _FACTORS
            store(row_of(counts, s), first_step, count)
            first_step += HALF


def mean_log_divergence(
    signals: Any, orders: Any, deviations: Any, shape: tuple[int, int], theiler: int, horizon: int
) -> NDArray[np.float64]:
    """Return the mean log distance of neighbours after 0 to ``horizon - 1`` steps.

    Distances are in standard deviations. Pairs at distance zero are left out; a step with no other
    pair is NaN.
    """
    dimension, delay = shape
    span = (dimension - 1) * delay
    n_points = signals.shape[1] - span - horizon + 1
    neighbours, exact = search_neighbours(signals, orders, deviations, n_points, shape, theiler)
    units = 1 / np.where(deviations > 0, deviations * deviations, np.inf)
    totals, counts = np.zeros((2, len(signals), horizon + HALF))
    _sum_logs(exact, neighbours, units, (span, delay), np.empty(HALF), totals, counts)
    return (totals / np.where(counts > 0, 2 * counts, np.nan))[:, :horizon]

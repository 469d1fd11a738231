"""The graded similarity of all pairs of templates, for the fuzzy entropy."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._compile import bare_kernel
from ._lanes import (
    WIDTH,
    distance,
    full_like,
    item,
    load,
    lowest_bits_as_exponent,
    maximum,
    minimum,
    multiply_add,
    row_of,
    store,
)
from ._work import shares

# Taylor's series of 2 ** -x, the highest power first. It is exact to rounding for |x| <= 1/2.
_SERIES = tuple((-math.log(2)) ** k / math.factorial(k) for k in range(12, -1, -1))
# Subtracting x from this leaves round(-x) in the lowest bits, biased like an exponent.
_ROUNDER = 1.5 * 2.0**52 + 1023
# No similarity is computed below two to minus this power; a mean near there has underflowed.
_MOST_HALVINGS = 1000.0
_NEGLIGIBLE = 2.0**-900


@bare_kernel
def _sum_rows(padded: Any, power: int, share: Any, work: Any, sums: Any) -> None:
    stride, size = padded.shape[1], padded.size
    templates, lanes = row_of(padded, 0), row_of(work, 0)
    nothing = full_like(load(lanes, 0), 0)
    for i in range(share[0], sums.size, share[1]):
        similarity = nothing
        for block in range(i + 1, sums.size, WIDTH):
            apart, row = distance(load(templates, block), item(templates, i)), stride
            while row < size:
                gaps = distance(load(templates, row + block), item(templates, row + i))
                apart, row = maximum(apart, gaps), row + stride
            halvings, factors = apart, power
            while factors > 1:
                halvings, factors = halvings * apart, factors - 1
            halvings = minimum(halvings, _MOST_HALVINGS)
            rounded = full_like(nothing, _ROUNDER) - halvings
            rest, series = halvings + (rounded - _ROUNDER), full_like(nothing, _SERIES[0])
            for term in _SERIES[1:]:
                series = multiply_add(series, rest, term)
            similarity = multiply_add(series, lowest_bits_as_exponent(rounded), similarity)
        store(lanes, 0, similarity)
        for lane in range(WIDTH):
            sums[i] += item(lanes, lane)


def mean_similarity(templates: NDArray[np.float64], power: int) -> float:
    """Return the mean of exp(-d ** power) over the pairs of rows, d being the Chebyshev distance.

    It is zero where it underflows.
    """
    n_templates, length = templates.shape
    padded = np.full((length, n_templates + WIDTH), np.inf)
    padded[:, :n_templates] = templates.T / math.log(2) ** (1 / power)
    sums = np.zeros(n_templates)
    for share in shares(1, n_templates, cost=4):
        _sum_rows(padded, power, share, np.empty(WIDTH), sums)
    mean = float(sums.sum()) / math.comb(n_templates, 2)
    return mean if mean > _NEGLIGIBLE else 0.0

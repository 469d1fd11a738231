"""Permutation p-values of a whole table, by the step-down maximum of Westfall and Young (1993)."""

from collections.abc import Sequence

import numpy as np

from ._layout import Part

_VALUES_A_ROUND = 2**21
_TIE = 1 - 1e-9


def permutation_test(
    values: np.ndarray, parts: Sequence[Part], n_permutations: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Return each column's p-value, alone and corrected; NaN where a column does not vary.

    The statistic is the score test's. For one part it ranks the labellings as t or F does, and it
    weighs two parts by their precision.
    """
    scores, information = [], np.zeros((values.shape[1], *2 * parts[0].classes.shape[1:]))
    for part in parts:
        # An undefined cell sits at its block's mean, where it favours no class.
        residuals = np.nan_to_num(part.centred(values[part.cells]))
        variance = np.square(residuals).sum(axis=0) / part.freedom
        precision = np.divide(1, variance, out=np.zeros_like(variance), where=variance > 1e-20)
        design = part.centred(part.classes)
        scores.append(residuals * precision)
        information += precision[:, np.newaxis, np.newaxis] * (design.T @ design)
    # The first class is the baseline.
    inverse = np.linalg.pinv(information[:, 1:, 1:], hermitian=True)
    defined = inverse.any(axis=(1, 2))

    def statistic(labellings: list[np.ndarray]) -> np.ndarray:
        sums = sum(
            np.tensordot(classes[..., 1:], own, axes=(1, 0))
            for classes, own in zip(labellings, scores, strict=True)
        )
        return np.einsum("pkf,fkl,plf->pf", sums, inverse, sums)

    observed = statistic([part.classes[np.newaxis] for part in parts])[0]
    weakest_first = np.argsort(observed, kind="stable")
    alone, corrected = np.ones((2, len(observed)))
    step = max(1, _VALUES_A_ROUND // (sum(values.shape) * parts[0].classes.shape[1]))
    for done in range(0, n_permutations, step):
        # Drawn in one array, so that the size of a round does not change a result.
        lots = rng.random((min(step, n_permutations - done), len(values)))
        permuted = statistic([_exchanged(part, lots[:, part.cells]) for part in parts])
        alone += (permuted >= _TIE * observed).sum(axis=0)
        maxima = np.maximum.accumulate(permuted[:, weakest_first], axis=1)
        corrected[weakest_first] += (maxima >= _TIE * observed[weakest_first]).sum(axis=0)
    corrected[weakest_first[::-1]] = np.maximum.accumulate(corrected[weakest_first[::-1]])
    alone, corrected = np.where(defined, (alone, corrected), np.nan) / (1 + n_permutations)
    return alone, corrected


def _exchanged(part: Part, lots: np.ndarray) -> np.ndarray:
    """Return the part's classes, moved within each block; a block's cells lie together."""
    return part.classes[np.argsort(part.blocks + lots, axis=1)]

"""Class posteriors from sums of Gaussian kernels, in the log domain and in bounded memory."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist
from scipy.special import softmax

Floats = NDArray[np.float64]

# The distances held at once.
_CHUNK_PAIRS = 2**19
# Beside the nearest pattern's 1, a kernel below exp(this) adds nothing, and underflow is slow.
_NEGLIGIBLE = -200.0
_LARGEST = np.finfo(np.float64).max
# Leave-one-out tries these multiples of the data's radius, on at most so many patterns.
_WIDTHS = 2.0 ** np.arange(1, -10.5, -0.5)
_MOST_LEFT_OUT = 500


class Patterns:
    """The training rows in the order of their classes."""

    def __init__(self, rows: Floats, labels: NDArray[np.intp], n_classes: int) -> None:
        order = np.argsort(labels, kind="stable")
        self.rows, self.labels = rows[order], labels[order]
        self.counts = np.bincount(labels, minlength=n_classes)

    def posteriors(self, queries: Floats, sigma: float, uniform: bool) -> Floats:
        """Return the posterior of each class, (n_queries, n_classes)."""
        parts = [
            self._from_distances(distances, self.counts, [sigma], uniform)[0]
            for _, distances in self._squared_distances(queries)
        ]
        return np.concatenate(parts)

    def best_width(self, uniform: bool) -> float:
        """Return the sigma with the lowest leave-one-out Brier score; of equal ones the widest."""
        radii = np.linalg.norm(self.rows - np.median(self.rows, axis=0), axis=1)
        if not radii.any():
            return 1.0
        sigmas = np.median(radii[radii > 0]) * _WIDTHS
        count = min(_MOST_LEFT_OUT, len(self.rows))
        left_out = np.arange(count) * len(self.rows) // count
        errors = np.zeros(len(sigmas))
        for chunk, distances in self._squared_distances(self.rows[left_out]):
            own = left_out[chunk]
            distances[np.arange(len(own)), own] = np.inf
            truth = np.eye(len(self.counts))[self.labels[own]]
            guesses = self._from_distances(distances, self.counts - truth, sigmas.tolist(), uniform)
            weights = 1 / self.counts[self.labels[own]] if uniform else np.ones(len(own))
            errors += np.square(guesses - truth).sum(axis=2) @ weights
        return float(sigmas[np.argmax(errors <= errors.min() + 1e-9)])

    def _squared_distances(self, queries: Floats) -> Iterator[tuple[slice, Floats]]:
        # Differences are squared as they are. A matrix product would be quicker, but it cancels
        # digits that a small sigma needs, and rounds a row according to the others in the call.
        step = max(1, _CHUNK_PAIRS // len(self.rows))
        for start in range(0, len(queries), step):
            chunk = slice(start, start + step)
            yield chunk, cdist(queries[chunk], self.rows, "sqeuclidean")

    def _from_distances(
        self, distances: Floats, counts: NDArray[np.number], sigmas: Sequence[float], uniform: bool
    ) -> Floats:
        """Return posteriors for each sigma, (n_sigmas, n_queries, n_classes)."""
        nearest = np.full((len(distances), len(self.counts)), _LARGEST)
        sums = np.ones((len(sigmas), *nearest.shape))
        # Distances count from the nearest pattern, so one term is 1 however small sigma is.
        with np.errstate(over="ignore", under="ignore"):
            rates = np.minimum(0.5 / np.array(sigmas) / np.array(sigmas), _LARGEST)
            rates = np.maximum(rates, np.finfo(np.float64).tiny)
            for c, own in enumerate(np.split(distances, np.cumsum(self.counts)[:-1], axis=1)):
                nearest[:, c] = own.min(axis=1, initial=_LARGEST)
                beyond = own - nearest[:, c, None]
                for position, rate in enumerate(rates):
                    terms = np.maximum(beyond * -rate, _NEGLIGIBLE)
                    sums[position, :, c] = np.exp(terms, out=terms).sum(axis=1)
            gaps = nearest - nearest.min(axis=1, keepdims=True)
            sums /= np.maximum(counts, 1) if uniform else 1
            logs = np.log(np.where(counts > 0, sums, 1)) - gaps * rates[:, None, None]
        return softmax(np.where(counts > 0, logs, -np.inf), axis=2)

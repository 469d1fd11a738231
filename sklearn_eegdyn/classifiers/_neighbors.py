"""Nearest neighbours for a training set of any size."""

from typing import Any

from sklearn.neighbors import KNeighborsClassifier


class CappedNeighbors(KNeighborsClassifier):
    """scikit-learn's classifier, which asks only the nearest row if it has too few.

    A vote of all the rows would give every trial the same answer.
    """

    def kneighbors(
        self, X: Any = None, n_neighbors: int | None = None, return_distance: bool = True
    ) -> Any:
        """Find each row's neighbours, as `sklearn.neighbors.KNeighborsClassifier` does."""
        if (
            n_neighbors is None
            and getattr(self, "n_samples_fit_", self.n_neighbors) < self.n_neighbors
        ):
            n_neighbors = 1
        return super().kneighbors(X, n_neighbors, return_distance)

"""A particle swarm with an evolutionary direction step and migration."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# The constriction values of Clerc and Kennedy (2002).
_INERTIA = 0.7298
_ATTRACTION = 1.49618
# A smaller relative gain is stagnation.
_PROGRESS = 1e-3
# Losses are compared on this grid, so that rounding in the input does not steer the search.
_DECIMALS = 10


class Swarm:
    """Minimises ``loss``, which takes positions (n_particles, n_weights) all at once.

    ``spread`` is the standard deviation of each weight at the start.
    """

    def __init__(
        self,
        loss: Callable[[Floats], Floats],
        spread: Floats,
        n_particles: int,
        rng: np.random.Generator,
    ) -> None:
        self._loss, self._spread, self._rng = loss, spread, rng
        self._positions = spread * rng.standard_normal((n_particles, len(spread)))
        self._velocities = np.zeros_like(self._positions)
        self._bests = self._positions.copy()
        self._best_losses = self._evaluate(self._positions)

    @property
    def best(self) -> Floats:
        """The best position so far."""
        return self._bests[self._best_losses.argmin()].copy()

    def run(
        self, generations: int, direction_steps: int, patience: int | None, goal: float
    ) -> Floats:
        """Search until the loss is down to ``goal``; return the lowest after each generation."""
        curve, mark, stalled = [], self._best_losses.min(), 0
        for _ in range(generations):
            self._fly()
            if direction_steps:
                self._step_onwards(direction_steps)
            curve.append(lowest := self._best_losses.min())
            if lowest <= goal:
                break
            mark, stalled = (lowest, 0) if lowest < mark * (1 - _PROGRESS) else (mark, stalled + 1)
            if stalled == patience:
                self._scatter()
                stalled = 0
        return np.array(curve)

    def _evaluate(self, positions: Floats) -> Floats:
        return self._loss(positions).round(_DECIMALS)

    def _fly(self) -> None:
        own, social = _ATTRACTION * self._rng.random((2, *self._positions.shape))
        self._velocities *= _INERTIA
        self._velocities += own * (self._bests - self._positions)
        self._velocities += social * (self.best - self._positions)
        self._positions += self._velocities
        losses = self._evaluate(self._positions)
        better = losses < self._best_losses
        self._bests[better], self._best_losses[better] = self._positions[better], losses[better]

    def _step_onwards(self, tries: int) -> None:
        """Step from the best away from the next two; on failure, halve and reverse the step."""
        first, second, third = np.argsort(self._best_losses, kind="stable")[:3]
        step = 2 * self._bests[first] - self._bests[second] - self._bests[third]
        candidates = self._bests[first] + (-0.5) ** np.arange(tries)[:, None] * step
        losses = self._evaluate(candidates)
        successes = np.flatnonzero(losses < self._best_losses[first])
        if successes.size:
            found = successes[0]
            self._bests[first], self._best_losses[first] = candidates[found], losses[found]

    def _scatter(self) -> None:
        """Start all particles but the best afresh around it, some near and some far."""
        others = np.arange(len(self._bests)) != self._best_losses.argmin()
        reach = self._rng.random((others.sum(), 1)) * self._spread
        scattered = self.best + reach * self._rng.standard_normal(reach.shape)
        self._positions[others] = self._bests[others] = scattered
        self._velocities[others] = 0
        self._best_losses[others] = self._evaluate(scattered)

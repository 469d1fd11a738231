"""Monte Carlo tree search for a feature tree.

A state is a locality with the features added so far. Its actions add a feature, split, or stop.
The score is a sum over leaves, so the two sides of a split are searched on their own.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, zip_longest
from typing import NamedTuple

import numpy as np

from ._locality import Features, Locality

# A state visited n times offers _WIDENING * sqrt(n) of its actions.
_WIDENING = 1.5
# A roll-out goes on to another feature with this probability, and draws it at this mean rank.
_ROLL_ON = 0.6
_MEAN_RANK = 6


class Plan(NamedTuple):
    """A complete subtree: a leaf with all its features, or a split with two plans."""

    value: float
    locality: Locality
    features: Features = frozenset()
    split: int | None = None
    sides: tuple["Plan", ...] = ()

    def leaves(self) -> list["Plan"]:
        return [leaf for side in self.sides for leaf in side.leaves()] or [self]

    def hits(self) -> float:
        return sum(leaf.locality.hits(leaf.features) for leaf in self.leaves())


@dataclass
class _State:
    locality: Locality
    features: Features
    depth: int
    best: Plan
    visits: int = 0
    tried: list["_Action"] = field(default_factory=list)
    untried: Iterator[tuple[int, bool]] | None = None


@dataclass
class _Action:
    #: The feature to split on, or None where one is added.
    split: int | None
    outcomes: list[_State]
    visits: int = 0
    value: float = 0.0


@dataclass
class TreeSearch:
    """One search. ``earnings`` holds the most hits that each feature was seen to bring."""

    max_depth: int
    max_features: int
    min_leaf: int
    penalty: float
    exploration: float
    rng: np.random.RandomState
    earnings: dict[int, float] = field(default_factory=lambda: defaultdict(float))

    def run(self, everything: Locality, n_iter: int) -> Plan:
        """Return the best tree found in ``n_iter`` descents from the root."""
        root = self._new_state(everything, frozenset(), depth=0)
        for _ in range(n_iter):
            self._descend(root)
        best = self._prune(root.best)
        self._credit(best)
        return best

    def _descend(self, state: _State) -> None:
        state.visits += 1
        action = self._widen(state)
        if action is None:
            if not state.tried:
                return
            action = self._most_promising(state)
            for outcome in action.outcomes:
                self._descend(outcome)
        plans = tuple(outcome.best for outcome in action.outcomes)
        plan = plans[0] if action.split is None else self._join(state.locality, action.split, plans)
        # Scores are exact, so an action is worth the best tree found through it, not the mean.
        action.visits, action.value = action.visits + 1, plan.value
        if plan.value > state.best.value:
            state.best = plan

    def _most_promising(self, state: _State) -> _Action:
        """Choose by the upper confidence bound."""
        bonus = self.exploration * len(state.locality) * math.sqrt(math.log(state.visits))
        return max(state.tried, key=lambda action: action.value + bonus / math.sqrt(action.visits))

    def _widen(self, state: _State) -> _Action | None:
        """Try the next action, if the state has been visited often enough to earn one."""
        if len(state.tried) >= _WIDENING * math.sqrt(state.visits):
            return None
        state.untried = state.untried or self._actions(state)
        if (untried := next(state.untried, None)) is None:
            return None
        feature, is_split = untried
        locality, features = state.locality, state.features
        if is_split:
            halves = locality.halves(feature)
            action = _Action(
                feature, [self._new_state(half, features, state.depth + 1) for half in halves]
            )
        else:
            action = _Action(None, [self._new_state(locality, features | {feature}, state.depth)])
            self._earn(feature, locality.hits(features | {feature}) - locality.hits(features))
        state.tried.append(action)
        return action

    def _actions(self, state: _State) -> Iterator[tuple[int, bool]]:
        """Yield (feature, whether to split): two additions to each split, the likeliest first."""
        ranked = state.locality.ranked_features if len(state.features) < self.max_features else []
        additions = ((f, False) for f in ranked if f not in state.features)
        turns = zip_longest(additions, additions, self._splits(state))
        return filter(None, chain.from_iterable(turns))

    def _splits(self, state: _State) -> Iterator[tuple[int, bool]]:
        if state.depth < self.max_depth:
            yield from ((f, True) for f in state.locality.ranked_splits(self.min_leaf))

    def _new_state(self, locality: Locality, features: Features, depth: int) -> _State:
        """Value a state by stopping there, and by one random roll-out."""
        ranked, rolled = locality.ranked_features, set(features)
        while ranked and len(rolled) < self.max_features:
            rolled.add(ranked[(self.rng.geometric(1 / _MEAN_RANK) - 1) % len(ranked)])
            if self.rng.random_sample() > _ROLL_ON:
                break
        stop, roll_out = self._leaf(locality, features), self._leaf(locality, frozenset(rolled))
        return _State(locality, features, depth, roll_out if roll_out.value > stop.value else stop)

    def _cost(self, locality: Locality) -> float:
        """What a node must earn. Luck in the hits grows with the root of the rows."""
        return self.penalty * math.sqrt(len(locality))

    def _leaf(self, locality: Locality, features: Features) -> Plan:
        value = locality.hits(features) - len(features) * self._cost(locality)
        return Plan(value, locality, features)

    def _join(self, locality: Locality, split: int, sides: tuple[Plan, ...]) -> Plan:
        value = sides[0].value + sides[1].value - self._cost(locality)
        return Plan(value, locality, split=split, sides=sides)

    def _prune(self, plan: Plan) -> Plan:
        """Drop from each leaf the features that do not earn their cost there."""
        if plan.split is not None:
            return self._join(plan.locality, plan.split, tuple(map(self._prune, plan.sides)))
        smaller = [self._leaf(plan.locality, plan.features - {f}) for f in sorted(plan.features)]
        best = max(smaller, key=lambda leaf: leaf.value, default=None)
        return plan if best is None or best.value < plan.value else self._prune(best)

    def _credit(self, plan: Plan) -> None:
        """Credit each node of the final tree with what would be lost without it."""
        locality = plan.locality
        for feature in plan.features:
            self._earn(feature, plan.hits() - locality.hits(plan.features - {feature}))
        if plan.split is not None:
            merged = frozenset(f for leaf in plan.leaves() for f in leaf.features) - {plan.split}
            self._earn(plan.split, plan.hits() - locality.hits(merged))
        for side in plan.sides:
            self._credit(side)

    def _earn(self, feature: int, hits: float) -> None:
        self.earnings[feature] = max(self.earnings[feature], hits)

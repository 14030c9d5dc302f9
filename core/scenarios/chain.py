"""A group of linked hazards as a Markov chain, which gives the failure patterns of many portfolios at once.

The chain visits one variable at a time, and its state is the values of those that still matter. The work grows with
the number of states, not with 2^hazards. Nothing is ever subtracted, so an impossible pattern is exactly zero.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .network import impossible_evidence
from .ordering import links_of
from .source import Flags, Floats, Ints

Factor = tuple[tuple[int, ...], Floats]  # variables, and a table with an axis for each
_MOST_DENSE = 32 * 32


@dataclass
class _Step:
    chance: Floats  # [state, value]: the chance of each value of the visited variable
    target: Ints  # [state, value]: the state that follows
    hazard: int | None  # the hazard that the variable is, if it can hit a supplier
    first_active: int  # that hazard is active in the following states from this one on

    @cached_property
    def matrix(self) -> Any:
        """The transition matrix. It is sparse only if it is large, since SciPy takes long to import."""
        states, values = np.nonzero(self.chance)
        shape = (self.target.max() + 1, len(self.chance))
        if shape[0] * shape[1] <= _MOST_DENSE:
            dense = np.zeros(shape)
            np.add.at(dense, (self.target[states, values], states), self.chance[states, values])
            return dense

        from scipy.sparse import csr_array

        return csr_array((self.chance[states, values], (self.target[states, values], states)), shape=shape)


class Chain:
    """The joint distribution of some linked hazards, as one step for each variable."""

    def __init__(self, factors: Sequence[Factor], order: Sequence[int], hazards: Mapping[int, int]) -> None:
        """The distribution is proportional to the product of `factors`. `hazards` maps variables to rows of hits."""
        self.steps = _steps(factors, order, hazards)
        self.hazards = [step.hazard for step in self.steps if step.hazard is not None]
        self.width = max(int(step.target.max()) + 1 for step in self.steps)
        _normalise(self.steps)

    def strike(self, patterns: Floats, hits: Floats, members: Ints) -> Floats:
        """Add these hazards' hits [hazard, supplier] to the distributions [2^k, B] of portfolios [k, B]."""
        state = patterns.reshape(1, -1)
        for step in self.steps:
            state = step.matrix @ state
            if step.hazard is None or step.first_active == len(state):
                continue
            active, chances = state[step.first_active :], hits[step.hazard][members]
            for bit in np.flatnonzero(chances.any(axis=1)):
                by_member = active.reshape(-1, 2, 2**bit, members.shape[1])
                by_member[:, 1] += by_member[:, 0] * chances[bit]
                by_member[:, 0] *= 1 - chances[bit]
        return state.sum(axis=0).reshape(patterns.shape)

    def draw(self, count: int, rng: np.random.Generator) -> dict[int, Flags]:
        """Return, for each hazard, whether it is active in each of `count` independent draws."""
        state = np.zeros(count, dtype=np.intp)
        active = {}
        for step in self.steps:
            limits = step.chance[state].cumsum(axis=1)
            value = (rng.random((count, 1)) * limits[:, -1:] >= limits[:, :-1]).sum(axis=1)
            state = step.target[state, value]
            if step.hazard is not None:
                active[step.hazard] = value == 1
        return active


def _steps(factors: Sequence[Factor], order: Sequence[int], hazards: Mapping[int, int]) -> list[_Step]:
    """Return the steps that visit the variables in this order, with weights that are not yet probabilities."""
    position = {variable: step for step, variable in enumerate(order)}
    links = links_of(scope for scope, _ in factors)
    last = {variable: max((position[other] for other in links[variable]), default=0) for variable in order}
    sizes = {variable: size for scope, table in factors for variable, size in zip(scope, table.shape, strict=True)}
    due: dict[int, list[Factor]] = {}
    for scope, table in factors:
        due.setdefault(max(scope, key=position.__getitem__), []).append((scope, table))

    steps, count = [], 1
    held: dict[int, Ints] = {}  # each remembered variable's value in each state
    for number, variable in enumerate(order):
        size = sizes[variable]
        values = {variable: np.tile(np.arange(size), count)} | {v: np.repeat(held[v], size) for v in held}
        weight = np.ones(count * size)
        for scope, table in due.get(variable, []):
            weight *= table[tuple(values[each] for each in scope)]
        if not (possible := np.flatnonzero(weight)).size:
            raise impossible_evidence()
        kept = [each for each in values if last[each] > number or (each == variable and variable in hazards)]
        code = np.zeros(len(possible), dtype=np.intp)
        for each in kept:  # the visited variable is the leading digit, so that its active states come last
            code = np.unique(code * sizes[each] + values[each][possible], return_inverse=True)[1]
        example = possible[np.unique(code, return_index=True)[1]]
        target = np.zeros(count * size, dtype=np.intp)
        target[possible] = code
        quiet = int((values[variable][example] == 0).sum())
        steps.append(_Step(weight.reshape(count, size), target.reshape(count, size), hazards.get(variable), quiet))
        held, count = {each: values[each][example] for each in kept}, len(example)
    return steps


def _normalise(steps: Sequence[_Step]) -> None:
    """Turn weights into transition probabilities, by carrying the weight of what lies ahead backwards."""
    ahead = np.ones(steps[-1].target.max() + 1)
    for step in reversed(steps):
        weight = step.chance * ahead[step.target]
        total = weight.sum(axis=1)
        if not total.any():
            raise impossible_evidence()
        step.chance = weight / np.where(total > 0, total, 1)[:, None]
        ahead = total / total.max()

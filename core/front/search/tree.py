"""Walks every portfolio, a batch at a time, and cuts the branches that cannot reach the front."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ...scenarios.source import Flags, Floats, Ints
from ..space import Space
from .additive_bound import AdditiveBound

_CELLS = 200_000


@dataclass(frozen=True)
class Stretch:
    """A part of the walk: the portfolios in it that are still in question, and how many it covered."""

    members: Ints
    covered: float


class Tree:
    """A node holds the primaries and some optional suppliers; its children add one that comes later in the order."""

    def __init__(
        self,
        space: Space,
        bound: AdditiveBound,
        kinds: Ints,
        limit: Callable[[Floats], Floats],
        floors: Floats | None = None,
        *,
        apart: bool = True,
    ) -> None:
        """`limit` gives the cost to beat at a GS, and `floors` a lower bound on cost for each size.

        Without `apart`, suppliers that differ only in their place count as identical.
        """
        self.space, self.bound, self.limit = space, bound, limit
        self.floors = np.zeros(space.most + 1) if floors is None else floors
        self.order, self.follows_twin = _ordered(space, bound, kinds, apart)
        self.table = bound.table[self.order]
        self.columns = np.ascontiguousarray(self.table.T)
        count, room = len(self.order), space.most - len(space.required)
        # [a, j]: the least that a suppliers from position j on can add to the bound.
        self.cheapest = np.full((room + 1, count + 1, self.table.shape[1]), np.inf)
        self.cheapest[0] = 0
        for added in range(1, room + 1):
            self.cheapest[added, :-1] = np.minimum.accumulate((self.table + self.cheapest[added - 1, 1:])[::-1])[::-1]
        # [a, n]: the ways to choose from 1 to a of n suppliers.
        ways = np.cumprod([np.maximum(np.arange(count + 1) - added, 0) / (added + 1) for added in range(room)], axis=0)
        self.below = np.cumsum([np.zeros(count + 1), *ways], axis=0)
        self.reach = np.array([space.apart(i, self.order).max() for i in self.order])

    def walk(self) -> Iterator[Stretch]:
        space = self.space
        root = space.required[None, :]
        if len(space.required):
            yield Stretch(root, 1)
        if space.most > len(space.required) and space.allows(root)[0]:
            away = space.apart(root.T, self.order)
            gain = away.sum(axis=0) if space.by_sum else away.min(axis=0, initial=np.inf)
            spread = space.segregation(root) if space.by_sum or root.shape[1] > 1 else np.array([np.inf])
            sums = self.bound.base + self.bound.table[root].sum(axis=1)
            yield from self._expand(root, np.array([0]), spread, sums, gain[None, :])

    def _expand(self, members: Ints, first: Ints, spread: Floats, sums: Floats, gain: Floats) -> Iterator[Stretch]:
        """Expand nodes whose children start at position `first`. `gain` covers the last positions of the order."""
        space, count, size = self.space, len(self.order), members.shape[1]
        room, skipped = space.most - size, count - gain.shape[1]
        covered = self._descendants(first, room)
        positions = np.arange(skipped, count)
        open_ = positions >= first[:, None]

        alive = np.flatnonzero(self._may_improve(size, first, spread, sums, gain, open_))
        members, first, open_ = members[alive], first[alive], open_[alive]
        spread, sums, gain = spread[alive], sums[alive], gain[alive]
        # Of identical suppliers in one place, the earlier is always taken first.
        open_ &= ~self.follows_twin[skipped:] | (positions == first[:, None])
        reached = spread[:, None] + gain if space.by_sum else np.minimum(spread[:, None], gain)

        found = np.empty((0, size + 1), dtype=np.intp)
        if size + 1 >= space.fewest:
            column = (sums + self.cheapest[1, first]).argmax(axis=1)
            least = np.maximum(
                self.columns[column, skipped:] + sums[np.arange(len(sums)), column, None], self.floors[size + 1]
            )
            score = reached if size else np.zeros_like(reached)
            node, at = np.nonzero(open_ & (least < self.limit((score * open_).max(axis=1))[:, None]))
            passed = least[node, at] < self.limit(score[node, at])
            found = np.column_stack([members[node[passed]], self.order[skipped + at[passed]]])

        at, node = np.nonzero(open_[:, :-1].T if room > 1 else open_[:, :0].T)
        children = np.column_stack([members[node], self.order[skipped + at]])
        allowed = space.allows(children)
        at, node, children = at[allowed], node[allowed], children[allowed]
        yield Stretch(found, covered - self._descendants(skipped + at + 1, room - 1))

        start = 0
        while start < len(at):
            later = at[start] + 1
            part = slice(start, start + max(1, _CELLS // max(gain.shape[1] - later, sums.shape[1])))
            parent, added = node[part], at[part]
            distinct, inverse = np.unique(added, return_inverse=True)
            away = space.apart(self.order[skipped + distinct, None], self.order[skipped + later :])[inverse]
            child_gain = (np.add if space.by_sum else np.minimum)(gain[parent, later:], away, out=away)
            child_sums = sums[parent] + self.table[skipped + added]
            yield from self._expand(children[part], skipped + added + 1, reached[parent, added], child_sums, child_gain)
            start = part.stop

    def _may_improve(self, size: int, first: Ints, spread: Floats, sums: Floats, gain: Floats, open_: Flags) -> Flags:
        """Whether, for some number of added suppliers, the least cost is below the limit at the greatest GS."""
        space = self.space
        hopeful = np.zeros(len(first), dtype=bool)
        for added in range(max(1, space.fewest - size), min(space.most - size, gain.shape[1]) + 1):
            reach = self.reach[len(self.order) - gain.shape[1] :]
            if space.by_sum:
                # A newcomer adds its distance to the members, and at most half its reach for each other newcomer.
                each = (gain + (added - 1) / 2 * reach if added > 1 else gain) * open_
            else:
                each = np.minimum(gain, reach if added > 1 else np.inf if size else 0) * open_
            best = each.max(axis=1, keepdims=True) if added == 1 else np.partition(each, -added, axis=1)[:, -added:]
            widest = spread + best.sum(axis=1) if space.by_sum else np.minimum(spread, best.min(axis=1))
            least = np.maximum((sums + self.cheapest[added, first]).max(axis=1), self.floors[size + added])
            hopeful |= least < self.limit(widest)
        return hopeful

    def _descendants(self, first: Ints, room: int) -> float:
        return float(self.below[room, len(self.order) - first].sum())


def _ordered(space: Space, bound: AdditiveBound, kinds: Ints, apart: bool) -> tuple[Ints, Flags]:
    """The optional suppliers with the most promising first, so that what is left deep in the tree is soon cut."""
    optional, instance = space.optional, space.instance
    if not len(optional):
        return optional, np.zeros(0, dtype=bool)
    appeal = bound.table[optional].mean(axis=1)
    remoteness = np.array([space.apart(i, optional).sum() for i in optional])
    identity = np.column_stack([kinds, instance.points * apart, *(limit.members for limit in instance.limits)])[
        optional
    ]
    _, leader, twin = np.unique(identity, axis=0, return_index=True, return_inverse=True)
    twin = twin.ravel()
    order = np.lexsort((optional, twin, -remoteness[leader[twin]], appeal[leader[twin]]))
    return optional[order], np.append(False, np.diff(twin[order]) == 0)

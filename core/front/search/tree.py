"""Walks the portfolios of one size that may fall in a band of the front, and cuts the branches that cannot.

docs/methods.md derives the bounds. In the arrays, n counts nodes, m the candidates that are still open to some node,
and c the columns of the additive bound. Costs are money, and a spread is a value of GS. A newcomer is a supplier that
is still to be added to a node, and `room` is how many of them there are.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, fields

import numpy as np

from ...scenarios.source import Flags, Floats, Ints
from ..space import Space
from .additive_bound import AdditiveBound

_CELLS = 60_000  # n × m; it stays in the processor's cache
_POOL = 200_000
_ROOT_STEPS = 12
_SLACK = 1e-9


@dataclass(frozen=True)
class Band:
    """Where a new point can lie: GS from `low` to `high`, cost below `dearest`, and cost − `slope`·GS below `line`."""

    dearest: float
    low: float = 0.0
    high: float = math.inf
    slope: float = 0.0
    line: float = math.inf


@dataclass
class _Nodes:
    members: Ints  # [n, size so far]
    last: Ints  # [n]: the rank of the newest member
    spread: Floats  # [n]: GS so far
    sums: Floats  # [n, c]: the additive bound so far
    energy: Floats  # [n]: y·D·y, for the node's guess y at where the newcomers will be
    open: Flags  # [n, m]
    gain: Floats  # [n, m]: a candidate's distances to the members, summed or the least
    pull: Floats  # [n, m]: D·y

    def take(self, rows: Ints | Flags, columns: Ints | Flags) -> "_Nodes":
        values = [getattr(self, f.name)[rows] for f in fields(self)]
        return _Nodes(*values[:5], *(value[:, columns] for value in values[5:]))


class Tree:
    """A node holds the required suppliers and some others. Its children add one that comes later in the order."""

    def __init__(self, space: Space, bound: AdditiveBound, kinds: Ints, *, apart: bool = True) -> None:
        """Without `apart`, suppliers that differ only in their place count as identical."""
        self.space, self.bound = space, bound
        instance, optional = space.instance, space.optional
        identity = np.column_stack([kinds, instance.points * apart, *space.counted_sets])
        _, leader, twin = np.unique(identity[optional], axis=0, return_index=True, return_inverse=True)
        self._leader = leader[twin.ravel()]  # for each optional supplier, the first of those identical to it
        # No two are farther apart than the sum of their distances to any third, so a central one is sought.
        self._radius = np.zeros(space.empty)
        if len(optional):
            some = optional[:: max(1, len(optional) // 200)]
            away = space.apart(some[:, None], optional)
            self._radius[optional] = away[away.max(axis=1).argmin()]

    def walk(self, band: Band, limit: Callable[[Floats], Floats], floors: Floats | None = None) -> Iterator[Ints]:
        """Yield batches with each portfolio of the band that may cost less than `limit` gives for its GS.

        Some batches are empty, so that the caller can check for a stop. `floors` bounds the cost for each size.
        """
        space = self.space
        for size in range(space.fewest, space.most + 1):
            floor = 0.0 if floors is None else float(floors[size])
            if size == len(space.required):
                yield space.batch(space.required[None])
            elif floor < band.dearest:
                yield from _Walk(self, band, limit, floor).run(size - len(space.required), self._leader, self._radius)


def pooled(batches: Iterable[Ints], check: Callable[[], None]) -> Iterator[Ints]:
    """Join a walk's batches into large ones, so that the best of many can be taken first."""
    pool, waiting = [], 0
    for batch in batches:
        check()
        if len(batch):
            pool.append(batch)
            waiting += len(batch)
        if waiting >= _POOL:
            yield np.vstack(pool)
            pool, waiting = [], 0
    if pool:
        yield np.vstack(pool)


class _Walk:
    """One depth-first pass over the portfolios of one size, many nodes at a time."""

    def __init__(self, tree: Tree, band: Band, limit: Callable[[Floats], Floats], floor: float) -> None:
        self.space, self.bound, self.band, self.limit, self.floor = tree.space, tree.bound, band, limit, floor
        self.low, self.high = band.low * (1 - _SLACK), band.high * (1 + _SLACK)
        self.by_distance = self.space.by_sum and (band.low > 0 or band.slope > 0)

    def run(self, room: int, leader: Ints, radius: Floats) -> Iterator[Ints]:
        space, root = self.space, self.space.required[None]
        self._rank(space.optional, room, radius)
        away = space.apart(root.T, self.order)
        gain = away.sum(axis=0) if space.by_sum else away.min(axis=0, initial=np.inf)
        spread = space.segregation(root) if space.by_sum or root.shape[1] > 1 else np.array([np.inf])
        sums = self.bound.base + self.bound.table[root].sum(axis=1)
        everyone = np.arange(len(self.order))
        # The first guess has all the newcomers in one place.
        pull = room * space.apart(self.order[:1, None], self.order)
        nodes = _Nodes(root, np.array([-1]), spread, sums, np.zeros(1), np.ones(pull.shape, bool), gain[None], pull)
        _, score = self._narrow(nodes, everyone, room, _ROOT_STEPS)
        kept = np.flatnonzero(nodes.open[0])
        if len(kept) < room:
            return
        # The most promising go first, so that what is left deep in the tree is soon cut.
        kept = kept[np.lexsort((kept, leader[kept], score[0, leader[kept]]))]
        self._rank(space.optional[kept], room, radius)
        self.follows_twin = np.append(False, np.diff(leader[kept]) == 0)
        yield from self._expand(nodes.take(np.array([0]), kept), np.arange(len(kept)), room)

    def _rank(self, order: Ints, room: int, radius: Floats) -> None:
        """Fix the order in which suppliers are added. A supplier's place in it is its rank."""
        self.order, self.radius, self.table = order, radius[order], self.bound.table[order]
        self.columns = np.ascontiguousarray(self.table.T)
        # [a, rank, c]: the least that a suppliers from that rank on can add to the bound.
        self.cheapest = np.full((room + 1, len(order) + 1, self.table.shape[1]), np.inf)
        self.cheapest[0] = 0
        for added in range(1, room + 1):
            self.cheapest[added, :-1] = np.minimum.accumulate((self.table + self.cheapest[added - 1, 1:])[::-1])[::-1]
        self.ahead = self.table + self.cheapest[:, 1:]  # the same for a supplier with a more that follow it

    def _expand(self, nodes: _Nodes, ranks: Ints, room: int) -> Iterator[Ints]:
        """Yield the portfolios below these nodes. `ranks` are the candidates that the nodes' columns stand for."""
        space = self.space
        if room == 1:
            yield self._leaves(nodes, ranks)
            return
        may_lead, _ = self._narrow(nodes, ranks, room, 2)
        # Of identical suppliers, the earlier is always taken first.
        may_lead &= ~self.follows_twin[ranks] | (ranks == nodes.last[:, None] + 1)
        at, parent = np.nonzero(may_lead.T)
        # Each child is tried in all the columns, since the one that suited its parent may not be its best.
        least = (nodes.sums[parent] + self.ahead[room - 1, ranks[at]]).max(axis=1)
        at, parent = at[least < self.band.dearest], parent[least < self.band.dearest]
        members = np.column_stack([nodes.members[parent], self.order[ranks[at]]])
        allowed = space.allows(members)
        at, parent, members = at[allowed], parent[allowed], members[allowed]
        yield space.batch([])

        start, combine = 0, np.add if space.by_sum else np.minimum
        still_open = np.asarray(nodes.open.any(axis=0))
        while start < len(at):
            width = int(still_open[at[start] + 1 :].sum())
            part = slice(start, start + max(1, _CELLS // max(width, nodes.sums.shape[1])))
            start = part.stop
            above, added = parent[part], at[part]
            open_ = nodes.open[above] & (np.arange(len(ranks)) > added[:, None])
            if not len(columns := np.flatnonzero(open_.any(axis=0))):
                continue
            distinct, inverse = np.unique(added, return_inverse=True)
            away = space.apart(self.order[ranks[distinct], None], self.order[ranks[columns]])[inverse]
            share = (room - 1) / room
            children = _Nodes(
                members[part],
                ranks[added],
                combine(nodes.spread[above], nodes.gain[above, added]),
                nodes.sums[above] + self.table[ranks[added]],
                nodes.energy[above] * share**2,
                open_[:, columns],
                combine(nodes.gain[:, columns][above], away, out=away),
                share * nodes.pull[:, columns][above] if self.by_distance and room > 3 else away,
            )
            yield from self._expand(children, ranks[columns], room - 1)

    def _leaves(self, nodes: _Nodes, ranks: Ints) -> Ints:
        """Return the portfolios in the band that one more supplier makes of these nodes."""
        space = self.space
        reached = (np.add if space.by_sum else np.minimum)(nodes.spread[:, None], nodes.gain)
        reached = reached if nodes.members.shape[1] else np.zeros_like(reached)
        base, adds = self._costs(nodes, ranks, 1)
        cost = np.maximum(adds + base[:, None], self.floor)
        inside = (reached >= self.low) & (reached <= self.high) & (cost < self.band.dearest)
        node, at = np.nonzero(nodes.open & inside)
        passed = cost[node, at] < self.limit(reached[node, at])
        passed &= ~self.follows_twin[ranks[at]] | (ranks[at] == nodes.last[node] + 1)
        return space.batch(np.column_stack([nodes.members[node[passed]], self.order[ranks[at[passed]]]]))

    def _costs(self, nodes: _Nodes, ranks: Ints, room: int) -> tuple[Floats, Floats]:
        """Return the bound so far [n] and what each candidate adds [n, m], in the tightest column for each node."""
        column = (nodes.sums + self.cheapest[room, nodes.last + 1]).argmax(axis=1)
        return nodes.sums[np.arange(len(column)), column], self.columns[:, ranks][column]

    def _narrow(self, nodes: _Nodes, ranks: Ints, room: int, steps: int) -> tuple[Flags, Floats]:
        """Close the candidates that cannot be among the `room` suppliers that a node still adds.

        Returns the candidates to branch on, and their scores; lower is more promising.
        """
        band = self.band
        base, adds = self._costs(nodes, ranks, room)
        tests = [(adds, band.dearest - base)]
        if self.by_distance:
            nodes.open &= (nodes.spread <= self.high)[:, None]
            widens = nodes.gain + self._among_newcomers(nodes, ranks, room, adds, steps)
            tests.append((-widens, np.nextafter(nodes.spread - self.low, np.inf)))
            if band.slope and band.line < math.inf:
                room_left = band.line + _SLACK * band.dearest - base + band.slope * nodes.spread
                tests.append((adds - band.slope * widens, room_left))
        elif not self.space.by_sum:
            nodes.open &= (nodes.gain >= self.low) & (nodes.spread >= self.low)[:, None]
        may_lead = nodes.open.copy()
        for values, allowance in reversed(tests):
            rows = np.flatnonzero(may_lead.any(axis=1))
            values, allowance = np.where(nodes.open[rows], values[rows], np.inf), allowance[rows, None]
            rest = np.zeros((len(rows), len(ranks) + 1))  # the least sum of so many values from each column on
            for _ in range(room - 1):
                rest[:, :-1] = np.minimum.accumulate((values + rest[:, 1:])[:, ::-1], axis=1)[:, ::-1]
                rest[:, -1] = np.inf
            nodes.open[rows] &= values + rest[:, :1] < allowance
            may_lead[rows] &= values + rest[:, 1:] < allowance
        nodes.open &= may_lead.any(axis=1, keepdims=True)
        return may_lead & nodes.open, tests[-1][0]

    def _among_newcomers(self, nodes: _Nodes, ranks: Ints, room: int, adds: Floats, steps: int) -> Floats | float:
        """Return amounts whose sum over any `room` candidates is at least the sum of the distances between them."""
        if room < 3 or len(ranks) < room:
            return (room - 1) * self.radius[ranks]
        suppliers, rows = self.order[ranks], np.arange(len(nodes.last))[:, None]
        worth = nodes.gain - adds / self.band.slope if self.band.slope else nodes.gain
        worth = np.where(nodes.open, worth, worth.min() - 4 * room * self.radius.max() - 1)
        for step in range(steps):
            # Move the guess towards the best newcomers under it. Any guess gives a true bound.
            best = np.argpartition(worth + nodes.pull, -room, axis=1)[:, -room:]
            pull = sum(
                (self.space.apart(suppliers[column, None], suppliers) for column in best.T), np.zeros(worth.shape)
            )
            mixed, own = nodes.pull[rows, best].sum(axis=1), pull[rows, best].sum(axis=1)
            part = 1 / (step + 2) if steps == _ROOT_STEPS else 0.25
            nodes.energy = (1 - part) ** 2 * nodes.energy + 2 * part * (1 - part) * mixed + part**2 * own
            nodes.pull = (1 - part) * nodes.pull + part * pull
        return nodes.pull - nodes.energy[:, None] / (2 * room)

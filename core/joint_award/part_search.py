"""The best plan of one part when the things that parts share have prices.

It gives a plan, and a lower bound that holds for all of the part's blocks, also for those that were never made.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..front.search.additive_bound import bound_from_tiers
from ..front.search.local_search import cheap_portfolios
from ..front.search.tree import Band, Tree
from ..model.matrices import Rows
from ..model.solver import Program, Stop, StoppedError
from ..model.tiers import least_unit_cost, tier_choices
from ..scenarios.source import Floats, Ints
from .part_model import Block, Key, PartModel
from .pieces import side_by_side

_LISTED = 400  # a part with no more portfolios than this has them all listed, and a larger one is searched
_MOST_PORTFOLIOS = 20_000  # that a search keeps; the others only lower its bound
_LARGEST_BLOCK = 10  # suppliers; a larger block has too many patterns of failure, and is only bounded
_FIRST_BLOCKS, _BLOCKS_AT_ONCE, _CUT_AT_ONCE = 3, 32, 3
_WORK = 4_000  # patterns of failure, over all the blocks that one search may solve
_COARSE = 0.2  # of its distance from the best: how well a block that cannot win is costed


@dataclass
class Found:
    """What a search found. Costs include the prices.

    Attributes:
        plans: By block, the cost and the columns of its best plan, with the true expected loss among them.
        bounds: A lower bound for each block that was solved.
        floor: A lower bound for all other blocks.
    """

    plans: dict[Key, tuple[float, Floats]] = field(default_factory=dict)
    bounds: dict[Key, float] = field(default_factory=dict)
    floor: float = math.inf

    @property
    def best(self) -> float:
        return min((cost for cost, _ in self.plans.values()), default=math.inf)

    @property
    def bound(self) -> float:
        """No plan of the part costs less at these prices."""
        return min([self.floor, *self.bounds.values()])


class PartSearch:
    """One search of a part's blocks at some prices.

    Args:
        prices: On the part's `Uses`.
        tolerance: The part of its usual cost by which the best plan may lie above the bound.
        margin: Money. Blocks that may come within this of the best are solved too.
    """

    def __init__(self, part: PartModel, prices: Floats, tolerance: float, margin: float, stop: Stop | None) -> None:
        self.part, self.prices, self.margin, self.stop = part, prices, margin, stop
        self.tolerance = tolerance * part.usual_cost
        self.found = Found()
        self._work = 0
        # Each tier's cost of being selected, and of a unit. No less capacity is reserved than the award.
        instance, uses, owner = part.instance, part.uses, part.owner
        paid_once = prices[uses.paid_once] * instance.connection_cost
        self._fixed = (instance.fixed_cost + prices[uses.selected] + paid_once)[owner]
        others = instance.transport + instance.defects + prices[uses.reserved] / instance.horizon_periods
        self._rates = part.price * (instance.with_duty + prices[uses.spend])[owner] + others[owner]

    @property
    def _bar(self) -> float:
        """A block whose bound is at least this is of no interest."""
        return self.found.best + self.margin - self.tolerance

    def run(self) -> Found:
        space = self.part.space
        if space.count <= _LISTED:
            self._settle(space.every_portfolio)
        else:
            self._search_tree()
        for block in self.part.blocks.values():
            block.rest()
        return self.found

    def _search_tree(self) -> None:
        part, space = self.part, self.part.space
        additive = bound_from_tiers(part.instance, part.owner, self._fixed, self._rates, part.least, part.most)
        self._settle(space.screen(cheap_portfolios(space, additive))[0])
        bar, kept = self._bar, space.batch([])
        tree = Tree(space, additive, np.arange(space.empty))
        band = Band(bar)
        for batch in tree.walk(band, lambda spread: np.full(len(spread), band.dearest)):
            if self.stop is not None and self.stop():
                raise StoppedError
            kept = np.vstack([kept, space.screen(batch)[0]])
            if len(kept) > _MOST_PORTFOLIOS:  # the rest of the tree is left unseen, under the bound of its root
                added = np.sort(np.minimum(additive.table[space.optional], 0), axis=0)[
                    : space.most - len(space.required)
                ]
                bar = float((additive.base + additive.table[space.required].sum(axis=0) + added.sum(axis=0)).max())
                break
        self.found.floor = min(self.found.floor, bar)
        self._settle(kept)

    def _settle(self, portfolios: Ints) -> None:
        """Solve or rule out each block of these portfolios, in the order of their normal cost."""
        keys = [key for members in self.part.space.members(portfolios) for key in self._blocks_of(members)]
        keys = [key for key in keys if key not in self.found.bounds]
        bounds = self._normal_costs(keys)
        waiting = np.argsort(bounds, kind="stable").tolist()
        while waiting and bounds[waiting[0]] < self._bar and (self._work < _WORK or not self.found.plans):
            count = _BLOCKS_AT_ONCE if self.found.plans else _FIRST_BLOCKS
            bar = self._bar
            blocks: list[Block] = []
            while waiting and len(blocks) < count and bounds[waiting[0]] < bar and (self._work < _WORK or not blocks):
                key = keys[number := waiting.pop(0)]
                if len(key) > _LARGEST_BLOCK:
                    self.found.floor = min(self.found.floor, bounds[number])
                else:
                    self._work += 2 ** len(key)
                    self.found.bounds[key] = float(bounds[number])
                    blocks.append(self.part.block(key))
            self._solve(blocks)
        if waiting:
            self.found.floor = min(self.found.floor, bounds[waiting[0]])

    def _blocks_of(self, members: Sequence[int]) -> Iterator[Key]:
        first = np.searchsorted(self.part.owner, members).tolist()
        for choice in tier_choices([self.part.instance.tiers[i] for i in members]):
            yield tuple(start + number for start, number in zip(first, choice, strict=True))

    def _normal_costs(self, keys: list[Key]) -> Floats:
        """Return each block's least cost in a horizon without disruption."""
        part = self.part
        lines = np.full((len(keys), max(map(len, keys), default=1)), -1)  # -1 picks the zeros that are appended below
        for row, key in zip(lines, keys, strict=True):
            row[: len(key)] = key
        fixed, rates, least, most = (
            np.append(each, 0)[lines] for each in (self._fixed, self._rates, part.least, part.most)
        )
        return fixed.sum(axis=1) + part.units * least_unit_cost(
            rates, least, most, part.instance.settings.shortage_cost
        )

    def _solve(self, blocks: list[Block]) -> None:
        """Solve some blocks in one program, adding cuts to those that may still be of interest."""
        if not blocks:
            return
        found, costs = self.found, [block.piece.cost_at(self.prices) for block in blocks]
        matrices, starts = side_by_side([block.with_cuts().matrices for block in blocks], self.part.usual_cost)
        program = Program(matrices, np.concatenate(costs), 0.0, self.stop)
        tried: set[tuple[int, bytes]] = set()

        def find_cuts(solution: Floats) -> Rows | None:
            bounds = np.add.reduceat(program.cost * solution, starts[:-1])
            found.bounds.update(zip([block.key for block in blocks], bounds.tolist(), strict=True))
            rows: list[Rows] = []
            for number in np.argsort(bounds, kind="stable").tolist():
                block, columns = blocks[number], solution[starts[number] : starts[number + 1]].copy()
                if bounds[number] >= self._bar or len(rows) == _CUT_AT_ONCE:
                    break
                close_enough = max(self.tolerance, _COARSE * (bounds[number] - found.best))
                best = found.plans.get(block.key, (math.inf,))[0]
                if best - bounds[number] <= close_enough or (number, columns.tobytes()) in tried:
                    continue
                tried.add((number, columns.tobytes()))
                cut = block.tangent(columns)
                columns[block.loss] = cut @ columns
                if (cost := float(costs[number] @ columns)) < best:
                    found.plans[block.key] = cost, columns
                if cost - bounds[number] > self.tolerance:
                    block.add_cut(cut)
                    rows.append(block.cut_rows(cut[None], starts[number]))
            return Rows.stacked(rows) if rows else None

        program.find_cuts = find_cuts
        value = program.relaxed()  # where HiGHS fails, the blocks keep the bounds that they had reached
        if value == math.inf and len(blocks) == 1:
            del found.bounds[blocks[0].key]
        elif value == math.inf:
            for block in blocks:
                self._solve([block])

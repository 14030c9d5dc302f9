"""Which parts to fix first, and what the moves come to together."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import fsum

from ..study import Problem
from ..study.parts import Part, PartSet
from ..study.problems import some
from ..study.units import figure
from .results import PartResult, Standing


@dataclass(frozen=True)
class Move:
    """From what a part has to its cheapest plan. Money is for the horizon."""

    part: Part
    result: PartResult
    before: Standing
    after: Standing
    quotes: int  # the sites that could be chosen

    @property
    def risk_removed(self) -> float:
        """By how much the expected cost of disruptions falls."""
        return self._beyond_rounding(self.before.expected_loss - self.after.expected_loss)

    @property
    def cost(self) -> float:
        """What a year without disruptions costs more. It is negative where the plan also buys cheaper."""
        return self._beyond_rounding(self.risk_removed - self.saving)

    @property
    def saving(self) -> float:
        return self._beyond_rounding(self.before.portfolio.total_cost - self.after.portfolio.total_cost)

    def stock_value(self, horizon: float) -> float:
        """The cash that its extra stock ties up."""
        return self.after.spend / horizon * self.result.extra_weeks / 52

    def _beyond_rounding(self, amount: float) -> float:
        return amount if abs(amount) > 1e-7 * self.before.normal_cost else 0.0


@dataclass(frozen=True)
class Ranking:
    """Moves by the risk that they remove, with parts that are no longer ordered last."""

    parts: PartSet
    moves: list[Move]
    unsolved: list[PartResult]

    @classmethod
    def of(cls, parts: PartSet, results: Iterable[PartResult]) -> "Ranking":
        moves, unsolved = [], []
        for result in results:
            if result.after is None:
                unsolved.append(result)
                continue
            part = parts.parts[result.part]
            quotes = sum(not row.get("excluded") for row in parts.supplier_rows(part))
            moves.append(Move(part, result, result.before or result.after, result.after, quotes))
        moves.sort(key=lambda move: (bool(move.part.last_ordered), -move.risk_removed, -move.saving))
        return cls(parts, moves, unsolved)

    @property
    def current(self) -> list[Move]:
        """Those of parts that are still ordered. Totals and exposure count only these."""
        return [move for move in self.moves if not move.part.last_ordered]

    @property
    def results(self) -> list[PartResult]:
        return [*(move.result for move in self.moves), *self.unsolved]

    @property
    def risk_before(self) -> float:
        """Expected costs add up over parts. Bad-year costs do not, so there is no total of those."""
        return fsum(move.before.expected_loss for move in self.current)

    def removed_by_first(self) -> list[float]:
        """The share of all risk that the first 0, 1, 2, ... moves remove."""
        total = self.risk_before
        return [0.0, *accumulate(move.risk_removed / total if total > 0 else 0.0 for move in self.current)]

    def warnings(self) -> list[Problem]:
        """What only shows when the parts are seen together."""
        return [*_over_capacity(self.parts, self.current), *_breaks_missed(self.parts, self.moves)]


def _over_capacity(parts: PartSet, moves: Sequence[Move]) -> list[Problem]:
    awarded: dict[str, dict[str, float]] = defaultdict(dict)
    for move in moves:
        for site, share in move.after.shares.items():
            if share:
                awarded[site][move.part.name] = share * move.result.volume
    found = []
    for site, units in awarded.items():
        capacity = (float("inf") if (given := parts.sites[site].capacity) is None else given) * parts.periods_a_year
        if (total := fsum(units.values())) > capacity * (1 + 1e-6):
            largest = some(sorted(units, key=lambda name: -units[name]), 3)
            cause = f"the awards together come to {figure(total)} units a year, and it can make {figure(capacity)}."
            remedy = f"Parts are solved separately, so lower its capacity or maximum share in some of {largest}."
            found.append(Problem(f"Site “{site}”", f"{cause} {remedy}"))
    return found


def _breaks_missed(parts: PartSet, moves: Sequence[Move]) -> list[Problem]:
    found = []
    for move in moves:
        for site, offer in move.part.offers.items():
            if not (steps := offer.breaks):
                continue
            step, units = (
                offer.break_reached(parts.yearly_demand(move.part)),
                move.after.shares.get(site, 0) * move.result.volume,
            )
            if step != steps[0] and 0 < units < step[0] * (1 - 1e-6):
                cause = f"“{site}” is awarded {figure(units)} units a year at its price from {figure(step[0])}."
                found.append(Problem(f"Part “{move.part.name}”", f"{cause} Check that the price still holds."))
    return found

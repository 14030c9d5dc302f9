"""Which parts to fix first, and what their moves come to together."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from math import fsum

from ..analysis.recommendation import RISK_WEIGHT
from ..model.portfolio import Portfolio
from ..products.plant import Plant
from ..products.years import PlayedSet, played_together, years_of
from ..study import InputError, Problem, Study
from ..study.makers import maker_key, maker_keys
from ..study.parts import Part, PartSet
from ..study.price_breaks import break_reached
from ..study.problems import some
from ..study.time_units import periods_in
from ..study.units import figure
from .results import PartResult, Standing
from .together import Counted, count_together

FIRST = 10  # the number of moves that a summary speaks of
_TOLERANCE = 1e-6  # of a quantity, for the solver's rounding


def risk_weight_of(parts: PartSet) -> float:
    """Return the weight of the bad-year cost in each part's recommendation.

    Unless the set has its own, that is the usual one over time. At once it is 0, so that a saved set keeps its moves.
    """
    if parts.for_all.risk_weight is not None:
        return parts.for_all.risk_weight
    return RISK_WEIGHT if parts.over_time else 0.0


@dataclass(frozen=True)
class Move:
    """The change from a part's present award to its recommended plan. Money is for the horizon.

    Attributes:
        before: Today's award or, without one, the lowest quotes with no extra stock.
        quotes: The number of sites that could be chosen.
        counted: With products, its share of the simulated losses. Those then stand in for its own model's, in which
            a product that lacks several parts would be lost several times.
    """

    part: Part
    result: PartResult
    before: Standing
    after: Standing
    quotes: int
    parts: PartSet = field(repr=False, compare=False)
    counted: Counted | None = None

    @cached_property
    def study(self) -> Study:
        """The part's study."""
        return self.parts.study(self.part.name)

    @property
    def risk_before(self) -> float:
        """The expected cost of disruptions before the move."""
        return self.counted.risk_before if self.counted else self.before.expected_loss

    @property
    def bad_year_before(self) -> float:
        """What disruptions add in a bad year: the part's own or, with products, the set's."""
        return self.counted.bad_year_before if self.counted else self.before.bad_year_loss

    @property
    def bad_year_after(self) -> float:
        return self.counted.bad_year_after if self.counted else self.after.bad_year_loss

    @property
    def risk_removed(self) -> float:
        """The fall in the expected cost of disruptions."""
        fall = self.counted.removed if self.counted else self.before.expected_loss - self.after.expected_loss
        return self._without_noise(fall)

    @property
    def group(self) -> tuple[str, ...]:
        """The parts that stop a product together with this one, and this one. Their moves only count together."""
        return self.counted.group if self.counted else (self.part.name,)

    @property
    def saving(self) -> float:
        """The fall in expected cost. It is negative where the plan pays more for a milder bad year."""
        if self.counted:
            return self._without_noise(self.risk_removed - self.cost)
        return self._without_noise(self.before.portfolio.total_cost - self.after.portfolio.total_cost)

    @property
    def cost(self) -> float:
        """What a year without disruptions costs more. It is negative where the plan also buys cheaper."""
        if self.counted:
            return self._without_noise(self.after.normal_cost - self.before.normal_cost)
        return self._without_noise(self.risk_removed - self.saving)

    @property
    def changes_something(self) -> bool:
        """False if the recommendation is to keep today's award."""
        return not self.result.has_today or self.after.portfolio != self.before.portfolio

    @property
    def stock_value(self) -> float:
        """The cash that the extra stock ties up."""
        yearly_spend = self.after.spend / self.parts.site_study.settings.horizon
        return yearly_spend * self.result.extra_weeks / periods_in("year", "week")

    def makers_behind(self, standing: Standing) -> set[str]:
        """Return the keys of all makers that can stop some site of this part's award."""
        return {key for site in standing.shares for key in maker_keys(self.study.supplier(site))}

    def maker_of_all(self, standing: Standing) -> str | None:
        """Return the name of a maker on which every site of the award depends, if there is one."""
        if not self.parts.site_study.makers:
            return None
        common = set.intersection(*(maker_keys(self.study.supplier(site)) for site in standing.shares))
        return next((maker.name for maker in self.study.makers if maker_key(maker.name) in common), None)

    @property
    def main_source(self) -> str:
        """The site with the largest share before the move, or the maker behind all its sites if it has several."""
        shares = self.before.shares
        return (len(shares) > 1 and self.maker_of_all(self.before)) or max(shares, key=shares.__getitem__)

    def _without_noise(self, amount: float) -> float:
        return amount if abs(amount) > 1e-7 * self.before.normal_cost else 0.0


@dataclass(frozen=True)
class Ranking:
    """The moves in order of the risk that they remove, with parts that are no longer ordered last.

    It is `joint` if the plans are those of a joint award, and not of each part solved alone. With products, moves that
    only work together stand together, and `played` has the simulated years before and after them.
    """

    parts: PartSet
    moves: list[Move]
    unsolved: list[PartResult]
    joint: bool = False
    played: tuple[PlayedSet, ...] = field(default=(), repr=False, compare=False)
    left_out: tuple[Problem, ...] = ()  # of those years

    @classmethod
    def of(cls, parts: PartSet, results: Iterable[PartResult], joint: bool = False) -> "Ranking":
        """Rank the results of a set's parts. With products, this simulates the set."""
        moves, unsolved = [], []
        for result in results:
            if result.after is None:
                unsolved.append(result)
                continue
            part = parts.parts[result.part]
            quotes = sum(not row.get("excluded") for row in parts.supplier_rows(part))
            moves.append(Move(part, result, result.before or result.after, result.after, quotes, parts))
        ranking = cls(parts, moves, unsolved, joint)
        if parts.has_margins and ranking.current:
            ranking = ranking._with_products_lost_once()
        return replace(ranking, moves=sorted(ranking.moves, key=_order))

    def _with_products_lost_once(self) -> "Ranking":
        try:
            (before, after), left_out = played_together(self.parts, self.awards, years_of(self.parts))
            sources = {move.part.name: move.main_source for move in self.current}
            moved = {move.part.name for move in self.current if move.after.portfolio != move.before.portfolio}
            counted = count_together(self.parts, before, after, sources, moved)
        except InputError as error:
            text = f"{error.problems[0].text} Until then, a product that lacks several parts may count several times."
            return replace(self, left_out=(Problem("Simulated years", text),))
        moves = [replace(move, counted=counted.get(move.part.name)) for move in self.moves]
        return replace(self, moves=moves, played=(before, after), left_out=tuple(left_out))

    @property
    def awards(self) -> list[dict[str, Portfolio]]:
        """The plans of the `current` parts, by name: first before the moves, and then after them."""
        return [
            {move.part.name: move.before.portfolio for move in self.current},
            {move.part.name: move.after.portfolio for move in self.current},
        ]

    @cached_property
    def plants(self) -> list[Plant]:
        """The plant before the moves and after them. A part without a plan has today's award in both."""
        return [Plant.of(self.parts, plans) for plans in self.awards]

    @property
    def first(self) -> list[Move]:
        """The `FIRST` moves, and any further ones without which the last of those does not work."""
        moves = self.current
        return [move for rank, move in enumerate(moves) if rank < FIRST or move.group == moves[FIRST - 1].group]

    @cached_property
    def current(self) -> list[Move]:
        """The moves of the parts that are still ordered. Totals and exposure count only these."""
        return [move for move in self.moves if not move.part.last_ordered]

    @property
    def unfinished(self) -> list[PartResult]:
        """The parts without a plan that another attempt may solve: they were stopped, or the solver failed."""
        return [result for result in self.unsolved if not result.final]

    @property
    def refused(self) -> list[PartResult]:
        """The parts whose input is at fault."""
        return [result for result in self.unsolved if result.final]

    @property
    def results(self) -> list[PartResult]:
        """All results in the order of the ranking, and then those without a plan."""
        return [*(move.result for move in self.moves), *self.unsolved]

    @property
    def risk_before(self) -> float:
        """The expected cost of disruptions for the whole set, before the moves."""
        return fsum(move.risk_before for move in self.current)

    def removed_by_first(self) -> list[float]:
        """Return the fraction of `risk_before` that the first 0, 1, 2, ... moves remove."""
        total = self.risk_before
        return [0.0, *accumulate(move.risk_removed / total if total > 0 else 0.0 for move in self.current)]

    def warnings(self) -> list[Problem]:
        """Return the site capacities that the plans together exceed, and the price breaks that they do not reach."""
        return [*_over_capacity(self.parts, self.current), *_breaks_missed(self.parts, self.moves)]


def _order(move: Move) -> tuple[bool, bool, float, tuple[str, ...], float, float]:
    """Sort by the risk that a move removes, together with the others of its group. Parts of doubtful use come last."""
    in_group = move.counted is not None and len(move.group) > 1
    removed = move.counted.removed_by_group if move.counted and in_group else move.risk_removed
    doubts = bool(move.part.last_ordered), move.parts.is_unused(move.part)
    return *doubts, -removed, move.group if in_group else (), -move.risk_removed, -move.saving


def _over_capacity(parts: PartSet, moves: Sequence[Move]) -> list[Problem]:
    units_by_site: dict[str, dict[str, float]] = defaultdict(dict)
    for move in moves:
        for site, share in move.after.shares.items():
            if share:
                units_by_site[site][move.part.name] = share * move.result.volume
    found = []
    for site, units in units_by_site.items():
        if (per_period := parts.sites[site].capacity) is None:
            continue
        total, capacity = fsum(units.values()), per_period * parts.periods_a_year
        if total > capacity * (1 + _TOLERANCE):
            largest = some(sorted(units, key=lambda name: -units[name]), 3)
            cause = f"the awards together come to {figure(total)} units a year, and it can make {figure(capacity)}."
            remedy = f"Parts are solved separately, so lower its capacity or maximum share in some of {largest}."
            found.append(Problem(f"Site “{site}”", f"{cause} {remedy}"))
    return found


def _breaks_missed(parts: PartSet, moves: Sequence[Move]) -> list[Problem]:
    """Return a warning for each award that is too small for its price. Over time, the price follows the award."""
    if parts.over_time:
        return []
    found = []
    for move in moves:
        for site, offer in move.part.offers.items():
            if not offer.breaks:
                continue
            taken = break_reached(offer.breaks, parts.yearly_demand(move.part) or 0)
            units = move.after.shares.get(site, 0) * move.result.volume
            if taken != offer.breaks[0] and 0 < units < taken.quantity * (1 - _TOLERANCE):
                cause = f"“{site}” is awarded {figure(units)} units a year at its price from {figure(taken.quantity)}."
                found.append(Problem(f"Part “{move.part.name}”", f"{cause} Check that the price still holds."))
    return found

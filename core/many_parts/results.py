"""The result of solving one part, as plain data."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal, NamedTuple

from pydantic import TypeAdapter

from ..model.portfolio import Portfolio
from ..study import Problem

Status = Literal["complete", "approximate", "partial", "infeasible", "failed"]
LONG_DISRUPTION = 0.9  # the probability that a disruption is shorter than a "long" one


class Loss(NamedTuple):
    """What happens to a part when some of its sites are disrupted at once.

    Attributes:
        sites: The sites that are disrupted.
        cost: The cost on top of a normal year. Where lengths vary, it is the mean over all lengths.
        weeks_short: The unmet demand, in weeks of demand. Where lengths vary, it is that of a long disruption.
    """

    sites: tuple[str, ...]
    cost: float
    weeks_short: float


@dataclass(frozen=True)
class Standing:
    """The costs and risks of one award of one part. Money is for the horizon, normally a year.

    Attributes:
        spend: Purchases and freight when nothing is disrupted.
        normal_cost: All costs when nothing is disrupted.
        paid_once: One-off costs in full, at suppliers that are new or get more capacity.
        weeks_to_survive: The shortest time for which demand is met if one of its sites or makers is disrupted, or
            None if demand is met throughout. Over time, that one is taken not to come back.
        losses: One for each combination of its sites that some cause can stop together.
    """

    portfolio: Portfolio
    spend: float
    normal_cost: float
    paid_once: float
    weeks_to_survive: float | None
    losses: tuple[Loss, ...]

    @property
    def shares(self) -> dict[str, float]:
        """The award: each site's share of demand, which is 0 for a backup."""
        return self.portfolio.normal_share

    @property
    def expected_loss(self) -> float:
        """What disruptions add on average."""
        return self._above_normal(self.portfolio.total_cost)

    @property
    def bad_year_loss(self) -> float:
        """What disruptions add in a bad year."""
        return self._above_normal(self.portfolio.tail_cost or 0.0)

    def share_from(self, sites: frozenset[str]) -> float:
        """Return the share of demand that is awarded to these sites."""
        return sum(share for site, share in self.shares.items() if site in sites)

    def loss_if_stopped(self, sites: frozenset[str]) -> Loss:
        """Return the loss if all the sites that one cause reaches are disrupted. It must reach one of this award's."""
        own = sites.intersection(self.portfolio.suppliers)
        # A part's own study lacks the other parts' sites, so a vendor that is also a maker may be a new combination.
        covering = [loss for loss in self.losses if own.issubset(loss.sites)]
        return min(covering, key=lambda loss: len(loss.sites), default=max(self.losses, key=lambda loss: loss.cost))

    def _above_normal(self, cost: float) -> float:
        # It is never a gain, though stock may be refilled for a little less than its units would have cost.
        loss = cost - self.normal_cost
        return loss if loss > 1e-9 * self.normal_cost else 0.0


@dataclass(frozen=True)
class PartResult:
    """One part's answer: `today`, the cheapest `plan`, and the `recommended` plan. Each may be None.

    Attributes:
        status: That of the part's front, "infeasible" if its input is at fault, or "failed" if the solver is.
        problems: Why it has no plan.
        before: Today's award or, without one, the lowest quotes with no extra stock.
        after: The recommended plan, which is today's award where no change is worth making.
        plan: The plan with the least expected cost.
        has_today: Whether today's award was given.
        today_breaks_rules: Whether today's award is not allowed, so that it cannot be recommended.
        extra_weeks: The recommended plan's extra stock, in weeks of demand.
        volume: Demand in units a year.
        assumed: For each input that weighs on the answer, the fraction of the part's suppliers that lack it.
            A setting that was assumed has 1.
        derived_shortage_cost: The cost of a unit short at which the plans are priced, if it comes from margins.
    """

    part: str
    status: Status = "partial"
    problems: tuple[Problem, ...] = ()
    before: Standing | None = None
    after: Standing | None = None
    plan: Portfolio | None = None
    has_today: bool = False
    today_breaks_rules: bool = False
    extra_weeks: float = 0.0
    volume: float = 0.0
    warnings: tuple[Problem, ...] = ()
    assumed: dict[str, float] = field(default_factory=dict)
    derived_shortage_cost: float | None = None

    @property
    def today(self) -> Portfolio | None:
        """Today's award, if it was given."""
        return self.before.portfolio if self.before and self.has_today else None

    @property
    def recommended(self) -> Portfolio | None:
        """The plan that the part's move leads to: the least expected cost + 0.1 × bad-year cost."""
        return self.after.portfolio if self.after else None

    @property
    def final(self) -> bool:
        """Whether solving the same inputs again would give the same answer."""
        return self.status not in ("partial", "failed")

    def to_dict(self) -> dict[str, Any]:
        """Return the result as `secondsource parts --json` prints it."""
        plans = {"today": self.today, "plan": self.plan, "recommended": self.recommended}
        derived = {} if self.derived_shortage_cost is None else {"derived_shortage_cost": self.derived_shortage_cost}
        return {
            "part": self.part,
            "status": self.status,
            **{key: plan.to_dict() if plan else None for key, plan in plans.items()},
            "problems": [str(problem) for problem in self.problems],
            "warnings": [str(warning) for warning in self.warnings],
            **derived,
        }

    def packed(self) -> dict[str, Any]:
        """Return the whole result as JSON data, for a worker's reply or the database."""
        return _adapter().dump_python(self, mode="json")

    @staticmethod
    def unpacked(data: dict[str, Any]) -> "PartResult":
        """Rebuild a result from `packed`, also one that an earlier release saved."""
        if "plan" not in data and data["after"]:  # there, the move led to the cheapest plan
            data = data | {"plan": data["after"]["portfolio"]}
        return _adapter().validate_python(data)


@cache
def _adapter() -> TypeAdapter[PartResult]:
    return TypeAdapter(PartResult)

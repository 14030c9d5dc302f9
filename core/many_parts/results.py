"""What solving one part gives, as plain data."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from ..model.portfolio import Portfolio
from ..study import Problem

Status = Literal["complete", "approximate", "partial", "infeasible", "failed"]


class Loss(NamedTuple):
    """What happens to a part when some of its sites are disrupted at once."""

    cost: float  # on top of a normal year
    weeks_short: float  # the demand that goes unmet, in weeks of it


@dataclass(frozen=True)
class Standing:
    """How one award of one part fares. Money is for the horizon."""

    portfolio: Portfolio
    spend: float  # purchases and freight when nothing is disrupted
    normal_cost: float  # all costs when nothing is disrupted
    paid_once: float  # in full, at suppliers that are new or get more capacity
    weeks_to_survive: float | None  # the least, if any one of its sites is disrupted; None if demand is always met
    losses: dict[frozenset[str], Loss]  # for the sites that each cause stops

    @property
    def expected_loss(self) -> float:
        """Never a gain, though stock may be refilled for a little less than its units would have cost."""
        loss = self.portfolio.total_cost - self.normal_cost
        return loss if loss > 1e-9 * self.normal_cost else 0.0

    @property
    def shares(self) -> dict[str, float]:
        return self.portfolio.normal_share

    def to_dict(self) -> dict[str, Any]:
        losses = [[sorted(sites), *loss] for sites, loss in self.losses.items()]
        return vars(self) | {"portfolio": self.portfolio.to_dict(), "losses": losses}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Standing":
        losses = {frozenset(sites): Loss(*loss) for sites, *loss in data["losses"]}
        return replace(cls(**data), portfolio=Portfolio.from_dict(data["portfolio"]), losses=losses)


@dataclass(frozen=True)
class PartResult:
    """One part's answer. `plan` is the cheapest and `today` the current award; either may be None.

    Without a plan, `problems` says why. `status` is a front's, or `infeasible` where the input is at fault.
    """

    part: str
    status: Status = "partial"
    problems: tuple[Problem, ...] = ()
    before: Standing | None = None  # today's award or, where there is none, the lowest quotes without extra stock
    after: Standing | None = None
    has_today: bool = False
    extra_weeks: float = 0.0  # the plan's extra stock, in weeks of demand
    volume: float = 0.0  # demand a year
    warnings: tuple[Problem, ...] = ()
    assumed: dict[str, float] = field(default_factory=dict)  # of its suppliers that lack each figure, the share

    @property
    def today(self) -> Portfolio | None:
        return self.before.portfolio if self.before and self.has_today else None

    @property
    def plan(self) -> Portfolio | None:
        return self.after.portfolio if self.after else None

    @property
    def final(self) -> bool:
        """Whether solving the same inputs again would give the same."""
        return self.status not in ("partial", "failed")

    def to_dict(self) -> dict[str, Any]:
        """As `secondsource parts --json` prints it."""
        return {
            "part": self.part,
            "status": self.status,
            "today": self.today and self.today.to_dict(),
            "plan": self.plan and self.plan.to_dict(),
            "problems": [str(problem) for problem in self.problems],
            "warnings": [str(warning) for warning in self.warnings],
        }

    def packed(self) -> dict[str, Any]:
        """Everything, as JSON data."""
        texts = {key: [[p.place, p.message] for p in getattr(self, key)] for key in ("problems", "warnings")}
        return (
            vars(self) | texts | {key: s and s.to_dict() for key, s in (("before", self.before), ("after", self.after))}
        )

    @classmethod
    def unpacked(cls, data: dict[str, Any]) -> "PartResult":
        texts = {key: tuple(Problem(*pair) for pair in data[key]) for key in ("problems", "warnings")}
        standings = {key: data[key] and Standing.from_dict(data[key]) for key in ("before", "after")}
        fields: dict[str, Any] = {**data, **texts, **standings}
        return cls(**fields)

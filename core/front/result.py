"""A Pareto front as plain data, with how far it can be trusted."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from pydantic import TypeAdapter

from ..model.portfolio import Portfolio

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["complete", "approximate", "partial"]
Method = Literal["search", "augmecon"]
Against = Literal["segregation", "tail"]


@dataclass(frozen=True)
class Front:
    """`complete` is proved to be the whole front, `approximate` is not proved, and `partial` was stopped early."""

    status: Status
    portfolios: tuple[Portfolio, ...]  # cheapest first; may be empty when partial
    method: Method = "search"
    dominated: tuple[Portfolio, ...] = ()  # some that were priced on the way
    settled: float | None = None  # the share of all portfolios that was priced or ruled out; None if not counted
    notes: tuple[str, ...] = ()  # sentences for the reader, such as why it is approximate
    payoff: tuple[tuple[float, float], ...] = ()  # augmecon: (cost, segregation) when cheapest, then most dispersed
    grid: tuple[float, ...] = ()  # augmecon: the ε values; against tail cost: the caps
    against: Against = "segregation"  # the second objective
    runner_up: Portfolio | None = None  # against tail cost: the cheapest plan with other suppliers than the first's

    def to_dict(self) -> dict[str, Any]:
        """Return the front as plain data for JSON. Its portfolios are under the key "front"."""
        return {
            "status": self.status,
            "front": [portfolio.to_dict() for portfolio in self.portfolios],
            "method": self.method,
            "dominated": [portfolio.to_dict() for portfolio in self.dominated],
            "settled": self.settled,
            "notes": list(self.notes),
            "payoff": [list(row) for row in self.payoff],
            "grid": list(self.grid),
            "against": self.against,
            "runner_up": self.runner_up.to_dict() if self.runner_up else None,
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Front":
        """Return the front that `to_dict` gave, in this or an earlier release."""
        return _ADAPTER.validate_python(data | {"portfolios": data["front"]})

    def table(self) -> "pd.DataFrame":
        """Return a row for each portfolio, with its objectives, fill rate and cost parts."""
        import pandas as pd

        return pd.DataFrame(
            {
                "suppliers": p.suppliers,
                "total_cost": p.total_cost,
                "segregation": p.segregation,
                "fill_rate": p.fill_rate,
            }
            | p.cost_breakdown
            | ({"tail_cost": p.tail_cost, "extra_stock": p.extra_stock} if self.against == "tail" else {})
            for p in self.portfolios
        )


_ADAPTER = TypeAdapter(Front)

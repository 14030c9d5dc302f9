"""A priced portfolio, as plain data."""

from dataclasses import asdict, dataclass, field
from typing import Any

from pydantic import TypeAdapter

COST_PARTS = {
    "purchasing": "Purchases",
    "transport": "Transport",
    "defects": "Defects",
    "ordering": "Ordering",
    "connection": "Connections",
    "expansion": "Extra capacity",
    "recovery_investment": "Extra recovery resources",
    "holding": "Holding extra stock",
    "disruption": "Disruption allowance",
    "shortage": "Shortage",
    "refill": "Refilling stock",
    "restoration": "Restoration",
    "lost_capacity": "Lost capacity",
    "excess": "Penalty above Δ",
}
INVESTMENT_PARTS = ("expansion", "connection", "recovery_investment")  # what the budget caps
STOCK_PARTS = ("holding", "refill")  # left out where a study has no stock


@dataclass(frozen=True)
class Portfolio:
    """A plan: selected suppliers with their award, investments and stock, and what that is expected to cost."""

    suppliers: tuple[str, ...]  # in the study's order
    total_cost: float
    segregation: float | None  # None if a supplier has no place
    cost_breakdown: dict[str, float]  # by the keys of COST_PARTS
    extra_capacity: dict[str, float]  # ω, by supplier
    extra_recovery: dict[str, int]  # U, by supplier
    expected_share: dict[str, float]  # of demand, over all scenarios and periods
    fill_rate: float  # the expected part of demand that is met
    cost_interval: tuple[float, float] | None = None  # 95% confidence, when the cost is a sample's estimate
    tail_cost: float | None = None  # the mean of the worst cases; None only in a result saved without it
    extra_stock: float = 0.0  # units
    normal_share: dict[str, float] = field(default_factory=dict)  # the award, by supplier
    # K in units per period, for each supplier whose capacity a joint award shares with other parts.
    reserved_capacity: dict[str, float] = field(default_factory=dict)

    def __hash__(self) -> int:
        return hash((self.suppliers, self.total_cost))

    @property
    def tail(self) -> float:
        """The tail cost as a number. For a result saved without one it is the expected cost, which is never more."""
        return self.total_cost if self.tail_cost is None else self.tail_cost

    @property
    def dispersion(self) -> float:
        """The segregation as a number: 0 if a supplier has no place."""
        return self.segregation or 0.0

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as plain data for JSON."""
        interval = list(self.cost_interval) if self.cost_interval else None
        data = asdict(self) | {"suppliers": list(self.suppliers), "cost_interval": interval}
        return {key: value for key, value in data.items() if value or key != "reserved_capacity"}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Portfolio":
        """Return the portfolio that `to_dict` gave, in this or an earlier release."""
        return _ADAPTER.validate_python(data)


_ADAPTER = TypeAdapter(Portfolio)

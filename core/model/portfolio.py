"""A priced portfolio, as plain data."""

from dataclasses import asdict, dataclass, field
from typing import Any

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

    def to_dict(self) -> dict[str, Any]:
        interval = list(self.cost_interval) if self.cost_interval else None
        return asdict(self) | {"suppliers": list(self.suppliers), "cost_interval": interval}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Portfolio":
        interval = tuple(data["cost_interval"]) if data.get("cost_interval") else None
        fields: dict[str, Any] = {**data, "suppliers": tuple(data["suppliers"]), "cost_interval": interval}
        return cls(**fields)

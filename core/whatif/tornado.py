"""Which inputs move the least expected cost of one set of suppliers most, when each is changed alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..study import Study
from .keys import RATE, SUPPLIER_SCALES, Key
from .runs import Run

_SETTINGS = (
    "demand",
    "threshold",
    "excess_weight",
    "transport_cost",
    "shortage_cost",
    "restoration_cost",
    "lost_capacity_cost",
    "defect_cost",
    "stock",
    "holding_cost",
    "recovery_spread",
    "overlap",
)
_SUPPLIERS = (*SUPPLIER_SCALES, "tariff", "freight", "lead_time", "recovery_time")


@dataclass(frozen=True)
class Swing:
    """The change in cost when an input is lower and when it is higher. None where the rules cannot then be kept."""

    key: Key
    lower: float | None
    higher: float | None

    @property
    def size(self) -> float:
        ends = (0.0, self.lower or 0.0, self.higher or 0.0)
        return max(ends) - min(ends)


def tornado_settings(study: Study, suppliers: Sequence[str], step: float) -> list[dict[str, Any]]:
    """Return the settings to price: nothing changed, and then each input lower and higher by the fraction `step`."""
    keys = [Key(field, scaled=True) for field in _SETTINGS if getattr(study.settings, field)]
    keys = [key for key in keys if study.settings.uses(key.spec)]
    quoted = {study.supplier(name).currency for name in suppliers} - {study.currency}
    keys += [Key(RATE, scaled=True, name=code) for code in study.settings.exchange_rates if code in quoted]
    for field in _SUPPLIERS:
        own = [Key(field, scaled=True, scope="supplier", name=name) for name in suppliers if _has(study, name, field)]
        keys += [Key(field, scaled=True), *own] if len(own) > 1 else own
    return [{}, *({str(key): factor} for key in keys for factor in (1 - step, 1 + step))]


def swings(runs: Sequence[Run]) -> list[Swing]:
    """Read the priced runs of `tornado_settings`. Return the inputs whose two ends are known, the largest first."""
    if (base := runs[0].cheapest()) is None:
        return []

    def change(run: Run) -> float | None:
        if (priced := run.cheapest()) is None:
            return None
        amount = priced.total_cost - base.total_cost
        return amount if abs(amount) > 1e-9 * base.total_cost else 0.0

    found = [
        Swing(Key.parse(*lower.settings), change(lower), change(higher))
        for lower, higher in zip(runs[1::2], runs[2::2], strict=True)
        if {lower.status, higher.status} <= {"complete", "infeasible"}
    ]
    return sorted(found, key=lambda swing: -swing.size)


def _has(study: Study, name: str, field: str) -> bool:
    supplier = study.supplier(name)
    return bool(getattr(supplier, field) or (field == "disruption_rate" and supplier.disruption_probability))

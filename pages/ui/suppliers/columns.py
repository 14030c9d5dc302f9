"""Which of a supplier's fields are shown together."""

from core.study import FieldSpec, Study, Supplier, specs
from core.study.dimensions import MONEY_PER_UNIT

LANDED = "landed_cost"
LANDED_SPEC = FieldSpec("Landed cost", "Unit price × exchange rate, with tariff and freight.", dimension=MONEY_PER_UNIT)
_MAIN = ("capacity", "unit_price", "disruption_rate", "disruption_cost")
_EDITED_ELSEWHERE = ("attributes", "building_code")
_FROM_ORDER_HISTORY = ("best_year", "old_price")
# The columns of the table's views, for a study in the paper's terms and for one with a calendar.
_PAPER_COSTS = ("unit_price", "connection_cost", "order_cost", "defect_rate", "tariff", "breaks", "minimum_order")
_PAPER_RESILIENCE = (
    *("max_expansion", "expansion_cost"),
    *("recovery_resources", "resource_per_unit", "recovery_investment_cost"),
)
_COSTS = ("unit_price", "currency", "breaks", "minimum_order", "tariff", "freight", LANDED, "connection_cost")
_RESILIENCE = ("disruption_rate", "remaining_capacity", "recovery_time", "max_expansion", "expansion_cost")


def editable(study: Study) -> dict[str, FieldSpec]:
    """Return the fields that the Suppliers page edits. Those from an order history appear only where there are any."""
    left_out = {*_EDITED_ELSEWHERE, "latitude", "longitude", "x", "y"} - set(study.axes)
    left_out |= {key for key in _FROM_ORDER_HISTORY if all(getattr(s, key) is None for s in study.suppliers)}
    return {key: spec for key, spec in specs(Supplier).items() if key not in left_out}


def main_fields(study: Study) -> tuple[str, ...]:
    """Return the fields that the form and the table show first."""
    if not study.settings.period:
        return (*_MAIN, "remaining_capacity", "primary")
    currency = ["currency"] if any(supplier.currency for supplier in study.suppliers) else []
    return (*_MAIN, "current_share", "lead_time", *currency, "primary")


def views(study: Study) -> dict[str, tuple[str, ...]]:
    """Return the table's views by title, each with the columns that follow the name."""
    has_calendar = bool(study.settings.period)
    return {
        "Main": main_fields(study),
        "Place": ("country", *study.axes, "maker"),
        "Costs": _COSTS if has_calendar else _PAPER_COSTS,
        "Resilience": _RESILIENCE if has_calendar else _PAPER_RESILIENCE,
        "Shares": ("current_share", "min_share", "max_share", "primary", "excluded"),
        "All columns": tuple(editable(study)),
    }

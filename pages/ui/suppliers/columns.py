"""Which of a supplier's fields are shown together."""

from core.study import FieldSpec, Study, Supplier, specs

LANDED = "landed_cost"
LANDED_SPEC = FieldSpec("Landed cost", "Unit price × exchange rate, with tariff and freight.", unit="money per unit")
_EDITED_ELSEWHERE = ("attributes", "building_code")


def editable(study: Study) -> dict[str, FieldSpec]:
    left_out = {*_EDITED_ELSEWHERE, "latitude", "longitude", "x", "y"} - set(study.axes)
    return {key: spec for key, spec in specs(Supplier).items() if key not in left_out}


def main_fields(study: Study) -> tuple[str, ...]:
    if not study.settings.period:
        return ("primary", "capacity", "unit_price", "disruption_rate", "disruption_cost", "remaining_capacity")
    currency = ["currency"] * any(supplier.currency for supplier in study.suppliers)
    risk = ("disruption_rate", "disruption_cost")
    return ("primary", "capacity", "unit_price", *currency, *risk, "current_share", "lead_time")


def views(study: Study) -> dict[str, tuple[str, ...]]:
    """The table's sets of columns, after the name."""
    quote = ("unit_price", "currency", "tariff", "freight", LANDED, "connection_cost", "minimum_order", "defect_rate")
    options: tuple[str, ...]
    costs: tuple[str, ...]
    options = ("max_expansion", "expansion_cost", "recovery_resources", "resource_per_unit", "recovery_investment_cost")
    costs = ("unit_price", "connection_cost", "order_cost", "defect_rate", "tariff", "current_share")
    if study.settings.period:
        costs, options = quote, ("disruption_rate", "remaining_capacity", "recovery_time", *options[:2])
    return {
        "Main": main_fields(study),
        "Place": ("country", *study.axes),
        "Costs": costs,
        "Resilience": options,
        "All columns": tuple(editable(study)),
    }

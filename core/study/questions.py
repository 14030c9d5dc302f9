"""The few questions that decide an answer, and which of them a study leaves open."""

from collections import Counter
from collections.abc import Iterable

from .fields import specs
from .schema import Study
from .sections import Supplier

TODAYS_SUPPLIER = "todays_supplier"
_ONE_OFF = ("connection_cost", "expansion_cost", "recovery_investment_cost")


def open_questions(study: Study, *, amounts_pending: bool = False) -> list[str]:
    """The settings to ask for, and TODAYS_SUPPLIER. `amounts_pending` says that some still wait for a rate."""
    settings = study.settings
    asked: list[str] = [name for name in ("demand", "shortage_cost", "stock") if name in settings.assumed]
    if study.suppliers and not any(supplier.current_share for supplier in study.suppliers):
        asked.append(TODAYS_SUPPLIER)
    one_off = any(getattr(supplier, name) for supplier in study.suppliers for name in _ONE_OFF)
    if settings.period and settings.investment_years is None and (one_off or amounts_pending or not study.suppliers):
        asked.append("investment_years")
    return asked


def currencies_in(study: Study, more: Iterable[str] = ()) -> list[str]:
    """The study's own currency if it has one, and then the others, the most quoted first."""
    quoted = Counter(supplier.currency for supplier in study.suppliers if supplier.currency)
    codes = [study.currency, *(code for code, _ in quoted.most_common()), *more, *study.settings.exchange_rates]
    return [code for code in dict.fromkeys(codes) if code]


def has_figures_per_period(study: Study) -> bool:
    timed = {name for name, spec in specs(Supplier).items() if spec.timing}
    given = any(timed & (supplier.model_fields_set - supplier.assumed.keys()) for supplier in study.suppliers)
    return given or "demand" not in study.settings.assumed


def short_by_lost_sale(margin: float, parts_each: float, price: float = 0.0) -> float:
    """The cost of a unit short, when it loses the sale of a product that holds `parts_each` of them.

    The margin is after paying for the part. The model counts that payment as saved, so its `price` is added back.
    """
    return margin / parts_each + price


def short_by_stopped_line(cost_a_day: float, days_a_year: float, demand_a_year: float, price: float = 0.0) -> float:
    """The cost of a unit short, when a line stands still for as long as the missing units would have fed it."""
    return cost_a_day * days_a_year / demand_a_year + price

"""The few questions that decide an answer, and which of them a study leaves open."""

from collections import Counter
from collections.abc import Iterable

from .fields import specs
from .schema import Study
from .sections import Supplier

TODAYS_SUPPLIER = "todays_supplier"
_ONE_OFF = ("one_off_cost", "expansion_cost", "recovery_investment_cost")


def open_questions(study: Study, *, amounts_pending: bool = False) -> list[str]:
    """Return the names of the settings to ask for, and TODAYS_SUPPLIER if no supplier has a current share.

    `amounts_pending` is True if some of the file's amounts still wait for an exchange rate. They may be one-off costs.
    """
    settings = study.settings
    asked: list[str] = [name for name in ("demand", "shortage_cost", "stock") if name in settings.assumed]
    if study.suppliers and not study.current_suppliers:
        asked.append(TODAYS_SUPPLIER)
    one_off = any(getattr(supplier, name) for supplier in study.suppliers for name in _ONE_OFF)
    if settings.period and settings.investment_years is None and (one_off or amounts_pending or not study.suppliers):
        asked.append("investment_years")
    return asked


def currencies_in(study: Study, more: Iterable[str] = ()) -> list[str]:
    """Return the codes in the study and in `more`: the study's own currency first, then the most quoted."""
    quoted = Counter(supplier.currency for supplier in study.suppliers if supplier.currency)
    codes = [study.currency, *(code for code, _ in quoted.most_common()), *more, *study.settings.exchange_rates]
    return [code for code in dict.fromkeys(codes) if code]


def has_figures_per_period(study: Study) -> bool:
    """Return True if the user gave any figure whose meaning depends on the length of a period."""
    timed = [name for name, spec in specs(Supplier).items() if spec.timing]
    return study.settings.is_given("demand") or any(s.is_given(name) for s in study.suppliers for name in timed)


def short_by_lost_sale(margin: float, parts_each: float, price: float = 0.0) -> float:
    """Return the cost of a unit short that loses the sale of a product that holds `parts_each` of them.

    The margin is after paying for the part. The model counts that payment as saved, so its `price` is added back.
    """
    return margin / parts_each + price


def short_by_stopped_line(cost_a_day: float, days_a_year: float, demand_a_year: float, price: float = 0.0) -> float:
    """Return the cost of a unit short that stops a line for as long as the unit would have fed it.

    `days_a_year` are the days on which the line runs. The `price` is added back, as for a lost sale.
    """
    return cost_a_day * days_a_year / demand_a_year + price

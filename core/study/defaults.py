"""The values that left-out fields take, fitted to the scale of what was given.

Each field's declaration states its rule in words. calendar.py has the rules that differ with a calendar.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import fsum
from statistics import median
from typing import Any, NamedTuple, TypeVar

from . import calendar, limits
from .durations import median_recovery_time
from .fields import specs
from .makers import maker_hazards, with_named
from .price_breaks import break_reached
from .schema import Study
from .sections import Assuming, Settings, Supplier
from .time_units import PERIODS_A_YEAR, mean_per_period

Part = TypeVar("Part", bound=Assuming)
Values = dict[str, Any]
_PRICE_IF_UNKNOWN = 10.0
_SHORTAGE_TO_PRICE = 5
_CAPACITY_TO_BEST_YEAR = 1.25


class _Scale(NamedTuple):
    """The size of a study, judged from what was given. Prices are in the study's currency."""

    demand: float  # per period
    yearly_demand: float  # without a calendar, that of the T periods
    price: float  # the typical one
    highest_price: float
    todays_price: float  # the mean of the given prices by current share, or 0 without any
    medians: dict[str, float]  # of each supplier field that some suppliers have


def with_assumptions(study: Study, stored_limit: float | None = None, stored_penalty: float | None = None) -> Study:
    """Return the study with a value, marked as assumed, in every left-out field that needs one.

    `stored_limit` and `stored_penalty` are the assumed `max_suppliers` and β that the study was saved with, if any.
    """
    scale = _scale(study)
    if study.settings.period:
        suppliers, settings = _with_calendar(study, scale)
    else:
        suppliers, settings = _without_calendar(study, scale)
    settings |= {
        "demand": scale.demand,
        "max_suppliers": _most_suppliers(study, stored_limit),
        "shortage_cost": _three_digits(max(_SHORTAGE_TO_PRICE * scale.price, 2 * scale.highest_price)),
        "defect_cost": _three_digits(scale.price),
    }
    if study.settings.derived_shortage_cost is not None:
        settings["shortage_cost"] = study.settings.derived_shortage_cost
    if stored_penalty and study.settings.is_given("threshold"):
        settings["excess_weight"] = specs(Settings)["excess_weight"].default
    # Only a hazard with a footprint or a country uses its chance of a hit.
    hazards = tuple(_filled(h, {}) if h.radius is not None or h.country else h for h in study.own_hazards)
    named = (name for supplier in suppliers for name in supplier.makers)
    makers = tuple(_filled(maker, {}) for maker in with_named(study.makers, named))
    if not study.scenarios:  # listed scenarios are all that can happen
        hazards += maker_hazards(makers, suppliers, hazards, study.settings.horizon)
    filled = _filled(study.settings, settings)
    return replace(study, settings=filled, suppliers=suppliers, hazards=hazards, makers=makers)


def _scale(study: Study) -> _Scale:
    settings = study.settings
    medians = _medians(study.suppliers)
    demand = settings.demand if settings.is_given("demand") else medians.get("capacity") or settings.demand
    yearly_demand = demand * (settings.periods_a_year or _known_periods(study) or settings.periods)
    quotes = _converted(study, [(s, _quoted_price(s, yearly_demand)) for s in study.suppliers if s.is_quoted])
    old_prices = _converted(study, [(s, s.old_price) for s in study.suppliers if s.old_price is not None])
    prices = [price for _, price in quotes or old_prices]
    medians.pop("unit_price", None)  # that median mixes currencies
    if prices:
        medians["unit_price"] = median(prices)
    highest_price = max(prices, default=0)
    price = medians.get("unit_price") or highest_price
    if not price:
        known_shortage = settings.is_given("shortage_cost")
        price = settings.shortage_cost / _SHORTAGE_TO_PRICE if known_shortage else _PRICE_IF_UNKNOWN
    shares = fsum(supplier.current_share or 0 for supplier, _ in quotes)
    todays_price = fsum((supplier.current_share or 0) * quote for supplier, quote in quotes) / shares if shares else 0.0
    return _Scale(demand, yearly_demand, price, highest_price, todays_price, medians)


def _quoted_price(supplier: Supplier, yearly_demand: float) -> float:
    """Return a supplier's given unit price, or else that of the price break which the whole demand reaches."""
    if supplier.is_given("unit_price"):
        return supplier.unit_price
    return break_reached(supplier.breaks, yearly_demand).price


def _converted(study: Study, prices: list[tuple[Supplier, float]]) -> list[tuple[Supplier, float]]:
    """Return suppliers' prices in the study's currency. One that has no exchange rate is left out."""
    rated = [(supplier, price, study.exchange_rate(supplier)) for supplier, price in prices]
    return [(supplier, price * rate) for supplier, price, rate in rated if rate is not None]


def _medians(suppliers: Sequence[Supplier]) -> dict[str, float]:
    """Return the median of the given values, for each supplier field that is assumed when it is left out."""
    medians = {}
    for name, spec in specs(Supplier).items():
        if spec.assumption or spec.with_calendar:
            given = [mean_per_period(getattr(s, name)) for s in suppliers if name in s.model_fields_set]
            if given:
                medians[name] = median(given)
    return medians


def _with_calendar(study: Study, scale: _Scale) -> tuple[tuple[Supplier, ...], Values]:
    """Return the suppliers with their gaps filled, and the values to assume for the settings."""
    settings, periods = study.settings, _known_periods(study)
    for_all: Values = {"capacity": scale.demand, "unit_price": _three_digits(scale.price)}
    suppliers = tuple(
        _filled_supplier(study, scale, s, for_all | calendar.supplier_values(study, s, scale.medians, periods))
        for s in study.suppliers
    )
    study = replace(study, suppliers=suppliers)
    values: Values
    if settings.over_time:
        length = median_recovery_time(study)
        overlap = min(length, specs(Settings)["overlap"].high)
        values = {"periods": None, "recovery_spread": settings.recovery_spread, "overlap": overlap}
        periods_of_stock = PERIODS_A_YEAR[settings.period or "week"]
    else:
        length = periods_of_stock = periods or calendar.periods_needed(study)
        values = {"periods": length}
    values["threshold"] = _threshold(scale, length)
    return suppliers, values | calendar.setting_values(study, scale.demand * periods_of_stock, scale.price)


def _without_calendar(study: Study, scale: _Scale) -> tuple[tuple[Supplier, ...], Values]:
    """Return the suppliers with their gaps filled, and the values to assume for the settings."""
    demand, price = scale.demand, scale.price
    periods = _known_periods(study) or study.settings.periods
    for_all: Values = {"capacity": demand, "unit_price": _three_digits(price)}
    for_all |= dict.fromkeys(("disruption_cost", "connection_cost"), _three_digits(demand * price / 5))
    for_all |= dict.fromkeys(("expansion_cost", "recovery_investment_cost"), _three_digits(2 * price))
    for_all |= {name: value for name, value in scale.medians.items() if specs(Supplier)[name].assumption}
    suppliers = tuple(
        _filled_supplier(study, scale, s, for_all | {"recovery_resources": _resources(s, for_all, periods)})
        for s in study.suppliers
    )
    return suppliers, {
        "periods": periods,
        "threshold": _threshold(scale, periods),
        "transport_cost": _three_digits(price * 2e-5),
        "restoration_cost": _three_digits(price / 5),
        "lost_capacity_cost": _three_digits(price / 20),
    }


def _known_periods(study: Study) -> int | None:
    """Return T as it was given, or else as the length of the first per-period list, or else None."""
    if study.settings.is_given("periods"):
        return study.settings.periods
    for supplier in study.suppliers:
        for values in supplier.per_period_lists.values():
            return min(max(len(values), 2), limits.PERIODS)
    return None


def _threshold(scale: _Scale, periods: float) -> float:
    """Return a quarter of what is bought during a disruption of this many periods."""
    return _three_digits(scale.demand * periods * scale.price / 4)


def _most_suppliers(study: Study, stored_limit: float | None) -> int:
    """Return the limit on suppliers to assume: never below today's count, as far as a portfolio can hold them."""
    settings = study.settings
    primaries = sum(supplier.primary for supplier in study.suppliers)
    limit: int = max(specs(Settings)["max_suppliers"].default, primaries, settings.min_suppliers or 0)
    today = min(len(study.current_suppliers), limits.SELECTED)
    # Earlier releases did not count today's suppliers, and a study that they saved keeps its answer.
    if stored_limit is not None and stored_limit <= limit and not settings.over_time:
        return limit
    return max(limit, today)


def _resources(supplier: Supplier, for_all: Values, periods: int) -> float | None:
    """Return the recovery resources to assume: the others' median, or else enough to rebuild it by period T."""
    if supplier.recovery_time:
        return None
    if "recovery_resources" in for_all:
        return float(for_all["recovery_resources"])

    def value_of(name: str) -> float:
        own = getattr(supplier, name)
        return own if supplier.is_given(name) else for_all.get(name, own)

    return min(value_of("capacity") * value_of("resource_per_unit") / (periods - 1), limits.NUMBER)


def _filled_supplier(study: Study, scale: _Scale, supplier: Supplier, values: Values) -> Supplier:
    """Fill a supplier's gaps from its own price breaks and order history, and otherwise from `values`."""
    rate = study.exchange_rate(supplier) or 1
    own = {"unit_price": values["unit_price"] / rate}
    if supplier.best_year is not None:
        own["capacity"] = max(_CAPACITY_TO_BEST_YEAR * supplier.best_year, (supplier.current_share or 0) * scale.demand)
    if supplier.is_quoted:
        own["unit_price"] = _quoted_price(supplier, scale.yearly_demand)
    elif supplier.old_price is not None:
        own["unit_price"] = max(supplier.old_price, scale.todays_price / rate)
        if own["unit_price"] > supplier.old_price * (1 + 1e-9) and not supplier.current_share:
            own["max_share"] = 0.0  # it has not agreed to this price, so it gets no award
    return _filled(supplier, values | {name: min(value, limits.NUMBER) for name, value in own.items()})


def _filled(part: Part, values: Values) -> Part:
    """Fill each left-out field from `values`, or else from its declared default, and mark it as assumed.

    A value of None leaves its field off.
    """
    given, assumed = part.model_fields_set, {}
    for name, spec in specs(type(part)).items():
        if name not in given and (spec.assumption or name in values):
            value = values.get(name, spec.default)
            if value is not None:
                assumed[name] = value
    return part.model_copy(update=assumed | {"assumed": assumed}) if assumed else part


def _three_digits(value: float) -> float:
    """Round to three significant digits, since an assumption should not look like a measurement."""
    return min(float(f"{value:.3g}"), limits.NUMBER)

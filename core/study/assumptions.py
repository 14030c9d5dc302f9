"""The values that left-out fields take, fitted to the scale of what was given. Each FieldSpec words its rule."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean, median
from typing import Any, TypeVar

from . import calendar, limits
from .fields import specs
from .parts import Assuming, Settings, Supplier
from .problems import Problem
from .schema import Study

A = TypeVar("A", bound=Assuming)
_PRICE = 10.0
_SHORTAGE_TO_PRICE = 5


def with_assumptions(study: Study) -> Study:
    """Fill in every left-out field that needs a value."""
    given = study.settings.model_fields_set
    typical = _medians(study.suppliers)
    quoted = [(s.unit_price, study.exchange_rate(s)) for s in study.suppliers if "unit_price" in s.model_fields_set]
    prices = [amount * rate for amount, rate in quoted if rate is not None]
    typical = {name: value for name, value in typical.items() if name != "unit_price"}
    typical |= {"unit_price": median(prices)} if prices else {}
    implied_price = study.settings.shortage_cost / _SHORTAGE_TO_PRICE if "shortage_cost" in given else _PRICE
    price = typical.get("unit_price") or max(prices, default=0) or implied_price
    demand = study.settings.demand if "demand" in given else typical.get("capacity") or study.settings.demand
    series = [v for s in study.suppliers for v in (s.order_cost, s.recovery_resources) if isinstance(v, tuple)]
    periods = study.settings.periods if "periods" in given else None
    if series and periods is None:
        periods = min(max(len(series[0]), 2), limits.PERIODS)

    shared: dict[str, Any] = {"capacity": demand, "unit_price": _tidy(price)}
    if study.settings.period:
        suppliers = [
            _filled(s, _in_its_currency(study, s, shared | calendar.supplier_values(study, s, typical, periods)))
            for s in study.suppliers
        ]
        study = replace(study, suppliers=tuple(suppliers))
        periods = periods or calendar.periods_needed(study)
        costs = calendar.setting_values(study, demand, periods, price)
    else:
        periods = periods or study.settings.periods
        shared |= dict.fromkeys(("disruption_cost", "connection_cost"), _tidy(demand * price / 5))
        shared |= dict.fromkeys(("expansion_cost", "recovery_investment_cost"), _tidy(2 * price))
        shared |= {name: value for name, value in typical.items() if specs(Supplier)[name].assumption}
        suppliers = [_filled(s, _in_its_currency(study, s, _recovering(s, shared, periods))) for s in study.suppliers]
        costs = {
            "transport_cost": _tidy(price * 2e-5),
            "restoration_cost": _tidy(price / 5),
            "lost_capacity_cost": _tidy(price / 20),
        }
    needed = max(sum(s.primary for s in study.suppliers), study.settings.min_suppliers or 0)
    fitted = {
        "demand": demand,
        "periods": periods,
        "max_suppliers": max(specs(Settings)["max_suppliers"].default, needed),
        "threshold": _tidy(demand * periods * price / 4),
        "shortage_cost": _tidy(max(_SHORTAGE_TO_PRICE * price, 2 * max(prices, default=0))),
        "defect_cost": _tidy(price),
    }
    return replace(
        study,
        settings=_filled(study.settings, fitted | costs),
        suppliers=tuple(suppliers),
        hazards=tuple(_filled(h, {}) if h.radius is not None or h.country else h for h in study.hazards),
    )


def _recovering(supplier: Supplier, shared: dict[str, Any], periods: int) -> dict[str, Any]:
    """The shared values, with the resources that rebuild this supplier in time unless it has a recovery time."""
    if supplier.recovery_time:
        return shared | {"recovery_resources": None}
    capacity, effort = (
        getattr(supplier, name) if name in supplier.model_fields_set else shared.get(name, getattr(supplier, name))
        for name in ("capacity", "resource_per_unit")
    )
    return {"recovery_resources": min(capacity * effort / (periods - 1), limits.NUMBER)} | shared


def _in_its_currency(study: Study, supplier: Supplier, values: dict[str, Any]) -> dict[str, Any]:
    return values | {"unit_price": min(values["unit_price"] / (study.exchange_rate(supplier) or 1), limits.NUMBER)}


def assumption_notes(study: Study) -> list[Problem]:
    """One line for each field that was assumed anywhere in the study."""
    notes = [
        Problem(specs(Settings)[name].title, f"assumed {_shown(value)}.")
        for name, value in study.settings.assumed.items()
    ]
    parts: Sequence[Assuming]
    for noun, parts in (("suppliers", study.suppliers), ("hazards", study.hazards)):
        for name, count in Counter(name for part in parts for name in part.assumed).items():
            values = [part.assumed[name] for part in parts if name in part.assumed]
            span = _shown(min(values)) + (f" to {_shown(max(values))}" if max(values) > min(values) else "")
            title = specs(type(parts[0]))[name].title
            notes.append(Problem(title, f"assumed {span} for {count:,} of {len(parts):,} {noun}."))
    return notes


def _shown(value: float) -> str:
    return f"{float(f'{value:.6g}'):,.15g}"


def _medians(suppliers: Sequence[Supplier]) -> dict[str, float]:
    medians = {}
    for name, spec in specs(Supplier).items():
        if (spec.assumption or spec.with_calendar) and (
            values := [getattr(s, name) for s in suppliers if name in s.model_fields_set]
        ):
            medians[name] = median(fmean(value) if isinstance(value, tuple) else value for value in values)
    return medians


def _filled(part: A, fitted: dict[str, Any]) -> A:
    """A fitted value of None leaves its field off."""
    given = part.model_fields_set
    assumed = {
        name: value
        for name, spec in specs(type(part)).items()
        if (spec.assumption or name in fitted)
        and name not in given
        and (value := fitted.get(name, spec.default)) is not None
    }
    return part.model_copy(update=assumed | {"assumed": assumed}) if assumed else part


def _tidy(value: float) -> float:
    """Three significant digits, since an assumption should not look like a measurement."""
    return min(float(f"{value:.3g}"), limits.NUMBER)

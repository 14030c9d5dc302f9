"""The values that left-out fields take, fitted to the scale of what was given. Each FieldSpec words its rule."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean, median
from typing import Any, TypeVar

from . import limits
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
    prices = [s.unit_price for s in study.suppliers if "unit_price" in s.model_fields_set]
    implied_price = study.settings.shortage_cost / _SHORTAGE_TO_PRICE if "shortage_cost" in given else _PRICE
    price = typical.get("unit_price") or max(prices, default=0) or implied_price
    series = [v for s in study.suppliers for v in (s.order_cost, s.recovery_resources) if isinstance(v, tuple)]
    demand = study.settings.demand if "demand" in given else typical.get("capacity") or study.settings.demand
    periods = study.settings.periods
    if series and "periods" not in given:
        periods = min(max(len(series[0]), 2), limits.PERIODS)
    needed = max(sum(s.primary for s in study.suppliers), study.settings.min_suppliers or 0)
    settings = _filled(
        study.settings,
        {
            "demand": demand,
            "periods": periods,
            "max_suppliers": max(specs(Settings)["max_suppliers"].default, needed),
            "threshold": _tidy(demand * periods * price / 4),
            "transport_cost": _tidy(price * 2e-5),
            "shortage_cost": _tidy(max(_SHORTAGE_TO_PRICE * price, 2 * max(prices, default=0))),
            "restoration_cost": _tidy(price / 5),
            "lost_capacity_cost": _tidy(price / 20),
            "defect_cost": _tidy(price),
        },
    )
    shared = {
        "capacity": demand,
        "unit_price": _tidy(price),
        "disruption_cost": _tidy(demand * price / 5),
        "connection_cost": _tidy(demand * price / 5),
        "expansion_cost": _tidy(2 * price),
        "recovery_investment_cost": _tidy(2 * price),
        "resource_per_unit": specs(Supplier)["resource_per_unit"].default,
    } | typical

    def complete(supplier: Supplier) -> Supplier:
        capacity, effort = (
            getattr(supplier, name) if name in supplier.model_fields_set else shared[name]
            for name in ("capacity", "resource_per_unit")
        )
        return _filled(supplier, {"recovery_resources": min(capacity * effort / (periods - 1), limits.NUMBER)} | shared)

    return replace(
        study,
        settings=settings,
        suppliers=tuple(map(complete, study.suppliers)),
        hazards=tuple(_filled(h, {}) if h.radius is not None or h.country else h for h in study.hazards),
    )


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
        if spec.assumption and (values := [getattr(s, name) for s in suppliers if name in s.model_fields_set]):
            medians[name] = median(fmean(value) if isinstance(value, tuple) else value for value in values)
    return medians


def _filled(part: A, fitted: dict[str, Any]) -> A:
    given = part.model_fields_set
    assumed = {
        name: fitted.get(name, spec.default)
        for name, spec in specs(type(part)).items()
        if spec.assumption and name not in given
    }
    return part.model_copy(update=assumed | {"assumed": assumed}) if assumed else part


def _tidy(value: float) -> float:
    """Three significant digits, since an assumption should not look like a measurement."""
    return min(float(f"{value:.3g}"), limits.NUMBER)

"""The values that left-out fields take, fitted to the scale of what was given. Each FieldSpec words its rule."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean, median
from typing import Any, NamedTuple, TypeVar

from . import calendar, limits
from .fields import FieldSpec, specs
from .problems import BY_COMMAND, Problem
from .schema import Study
from .sections import Assuming, Settings, Supplier
from .units import amount_text

A = TypeVar("A", bound=Assuming)
_PRICE = 10.0
_SHORTAGE_TO_PRICE = 5
DECISIVE = {"demand": "demand=UNITS/year", "shortage_cost": "shortage_cost=AMOUNT"}


class Change(NamedTuple):
    """An assumed value in two versions of a study."""

    label: str
    before: str
    after: str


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


def decisive_notes(study: Study) -> list[Problem]:
    """Demand and the cost of a unit short, where a study with a calendar assumes them."""
    return [
        Problem(
            specs(Settings)[name].heading,
            f"assumed {amount_text(study, name, study.settings.assumed[name])}, and it decides the answer. Enter your "
            f"own.{BY_COMMAND}give --set {example}.",
        )
        for name, example in DECISIVE.items()
        if study.settings.period and name in study.settings.assumed
    ]


def assumption_notes(study: Study) -> list[Problem]:
    """One line for each field that was assumed anywhere: demand and the cost of a unit short, then other settings."""
    return [Problem(spec.title, f"assumed {text}.") for spec, text in _assumed(study)]


def assumption_changes(before: Study, after: Study) -> list[Change]:
    """The assumed values that an edit moves. Both are given in the units of the edited study."""
    old, new = ({spec.heading: text for spec, text in _assumed(study, after)} for study in (before, after))
    changes = (Change(label, old.get(label, "not used"), new.get(label, "not used")) for label in old | new)
    return [change for change in changes if change.before != change.after]


def _assumed(study: Study, units: Study | None = None) -> Iterator[tuple[FieldSpec, str]]:
    units = units or study
    for name in sorted(study.settings.assumed, key=lambda name: name not in DECISIVE):
        yield specs(Settings)[name], amount_text(units, name, study.settings.assumed[name])
    parts: Sequence[Assuming]
    for noun, parts in (("suppliers", study.suppliers), ("hazards", study.hazards)):
        for name in dict.fromkeys(name for part in parts for name in part.assumed):
            spec = specs(type(parts[0]))[name]
            takers = sorted((part for part in parts if name in part.assumed), key=lambda part: part.assumed[name])
            ends = (amount_text(units, spec, p.assumed[name], _quoting(p)) for p in (takers[0], takers[-1]))
            yield spec, f"{' to '.join(dict.fromkeys(ends))} for {len(takers):,} of {len(parts):,} {noun}"


def _quoting(part: Assuming) -> Supplier | None:
    return part if isinstance(part, Supplier) else None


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

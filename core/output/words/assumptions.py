"""The inputs behind an answer, and which of them were assumed."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...analysis.risk import suppositions
from ...study import FieldSpec, Settings, Study, Supplier, specs
from ...study.assumptions import assumed_values
from ...study.durations import length_quantile, median_recovery_time
from ...study.over_time import spread_text
from ...study.units import STOCKS, amount_text, duration_text, figure
from ..markup import Table
from .numbers import counted, percent, rough
from .wording import listing

_ALWAYS_SHOWN = ("capacity", "disruption_rate", "remaining_capacity")
_SHOWN_IF_SET = ("disruption_probability", "recovery_time", "disruption_cost", "defect_rate", "minimum_order")
_TIMINGS = {
    "over_time": "over time: they start at any time, and their length varies",
    "at_once": "at once: they strike together, and each lasts exactly its recovery time",
}


class Input(NamedTuple):
    """One line of the list of inputs. `left_at_zero` marks a cost or amount that was not given, and so counts as 0."""

    label: str
    value: str
    assumed: bool = False
    left_at_zero: bool = False


def value_text(study: Study, spec: FieldSpec, value: object, supplier: Supplier | None = None) -> str:
    """Write a field's value as the user would, with its unit."""
    if value is None:
        return "not set"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        if spec is specs(Settings)["exchange_rates"]:
            return rates_text(study, value) or "none"
        return "; ".join(f"{key}: {each}" for key, each in value.items()) or "none"
    if spec.kind == "breaks" and isinstance(value, list | tuple):
        return "; ".join(f"{figure(price)} from {figure(quantity)} units" for quantity, price in value) or "none"
    return amount_text(study, spec, value, supplier) if spec.numeric else str(value)


def rates_text(study: Study, rates: Mapping[str, float]) -> str:
    """Write exchange rates, as in "1 USD = 0.79 GBP"."""
    return "; ".join(f"1 {code} = {rate:.6g} {study.currency or ''}".strip() for code, rate in rates.items())


def inputs(study: Study) -> list[Input]:
    """Return the settings in force, the suppliers' and hazards' assumed figures, the source of risk and the rules."""
    # No capacity left is a strong assumption rather than a missing cost, so it keeps a row of its own.
    assumed = [
        Input(value.spec.heading, value.text, True, value.zero_throughout and value.field != "remaining_capacity")
        for value in assumed_values(study)
        if value.section != "settings"
    ]
    return [*_settings(study), *assumed, *_risks(study), *_rules(study)]


def inputs_table(study: Study) -> Table:
    """Return the inputs as a table: the assumed ones, one row for all that were left at zero, then the given ones."""
    rows = inputs(study)
    cells = [[row.label, row.value, "Assumed"] for row in rows if row.assumed and not row.left_at_zero]
    if zeros := [row.label for row in rows if row.left_at_zero]:
        cells.append(["Not given, and so zero", "; ".join(zeros), "Assumed"])
    cells += [[row.label, row.value, ""] for row in rows if not row.assumed]
    return Table(["Input", "Value", ""], cells, 3)


def assumed_figures(study: Study) -> int:
    """Count the inputs that were assumed, apart from those that were left at zero."""
    return sum(row.assumed and not row.left_at_zero for row in inputs(study))


def supplier_inputs_table(study: Study, names: Sequence[str]) -> Table:
    """Return a table of these suppliers' capacity and risk. Their prices are in the table of quotes."""
    suppliers, declared = [study.supplier(name) for name in names], specs(Supplier)
    fields = [*_ALWAYS_SHOWN, *(field for field in _SHOWN_IF_SET if any(getattr(s, field) for s in suppliers))]

    def cell(supplier: Supplier, field: str) -> str:
        text = value_text(study, declared[field], getattr(supplier, field), supplier)
        return f"{text} (assumed)" if field in supplier.assumed else text

    rows = [[supplier.name, *(cell(supplier, field) for field in fields)] for supplier in suppliers]
    return Table(["Supplier", *(declared[field].heading for field in fields)], rows)


def risk_assumptions(study: Study, names: Sequence[str]) -> list[str]:
    """Return sentences on the assumed values that these suppliers' disruption figures rest on, if there are any."""
    suppliers, clauses = [study.supplier(name) for name in names], []
    # A supplier's rate plays no part in its chance of a disruption if that is given, or if scenarios are listed.
    by_rate = [] if study.scenarios else [s for s in suppliers if s.disruption_probability is None]
    for field, relying in (("disruption_rate", by_rate), ("recovery_time", suppliers)):
        if values := [supplier.assumed[field] for supplier in relying if field in supplier.assumed]:
            ends = dict.fromkeys(amount_text(study, field, value) for value in (min(values), max(values)))
            clauses.append(f"{specs(Supplier)[field].label.lower()} of {' to '.join(ends)}")
    sentences = [f"The figures for disruptions rest on an assumed {' and '.join(clauses)}."] if clauses else []
    if "recovery_spread" in study.settings.assumed:
        mean = median_recovery_time(study, suppliers)
        long = duration_text(study, mean * length_quantile(study.settings.recovery_spread, 0.9), whole_from=10)
        sentences.append(
            f"A disruption's length is assumed to vary: where recovery takes {duration_text(study, mean)} on "
            f"average, one in ten lasts {long}."
        )
    return sentences


def recorded_events(study: Study) -> str:
    """Name the kinds of recorded events that the study counts. The text is empty if it counts none."""
    kinds = ["cyclones"] if study.history.cyclones else []
    if earthquakes := study.history.earthquakes:
        kinds.append(f"earthquakes from {listing(earthquakes.files)}")
    return listing(kinds)


def _settings(study: Study) -> list[Input]:
    """Return the settings that are switched on and that the model uses."""
    settings, rows = study.settings, []
    for name, spec in specs(Settings).items():
        value, assumed = getattr(settings, name), name in settings.assumed
        is_off = value is None or value is False or value == {}
        if is_off or not settings.uses(spec) or (name == "disruptions" and not settings.period):
            continue
        if assumed and spec.dimension.is_money and isinstance(value, float):
            value = rough(value)  # it comes from a rule of thumb
        if name in STOCKS and value >= 100:
            value = round(value)  # it was typed in weeks
        text = _TIMINGS[value] if name == "disruptions" else value_text(study, spec, value)
        if name == "recovery_spread":
            text = f"{text}. {spread_text(study)}"
        rows.append(Input(spec.heading, text, assumed, left_at_zero=assumed and value == 0))
    return rows


def _risks(study: Study) -> list[Input]:
    shared = []
    if hazards := [f"{hazard.name} ({percent(hazard.probability)})" for hazard in study.own_hazards]:
        shared.append(f"{counted(len(hazards), 'shared hazard')}: {listing(hazards, 12)}")
    if makers := [f"{maker.name} ({figure(maker.disruption_rate)} a year)" for maker in study.makers]:
        shared.append(f"{counted(len(makers), 'maker')} behind the suppliers: {listing(makers, 12)}")
    if study.history.on:
        shared.append(f"recorded {recorded_events(study)}")
    if study.scenarios:
        source = counted(len(study.scenarios), "listed scenario")
    elif shared:
        source = f"each supplier's own rate, and {'; and '.join(shared)}"
    else:
        source = "each supplier fails independently of the others"
    rows = [Input("Disruptions", source)]
    if known := suppositions(study):
        rows.append(Input("Taken as known", listing(known, 12)))
    return rows


def _rules(study: Study) -> list[Input]:
    rows = []
    for field in ("primary", "excluded", "min_share", "max_share", "tariff"):
        spec, ruled = specs(Supplier)[field], []
        for supplier in study.suppliers:
            value = getattr(supplier, field)
            if value is True:
                ruled.append(supplier.name)
            elif value or (field in ("min_share", "max_share") and value is not None):
                ruled.append(f"{supplier.name} {value_text(study, spec, value)}")
        if ruled:
            rows.append(Input(spec.heading, listing(ruled, 8)))
    for group in study.groups:
        limits = [] if group.max_suppliers is None else [counted(group.max_suppliers, "supplier")]
        limits += [] if group.max_share is None else [f"{percent(group.max_share)} of demand"]
        scope = f"each {group.column}" if group.value is None else f"{group.column} {group.value}"
        rows.append(Input(f"Limit for {scope}", f"at most {listing(limits)}"))
    return rows

"""The inputs behind an answer, and which of them were assumed."""

from collections.abc import Sequence
from typing import NamedTuple

from ...analysis.risk import suppositions
from ...study import FieldSpec, Settings, Study, Supplier, specs
from ...study.assumptions import assumption_notes
from ...study.units import amount_text
from ..markup import Table
from .numbers import counted, percent
from .wording import listing

_ALWAYS_SHOWN = ("capacity", "disruption_rate", "remaining_capacity")
_SHOWN_IF_SET = ("disruption_probability", "recovery_time", "disruption_cost", "defect_rate", "minimum_order")


class Input(NamedTuple):
    label: str
    value: str
    assumed: bool = False


def value_text(study: Study, spec: FieldSpec, value: object, supplier: Supplier | None = None) -> str:
    """A field's value as the user would write it, with its unit."""
    if value is None:
        return "not set"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        return "; ".join(f"{key}: {each}" for key, each in value.items()) or "none"
    return amount_text(study, spec, value, supplier) if spec.numeric else str(value)


def inputs(study: Study) -> list[Input]:
    """The settings in force, the suppliers' and hazards' assumed figures, the source of risk and the rules."""
    settings = study.settings
    rows = [
        Input(spec.heading, value_text(study, spec, value), name in settings.assumed)
        for name, spec in specs(Settings).items()
        if (value := getattr(settings, name)) is not None and value is not False and value != {}
    ]
    headings = {spec.title: spec.heading for spec in specs(Supplier).values()}
    for note in assumption_notes(study)[len(settings.assumed) :]:
        rows.append(
            Input(headings.get(note.place, note.place), note.message.removeprefix("assumed ").rstrip("."), True)
        )
    return [*rows, *_risks(study), *_rules(study)]


def inputs_table(study: Study) -> Table:
    """The assumed come first. Those that were assumed to be nothing share a row."""
    rows = sorted(inputs(study), key=lambda row: not row.assumed)
    nothing = [row for row in rows if row.assumed and _is_zero(study, row)]
    cells = [[row.label, row.value, "Assumed" * row.assumed] for row in rows if row not in nothing]
    if nothing:
        place = sum(row.assumed for row in rows) - len(nothing)
        cells.insert(place, ["Not given, and so zero", "; ".join(row.label for row in nothing), "Assumed"])
    return Table(["Input", "Value", ""], cells, 3)


def assumed_figures(study: Study) -> int:
    """How many inputs were assumed to be something other than zero."""
    return sum(row.assumed and not _is_zero(study, row) for row in inputs(study))


def supplier_inputs_table(study: Study, names: Sequence[str]) -> Table:
    """What is known of these suppliers' capacity and risk. Their prices are with the quotes."""
    suppliers, spec = [study.supplier(name) for name in names], specs(Supplier)
    fields = [*_ALWAYS_SHOWN, *(field for field in _SHOWN_IF_SET if any(getattr(s, field) for s in suppliers))]
    rows = [
        [s.name, *(value_text(study, spec[f], getattr(s, f), s) + " (assumed)" * (f in s.assumed) for f in fields)]
        for s in suppliers
    ]
    return Table(["Supplier", *(spec[field].heading for field in fields)], rows)


def recorded_events(study: Study) -> str:
    """Which kinds are counted. Empty if none is."""
    quakes = study.history.earthquakes
    kinds = ["cyclones"] * study.history.cyclones + ([f"earthquakes from {listing(quakes.files)}"] if quakes else [])
    return listing(kinds)


def _is_zero(study: Study, row: Input) -> bool:
    """For every supplier, if it is theirs. A capacity left of 0% is an assumption to see, and stays."""
    everyone = " for " not in row.value or f"for {len(study.suppliers):,} of" in row.value
    lossless = row.label == specs(Supplier)["defect_rate"].heading
    return everyone and " to " not in row.value and row.value.split()[0] == ("0%" if lossless else "0")


def _risks(study: Study) -> list[Input]:
    shared = []
    if hazards := [f"{h.name} ({percent(h.probability)})" for h in study.hazards]:
        shared.append(f"{counted(len(hazards), 'shared hazard')}: {listing(hazards, 12)}")
    if study.history.on:
        shared.append(f"recorded {recorded_events(study)}")
    source = "each supplier fails independently of the others"
    if study.scenarios:
        source = counted(len(study.scenarios), "listed scenario")
    elif shared:
        source = f"each supplier's own rate, and {'; and '.join(shared)}"
    known = [Input("Taken as known", listing(clauses, 12)) for clauses in [suppositions(study)] if clauses]
    return [Input("Disruptions", source), *known]


def _rules(study: Study) -> list[Input]:
    rows = []
    for field in ("primary", "excluded", "min_share", "max_share", "tariff"):
        spec = specs(Supplier)[field]
        ruled = [
            s.name if value is True else f"{s.name} {value_text(study, spec, value)}"
            for s in study.suppliers
            if (value := getattr(s, field)) is not None and value is not False and (value or field != "tariff")
        ]
        if ruled:
            rows.append(Input(spec.heading, listing(ruled, 8)))
    for group in study.groups:
        limits = [] if group.max_suppliers is None else [counted(group.max_suppliers, "supplier")]
        limits += [] if group.max_share is None else [f"{percent(group.max_share)} of demand"]
        scope = f"each {group.column}" if group.value is None else f"{group.column} {group.value}"
        rows.append(Input(f"Limit for {scope}", f"at most {listing(limits)}"))
    return rows

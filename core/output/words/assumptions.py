"""The inputs behind an answer, and which of them were assumed."""

from typing import NamedTuple

from ...study import FieldSpec, Settings, Study, Supplier, specs
from ...study.assumptions import assumption_notes
from .numbers import counted, percent
from .wording import listing


class Input(NamedTuple):
    label: str
    value: str
    assumed: bool = False


def value_text(spec: FieldSpec, value: object) -> str:
    """A field's value as the user would write it."""
    if value is None:
        return "not set"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{100 * value:.8g}%" if spec.kind == "fraction" else f"{value:,.12g}"
    if isinstance(value, list | tuple):
        return "; ".join(value_text(spec, each) for each in value)
    if isinstance(value, dict):
        return "; ".join(f"{key}: {each}" for key, each in value.items()) or "none"
    return str(value)


def inputs(study: Study) -> list[Input]:
    """The settings in force, the suppliers' and hazards' assumed figures, the source of risk and the rules."""
    settings = study.settings
    rows = [
        Input(spec.title, _with_unit(study, spec, value), name in settings.assumed)
        for name, spec in specs(Settings).items()
        if (value := getattr(settings, name)) is not None and value is not False
    ]
    notes = assumption_notes(study)[len(settings.assumed) :]
    rows += [Input(note.place, note.message.removeprefix("assumed ").rstrip("."), True) for note in notes]
    return [*rows, *_risks(study), *_rules(study)]


def _with_unit(study: Study, spec: FieldSpec, value: object) -> str:
    unit = "year" if (value, spec.unit) == (1, "years") else spec.unit.removeprefix("money").strip()
    if study.planar:
        unit = unit.replace("and km", "and distance").replace("km", "")
    return f"{value_text(spec, value)} {unit}".strip()


def _risks(study: Study) -> list[Input]:
    source = "each supplier fails independently of the others"
    if study.scenarios:
        source = counted(len(study.scenarios), "listed scenario")
    elif study.hazards:
        hazards = [f"{h.name} ({percent(h.probability)})" for h in study.hazards]
        source = f"each supplier's own rate, and {counted(len(hazards), 'shared hazard')}: {listing(hazards, 12)}"
    rows = [Input("Disruptions", source)]
    evidence = study.evidence
    known = [f"{name} {'has' if happened else 'has not'} happened" for name, happened in evidence.hazards.items()]
    known += [f"{name} is {'down' if down else 'up'}" for name, down in evidence.suppliers.items()]
    return [*rows, Input("Taken as known", listing(known, 12))] if known else rows


def _rules(study: Study) -> list[Input]:
    rows = []
    for field in ("primary", "excluded", "min_share", "max_share", "tariff"):
        spec = specs(Supplier)[field]
        ruled = [
            s.name if value is True else f"{s.name} {value_text(spec, value)}"
            for s in study.suppliers
            if (value := getattr(s, field)) is not None and value is not False
        ]
        if ruled:
            rows.append(Input(spec.title, listing(ruled, 8)))
    for group in study.groups:
        limits = [] if group.max_suppliers is None else [counted(group.max_suppliers, "supplier")]
        limits += [] if group.max_share is None else [f"{percent(group.max_share)} of demand"]
        scope = f"each {group.column}" if group.value is None else f"{group.column} {group.value}"
        rows.append(Input(f"Limit for {scope}", f"at most {listing(limits)}"))
    return rows

"""The inputs in which variants of a study differ."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...study import Firm, Group, Hazard, Scenario, Settings, Study, Supplier, specs
from ...study.sections import Section
from .assumptions import recorded_events, value_text
from .numbers import counted

Data = dict[str, Any]
Row = tuple[str, list[str]]
_LISTS: dict[str, tuple[str, type[Section]]] = {
    "hazards": ("Hazard", Hazard),
    "scenarios": ("Scenario", Scenario),
    "groups": ("Limit for", Group),
    "suppliers": ("Supplier", Supplier),
}


def differences(variants: Sequence[Study]) -> Iterator[Row]:
    """Each input that is not the same in all of them, with its value in each."""
    studies = [variant.to_dict() for variant in variants]
    yield from _fields(variants, "", Settings, [study.get("settings", {}) for study in studies])
    yield from _fields(variants, "Firm: ", Firm, [study.get("firm", {}) for study in studies])
    for section, (noun, kind) in _LISTS.items():
        parts = [_by_name(study.get(section, ())) for study in studies]
        for name in dict.fromkeys(name for named in parts for name in named):
            versions = [named.get(name) for named in parts]
            if None in versions:
                yield f"{noun} {name}", ["absent" if version is None else "present" for version in versions]
            yield from _fields(variants, f"{noun} {name}: ", kind, versions)
    for section, words in (("hazards", ("has not happened", "has happened")), ("suppliers", ("up", "down"))):
        known = [study.get("evidence", {}).get(section, {}) for study in studies]
        for name in dict.fromkeys(name for each in known for name in each):
            if len(set(states := [words[each[name]] if name in each else "not known" for each in known])) > 1:
                yield f"Taken as known: {name}", states
    if len(set(records := [recorded_events(variant) or "none" for variant in variants])) > 1:
        yield "Recorded events", records
    networks = [study.get("network", []) for study in studies]
    if any(network != networks[0] for network in networks):
        yield "Imported network", [f"{counted(len(n), 'node')}, as in column {networks.index(n) + 1}" for n in networks]


def _by_name(rows: Sequence[Data]) -> dict[str, Data]:
    named: dict[str, Data] = {}
    for row in rows:
        name = row.get("name") or f"{row['column']} {row.get('value') or '(each)'}"
        while name in named:  # only groups can repeat
            name += "′"
        named[name] = row
    return named


def _fields(
    variants: Sequence[Study], prefix: str, kind: type[Section], versions: Sequence[Data | None]
) -> Iterator[Row]:
    present = [version for version in versions if version is not None]
    if all(version == present[0] for version in present):
        return
    for field, spec in specs(kind).items():
        values = [version.get(field, {} if spec.kind == "mapping" else spec.default) for version in present]
        if any(value != values[0] for value in values):
            owners = [variant for variant, version in zip(variants, versions, strict=True) if version is not None]
            cells = iter(
                value_text(study, spec, value, study.supplier(version["name"]) if kind is Supplier else None)
                + " (assumed)" * (field in version.get("assumed", ()))
                for study, value, version in zip(owners, values, present, strict=True)
            )
            yield prefix + spec.heading, ["absent" if version is None else next(cells) for version in versions]

"""The inputs in which variants of a study differ."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...study import Firm, Group, Hazard, Scenario, Settings, Study, Supplier, specs
from ...study.makers import Maker
from ...study.sections import Section
from .assumptions import recorded_events, value_text
from .numbers import counted

Data = dict[str, Any]
Row = tuple[str, list[str]]
_LISTS: dict[str, tuple[str, type[Section]]] = {
    "hazards": ("Hazard", Hazard),
    "makers": ("Maker", Maker),
    "scenarios": ("Scenario", Scenario),
    "groups": ("Limit for", Group),
    "suppliers": ("Supplier", Supplier),
}


def differences(variants: Sequence[Study]) -> Iterator[Row]:
    """Yield each input that is not the same in all the variants, with its value in each."""
    studies = [variant.to_dict() for variant in variants]
    yield from _differing_fields(variants, "", Settings, [study.get("settings", {}) for study in studies])
    yield from _differing_fields(variants, "Firm: ", Firm, [study.get("firm", {}) for study in studies])
    for section, (noun, kind) in _LISTS.items():
        lists = [_by_name(study.get(section, ())) for study in studies]
        for name in dict.fromkeys(name for named in lists for name in named):
            versions = [named.get(name) for named in lists]
            if None in versions:
                yield f"{noun} {name}", ["absent" if version is None else "present" for version in versions]
            yield from _differing_fields(variants, f"{noun} {name}: ", kind, versions)
    yield from _differing_evidence(
        [variant.evidence.hazards for variant in variants], "has happened", "has not happened"
    )
    yield from _differing_evidence([variant.evidence.suppliers for variant in variants], "down", "up")
    if len(set(records := [recorded_events(variant) or "none" for variant in variants])) > 1:
        yield "Recorded events", records
    networks = [study.get("network", []) for study in studies]
    if any(network != networks[0] for network in networks):
        yield "Imported network", [f"{counted(len(n), 'node')}, as in column {networks.index(n) + 1}" for n in networks]


def _by_name(rows: Sequence[Data]) -> dict[str, Data]:
    """Index the rows of a list by name. A group rule has none, so it is named by its column and value."""
    named: dict[str, Data] = {}
    for row in rows:
        name = row.get("name") or f"{row['column']} {row.get('value') or '(each)'}"
        while name in named:  # only groups can repeat
            name += "′"
        named[name] = row
    return named


def _differing_evidence(known: Sequence[Mapping[str, bool]], if_true: str, if_false: str) -> Iterator[Row]:
    """Yield a row for each hazard or supplier of which the variants suppose different things."""
    words = {True: if_true, False: if_false, None: "not known"}
    for name in dict.fromkeys(name for each in known for name in each):
        states = [words[each.get(name)] for each in known]
        if len(set(states)) > 1:
            yield f"Taken as known: {name}", states


def _differing_fields(
    variants: Sequence[Study], prefix: str, kind: type[Section], versions: Sequence[Data | None]
) -> Iterator[Row]:
    """Yield a row for each field of one section that differs. A version is None where a variant lacks the section."""
    present = [version for version in versions if version is not None]
    if all(version == present[0] for version in present):
        return
    for field, spec in specs(kind).items():
        default = {} if spec.kind == "mapping" else spec.default
        if all(version.get(field, default) == present[0].get(field, default) for version in present):
            continue
        cells = []
        for study, version in zip(variants, versions, strict=True):
            if version is None:
                cells.append("absent")
                continue
            supplier = study.supplier(version["name"]) if kind is Supplier else None
            text = value_text(study, spec, version.get(field, default), supplier)
            cells.append(f"{text} (assumed)" if field in version.get("assumed", ()) else text)
        yield prefix + spec.heading, cells

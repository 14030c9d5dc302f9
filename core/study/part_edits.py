"""Edits to a set of parts. Each returns a new set or raises InputError. None clears a field, as in `edit`."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from . import edit
from .bought_part import BoughtPart, Data, ForAllParts
from .fields import specs
from .parse import parse_study
from .part_set import ESTIMATED, SITE_FIELDS, PartSet, given
from .periods import change_period
from .problems import refusal
from .schema import Study
from .sections import Settings, Supplier
from .units import from_time, names_a_time

# Settings that mean the same whatever the part. The others are in a part's own units.
SHARED_SETTINGS = (
    *("period", "currency", "exchange_rates", "horizon", "confidence", "tail_level", "investment_years"),
    *("max_suppliers", "min_suppliers", "min_separation", "segregation", "excess_weight", "as_published"),
)
_NAMING_SITES = {"hazards": "affects", "scenarios": "remaining_capacity"}


def change_settings(parts: PartSet, changes: Mapping[str, Any]) -> PartSet:
    """Change settings, or the rules in ForAllParts, for every part. A setting replaces each part's own."""
    rules = {key: value for key, value in changes.items() if key in specs(ForAllParts)}
    for key, value in rules.items():
        if value is not None and (fault := specs(ForAllParts)[key].fault(value)):
            raise refusal(f"Settings, {specs(ForAllParts)[key].label} [{key}]", fault)
    if "period" in changes:
        parts = in_period(parts, changes["period"])
    rest = {key: value for key, value in changes.items() if key not in rules and key != "period"}
    # Stock given as a length of time is another quantity for each part.
    timed = {key: rest.pop(key) for key in list(rest) if key != "demand" and names_a_time(key, rest[key])}
    sites = edit.change_settings(parts.sites, rest) if rest else parts.sites
    cover = {key: from_time(sites, key, text) / sites.settings.demand for key, text in timed.items()}

    def changed(part: BoughtPart) -> BoughtPart:
        own = {key: value for key, value in part.settings.items() if key not in rest}
        demand = own.get("demand", sites.settings.demand)
        return replace(part, settings=own | {key: periods * demand for key, periods in cover.items()})

    for_all = ForAllParts(**_changed(parts.for_all.model_dump(), rules))
    return replace(parts, sites=sites, for_all=for_all, parts={n: changed(p) for n, p in parts.parts.items()})


def renamed(parts: PartSet, name: str) -> PartSet:
    return replace(parts, sites=edit.revise(parts.sites, name=name))


def in_period(parts: PartSet, period: str | None) -> PartSet:
    """With another calendar. Yearly figures and lengths of time stay the same."""
    if period is None:
        raise refusal("Settings, Calendar [period]", "parts are compared by the year, so they need one. Keep it.")
    if period == parts.sites.settings.period:
        return parts
    moved = replace(parts, sites=change_period(parts.sites, period))
    shorter = moved.periods_a_year / parts.periods_a_year
    factors = {"flow": 1 / shorter, "per_flow": shorter, "duration": shorter}

    def scaled(values: Data, kind: Any) -> Data:
        def mean(value: Any) -> float:
            return sum(value) / len(value) if isinstance(value, list) else value

        timed = {key: spec.timing for key, spec in specs(kind).items() if spec.timing and key in values}
        kept = {key: value for key, value in values.items() if key != "periods"}
        return kept | {key: mean(values[key]) * factors[timing] for key, timing in timed.items()}

    def changed(part: BoughtPart) -> BoughtPart:
        offers = {site: scaled(offer, Supplier) for site, offer in part.offers.items()}
        return replace(part, settings=scaled(part.settings, Settings), offers=offers)

    return replace(moved, parts={name: changed(part) for name, part in parts.parts.items()})


def change_sites(parts: PartSet, changes: Mapping[str, Mapping[str, Any]]) -> PartSet:
    """Change sites, given by their present names, for all their parts. A change of `name` renames one."""
    sites = edit.change_suppliers(parts.sites, changes)
    names = {old.name: new.name for old, new in zip(parts.sites.suppliers, sites.suppliers, strict=True)}
    if all(old == new for old, new in names.items()):
        return replace(parts, sites=sites)

    def rekeyed(by_site: Mapping[str, Any]) -> Data:
        return {names[site]: value for site, value in by_site.items()}

    each = {
        n: replace(p, offers=rekeyed(p.offers), breaks=rekeyed(p.breaks), old_prices=rekeyed(p.old_prices))
        for n, p in parts.parts.items()
    }
    return replace(parts, sites=sites, parts=each, late=rekeyed(parts.late))


def change_parts(parts: PartSet, changes: Mapping[str, Mapping[str, Any]]) -> PartSet:
    """Change the settings of some parts, such as their demand."""
    edit.require_names("part", changes, parts.parts)
    each = {
        name: replace(parts.parts[name], settings=_changed(parts.parts[name].settings, row))
        for name, row in changes.items()
    }
    changed = replace(parts, parts=parts.parts | each)
    for name in changes:
        changed.study(name)
    return changed


def with_primaries(parts: PartSet, names: Collection[str]) -> PartSet:
    """These sites, and no others, are required for every part that they offer."""
    each = {
        name: replace(part, offers={site: _changed(offer, {"primary": None}) for site, offer in part.offers.items()})
        for name, part in parts.parts.items()
    }
    return replace(parts, sites=edit.set_primaries(parts.sites, list(names)), parts=each)


def with_estimates(parts: PartSet, wanted: bool) -> PartSet:
    """Take the estimates from late deliveries, or give them back. A figure that the user gave stays."""
    changes: dict[str, Data] = {}
    for site, late in parts.late.items():
        row, values = parts.site_rows[site], late.values(parts.periods_a_year)
        if wanted and not {"disruption_rate", "disruption_probability"} & row.keys():
            changes[site] = {key: value for key, value in values.items() if key not in row}
        elif not wanted and site in parts.estimated:
            changes[site] = {key: None for key, value in values.items() if abs(row.get(key, 0) - value) <= 1e-3 * value}
    return change_sites(parts, changes)


def with_study(parts: PartSet, name: str, study: Study) -> PartSet:
    """Take back a part's study after it was edited. What it says of a site, or of all parts, now holds for all."""
    now = given(study)
    parts = in_period(parts, study.settings.period)
    before = given(parts.study(name))
    if study.name != before["name"]:
        parts = renamed(parts, study.name.replace(f" · {name}", ""))
    if now | {"name": ""} == before | {"name": ""}:
        return parts
    part, rows = parts.parts[name], {site: dict(row) for site, row in parts.site_rows.items()}
    was = {row["name"]: row for row in before["suppliers"]}
    offers, breaks, old = {}, {}, {}
    for row in now["suppliers"]:
        site = row["name"]
        changes = _differences(was.get(site, {"name": site}), row)
        if changes.get("attributes"):
            changes["attributes"] = {key: text for key, text in changes["attributes"].items() if key != ESTIMATED}
        offer = part.offers.get(site, {})
        of_site, of_offer = _divided(changes, offer, SITE_FIELDS)
        rows[site], offers[site] = _changed(rows.get(site, {"name": site}), of_site), _changed(offer, of_offer)
        if site in part.breaks and "unit_price" not in changes:
            breaks[site] = part.breaks[site]
        if site in part.old_prices and not changes.keys() & {"unit_price", "max_share"}:
            old[site] = part.old_prices[site]
    changes = _differences(before.get("settings", {}), now.get("settings", {}))
    for_all, of_part = _divided(changes, part.settings, SHARED_SETTINGS)
    own = _changed(part.settings, of_part)
    shared = parts.shared | _sections(parts.shared, before, now, was.keys() | offers.keys())
    shared |= {"suppliers": list(rows.values()), "settings": _changed(parts.shared["settings"], for_all)}
    problems = part.problems if (own, offers) == (part.settings, part.offers) else ()
    edited = replace(part, settings=own, offers=offers, breaks=breaks, old_prices=old, problems=problems)
    return replace(parts, sites=parse_study(shared), parts=parts.parts | {name: edited})


def _sections(shared: Data, before: Data, now: Data, own: Collection[str]) -> Data:
    """The firm, hazards and the like as they now are, with what they said of other parts' sites."""
    sections = {key: now.get(key) for key in before.keys() | now.keys() if before.get(key) != now.get(key)}
    sections = {key: value for key, value in sections.items() if key not in ("name", "format")}

    def with_others(row: Data, old: Data, key: str) -> Data:
        return row | {key: {site: v for site, v in old.get(key, {}).items() if site not in own} | row.get(key, {})}

    for section, key in _NAMING_SITES.items():
        if rows := sections.get(section):
            earlier = shared.get(section, [])
            by_name = {row["name"]: row for row in earlier}
            if len(earlier) == len(rows):  # one that was renamed has kept its position
                by_name = {new["name"]: old for new, old in zip(rows, earlier, strict=True)} | by_name
            sections[section] = [with_others(row, by_name.get(row["name"], {}), key) for row in rows]
    if "evidence" in sections:
        sections["evidence"] = with_others(sections["evidence"] or {}, shared.get("evidence", {}), "suppliers")
    if "groups" in sections:
        unseen = [group for group in shared.get("groups", ()) if group not in before.get("groups", ())]
        sections["groups"] = [*(sections["groups"] or ()), *unseen]
    return sections


def _divided(changes: Data, own: Data, shared: Collection[str]) -> tuple[Data, Data]:
    """The changes that hold for all parts, and the others. A value is cleared where it was given."""
    for_all = {key: value for key, value in changes.items() if key in shared or (value is None and key not in own)}
    return for_all, {key: value for key, value in changes.items() if key not in for_all}


def _differences(before: Data, now: Data) -> Data:
    def same(old: Any, new: Any) -> bool:
        return abs(old - new) <= 1e-9 * abs(old) if isinstance(old, float) and isinstance(new, float) else old == new

    return {key: now.get(key) for key in before | now if not same(before.get(key), now.get(key))}


def _changed(values: Data, changes: Mapping[str, Any]) -> Data:
    return {key: value for key, value in (values | dict(changes)).items() if value is not None}

"""A set of parts that keeps to the sites that supply something today."""

from dataclasses import replace

from ..study.parts import PartSet, award_edits


def with_present_sites_only(parts: PartSet) -> PartSet:
    """Exclude every other site, but not for a part that is locked to one or would be left with too few offers."""
    present, changes = parts.present_sites, {}
    for name, part in parts.parts.items():
        rows = [row for row in parts.supplier_rows(part) if not row.get("excluded")]
        others = [row["name"] for row in rows if row["name"] not in present and not row.get("primary")]
        fewest = (parts.settings.given() | part.settings.given()).get("min_suppliers", 1)
        if others and len(rows) - len(others) >= fewest and not parts.obstacles(name):
            changes[name] = {site: {"excluded": True} for site in others}
    return assuming_as(parts, award_edits.change_offers(parts, changes))


def assuming_as(original: PartSet, changed: PartSet) -> PartSet:
    """Return `changed`, with the original's value wherever the change would have moved an assumed one.

    Excluding a site, say, can move the median recovery time, or the lowest price that a unit short is costed from.
    """
    each = dict(changed.parts)
    for name, part in changed.parts.items():
        if original.obstacles(name) or changed.supplier_rows(part) == original.supplier_rows(original.parts[name]):
            continue
        old, new = original.study(name), changed.study(name)
        moved = {field: value for field, value in vars(old.settings).items() if value != getattr(new.settings, field)}
        moved.pop("assumed", None)
        if "threshold" in moved:  # a part with its own Δ would otherwise assume a penalty β
            moved["excess_weight"] = old.settings.excess_weight
        offers = dict(part.offers)
        for was, now in zip(old.suppliers, new.suppliers, strict=True):
            kept = {field: value for field, value in was.assumed.items() if value != getattr(now, field)}
            offers[was.name] = offers[was.name].changed(kept, f"Supplier “{was.name}”")
        each[name] = replace(part, settings=part.settings.changed(moved, "Settings"), offers=offers)
    return replace(changed, parts=each)

"""Edits of a study. Each returns a new, validated study or raises InputError, and keeps references by name right.

In a mapping of changes, None clears a field, so that it is assumed or off again.
"""

from collections.abc import Collection, Mapping
from typing import Any

from .fields import specs
from .makers import joined_makers, maker_key
from .parse import parse_study
from .problems import InputError, Problem, suggestion
from .schema import Study
from .sections import Settings, listed_names
from .units import from_time, names_a_time

Changes = Mapping[str, Any]
_Renaming = Mapping[str, str | None]  # the new name by the old one; None if it was removed
_NEVER_FROZEN = {"periods", "overlap", "max_extra_stock", "holding_cost", "refill_cost"}


def revise(study: Study, **sections: Any) -> Study:
    """Replace whole sections of the study with plain data, as in `revise(study, groups=[...])`."""
    return _parse_edited(study, study.to_dict() | sections)


def change_settings(study: Study, changes: Changes) -> Study:
    """Change settings by name. With a calendar, demand may be text such as "480000/year", and stock "2 weeks"."""
    timed = {key: value for key, value in changes.items() if names_a_time(key, value)}
    data = study.to_dict()
    plain = {key: value for key, value in changes.items() if key not in timed}
    study = parse_study(data | {"settings": _changed(data["settings"], plain)})
    for key in sorted(timed, key=lambda key: key != "demand"):  # weeks of stock are weeks of the new demand
        study = change_settings(study, {key: from_time(study, key, timed[key])})
    return study


def set_threshold(study: Study, threshold: float | None) -> Study:
    """Set the threshold Δ. If no penalty β was given, the usual one is assumed, since Δ has no effect without it."""
    data = change_settings(study, {"threshold": threshold}).to_dict()
    if "excess_weight" in (assumed := data["settings"].get("assumed", {})):
        data["settings"]["excess_weight"] = assumed["excess_weight"] = specs(Settings)["excess_weight"].default
    return parse_study(data)


def change_firm(study: Study, changes: Changes) -> Study:
    """Change the firm's name or place."""
    data = study.to_dict()
    return parse_study(data | {"firm": _changed(data.get("firm", {}), changes)})


def change_suppliers(study: Study, changes: Mapping[str, Changes]) -> Study:
    """Change several suppliers, given by their present names.

    A change of `name` renames one everywhere. A new unit price replaces its price breaks, and new breaks its price.
    """
    require_names("supplier", changes, study.positions)
    data = study.to_dict()
    data["suppliers"] = [_changed(row, _with_one_price(changes.get(row["name"], {}))) for row in data["suppliers"]]
    return _parse_edited(study, _update_supplier_mentions(data, _renamed(changes)))


def change_hazards(study: Study, changes: Mapping[str, Changes]) -> Study:
    """Change several hazards, given by their present names. A change of `name` renames one everywhere."""
    require_names("hazard", changes, [hazard.name for hazard in study.hazards])
    _refuse_makers(study, changes)
    data = study.to_dict()
    data["hazards"] = [_changed(row, changes.get(row["name"], {})) for row in data.get("hazards", [])]
    return parse_study(_update_hazard_mentions(data, _renamed(changes)))


def change_makers(study: Study, changes: Mapping[str, Changes]) -> Study:
    """Change several makers, given by their present names. A change of `name` renames one everywhere."""
    require_names("maker", changes, [maker.name for maker in study.makers])
    data, names = study.to_dict(), _renamed(changes)
    rows = {name: {"name": name} for name in changes} | {row["name"]: row for row in data.get("makers", [])}
    data["makers"] = [_changed(row, changes.get(name, {})) for name, row in rows.items()]
    by_key = {maker_key(old): new for old, new in names.items() if new}
    for row in data["suppliers"]:
        row["maker"] = with_makers_renamed(row.get("maker"), by_key)
    return parse_study(_update_hazard_mentions({"hazards": []} | data, names))


def with_makers_renamed(text: str | None, names: Mapping[str, str]) -> str | None:
    """Return a value of the field `maker` with the new `names`, which are given by the old ones' keys."""
    return joined_makers(*(names.get(maker_key(name), name) for name in listed_names(text)))


def _refuse_makers(study: Study, hazards: Collection[str]) -> None:
    """Raise InputError if one of these hazards stands for a maker, and so cannot be edited as a hazard."""
    text = "it is the maker behind some suppliers. Change it among the makers, or clear it in those suppliers' rows."
    if problems := [Problem(f"Hazard “{maker.name}”", text) for maker in study.makers if maker.name in hazards]:
        raise InputError(problems)


def append(study: Study, section: str, *rows: Changes) -> Study:
    """Add entries to a list such as "suppliers" or "hazards"."""
    data = study.to_dict()
    return _parse_edited(study, data | {section: [*data.get(section, []), *rows]})


def remove_suppliers(study: Study, names: Collection[str]) -> Study:
    """Remove suppliers, every mention of them, and group rules on columns that only they had."""
    data, gone = study.to_dict(), dict.fromkeys(names)
    data["suppliers"] = [row for row in data["suppliers"] if row["name"] not in gone]
    columns = {column for row in data["suppliers"] for column in row.get("attributes", {})}
    data["groups"] = [
        g for g in data.get("groups", []) if g["column"] in columns or g["column"].casefold() == "country"
    ]
    return parse_study(_update_supplier_mentions(data, gone))


def remove_hazards(study: Study, names: Collection[str]) -> Study:
    """Remove hazards, and every mention of them as a cause or in the evidence. A maker's hazard stays."""
    data, gone = study.to_dict(), dict.fromkeys(names)
    data["hazards"] = [row for row in data.get("hazards", []) if row["name"] not in gone]
    return parse_study(_update_hazard_mentions(data, gone))


def set_primaries(study: Study, names: Collection[str]) -> Study:
    """Make exactly these suppliers the primaries."""
    changes = {supplier.name: {"primary": False} for supplier in study.suppliers if supplier.primary}
    return change_suppliers(study, changes | {name: {"primary": True} for name in names})


def frozen(study: Study, also: Collection[str] = ()) -> dict[str, Any]:
    """Return the study as plain data in which assumed values stay as they are, whatever is then changed.

    With a calendar, an assumed number of periods, overlap and terms of extra stock still follow, unless named in
    `also`. Otherwise a lead time would outrun the periods, a longer recovery would overlap no more than before, and a
    tariff would make refilling stock cheaper than buying.
    """
    data = study.to_dict(mark_assumed=False)
    if study.settings.period:
        for name in _NEVER_FROZEN & study.settings.assumed.keys() - set(also):
            del data["settings"][name]
    return data


def fresh_name(stem: str, taken: Collection[str]) -> str:
    """Return the first of "stem 1", "stem 2" and so on that is not taken."""
    return next(name for number in range(1, len(taken) + 2) if (name := f"{stem} {number}") not in taken)


def require_names(noun: str, names: Collection[str], known: Collection[str]) -> None:
    """Raise InputError, with suggestions, unless every name is known."""
    if unknown := [name for name in names if name not in known]:
        raise InputError(
            Problem(f"{noun.capitalize()} “{name}”", f"the study has no such {noun}. {suggestion(name, known)}")
            for name in unknown
        )


def _parse_edited(before: Study, data: dict[str, Any]) -> Study:
    """Parse an edited study, and raise an assumed limit on suppliers if the edit adds to today's suppliers.

    Parsing alone keeps a stored limit that is below today's count, so that a saved study keeps its answer.
    """
    study = parse_study(data)
    today, settings = len(study.current_suppliers), study.settings
    if "max_suppliers" in settings.assumed and today > max(settings.max_suppliers, len(before.current_suppliers)):
        return change_settings(study, {"max_suppliers": None})
    return study


def _with_one_price(changes: Changes) -> Changes:
    """Return a supplier's changes, with the other way of quoting cleared if they set a unit price or price breaks."""
    if changes.get("unit_price") is not None:
        return {"breaks": None, **changes}
    if changes.get("breaks"):
        return {"unit_price": None, **changes}
    return changes


def _changed(row: dict[str, Any], changes: Changes) -> dict[str, Any]:
    """Return a section's data with the changes made. A changed field is no longer marked as assumed."""
    if "assumed" in row:
        row = row | {"assumed": {key: value for key, value in row["assumed"].items() if key not in changes}}
    return row | dict(changes)


def _renamed(changes: Mapping[str, Changes]) -> _Renaming:
    """Return the new names among the changes. A name that is not valid is left for parsing to report."""
    return {old: new for old, change in changes.items() if isinstance(new := change.get("name"), str) and new.strip()}


def _rename_keys(holder: dict[str, Any], key: str, names: _Renaming) -> None:
    """Rename or remove the keys of the mapping `holder[key]`, in place."""
    if names and key in holder:
        holder[key] = {new: value for old, value in holder[key].items() if (new := names.get(old, old)) is not None}


def _update_supplier_mentions(data: dict[str, Any], names: _Renaming) -> dict[str, Any]:
    for hazard in data.get("hazards", []):
        _rename_keys(hazard, "affects", names)
    for scenario in data.get("scenarios", []):
        _rename_keys(scenario, "remaining_capacity", names)
    _rename_keys(data.get("evidence", {}), "suppliers", names)
    return data


def _update_hazard_mentions(data: dict[str, Any], names: _Renaming) -> dict[str, Any]:
    for hazard in data["hazards"]:
        _rename_keys(hazard, "caused_by", names)
    _rename_keys(data.get("evidence", {}), "hazards", names)
    return data

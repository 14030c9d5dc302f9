"""A second table, added to a study: as figures for its suppliers by name, or as further candidates."""

import re
from collections import defaultdict
from typing import Any

from ...places.labels import MATCHED_TOWN
from ...places.spelling import folded
from ...study import Problem, Study, refusal
from ...study.edit import append, change_settings, change_suppliers, fresh_name
from ...study.problems import some
from ..questions import Routine
from .supplier_list import SupplierList


def merged(study: Study, second: SupplierList) -> tuple[Study, list[Problem]]:
    """Case, accents and punctuation are ignored. A row for “Acme” also reaches “Acme (2)” and “Acme (Pune)”."""
    table = second.table
    if "name" not in second.fields:
        raise refusal(table.place(), "it has no column of names to merge by. Choose one.")
    rows: dict[str, list[int]] = defaultdict(list)
    for number, name in table.texts(second.fields["name"]).items():
        rows[name].append(number)
        rows[_key(name)].append(number)
    changes: dict[str, dict[str, Any]] = {}
    used: set[int] = set()
    clashes = {}
    for supplier in study.suppliers:
        keys = (supplier.name, _key(supplier.name), _key(re.sub(r" \([^()]*\)$", "", supplier.name)))
        if not (numbers := next((rows[key] for key in keys if key in rows), None)):
            continue
        used.update(numbers)
        first, *others = ({k: v for k, v in second.suppliers[n].items() if k != "name"} for n in numbers)
        if any(other != first for other in others):
            clashes[supplier.name] = numbers
            continue
        if supplier.point and first["attributes"].get(MATCHED_TOWN):  # a town's centre is no better than what it has
            first = {key: value for key, value in first.items() if key not in ("latitude", "longitude")}
            first["attributes"] = {key: text for key, text in first["attributes"].items() if key != MATCHED_TOWN}
        if "unit_price" in first:
            first = {"currency": None} | first
        changes[supplier.name] = first | {"attributes": supplier.attributes | first["attributes"]}
    if not used:
        raise refusal(table.place(column=second.fields["name"]), "none of its names is in the study. Check the column.")
    notes: list[Problem] = [Routine("Merge", f"{len(changes):,} of {len(study.suppliers):,} suppliers were updated.")]
    notes += [
        Problem(table.place(numbers), f"these disagree about “{name}”, so it was left as it is. Keep one of them.")
        for name, numbers in clashes.items()
    ]
    notes += _new_calendar(study, second)
    if spare := [number for number in second.suppliers if number not in used]:
        names = some([second.suppliers[number]["name"] for number in spare])
        notes.append(Problem(table.place(spare), f"the study has no {names}, so nothing was taken from there."))
    if left := [name for name in study.positions if name not in changes and name not in clashes]:
        notes.append(Problem("Merge", f"the table has no row for {some(left)}."))
    return change_suppliers(_in_terms_of(study, second), changes), notes


def appended(study: Study, second: SupplierList) -> tuple[Study, list[Problem]]:
    """The table's rows as further candidates. Today's award stays that of the study, if it has one."""
    rows, taken = [], {*study.positions, *(row["name"] for row in second.suppliers.values())}
    awarded = any(supplier.current_share for supplier in study.suppliers)
    for row in second.suppliers.values():
        if (name := row["name"]) in study.positions:
            taken.add(name := fresh_name(f"{name}, copy", taken))
        rows.append(row | {"name": name} | ({"current_share": None} if awarded else {}))
    return append(_in_terms_of(study, second), "suppliers", *rows), _new_calendar(study, second)


def terms_for(study: Study) -> dict[str, Any]:
    """The settings with which a table is read so that its figures fit this study."""
    settings = study.settings
    terms = {"period": settings.period, "currency": study.currency, "exchange_rates": settings.exchange_rates}
    return {name: value for name, value in terms.items() if value}


def _in_terms_of(study: Study, second: SupplierList) -> Study:
    """The study, with any calendar, currency and rates that the table brings and it lacks."""
    own = study.settings.model_fields_set - study.settings.assumed.keys()
    more = {name: value for name, value in second.settings.items() if name not in own}
    if rates := second.settings.get("exchange_rates"):
        more["exchange_rates"] = study.settings.exchange_rates | rates
    return change_settings(study, more) if more else study


def _new_calendar(study: Study, second: SupplierList) -> list[Problem]:
    given = "demand" not in study.settings.assumed or any("capacity" not in s.assumed for s in study.suppliers)
    if not (given and (period := second.settings.get("period"))) or study.settings.period:
        return []
    return [Problem("Calendar", f"the study had none, so its demand and capacities now count as for a {period}.")]


def _key(name: str) -> str:
    return f"\0{folded(name) or name}"

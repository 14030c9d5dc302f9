"""Add a second list to a study: as figures for its suppliers by name, or as further candidates."""

from typing import Any

from ...study import Study, refusal
from ...study.edit import append, change_settings, change_suppliers, fresh_name
from ...study.parts import PartSet
from ...study.problems import some
from ..names import SiteFinder
from ..questions import ImportLog
from .joining import without_town_centre
from .supplier_list import SupplierList


def merged(study: Study, second: SupplierList, log: ImportLog) -> Study:
    """Return the study with the list's figures. A row for “Acme” also reaches “Acme (2)” and “Acme (Pune)”."""
    table = second.table
    if not second.names:
        raise refusal(table.place().text, "it has no column of names to merge by. Choose one.")
    rows = SiteFinder(study.positions, log).rows_by_site(second.names)
    changes: dict[str, dict[str, Any]] = {}
    used: set[int] = set()
    clashes = {}
    for supplier in study.suppliers:
        if not (numbers := rows.get(supplier.name)):
            continue
        used.update(numbers)
        first, *others = ({k: v for k, v in second.suppliers[n].items() if k != "name"} for n in numbers)
        if any(other != first for other in others):
            clashes[supplier.name] = numbers
            continue
        first = without_town_centre(first) if supplier.point else first
        if "unit_price" in first:
            first = {"currency": None} | first
        changes[supplier.name] = first | {"attributes": supplier.attributes | first["attributes"]}
    if not used:
        raise refusal(table.place().text, "none of its names is in the study. Check the column of names.")
    log.routine("Merge", f"{len(changes):,} of {len(study.suppliers):,} suppliers were updated.")
    for name, numbers in clashes.items():
        log.note(table.place(numbers), f"these disagree about “{name}”, so it was left as it is. Keep one of them.")
    if spare := [number for number in second.suppliers if number not in used]:
        names = some([second.suppliers[number]["name"] for number in spare])
        log.note(table.place(spare), f"the study has no {names}, so nothing was taken from there.")
    if left := [name for name in study.positions if name not in changes and name not in clashes]:
        log.note("Merge", f"the table has no row for {some(left)}.")
    return change_suppliers(_in_terms_of(study, second, log), changes)


def appended(study: Study, second: SupplierList, log: ImportLog) -> Study:
    """Return the study with the list's rows as further candidates. Its own award stays, if it has one."""
    rows, taken = [], {*study.positions, *(row["name"] for row in second.suppliers.values())}
    awarded = any(supplier.current_share for supplier in study.suppliers)
    for row in second.suppliers.values():
        if (name := row["name"]) in study.positions:
            taken.add(name := fresh_name(f"{name}, copy", taken))
        rows.append(row | {"name": name} | ({"current_share": None} if awarded else {}))
    return append(_in_terms_of(study, second, log), "suppliers", *rows)


def terms_for(target: Study | PartSet) -> dict[str, Any]:
    """Return the settings with which a table is read so that its figures fit this study or set."""
    settings = target.settings
    currency = target.currency if isinstance(target, Study) else settings.currency
    terms = {"period": settings.period, "currency": currency, "exchange_rates": settings.exchange_rates}
    return {name: value for name, value in terms.items() if value}


def _in_terms_of(study: Study, second: SupplierList, log: ImportLog) -> Study:
    """Return the study with any calendar, currency and rates that the list brings and it lacks."""
    own = study.settings.model_fields_set - study.settings.assumed.keys()
    more = {name: value for name, value in second.settings.items() if name not in own}
    if rates := second.settings.get("exchange_rates"):
        more["exchange_rates"] = study.settings.exchange_rates | rates
    has_flows = "demand" not in study.settings.assumed or any("capacity" not in s.assumed for s in study.suppliers)
    if has_flows and not study.settings.period and (period := second.settings.get("period")):
        log.note("Calendar", f"the study had none, so its demand and capacities now count as for a {period}.")
    return change_settings(study, more) if more else study

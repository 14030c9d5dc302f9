"""Build the suppliers of one part from the records of a list."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from ...study import Problem, Supplier, limits, refusal, specs
from ...study.problems import some
from ..applying.records import Records
from ..figures.locating import place_rows
from ..meanings import SETTINGS
from ..questions import Cells, ImportLog
from ..tables.cells import UNCALCULATED
from ..tables.table import Table
from .rivals import Rows, check_rivals

_KEPT_AS_TEXT = (
    "city",
    "state",
    "postcode",
    "address",
    "supplier_id",
    "status",
    "partner_type",
    "parent_company",
    "maker",
)
_ORDER = ("name", *specs(Supplier), "incumbent", *SETTINGS)
_LONGEST_NAME = limits.NAME_LENGTH - 60  # which leaves room for a town and a number


@dataclass
class SupplierList:
    """A list as plain data: its suppliers and their names as written, by row, and the settings that it gives."""

    table: Table
    suppliers: Rows
    names: dict[int, str]
    settings: dict[str, Any]


def supplier_list(records: Records) -> SupplierList:
    """Return the rows as rival suppliers, each with a name of its own, after the checks that compare them."""
    rows = supplier_rows(records, _unique_names(records))
    check_rivals(rows, records.table, records.fields, records.terms, records.log)
    for name in (name for name in SETTINGS if len(set(records.values.get(name, {}).values())) > 1):
        place = records.table.place(column=records.fields[name])
        records.log.note(place, "it differs from row to row, but a study has only one. The last was taken.")
    repeated = {name: row.pop(name) for row in rows.values() for name in SETTINGS if name in row}
    records.tie_out.used.update(rows)
    return SupplierList(records.table, rows, records.texts("name"), records.terms.settings | repeated)


def supplier_rows(records: Records, names: dict[int, str]) -> Rows:
    """Return each row as a supplier's plain data. It may also hold `incumbent`, and settings that the table repeats."""
    table = records.table
    places = place_rows(table, records.fields, dict.fromkeys(table.rows, "") | names, records.log, records.faults)
    settle_faults(records.faults, records.log)
    values = {"name": names, "country": records.texts("country")} | records.values
    rows = {}
    for number, texts in records.kept_texts(*_KEPT_AS_TEXT).items():
        row = {name: values[name][number] for name in _ORDER if number in values.get(name, ())}
        place = places.get(number, {})
        rows[number] = row | place | {"attributes": texts | place.get("attributes", {})}
    return rows


def settle_faults(faults: list[Problem], log: ImportLog) -> None:
    """Let cells that cannot be used stop the import, unless the user says to treat them as empty."""
    if faults:
        options = {"refuse": "I will mend the file", "assume": "Treat these cells as empty"}
        answer = log.ask("bad_cells", "Cells", "those that are listed cannot be used as written.", options, "refuse")
        for fault in faults:
            (log.note if answer == "assume" else log.refuse)(Cells(fault.place, fault.rows), fault.text)


def _unique_names(records: Records) -> dict[int, str]:
    """Return a name of its own for every row. A repeated one gets its town, or else a number."""
    table, column = records.table, records.fields.get("name")
    given, towns = records.texts("name"), records.texts("city")
    if lost := [number for number, name in given.items() if name == UNCALCULATED]:
        text = "there are formulas whose values were not saved. Open the file in Excel, save it, and read it again."
        raise refusal(table.place(lost, column).text, text)
    if long := [number for number, name in given.items() if len(name) > _LONGEST_NAME]:
        raise refusal(
            table.place(long, column).text, f"the name is longer than {_LONGEST_NAME} characters. Shorten it."
        )
    if unnamed := [number for number in table.rows if number not in given]:
        records.log.note(table.place(unnamed), "there is no name, so these sites are numbered.")
    stems = {number: given.get(number) or f"Site {position}" for position, number in enumerate(table.rows, 1)}
    uses = Counter(stems.values())
    names, taken, tried = {}, {stem for stem, count in uses.items() if count == 1}, Counter[str]()
    for number, stem in stems.items():
        name, town = stem, towns.get(number, "")[:40]
        while uses[stem] > 1:
            tried[base := f"{stem} ({town})" if town else stem] += 1
            name = base if tried[base] == 1 else f"{stem} ({f'{town} {tried[base]}'.strip()})"
            if name not in taken:
                break
        taken.add(name)
        names[number] = name
    if repeated := [stem for stem, count in uses.items() if count > 1]:
        example = next(name for number, name in names.items() if name != stems[number])
        text = f"repeated names ({some(repeated, 3)}) became distinct sites, such as “{example}”."
        options = {"sites": "Each row is a site", "one": "One supplier for each name and town"}
        records.log.ask("repeated_names", table.place(column=column), text, options, "sites")
    return names

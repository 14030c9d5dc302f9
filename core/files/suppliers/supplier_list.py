"""From the sheets of a file to suppliers in format 1."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ...places.countries import country_code, country_name
from ...study import InputError, Problem, limits, refusal
from ...study.problems import some, suggestion
from ..questions import ImportLog
from ..tables.figures import Figures, Values
from ..tables.sheets import Sheet
from ..tables.table import Table, find_table
from .headers import FIELDS, PLACE_FIELDS
from .locating import Locator
from .mapping import Fields, map_columns
from .skipped_rows import supplier_rows

MATCHED_TOWN = "Matched town"
_TEXT_LENGTH = 32_000
_STILL_KEPT = ("city", "state", "address")


@dataclass
class SupplierList:
    """A table as it is understood. `suppliers` are by row number, and stay empty if the table cannot be read."""

    table: Table
    fields: Fields
    suppliers: dict[int, dict[str, Any]] = field(default_factory=dict)


def read_list(sheets: Sequence[Sheet], log: ImportLog) -> SupplierList:
    table = _best_table(sheets, log)
    if len(table.rows) > limits.SUPPLIERS + 100:
        message = (
            f"it has {len(table.rows):,} rows, past the limit of {limits.SUPPLIERS:,} suppliers. Shorten the list."
        )
        raise refusal(table.place(), message)
    if not table.rows:
        raise refusal(table.place([table.header_row]), "there are no rows under this header. Add the suppliers.")
    fields = map_columns(table, log)
    named = "name" in fields or any(question.key == "name" for question in log.questions)
    if not (named or fields.keys() & {"latitude", "coordinates", "x", "city", "address"}):
        log.questions.clear()
        log.problems.append(_no_list(table, len(sheets)))
        return SupplierList(table, fields)
    table = supplier_rows(table, fields, log)
    if not table.rows:
        log.refuse(table.place(), "none of its rows is a supplier. Give each a name or a place.")
    return SupplierList(table, fields, _suppliers(table, fields, log))


def _best_table(sheets: Sequence[Sheet], log: ImportLog) -> Table:
    wanted, row = log.choices.get("sheet"), log.choices.get("header_row")
    if row is not None and not (row.isascii() and row.isdigit() and len(row) < 8):
        raise refusal("Choice “header_row”", f"“{row}” is not a row number. Give one such as 3.")
    names = [sheet.name for sheet in sheets if sheet.name]
    if wanted is not None and wanted not in names:
        raise refusal("Choice “sheet”", f"the file has no sheet “{wanted}”. {suggestion(wanted, names)}")
    tables = [t for s in sheets if wanted in (None, s.name) and (t := find_table(s, int(row) if row else None))]
    if not tables:
        raise refusal("File", "there is nothing in it to read. It needs a header row, and a row for each supplier.")
    best = max(tables, key=lambda t: (t.score > 4, not t.sheet.hidden, t.score, len(t.rows)))
    if others := [table.sheet.name for table in tables if table is not best and table.score > 4]:
        options = {name: name for name in [best.sheet.name, *others]}
        text = f"only this sheet was read, though there is more in {some(others)}. You can merge that in by name."
        log.ask("sheet", best.place(), text, options, best.sheet.name)
    above = [n for n, cells in enumerate(best.sheet.rows[: best.header_row - 1], 1) if sum(c != "" for c in cells) > 2]
    if above and best.score > 4:
        log.note(best.place(above), f"this is above the header in row {best.header_row}, and was not read.")
    return best


def _no_list(table: Table, sheets: int) -> Problem:
    labels = some([column.label[:40] for column in table.columns])
    where = f"none of its {sheets} sheets has" if sheets > 1 else "it does not have"
    return Problem(
        "File",
        f"it is not a supplier table: {where} a column of supplier names (“Name” or “Supplier”) or of places "
        "(“Latitude” and “Longitude”, or “City” and “Country”). "
        f"{table.place([table.header_row])} is most like a header, with {labels}. Make "
        "one table with a header row and a row for each supplier, or choose the columns yourself.",
    )


def _suppliers(table: Table, fields: Fields, log: ImportLog) -> dict[int, dict[str, Any]]:
    faults: list[Problem] = []
    values = {"name": _names(table, fields, log), "country": table.texts(fields.get("country"))}
    kept = {
        column.label: table.texts(column)
        for column in table.columns
        if column not in [used for field, used in fields.items() if field not in _STILL_KEPT]
    }
    if "x" not in fields:
        found = Locator(table, fields, log, faults)
        for axis, name in enumerate(("latitude", "longitude")):
            values[name] = {number: point[axis] for number, point in found.points.items()}
        for number, match in found.matches.items():
            if country_code(values["country"].get(number, "")) != match.town.country:
                values["country"][number] = country_name(match.town.country)
            kept.setdefault(MATCHED_TOWN, {})[number] = match.label + f" (check: {match.doubt})" * bool(match.doubt)
    values |= Figures(table, fields, log, faults).read()
    _settle(faults, log)
    placed = values["x" if "x" in fields else "latitude"]
    if (unplaced := [n for n in table.rows if n not in placed]) and fields.keys() & set(PLACE_FIELDS):
        names = some([values["name"][number] for number in unplaced], 4)
        log.note(table.place(unplaced), f"no place was found for {names}. Place them on the map, or exclude them.")
    return {
        number: {name: values[name][number] for name in FIELDS if number in values.get(name, ())}
        | {"attributes": {label: texts[number][:_TEXT_LENGTH] for label, texts in kept.items() if number in texts}}
        for number in table.rows
    }


def _settle(faults: list[Problem], log: ImportLog) -> None:
    if faults:
        options = {"refuse": "I will mend the file", "assume": "Treat these cells as empty"}
        text = f"{len(faults):,} cannot be used as written."
        answer = log.ask("bad_cells", "Cells", text, options, "refuse")
        (log.notes if answer == "assume" else log.problems).extend(faults)


def _names(table: Table, fields: Fields, log: ImportLog) -> Values:
    """A name of its own for every row: a repeated one gets its town, or else a number."""
    given, towns = table.texts(fields.get("name")), table.texts(fields.get("city"))
    if long := [number for number, name in given.items() if len(name) > limits.NAME_LENGTH - 60]:
        message = f"the name is longer than {limits.NAME_LENGTH - 60} characters. Shorten it."
        raise InputError([Problem(table.place(long, fields["name"]), message)])
    if unnamed := [number for number in table.rows if number not in given]:
        log.note(table.place(unnamed), "there is no name, so these sites are numbered.")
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
        message = f"repeated names ({some(repeated, 3)}) became distinct sites, such as “{example}”."
        log.note(table.place(column=fields.get("name")), message)
    return names

"""From the sheets of a file to suppliers."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...study import InputError, Problem, Supplier, limits, refusal, specs
from ...study.problems import BY_COMMAND, some
from ..questions import ImportLog
from ..tables.cells import UNCALCULATED, Sheet
from ..tables.numbers import written
from ..tables.table import Column, Table
from .columns import PLACE_WORDS, SETTINGS
from .figures import Figures, Values
from .locating import place_rows, with_degrees
from .mapping import Fields, map_columns
from .sense import Rows, check_rivals
from .skipped_rows import supplier_rows
from .standing import barring_columns
from .surroundings import point_out_titles, with_whole_address
from .terms import Terms, terms_of

_TEXT_LENGTH = 32_000
_STILL_KEPT = (*(name for name in PLACE_WORDS if name != "country"), "supplier_id", "status")
_ORDER = ("name", *specs(Supplier), "incumbent", *SETTINGS)


@dataclass
class SupplierList:
    """A table as it is understood. `suppliers` are by row number, and stay empty if the table cannot be read."""

    table: Table
    fields: Fields
    suppliers: Rows = field(default_factory=dict)
    terms: Terms | None = None
    settings: dict[str, Any] = field(default_factory=dict)  # what the table and its reader's terms give the study
    unused: list[Column] = field(default_factory=list)


def read_list(table: Table, sheets: Sequence[Sheet], log: ImportLog, settings: Mapping[str, Any]) -> SupplierList:
    if len(table.rows) > limits.SUPPLIERS + 100:
        message = (
            f"it has {len(table.rows):,} rows, past the limit of {limits.SUPPLIERS:,} suppliers. Shorten the list."
        )
        raise refusal(table.place(), message)
    if not table.rows:
        raise refusal(table.place([table.header_row]), "there are no rows under this header. Add the suppliers.")
    fields = map_columns(table, log)
    if any(question.open and question.key in ("name", "places_of") for question in log.questions):
        return SupplierList(table, fields)  # all else depends on the answer
    if not fields.keys() & {"name", "latitude", "coordinates", "x", "city", "address"}:
        log.questions[:] = [question for question in log.questions if question.key in ("encoding", "hidden_rows")]
        log.problems.append(_no_list(table, len(sheets)))
        return SupplierList(table, fields)
    table = supplier_rows(table, fields, log)
    if not table.rows:
        log.refuse(table.place(), "none of its rows is a supplier. Give each a name or a place.")
    fields = {name: c for name, c in fields.items() if name not in SETTINGS or _one_figure(table.texts(c))}
    point_out_titles(table, fields, log)
    table, fields = with_whole_address(table, fields, log)
    fields = with_degrees(table, fields, log)
    terms = terms_of(table, fields, log, settings)
    rows = suppliers_of(table, fields, log, terms)
    check_rivals(rows, table, fields, terms, log)
    repeated = {name: row.pop(name) for row in rows.values() for name in SETTINGS if name in row}
    used = [*fields.values(), *(column for _, column in barring_columns(table, fields, log))]
    if unused := [column for column in table.columns if column not in used]:
        labels = some([column.label[:60] for column in unused], 100)
        log.routine("Columns not used", f"{labels}. {'They are' if unused[1:] else 'It is'} kept as text.")
    return SupplierList(table, fields, rows, terms, terms.settings | repeated, unused)


def suppliers_of(table: Table, fields: Fields, log: ImportLog, terms: Terms, *, unique_names: bool = True) -> Rows:
    """Each row as a supplier's plain data. It may also hold `incumbent`, and the settings that a table repeats."""
    faults: list[Problem] = []
    names = _names(table, fields, log) if unique_names else table.texts(fields.get("name"))
    values = {"name": names, "country": table.texts(fields.get("country"))}
    used = [column for name, column in fields.items() if name not in _STILL_KEPT]
    kept = {column.label: table.texts(column) for column in table.columns if column not in used}
    placed = place_rows(table, fields, dict.fromkeys(table.rows, "") | names, log, faults)
    values |= Figures(table, fields, log, faults, terms).read()
    settle(faults, log)
    rows = {}
    for number in table.rows:
        row = {name: values[name][number] for name in _ORDER if number in values.get(name, ())}
        texts = {label: cells[number][:_TEXT_LENGTH] for label, cells in kept.items() if number in cells}
        place = placed.get(number, {})
        texts = {label: text for label, text in texts.items() if text != UNCALCULATED} | place.get("attributes", {})
        rows[number] = row | place | {"attributes": texts}
    return rows


def settle(faults: list[Problem], log: ImportLog) -> None:
    """Cells that cannot be used stop the import, unless the user says to treat them as empty."""
    if faults:
        options = {"refuse": "I will mend the file", "assume": "Treat these cells as empty"}
        text = "those that are listed cannot be used as written."
        answer = log.ask("bad_cells", "Cells", text, options, "refuse")
        (log.notes if answer == "assume" else log.problems).extend(faults)


def _one_figure(texts: Mapping[int, str]) -> bool:
    """Whether a column is about the buyer: it then says the same in every row that it fills."""
    return len(set(texts.values())) == 1 and written(next(iter(texts.values()))) is not None


def _no_list(table: Table, sheets: int) -> Problem:
    labels = some([column.label[:40] for column in table.columns])
    where = f"none of its {sheets} sheets has" if sheets > 1 else "it does not have"
    return Problem(
        "File",
        f"it is not a supplier table: {where} a column of supplier names (“Name” or “Supplier”) or of places "
        "(“Latitude” and “Longitude”, or “City” and “Country”). "
        f"{table.place([table.header_row])} is most like a header, with {labels}. Make one table with a header row "
        f"and a row for each supplier, or choose the columns yourself.{BY_COMMAND}use --choose name=HEADER.",
    )


def _names(table: Table, fields: Fields, log: ImportLog) -> Values:
    """A name of its own for every row: a repeated one gets its town, or else a number."""
    given, towns = table.texts(fields.get("name")), table.texts(fields.get("city"))
    if lost := [number for number, name in given.items() if name == UNCALCULATED]:
        message = "there are formulas whose values were not saved. Open the file in Excel, save it, and read it again."
        raise refusal(table.place(lost, fields["name"]), message)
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

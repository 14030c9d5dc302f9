"""A whole study as the sheets of a workbook, and back, with nothing lost."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from ...study import Evidence, FieldSpec, InputError, Problem, Study, parse_study, refusal, specs
from ...study.problems import suggestion
from ...study.schema import LISTS, SINGLES
from ..tables.cells import Cell, Worksheet, letters, text_of
from ..tables.numbers import amount_of
from .history_sheet import FLAG_WORDS, HISTORY_SHEET, history_from_sheet, history_sheet

Rows = list[list[Any]]
Data = dict[str, Any]
MARK = "Second Source study"
ASSUMED = "Assumed values"
_RATES = "Exchange rates"
_BREAKS = "Price breaks"
_KEPT = "Text: "  # starts the header of a text column that was kept from the upload
# Mappings have sheets of their own. By sheet: the study's list, the field that holds the mapping, and the headers.
_LINKS = {
    "Hazard suppliers": ("hazards", "affects", ["Hazard", "Supplier", "Chance of a hit"]),
    "Hazard causes": ("hazards", "caused_by", ["Hazard", "Cause", "Chance that it follows"]),
    "Scenario suppliers": ("scenarios", "remaining_capacity", ["Scenario", "Supplier", "Capacity left"]),
}
_TABLES = ("suppliers", "hazards", "scenarios", "groups", "makers")
_TEXT, _NUMBER, _FLAG = FieldSpec("", "", "text"), FieldSpec("", ""), FieldSpec("", "", "flag")


def is_study(sheets: Sequence[Worksheet]) -> bool:
    """Return True if a workbook is a saved study rather than a table of suppliers."""
    return any(sheet.name == "Study" and sheet.rows and sheet.rows[0][:1] == [MARK] for sheet in sheets)


def to_sheets(study: Study) -> dict[str, Rows]:
    """Return a study as the rows of each sheet, by the sheet's name. The first row holds the headers."""
    data = study.to_dict()
    sheets: dict[str, Rows] = {"Study": [[MARK, "Value"], ["format", data["format"]], ["name", _cell(study.name)]]}
    for key in ("settings", "firm"):
        headers, cells = _table(key, [data.get(key, {})])
        sheets[key.capitalize()] = [["Field", "Value"], *map(list, zip(headers, cells, strict=True))]
    sheets |= {key.capitalize(): _table(key, data[key]) for key in _TABLES if key in data}
    for title, (key, field, headers) in _LINKS.items():
        links = [_cells(row["name"], *link) for row in data.get(key, ()) for link in row.get(field, {}).items()]
        if links:
            sheets[title] = [headers, *links]
    if rates := study.settings.exchange_rates:
        sheets[_RATES] = [["Currency", "Worth in the study's currency"], *map(list, rates.items())]
    if breaks := [_cells(supplier.name, *step) for supplier in study.suppliers for step in supplier.breaks]:
        sheets[_BREAKS] = [["Supplier", "From this quantity a year", "Unit price"], *breaks]
    if study.network:
        sheets["Network"] = [["Node", "Part", "Values"]]
        for node in study.network:
            sheets["Network"] += [
                _cells(node.name, "states", *node.states),
                _cells(node.name, "parents", *node.parents),
                *(_cells(node.name, "row", *row) for row in node.table),
            ]
    if facts := [_cells(kind, *fact) for kind, known in data.get("evidence", {}).items() for fact in known.items()]:
        sheets["Evidence"] = [["Among", "Name", "Happened or down"], *facts]
    return sheets | history_sheet(study)


def from_sheets(sheets: Sequence[Worksheet]) -> Study:
    """Read a study from the sheets of its workbook. Raises InputError with every problem in its cells and values."""
    if large := [sheet.name for sheet in sheets if sheet.too_far]:
        raise refusal(f"Sheet “{large[0]}”", "it is too large to read. Delete any stray cell far from its table.")
    reader = _Reader(sheets)
    data = reader.read()
    try:
        study = parse_study(data)
    except InputError as error:
        raise InputError([*reader.problems, *error.problems]) from None
    if reader.problems:
        raise InputError(reader.problems)
    return study


def _table(key: str, parts: list[Data]) -> Rows:
    """Return headers and a row for each part: its name, its other fields, its kept texts, and what it assumes."""
    kind = (LISTS | SINGLES)[key]
    fields = {name: spec for name, spec in specs(kind).items() if spec.kind not in ("mapping", "breaks")}
    names = sorted(fields, key=lambda name: name != "name")
    kept = list(dict.fromkeys(column for part in parts for column in part.get("attributes", ())))
    headers = [fields[name].title for name in names] + [_cell(_KEPT + column) for column in kept]
    rows = [_cells(*map(part.get, names), *map(part.get("attributes", {}).get, kept)) for part in parts]
    if "assumed" in kind.model_fields:
        headers.append(ASSUMED)
        for row, part in zip(rows, parts, strict=True):
            row.append("; ".join(f"{name}={value!r}" for name, value in part.get("assumed", {}).items()) or None)
    return [headers, *rows]


def _cells(*values: Any) -> list[Any]:
    return [_cell(value) for value in values]


def _cell(value: Any) -> Any:
    """Return a value as a cell holds it. A list is joined, and text that would not read back is written as JSON."""
    if isinstance(value, list):
        return "; ".join(map(repr, value))
    if not isinstance(value, str):
        return value
    # A workbook drops empty text, outer spaces and control characters, and takes "_x0041_" for an escape.
    survives = value and value == value.strip() and value.replace("\n", "").isprintable() and "_x" not in value
    return value if survives and _text(value) == value else json.dumps(value).replace("_x", "\\u005fx")


def _text(cell: Cell) -> str:
    """Return a cell's text, decoded if `_cell` wrote it as JSON."""
    if isinstance(cell, str) and cell.startswith('"'):
        with suppress(ValueError):
            return json.loads(cell)
    return cell if isinstance(cell, str) else text_of(cell)


class _Reader:
    """Turns a study's sheets into plain data for `parse_study`, and collects the problems in their cells."""

    def __init__(self, sheets: Sequence[Worksheet]) -> None:
        self.sheets = {sheet.name: sheet.rows for sheet in sheets}
        self.problems: list[Problem] = []

    def read(self) -> Data:
        data: Data = {
            _text(row[0]): self._value(_NUMBER if row[0] == "format" else _TEXT, row[1], place)
            for place, row in self._rows("Study", 2)
        }
        for key in ("settings", "firm"):
            data[key] = self._part(key, [(place, _text(row[0]), row[1]) for place, row in self._rows(key.title(), 2)])
        for key in _TABLES:
            rows = self.sheets.get(key.title())
            headers = [_text(cell) for cell in rows[0]] if rows else []
            data[key] = [
                self._part(key, [(f"{place}, column {letters(i)}", h, row[i]) for i, h in enumerate(headers)])
                for place, row in self._rows(key.title(), len(headers))
            ]
        for title, (key, field, headers) in _LINKS.items():
            for place, owner, other, value in self._owned_rows(title, headers[0].lower(), data[key]):
                owner.setdefault(field, {})[_text(other)] = self._value(_NUMBER, value, place)
        for place, supplier, quantity, price in self._owned_rows(_BREAKS, "supplier", data["suppliers"]):
            step = [self._value(_NUMBER, cell, place) for cell in (quantity, price)]
            if None not in step:
                supplier.setdefault("breaks", []).append(step)
        rates = {_text(row[0]): self._value(_NUMBER, row[1], place) for place, row in self._rows(_RATES, 2)}
        data["settings"]["exchange_rates"] = rates
        data["history"] = history_from_sheet(self.sheets.get(HISTORY_SHEET, []))
        return data | {"network": self._network(), "evidence": self._evidence()}

    def _rows(self, title: str, width: int) -> Iterator[tuple[str, list[Cell]]]:
        """Yield the place and cells of each row under a sheet's headers that is not empty, padded to `width`."""
        for number, row in enumerate(self.sheets.get(title, [])[1:], start=2):
            if any(cell != "" for cell in row):
                yield f"Sheet “{title}”, row {number}", row + [""] * (width - len(row))

    def _owned_rows(self, title: str, noun: str, owners: list[Data]) -> Iterator[tuple[str, Data, Cell, Cell]]:
        """For each row of a sheet, yield its place, the owner that its first cell names, and its next two cells."""
        named = {owner["name"]: owner for owner in owners if "name" in owner}
        for place, (name, second, third, *_) in self._rows(title, 3):
            if _text(name) in named:
                yield place, named[_text(name)], second, third
            else:
                self._unknown(place, noun, _text(name), list(named))

    def _part(self, key: str, cells: list[tuple[str, str, Cell]]) -> Data:
        """Return the data of one supplier, hazard or other part, from the place, header and content of its cells."""
        declared = specs((LISTS | SINGLES)[key])
        names = {text: name for name, spec in declared.items() for text in (name, spec.label, spec.title)}
        part: Data = {}
        for place, header, cell in cells:
            if cell == "":
                continue
            if header in names:
                part[names[header]] = self._value(declared[names[header]], cell, place)
            elif header == ASSUMED:
                marks = (mark.partition("=") for mark in _text(cell).split("; "))
                with suppress(ValueError):  # marks that were tampered with leave the values as the user's own
                    part["assumed"] = {name: float(value) for name, _, value in marks}
            elif key == "suppliers" and header.strip():
                part.setdefault("attributes", {})[header.removeprefix(_KEPT)] = _text(cell)
            else:
                self._unknown(place, "field", header, list(names))
        return part

    def _value(self, spec: FieldSpec, cell: Cell, place: str) -> Any:
        """Return a cell as a value of this field. For text that is no number, add a problem and return None."""
        if spec.kind == "flag":
            return FLAG_WORDS.get(text_of(cell).casefold(), cell)
        if not spec.numeric:
            return _text(cell)
        if not isinstance(cell, str):
            return cell if isinstance(cell, bool) else float(cell)
        numbers = []
        for piece in cell.split(";") if spec.kind == "per_period" else [cell]:
            amount = amount_of(piece)
            values = list(dict.fromkeys(amount.readings.values())) if amount and amount.unit in ("", "%") else []
            if len(values) != 1 and not (values and ";" in cell):  # a series is written with decimal points
                fault = "could mean two numbers" if values else "is not a number"
                self.problems.append(Problem(place, f"“{piece[:60]}” {fault}. Type it again as a plain number."))
                return None
            numbers.append(values[0])
        return numbers if len(numbers) > 1 else numbers[0]

    def _network(self) -> list[Data]:
        nodes: dict[str, Data] = {}
        for place, (name, part, *cells) in self._rows("Network", 3):
            node = nodes.setdefault(_text(name), {"name": _text(name), "table": []})
            filled = [cell for cell in cells if cell != ""]
            if part == "row":
                node["table"].append([self._value(_NUMBER, cell, place) for cell in filled])
            else:
                node[_text(part)] = [*map(_text, filled)]
        return list(nodes.values())

    def _evidence(self) -> Data:
        evidence: Data = {}
        for place, (kind, name, fact, *_) in self._rows("Evidence", 3):
            if kind in Evidence.model_fields:
                evidence.setdefault(_text(kind), {})[_text(name)] = self._value(_FLAG, fact, place)
            else:
                self._unknown(place, "list", _text(kind), list(Evidence.model_fields))
        return evidence

    def _unknown(self, place: str, noun: str, word: str, known: list[str]) -> None:
        self.problems.append(Problem(place, f"there is no {noun} “{word[:60]}”. {suggestion(word, known)}"))

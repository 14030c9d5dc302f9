"""A whole study as the sheets of a workbook, and back, with nothing lost."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from ...study import Evidence, FieldSpec, InputError, Problem, Study, parse_study, refusal, specs
from ...study.problems import suggestion
from ...study.schema import LISTS, SINGLES
from ..tables.cells import Cell, Sheet, letters, text_of
from ..tables.numbers import amount_of
from .history_sheet import HISTORY_SHEET, history_from_sheet, history_sheet

Rows = list[list[Any]]
Data = dict[str, Any]
MARK = "Second Source study"
ASSUMED = "Assumed values"
_RATES = "Exchange rates"
_KEPT = "Text: "
_LINKS = {  # by sheet: the list, its mapping, and the headers
    "Hazard suppliers": ("hazards", "affects", ["Hazard", "Supplier", "Chance of a hit"]),
    "Hazard causes": ("hazards", "caused_by", ["Hazard", "Cause", "Chance that it follows"]),
    "Scenario suppliers": ("scenarios", "remaining_capacity", ["Scenario", "Supplier", "Capacity left"]),
}
_TABLES = ("suppliers", "hazards", "scenarios", "groups")
_TEXT, _NUMBER, _FLAG = FieldSpec("", "", "text"), FieldSpec("", ""), FieldSpec("", "", "flag")


def is_study(sheets: Sequence[Sheet]) -> bool:
    return any(sheet.name == "Study" and sheet.rows and sheet.rows[0][:1] == [MARK] for sheet in sheets)


def to_sheets(study: Study) -> dict[str, Rows]:
    """Rows for each sheet, headers first."""
    data = study.to_dict()
    sheets: dict[str, Rows] = {"Study": [[MARK, "Value"], ["format", data["format"]], ["name", _cell(study.name)]]}
    for key in ("settings", "firm"):
        headers, cells = _table(key, [data.get(key, {})])
        sheets[key.capitalize()] = [["Field", "Value"], *map(list, zip(headers, cells, strict=True))]
    sheets |= {key.capitalize(): _table(key, data.get(key, [])) for key in _TABLES if key in data}
    for title, (key, field, headers) in _LINKS.items():
        links = [(row["name"], *link) for row in data.get(key, ()) for link in row.get(field, {}).items()]
        sheets |= {title: [headers, *([*map(_cell, link)] for link in links)]} if links else {}
    if rates := study.settings.exchange_rates:
        sheets[_RATES] = [["Currency", "Worth in the study's currency"], *map(list, rates.items())]
    if study.network:
        sheets["Network"] = [["Node", "Part", "Values"]] + [
            [*map(_cell, (node.name, part, *values))]
            for node in study.network
            for part, values in (("states", node.states), ("parents", node.parents), *(("row", r) for r in node.table))
        ]
    if known := [(kind, *fact) for kind, facts in data.get("evidence", {}).items() for fact in facts.items()]:
        sheets["Evidence"] = [["Among", "Name", "Happened or down"], *([*map(_cell, fact)] for fact in known)]
    return sheets | history_sheet(study)


def from_sheets(sheets: Sequence[Sheet]) -> Study:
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
    kind = (LISTS | SINGLES)[key]
    fields = sorted((item for item in specs(kind).items() if item[1].kind != "mapping"), key=lambda f: f[0] != "name")
    kept = list(dict.fromkeys(column for part in parts for column in part.get("attributes", ())))
    marked = [ASSUMED] if "assumed" in kind.model_fields else []
    return [[*(spec.title for _, spec in fields), *(_cell(_KEPT + column) for column in kept), *marked]] + [
        [_cell(part.get(name)) for name, _ in fields]
        + [_cell(part.get("attributes", {}).get(column)) for column in kept]
        + ["; ".join(f"{name}={value!r}" for name, value in part.get("assumed", {}).items()) or None for _ in marked]
        for part in parts
    ]


def _cell(value: Any) -> Any:
    """Text that a workbook would alter, such as an empty one or one with control characters, is written as JSON."""
    if isinstance(value, list):
        return "; ".join(map(repr, value))
    if isinstance(value, str):
        altered = not value.replace("\n", "").isprintable() or value != value.strip() or "_x" in value
        return json.dumps(value).replace("_x", "\\u005fx") if altered or not value or _text(value) != value else value
    return value


def _text(cell: Cell) -> str:
    if isinstance(cell, str) and cell.startswith('"'):
        with suppress(ValueError):
            return json.loads(cell)
    return cell if isinstance(cell, str) else text_of(cell)


class _Reader:
    def __init__(self, sheets: Sequence[Sheet]) -> None:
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
            headers = [*map(_text, self.sheets.get(key.title(), [[]])[0])] if self.sheets.get(key.title()) else []
            data[key] = [
                self._part(key, [(f"{place}, column {letters(i)}", h, row[i]) for i, h in enumerate(headers)])
                for place, row in self._rows(key.title(), len(headers))
            ]
        for title, (key, field, headers) in _LINKS.items():
            named = {part.get("name"): part for part in data[key]}
            for place, (owner, other, value, *_) in self._rows(title, 3):
                if _text(owner) in named:
                    named[_text(owner)].setdefault(field, {})[_text(other)] = self._value(_NUMBER, value, place)
                else:
                    self._unknown(place, headers[0].lower(), _text(owner), [name for name in named if name])
        rates = {_text(row[0]): self._value(_NUMBER, row[1], place) for place, row in self._rows(_RATES, 2)}
        data["settings"]["exchange_rates"] = rates
        data["history"] = history_from_sheet(self.sheets.get(HISTORY_SHEET, []))
        return data | {"network": self._network(), "evidence": self._evidence()}

    def _rows(self, title: str, width: int) -> Iterator[tuple[str, list[Cell]]]:
        for number, row in enumerate(self.sheets.get(title, [])[1:], start=2):
            if any(cell != "" for cell in row):
                yield f"Sheet “{title}”, row {number}", row + [""] * (width - len(row))

    def _part(self, key: str, cells: list[tuple[str, str, Cell]]) -> Data:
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
        if spec.kind == "flag":
            return {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}.get(
                text_of(cell).casefold(), cell
            )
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

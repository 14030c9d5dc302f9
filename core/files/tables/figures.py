"""The figures of a table, read a column at a time, since one cell often shows how the others are meant."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

from ...study import Problem
from ...study.problems import some
from ..questions import ImportLog, rows_text
from ..suppliers.headers import FIELDS
from ..suppliers.mapping import Fields
from .numbers import COMMA, POINT, Amount, amount_of, is_missing
from .table import Column, Table, text_of

Values = dict[int, Any]  # by row number
_Amounts = dict[int, list[Amount]]
_YES = re.compile(r"true|yes|y|x|1([.,]0+)?|ja|j|oui|s[ií]|sim|wahr|vrai|primary|required|excluded|[✓✔是]")
_NO = re.compile(r"false|no|n|0([.,]0+)?|nein|non|n[aã]o|falsch|faux|backup|secondary|否")
_MULTIPLES = re.compile(r"000|thousand|million|\bmio\b|\b[km](usd|eur|[$€£])|[$€£][km]\b|\bk\b|cents?\b|ppm")


class Figures:
    """`faults` gathers the cells that cannot be used, which are left out of the values."""

    def __init__(self, table: Table, fields: Fields, log: ImportLog, faults: list[Problem]) -> None:
        self.table, self.fields, self.log, self.faults = table, fields, log, faults
        numeric = [field for field in fields if FIELDS[field].numeric and field not in ("latitude", "longitude")]
        self._amounts = {field: self._parse(field) for field in numeric}
        degrees = [table.texts(fields[field]).values() for field in ("latitude", "longitude") if field in fields]
        marks = {mark for field in numeric for mark in _proved_marks(field, self._amounts[field])}
        if table.sheet.separator:
            marks |= {mark for mark, sign in ((POINT, "."), (COMMA, ",")) for c in degrees if sign in "".join(c)}
        self._file_marks = marks or ({POINT} if table.sheet.separator == "," else set())

    def read(self) -> dict[str, Values]:
        flags = {field: self._flags(column) for field, column in self.fields.items() if FIELDS[field].kind == "flag"}
        for column in self.table.columns:
            if re.fullmatch(r"(price )?(currency|ccy)|w[äa]hrung|devise|(capacity )?units?|uom", column.label.lower()):
                self._point_out_mixed(column, Counter(text.upper() for text in self.table.texts(column).values()))
        return flags | {field: self._numbers(field) for field in self._amounts}

    def _fault(self, number: int, column: Column, message: str) -> None:
        self.faults.append(Problem(self.table.place([number], column), message))

    def _flags(self, column: Column) -> Values:
        values = {}
        for number, text in self.table.texts(column).items():
            if _YES.fullmatch(word := text.casefold().rstrip(".")) or _NO.fullmatch(word):
                values[number] = bool(_YES.fullmatch(word))
            elif not is_missing(text):
                self._fault(number, column, f"“{text[:60]}” is neither yes nor no. Write one of those.")
        return values

    def _parse(self, field: str) -> _Amounts:
        column, amounts, missing = self.fields[field], {}, []
        for number, row in self.table.rows.items():
            cell = row[column.index]
            if is_missing(text := text_of(cell)):
                missing += [number] * bool(text or FIELDS[field].assumption)
                continue
            pieces: list[Any] = [text if isinstance(cell, str) else cell]
            if FIELDS[field].kind == "per_period" and isinstance(cell, str):
                pieces = re.split(r"[;|]|,\s", text.strip("[];"))
            found = [amount for piece in pieces if (amount := amount_of(piece))]
            if len(found) < len(pieces):
                date = " Excel may have turned it into a date." * bool(re.match(r"\d{4}-\d\d-\d\d", text))
                self._fault(
                    number, column, f"“{text[:60]}” is not a number.{date} Write one number, or leave it empty."
                )
            elif any(a.unit == "%" for a in found) and FIELDS[field].kind != "fraction" and field != "disruption_rate":
                self._fault(number, column, f"“{text[:60]}” is a percentage. Write the amount itself.")
            else:
                amounts[number] = found
        if missing:
            outcome = "so one is assumed" if FIELDS[field].assumption else "so it is not set"
            self.log.note(self.table.place(missing, column), f"there is no value, {outcome}.")
        return amounts

    def _numbers(self, field: str) -> Values:
        column, spec, amounts = self.fields[field], FIELDS[field], self._amounts[field]
        mark = self._decimal_mark(field)
        numbers = {
            number: [a.readings.get(mark, next(iter(a.readings.values()))) for a in found]
            for number, found in amounts.items()
        }
        if spec.kind == "fraction" or field == "disruption_rate":
            bare = {number: numbers[number][0] for number, found in amounts.items() if found[0].unit != "%"}
            if self._in_percent(field, bare.values()):
                numbers |= {number: [float(f"{value / 100:.15g}")] for number, value in bare.items()}
        self._point_out_units(field)
        values = {}
        for number, series in numbers.items():
            if fault := next(filter(None, map(spec.fault, series)), None):
                self._fault(number, column, fault)
            else:
                values[number] = series if len(series) > 1 else series[0]
        return values

    def _decimal_mark(self, field: str) -> str:
        """What 1,250 or 1.250 means follows from the rest of its column, or else of the file, or else is asked."""
        amounts = self._amounts[field]
        twofold = {n: a for n, found in amounts.items() for a in found if len(set(a.readings.values())) > 1}
        own = _proved_marks(field, amounts)
        if not twofold or (len(own) == 1 and f"decimal:{field}" not in self.log.choices):
            return next(iter(own)) if len(own) == 1 else POINT
        number, example = next(iter(twofold.items()))
        likely = next(iter(self._file_marks)) if len(self._file_marks) == 1 and not own else None
        grouping = POINT if "," in example.digits else COMMA
        if likely != grouping and all(amount.digits.endswith("0") for amount in twofold.values()):
            # Decimals are seldom all padded with zeros, and one file can mix both uses of the comma.
            round_thousands = field != "unit_price" and all(a.digits.endswith(",000") for a in twofold.values())
            likely = POINT if round_thousands and not own else None
        means = {mark: f"{value:.15g}" for mark, value in example.readings.items()}
        text = f"“{example.digits}” could mean {means[POINT]} or {means[COMMA]}."
        text += f" It was read as {means[likely]}, to fit the rest of the file." if likely else ""
        options = {mark: f"{means[mark]}: the decimal mark is a {mark}" for mark in (POINT, COMMA)}
        place = self.table.place([number], self.fields[field])
        return self.log.ask(f"decimal:{field}", place, text, options, likely) or POINT

    def _in_percent(self, field: str, bare: Iterable[float]) -> bool:
        """Whether the numbers that have no % sign are percentages all the same."""
        column, values = self.fields[field], [value for value in bare if value]
        said = bool(re.search(r"%|\bpct\b|\bper ?cent", column.unit))
        large = [value for value in values if 1 < value <= 100]
        if not values or column.index in self.table.sheet.percent_columns:
            return False
        if not said and (not large or field == "disruption_rate"):
            return False
        if said and max(values) > 1:
            return True
        example = (large or values)[0]
        likely = "percent" if 2 * len(large) > len(values) else None
        why = "The header says %, but no value is above 1." if said else "It has no % sign."
        text = f"{example:g} could mean {example:g}% or {100 * example:g}%. {why}"
        text += " The column was read as percentages." * bool(likely)
        options = {"percent": f"{example:g}%", "fraction": f"{100 * example:g}%"}
        answer = self.log.ask(f"scale:{field}", self.table.place(column=column), text, options, likely)
        return answer != "fraction"

    def _point_out_units(self, field: str) -> None:
        column, amounts = self.fields[field], self._amounts[field]
        units = Counter(amount.unit for found in amounts.values() for amount in found if amount.unit not in ("", "%"))
        self._point_out_mixed(column, units)
        if scaled := [number for number, found in amounts.items() if found[0].scaled]:
            self.log.note(
                self.table.place(column=column), f"k and M were read as thousands and millions in {rows_text(scaled)}."
            )
        other_time = field == "disruption_rate" and re.search("month|week|day|quarter", " ".join([column.unit, *units]))
        if other_time or _MULTIPLES.search(column.unit.replace("percent", "").replace("per cent", "")):
            unit = FIELDS[field].unit or "fractions of 1"
            message = f"its figures are not converted, and count as {unit}. Check that this fits the other inputs."
            self.log.note(self.table.place(column=column), message)

    def _point_out_mixed(self, column: Column, units: Counter[str]) -> None:
        if len(units) > 1:
            message = (
                f"it has mixed units or currencies: {some([unit for unit, _ in units.most_common()])}. The figures are "
                "not converted, so put them in one unit before you rely on the result."
            )
            self.log.note(self.table.place(column=column), message)


def _proved_marks(field: str, amounts: _Amounts) -> set[str]:
    """The decimal marks that some cell leaves no doubt about, by its form or because the other value is too large."""
    most = 100 if FIELDS[field].kind == "fraction" else FIELDS[field].high
    possible = ([m for m, value in a.readings.items() if value <= most] for found in amounts.values() for a in found)
    return {marks[0] for marks in possible if len(marks) == 1}

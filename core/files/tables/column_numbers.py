"""Read the numbers of one column together, since one cell often shows how the others are meant."""

import re
from collections.abc import Collection
from typing import Any

from ...study import FieldSpec, Problem, limits
from ...study.dimensions import MONEY_PER_UNIT
from ..questions import ImportLog
from ..reading import Column
from ..vocabulary import key_of, listed, phrases_in, tokens_of
from .cells import UNCALCULATED, text_of
from .numbers import COMMA, POINT, Amount, is_missing, written
from .table import Table
from .units import unit_in, unit_keys

_RANGE = re.compile(r"(\D*)\d+(?:[.,]\d+)?(?![.,]?\d)(\D+)(\d+(?:[.,]\d+)?\D*)")
ANY_NUMBER = FieldSpec("", "", low=-limits.NUMBER)
_ZERO = [Amount({POINT: 0.0, COMMA: 0.0})]


def upper_end(text: str) -> str:
    """Return "6 weeks" for a range such as "4-6 weeks". Any other text stays as it is."""
    if not (found := _RANGE.fullmatch(text[:120])):
        return text
    joining, (before, between, end) = listed("figure", "range"), found.groups()
    *unit, last = tokens_of(between, joining | unit_keys()) or [""]
    if between.rstrip().endswith(("-", "–", "—")):
        unit.append(last)
    elif key_of(last) not in joining:
        return text
    leads_in = all(key for key, _ in phrases_in(tokens_of(before), joining | listed("figure", "about")))
    first = unit_in(" ".join(unit), duration=True)
    return end if leads_in and not first.unknown and (first.time or not any(unit)) else text


class ColumnNumbers:
    """A column's parsed cells. `amounts` are by row, and `faults` gathers the cells that cannot be used."""

    def __init__(
        self, table: Table, column: Column, spec: FieldSpec, faults: list[Problem], *, may_be_nothing: bool = False
    ) -> None:
        self.table, self.column, self.spec, self.faults = table, column, spec, faults
        self.amounts: dict[int, list[Amount]] = {}
        self.blank: list[int] = []
        self.said_missing: list[int] = []
        self.uncalculated: list[int] = []
        self.ranges: list[int] = []
        for number, row in table.rows.items():
            cell = row[column.index]
            if isinstance(cell, str) and cell.isascii() and cell.isdigit() and (whole := written(cell)):
                self.amounts[number] = [whole]  # most cells of a long table
                continue
            text = text_of(cell) if isinstance(cell, str | bool) else None
            if text == "":
                self.blank.append(number)
            elif text == UNCALCULATED:
                self.uncalculated.append(number)
            elif text and may_be_nothing and not text[0].isdigit() and key_of(text) in listed("figure", "nothing"):
                self.amounts[number] = _ZERO
            elif text and is_missing(text):
                self.said_missing.append(number)
            else:
                self._read(number, cell if text is None else text)

    def fault(self, number: int, message: str) -> None:
        self.faults.append(self.table.place([number], self.column).problem(message))

    def _read(self, number: int, cell: Any) -> None:
        pieces = [cell]
        if isinstance(cell, str) and self.spec.kind == "per_period":
            pieces = re.split(r"[;|]|,\s", cell.strip("[];"))
        elif isinstance(cell, str) and self.spec.timing == "duration" and (end := upper_end(cell)) != cell:
            pieces = [end]
            self.ranges.append(number)
        found = [amount for piece in pieces if (amount := written(piece))]
        if len(found) == len(pieces):
            self.amounts[number] = found
        else:
            date = " Excel may have turned it into a date." if re.match(r"\d{4}-\d\d-\d\d", cell) else ""
            self.fault(number, f"“{cell[:60]}” is not a number.{date} Write one number, or leave it empty.")

    def proved_marks(self) -> set[str]:
        """Return the decimal marks that some cell proves, by its form or because the other value is too large."""
        most = 100 if self.spec.kind == "fraction" else self.spec.high
        written_out = {a.digits: a for found in self.amounts.values() for a in found if not a.digits.isdigit()}
        possible = (
            [mark for mark, value in a.readings.items() if value <= most or "ppm" in self.column.label.lower() + a.unit]
            for a in written_out.values()
            if a.digits
        )
        return {marks[0] for marks in possible if len(marks) == 1}

    def values(self, key: str, file_marks: Collection[str], log: ImportLog) -> dict[int, list[float]]:
        mark = self._decimal_mark(key, file_marks, log)
        return {
            number: [a.readings[mark] if mark in a.readings else next(iter(a.readings.values())) for a in found]
            for number, found in self.amounts.items()
        }

    def _decimal_mark(self, key: str, file_marks: Collection[str], log: ImportLog) -> str:
        """Return the mark that settles 1,250 or 1.250: from the column, else from the file, else by asking."""
        twofold = {n: a for n, found in self.amounts.items() for a in found if len(set(a.readings.values())) > 1}
        own = self.proved_marks()
        if not twofold or (len(own) == 1 and f"decimal:{key}" not in log.choices):
            return next(iter(own)) if len(own) == 1 else POINT
        number, example = next(iter(twofold.items()))
        likely = next(iter(file_marks)) if len(file_marks) == 1 and not own else None
        grouping = POINT if "," in example.digits else COMMA
        settled = likely == grouping and self.spec.dimension != MONEY_PER_UNIT
        if likely != grouping and all(amount.digits.endswith("0") for amount in twofold.values()):
            # Decimals are seldom all padded with zeros, and one file can mix both uses of the comma.
            thousands = self.spec.dimension != MONEY_PER_UNIT and all(
                a.digits.endswith(",000") for a in twofold.values()
            )
            likely = POINT if thousands and not own else None
        means = {mark: f"{value:.15g}" for mark, value in example.readings.items()}
        text = f"“{example.digits}” could mean {means[POINT]} or {means[COMMA]}."
        text += f" It was read as {means[likely]}, to fit the rest of the file." if likely else ""
        options = {mark: f"{means[mark]}: the decimal mark is a {mark}" for mark in (POINT, COMMA)}
        place = self.table.place([number], self.column)
        return log.ask(f"decimal:{key}", place, text, options, likely, routine=settled) or POINT


def plain_numbers(table: Table, column: Column) -> dict[int, float]:
    """Return a column's numbers by row, under the likeliest decimal mark, without asking or telling anything."""
    cells = ColumnNumbers(table, column, ANY_NUMBER, [])
    values = cells.values(column.label, [COMMA if table.sheet.separator == ";" else POINT], ImportLog())
    return {number: value for number, (value,) in values.items()}

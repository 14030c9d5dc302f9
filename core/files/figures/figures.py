"""Read the figures of a table in the study's period, measure and currency."""

from collections.abc import Hashable, Mapping
from typing import Any

from ...study import Problem
from ..meanings import ADDED_TO, MEANINGS, SETTINGS
from ..questions import ImportLog
from ..reading import Column, Fields
from ..tables.cells import text_of
from ..tables.column_numbers import ANY_NUMBER, ColumnNumbers
from ..tables.numbers import COMMA, POINT, times
from ..tables.table import Table
from ..tables.units import unit_in
from .conversion import Conversion
from .percentages import ratios
from .stated_units import figure_fields
from .terms import Terms

Values = dict[int, Any]  # by row number
_ONE_OFF_COSTS = ("tooling", "connection_cost", "qualification_cost")
_MAY_BE_NOTHING = (*_ONE_OFF_COSTS, "freight", "tariff", "lead_time", "minimum_order", "duty_amount")


class Figures:
    """Reads one table's figures. `faults` gathers the cells that cannot be used, and `groups` gives each row's part."""

    def __init__(
        self,
        table: Table,
        fields: Fields,
        log: ImportLog,
        faults: list[Problem],
        terms: Terms,
        groups: Mapping[int, Hashable] | None = None,
    ) -> None:
        self.table, self.fields, self.log, self.faults, self.terms = table, fields, log, faults, terms
        self.groups = groups or {}
        self._columns = {
            field: ColumnNumbers(table, fields[field], MEANINGS[field], faults, may_be_nothing=field in _MAY_BE_NOTHING)
            for field in figure_fields(fields)
        }
        degrees = [table.texts(fields[field]).values() for field in ("latitude", "longitude") if field in fields]
        marks = {mark for column in self._columns.values() for mark in column.proved_marks()}
        if table.sheet.separator:
            marks |= {mark for mark, sign in ((POINT, "."), (COMMA, ",")) for c in degrees if sign in "".join(c)}
        self._file_marks = marks or ({POINT} if table.sheet.separator == "," else set())

    def read(self, *, sparse: bool = False) -> dict[str, Values]:
        """Return the values by field and row. Prices stay in their currency. If `sparse`, gaps are not pointed out."""
        for cells in self._columns.values():
            self._point_out_gaps(cells, sparse)
        conversion = Conversion(self.table, self.fields, self.terms, self.log, self.groups)
        values = {field: self._converted(field, conversion) for field in self._columns}
        if codes := self.terms.currencies.get("unit_price"):
            values["currency"] = {number: codes[number] for number in values["unit_price"] if number in codes}
        self._relate_to_price(values)
        for field, total in ADDED_TO.items():
            for number, value in values.pop(field, {}).items():
                values.setdefault(total, {})[number] = values.get(total, {}).get(number, 0) + value
        return values

    def numbers(self, column: Column) -> dict[int, float]:
        """Return by row the numbers of a column that has no unit to convert. "5k" is 5,000, and "5%" is 5."""
        cells = ColumnNumbers(self.table, column, ANY_NUMBER, self.faults)
        values = cells.values(column.label, self._file_marks, self.log)
        return {n: times(value, unit_in(cells.amounts[n][0].unit).scale) for n, (value,) in values.items()}

    def _converted(self, field: str, conversion: Conversion) -> Values:
        cells, spec = self._columns[field], MEANINGS[field]
        numbers = cells.values(field, self._file_marks, self.log)
        fraction = spec.kind == "fraction" or field == "disruption_rate"
        stated, place = self.terms.stated[field], self.table.place(column=cells.column)
        parts = ratios(field, place, numbers, stated, self.log) if fraction else {}
        numbers = {number: found for number, found in numbers.items() if number in parts or not fraction}
        for number in list(numbers):
            said = stated[number]
            percentage = not fraction and (said.cell.ratio or said.as_percentage)
            if percentage or (said.cell.currency and not spec.dimension.is_money):
                kind, wanted = ("a percentage", "amount itself") if percentage else ("money", spec.unit or "percentage")
                shown = text_of(self.table.rows[number][cells.column.index])[:60]
                cells.fault(number, f"“{shown}” is {kind}. Write the {wanted}.")
                del numbers[number]
        values = {}
        for number, factor in conversion.factors(field, numbers).items():
            rate = self._rate(field, number) if field != "unit_price" and any(numbers[number]) else 1.0
            if rate is None:
                continue
            series = [times(value, factor * parts.get(number, 1) * rate) for value in numbers[number]]
            if fault := next(filter(None, map(spec.fault, series)), None):
                cells.fault(number, fault if min(series) >= 0 else spec.fault(min(numbers[number])) or fault)
            else:
                values[number] = series if len(series) > 1 else series[0]
        return values

    def _rate(self, field: str, number: int) -> float | None:
        code = self.terms.currencies.get(field, {}).get(number)
        if (rate := self.terms.rate(code)) is None and code:
            self.terms.lacking.add(code)
        return rate

    def _relate_to_price(self, values: dict[str, Values]) -> None:
        """Turn duty that is given as money into a rate, and freight that is given as a percentage into money."""
        prices = values.get("unit_price", {})
        for field, target in ("duty_amount", "tariff"), ("freight_share", "freight"):
            for number, value in values.pop(field, {}).items():
                if prices.get(number) and (rate := self._rate("unit_price", number)):
                    price = prices[number] * rate
                    values.setdefault(target, {})[number] = times(value, price if target == "freight" else 1 / price)
                elif not prices.get(number) and value:
                    self._columns[field].fault(number, "it cannot be used without a price. Add the price.")

    def _point_out_gaps(self, cells: ColumnNumbers, sparse: bool) -> None:
        spec, column = cells.spec, cells.column
        if any(spec is MEANINGS[name] for name in SETTINGS):
            return  # one row is enough for these
        assumed = bool(spec.assumption or spec.with_calendar or spec is MEANINGS["tooling"])
        outcome = "so one is assumed" if assumed else "so it is not set"
        if not sparse and (gaps := sorted(cells.said_missing + (cells.blank if assumed else []))):
            self.log.note(self.table.place(gaps, column), f"there is no value, {outcome}.")
        if cells.ranges:
            self.log.note(self.table.place(cells.ranges, column), "of a range of times, the longer was taken.")
        if cells.uncalculated:
            cause = "there are formulas whose values were not calculated and saved"
            remedy = "Open the file in Excel, save it, and read it again."
            place = self.table.place(cells.uncalculated, column)
            if cells.amounts:
                self.log.note(place, f"{cause}, and that would count as 0. They are missing, {outcome}. {remedy}")
            else:
                self.faults.append(Problem(place.text, f"{cause}. {remedy}"))

"""One table as a reading sees it: its sheet, where its rows went, its records and its distinct values."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

from ..study import PERIODS_A_YEAR
from ..study.units import figure
from .applying.tie_out import TieOut
from .meanings import DATES, MEANINGS, SENSES
from .questions import ImportLog
from .reading import TableReading
from .tables.cells import Worksheet, text_of

if TYPE_CHECKING:
    from .applying.records import Records

_MOST_DISTINCT = 60  # of one column


@dataclass(frozen=True)
class RecordField:
    """One value of a record in words, beside the cell that it came from. A constant has no row and column."""

    meaning: str
    value: str
    row: int | None
    column: int | None
    written: str


@dataclass(frozen=True)
class Record:
    row: int
    fields: list[RecordField]


@dataclass(frozen=True)
class Distinct:
    """A text that occurs in a column, and what it was taken for. The edit `key=option` changes that."""

    meaning: str
    text: str
    count: int
    sense: str
    key: str
    options: Mapping[str, str]


@dataclass(eq=False)
class TableView:
    """A table of a file with its reading.

    Attributes:
        prefix: What to put before the key of an edit to this table.
        log: Its view of the file's log, with the answers in its reading.
        blocks: Its records, once it is read.
    """

    reading: TableReading
    source_sheet: Worksheet
    prefix: str
    log: ImportLog
    tie_out: TieOut = field(default_factory=TieOut)
    blocks: list["Records"] = field(default_factory=list)

    @cached_property
    def sheet(self) -> Worksheet:
        """The sheet that the reading's rows and columns refer to: transposed, if the reading says so."""
        return self.source_sheet.transposed() if self.reading.turned else self.source_sheet

    def records(self, most: int = 5) -> list[Record]:
        """Return the first few records as they were understood, one for each row and block."""
        rows = islice(self.blocks[0].table.rows, 50 * most) if self.blocks else ()
        pairs = ((block, n) for n in rows for block in self.blocks if not self.tie_out.reason_of(n))
        offered = ((block, n) for block, n in pairs if not block.sparse or n in block.values.get("unit_price", ()))
        return [Record(number, _fields(block, number)) for block, number in islice(offered, most)]

    @cached_property
    def distinct(self) -> list[Distinct]:
        """Every status, kind of partner, unit and currency in the table, the most frequent first."""
        from .figures.currencies import sign_in
        from .figures.stated_units import as_basis
        from .tables.units import unit_in

        found = []
        for column in self.reading.columns_for(*SENSES, "unit", "price_unit", "currency"):
            meaning, senses = column.meaning, self.reading.values.get(column.meaning, {})
            cells = Counter(self.sheet.text_at(number, column.index) for number in self.tie_out.numbers)
            for text, count in cells.most_common(_MOST_DISTINCT):
                if not text or (meaning in SENSES and text not in senses):
                    continue
                if meaning in SENSES:
                    sense, key = senses[text], f"{meaning}:{text}"
                elif meaning == "currency":
                    sense, key = sign_in(text) or "", f"sign:{sign_in(text) or text[:40]}"
                else:
                    unit = unit_in(as_basis(text))
                    name = " ".join(unit.unknown) or (unit.measure.name if unit.measure else "unit")
                    sense, key = "as written" if unit.unknown else f"{unit.per or 1:,g} {name}", f"word:{name}"
                options = SENSES.get(meaning, {})
                if question := self.log.asked(key):
                    sense, options = question.answer or question.default or "", dict(question.options)
                found.append(Distinct(meaning, text, count, sense, self.prefix + key, options))
        return found


def _fields(records: "Records", number: int) -> list[RecordField]:
    fields = []
    for meaning, column in records.fields.items():
        written = text_of(records.table.rows[number][column.index])
        is_in_sheet = column.index < records.table.width
        if written:
            row, index = (number, column.index) if is_in_sheet else (None, None)
            fields.append(RecordField(meaning, _understood(records, meaning, number) or written, row, index, written))
    return fields


def _understood(records: "Records", meaning: str, number: int) -> str:
    """Return a record's value in words, or nothing if it is used as written."""
    value: Any = records.values.get(meaning, {}).get(number)
    spec, period = MEANINGS[meaning], records.terms.period or "period"
    if meaning == "part":
        return records.parts.get(number, "")
    if meaning in DATES:
        from .tables.dates import spelled

        return spelled(day) if (day := records.dates[meaning].get(number)) else "no date"
    if meaning == records.quantity_meaning and number in records.numbers(meaning):
        return figure(records.numbers(meaning)[number] * records.sizes.get(number, 1))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return value if isinstance(value, str) else ""
    if spec.kind == "fraction":
        return f"{figure(100 * value)}%"
    if spec.dimension.is_money:
        code = records.values.get("currency", {}).get(number) if meaning == "unit_price" else records.terms.currency
        return " ".join(filter(None, [figure(value), code, "a unit" if spec.dimension.is_per_unit else ""]))
    if spec.timing == "flow" and records.terms.period:
        return f"{figure(value * PERIODS_A_YEAR[period])} a year"
    return f"{figure(value)} {period}s" if spec.dimension.is_duration else figure(value)

"""Decide which rows of a table count, and complete them from headings, the rows above and a table of orders."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from itertools import islice
from statistics import fmean

from ...study.problems import some
from ..meanings import DATES, MEANINGS, NONE, OF_AN_ORDER, SENSES
from ..names import supplier_key
from ..questions import TEXT, ImportLog, count_of, lines_are, rows_text
from ..reading import Column, Fields, TableReading
from ..tables.cells import Cell, text_of
from ..tables.column_numbers import plain_numbers
from ..tables.dates import read_dates
from ..tables.numbers import is_missing
from ..tables.table import Table
from ..vocabulary import key_of, part_words
from .cutting import shared_fields, with_constants
from .strays import HEADING, stray_rows
from .tie_out import TieOut

_LISTS = ("suppliers", "vendors")
_YEAR = re.compile(r"(?:FY ?)?((?:19|20)\d\d)")
_SKIP_OR_KEEP = {"skip": "Leave them out", "keep": "Read them too"}


def counted_rows(
    table: Table, reading: TableReading, orders: Sequence[Table], tie_out: TieOut, log: ImportLog
) -> Table:
    """Return the table with only the rows that count, and with the columns that the reading adds.

    `orders` are tables of order headers to join. Each row that is left out is entered in `tie_out`, and is told.
    """
    rows = _Rows(table, reading, tie_out, log)
    rows.leave_out([number for number, way in reading.rows.items() if way == "skip"], "left out by you")
    rows.drop_hidden()
    block_rows = rows.take_block_rows()
    strays = rows.find_strays()
    rows.apply_headings([number for number, reason in strays.items() if reason == HEADING])
    rows.drop_strays({number: reason for number, reason in strays.items() if reason != HEADING})
    rows.name_uncoded(strays)
    rows.fill_down(strays)
    rows.drop_strays(strays)
    rows.check_widths()
    for headers in orders if reading.kind == "orders" else ():
        rows.join(headers)
    rows.table = with_constants(rows.table, reading, block_rows)
    rows.add_dates_and_addresses()
    rows.add_up_months()
    rows.drop_unwanted()
    if reading.kind in _LISTS:
        rows.drop_repeats()
    else:
        rows.drop_nameless()
        rows.drop_expired()
    return rows.table


def ask_for_the_one_supplier(table: Table, log: ImportLog) -> None:
    """Ask for a name that holds for all rows, as the only way or beside the question about a column of names."""
    cause = "if" if log.asked("name") else "no column names the supplier. Add a table that does, or if"
    place, text = table.place([table.header_row] if table.header_row else []), "all rows are of one supplier, name it."
    replace(log, prefix=log.table).ask("constant:name", place, f"{cause} {text}", {TEXT: "Its name"})


def further_lines_of_orders(table: Table, fields: Fields) -> set[int]:
    """Return the rows that go on with the order above: they have no supplier, and lack an order's number or date."""
    marks = [table.texts(fields[meaning]) for meaning in ("order", "ordered", "date") if meaning in fields]
    nameless = table.rows.keys() - table.texts(fields["name"]).keys() if "name" in fields else set()
    return {number for number in nameless if any(number not in texts for texts in marks)}


def marked_rows(table: Table, column: Column | None) -> list[int]:
    """Return the rows in which a column of flags has any mark but "no"."""
    marks = table.texts(column).items()
    return [
        n for n, text in marks if text.strip("0.,") and not (key_of(text[:40]) in part_words("no") or is_missing(text))
    ]


def rows_with_sense(table: Table, reading: TableReading, meaning: str, sense: str) -> list[int]:
    """Return the rows in which a column with this meaning holds a text that the reading gives this sense."""
    texts = {text for text, given in reading.values.get(meaning, {}).items() if given == sense}
    columns = [column for column in table.columns if texts and column.meaning == meaning and not column.supplier]
    return sorted({number for column in columns for number, text in table.texts(column).items() if text in texts})


class _Rows:
    """A table while its rows are sorted out."""

    def __init__(self, table: Table, reading: TableReading, tie_out: TieOut, log: ImportLog) -> None:
        self.table, self.reading, self.tie_out, self.log = table, reading, tie_out, log

    def column(self, meaning: str) -> Column | None:
        return shared_fields(self.table.columns).get(meaning)

    def texts(self, meaning: str) -> dict[int, str]:
        return self.table.texts(self.column(meaning))

    def unkept(self, numbers: Iterable[int]) -> list[int]:
        """Return those of the rows that are still in the table, and that the user has not asked to keep."""
        return [number for number in numbers if number in self.table.rows and self.reading.rows.get(number) != "keep"]

    def leave_out(self, numbers: Sequence[int], reason: str) -> None:
        self.tie_out.leave_out((number for number in numbers if number in self.table.rows), reason)
        self.table = self.table.without(numbers)

    def drop_hidden(self) -> None:
        """People strike suppliers and parts off a list with a filter."""
        if hidden := self.unkept(sorted(self.table.sheet.hidden_rows)):
            key = self.column("part") or self.column("name") or self.table.columns[0]
            names = some([text_of(self.table.rows[number][key.index])[:40] for number in hidden], 4)
            text = f"hidden, filtered out or struck through, and so left out: {names}."
            default = "skip" if len(hidden) < len(self.table.rows) else None
            if self.log.ask("hidden_rows", self.table.place(hidden), text, _SKIP_OR_KEEP, default) == "skip":
                self.leave_out(hidden, "hidden")

    def take_block_rows(self) -> dict[str, list[Cell]]:
        """Return the rows, above the header or among the parts, that give one value for each supplier."""
        found, sheet = {}, self.table.sheet
        for number in [*range(1, self.table.first_row), *self.table.rows] if self.reading.block_rows else ():
            labels = islice(filter(None, map(text_of, sheet.rows[number - 1])), 2)
            label = next((text for text in labels if text in self.reading.block_rows), None)
            if label and number != self.table.first_row - 1:
                found[label] = sheet.rows[number - 1]
                if number in self.table.rows:
                    self.log.routine(
                        self.table.place([number]), f"“{label}” was read as about the suppliers, not as a part."
                    )
                self.leave_out([number], "about the suppliers")
        return found

    def find_strays(self) -> dict[int, str]:
        strays = stray_rows(self.table, shared_fields(self.table.columns), names_suffice=self.reading.kind in _LISTS)
        if self.reading.headings == "assembly":
            strays |= {n: HEADING for n, row in self.table.rows.items() if row.count("") == len(row) - 1}
        groups = defaultdict(list)
        for number in self.unkept(strays):
            groups[strays[number]].append(number)
        if not groups:
            return {}
        why = "; ".join(f"{rows_text(numbers)}: {reason}" for reason, numbers in groups.items())
        is_list = self.reading.kind in _LISTS
        text = f"some rows are no {'suppliers' if is_list else 'records'} ({why})."
        answer = self.log.ask("strays", self.table.place(), text, _SKIP_OR_KEEP, "skip", routine=not is_list)
        return {number: strays[number] for number in self.unkept(strays)} if answer == "skip" else {}

    def drop_strays(self, strays: dict[int, str]) -> None:
        for number, reason in strays.items():
            self.tie_out.leave_out([number], reason)
        self.table = self.table.without(strays)

    def apply_headings(self, headings: list[int]) -> None:
        """Give each row the heading above it, as its part or its supplier."""
        if (meaning := self.reading.headings) == NONE:
            return
        cells: dict[int, Cell] = {}
        heading, starts = "", set(headings)
        for number, row in self.table.rows.items():
            if number in starts:
                heading = re.sub(r"^\D{2,30}: +(?=\S)", "", next(filter(None, map(text_of, row))))  # "Vendor: Alder"
            else:
                cells[number] = heading
        self.table = self.table.with_columns([(Column(0, "Heading", meaning), cells)])

    def name_uncoded(self, strays: dict[int, str]) -> None:
        """Settle the rows that have a description and no part number, such as a line for freight."""
        if not (part := self.column("part")):
            return
        codes, descriptions = self.texts("part"), self.texts("description")
        code_of: dict[str, set[str]] = defaultdict(set)
        for number in codes.keys() & descriptions.keys():
            code_of[descriptions[number]].add(codes[number])
        blank = {n: text for n, text in descriptions.items() if n not in codes and n not in strays}
        self.table = self.table.with_cells(part, {n: min(code_of[t]) for n, t in blank.items() if len(code_of[t]) == 1})
        if not (uncoded := [number for number, text in blank.items() if not code_of[text]]):
            return
        is_a_list = not any(map(self.column, ("order", *DATES))) and len({blank[number] for number in uncoded}) > 2
        default = "skip" if self.reading.kind == "orders" and not is_a_list else "parts"  # as freight is no part
        outcomes = {"skip": "left out as no part", "parts": "read as a part of its own", "above": "of the part above"}
        text = f"{count_of(len(uncoded), 'row')} with a description and no part number: each is {outcomes[default]}."
        options = {answer: outcome.capitalize() for answer, outcome in outcomes.items()}
        answer = self.log.ask("uncoded", self.table.place(uncoded, part), text, options, default)
        if answer == "parts":
            prices = [self.table.texts(column) for column in self.reading.columns_for("unit_price", "value")]
            priced = [number for number in uncoded if not prices or any(number in texts for texts in prices)]
            self.table = self.table.with_cells(part, {number: descriptions[number] for number in priced})
            uncoded = sorted({*uncoded} - {*priced})
        if answer == "above":
            self._fill(part, strays)
        else:
            self.leave_out(uncoded, "of no part")

    def fill_down(self, strays: dict[int, str]) -> None:
        """Fill empty cells from above. With "order", a line without a supplier takes all that its order's first has."""
        name = self.column("name")
        if "order" in self.reading.fill_down and name:
            further = further_lines_of_orders(self.table, shared_fields(self.table.columns))
            of_order = {column.index for column in self.table.columns if column.meaning in ("order", *OF_AN_ORDER)}
            rows, first = {}, None
            for number, row in self.table.rows.items():
                if number not in further:
                    first = row
                elif first and number not in strays:
                    rows[number] = [first[at] if cell == "" and at in of_order else cell for at, cell in enumerate(row)]
            self.table = replace(self.table, rows=self.table.rows | rows)
        for meaning in self.reading.fill_down:
            if (column := self.column(meaning)) and not (meaning == "order" and name):
                self._fill(column, strays)

    def _fill(self, column: Column, strays: dict[int, str]) -> None:
        cells: dict[int, Cell] = {}
        above: Cell = ""
        for number, row in self.table.rows.items():
            if text_of(row[column.index]):
                above = row[column.index]
            elif number not in strays:
                cells[number] = above
        self.table = self.table.with_cells(column, cells)

    def check_widths(self) -> None:
        """In a text file, a separator inside an unquoted cell shifts the rest of its row."""
        table, sheet = self.table, self.table.sheet
        separator = sheet.separator.strip(" ")
        if not (separator and table.header_row) or sheet.turned or any(c.supplier for c in table.columns):
            return
        width = max(map(len, sheet.rows[table.header_row - 1 : table.first_row - 1]), default=0)
        if long := [number for number in table.rows if any(map(text_of, sheet.rows[number - 1][width:]))]:
            mark = "tab" if separator == "\t" else f"“{separator}”"
            remedy = f"Put quotation marks around any cell that holds a {mark}, or add the missing header."
            text = f"there are more cells than the header's {width}. {remedy}"
            self.log.ask("accept:widths", table.place(long), text, {"yes": "The cells are under the right headers"})
        needed = max((column.index for column in self.reading.columns), default=0)
        if short := [number for number in table.rows if len(sheet.rows[number - 1]) <= needed]:
            self.log.note(
                table.place(short), "there are fewer cells than headers. Check that none is missing or shifted."
            )

    def join(self, headers: Table) -> None:
        """Add what a table with a row for each order says, where the lines have no such column."""
        own, theirs = shared_fields(self.table.columns), shared_fields(headers.columns)
        if "order" not in own or "order" not in theirs:
            return
        wanted = [column for meaning, column in theirs.items() if meaning not in own]
        by_key = {supplier_key(text): headers.rows[number] for number, text in headers.texts(theirs["order"]).items()}
        orders = {
            number: row for number, text in self.texts("order").items() if (row := by_key.get(supplier_key(text)))
        }
        added = [(column, {number: row[column.index] for number, row in orders.items()}) for column in wanted]
        self.table = self.table.with_columns(added)
        self.log.routine("Orders", f"{some([column.label for column in wanted])} came from the table of orders.")

    def add_dates_and_addresses(self) -> None:
        """Make one date of a year and a month, and one address of its lines, since any of them may hold the town."""
        if (year := self.column("year")) and not any(map(self.column, DATES)):
            years = {
                number: found[1] for number, text in self.texts("year").items() if (found := _YEAR.fullmatch(text))
            }
            months = self.texts("month")
            if years and not months:
                text = f"{max(years.values())} was taken for a whole year. Check that it is."
                self.log.note(self.table.place(column=year), text)
            dates = {number: _date(text, months.get(number, "")) for number, text in years.items()}
            self.table = self.table.with_columns([(Column(0, f"Date ({year.label})", "date"), dates)])
        if len(lines := [column for column in self.reading.columns_for("address") if not column.supplier]) > 1:
            texts = [self.table.texts(column) for column in lines]
            whole = {number: ", ".join(line[number] for line in texts if number in line) for number in self.table.rows}
            others = [column for column in self.table.columns if column not in lines]
            self.table = replace(self.table, columns=others).with_columns(
                [(Column(0, "Whole address", "address"), whole)]
            )

    def add_up_months(self) -> None:
        """Make one yearly quantity of the columns for single months."""
        if months := [plain_numbers(self.table, column) for column in self.reading.columns_for("monthly_quantity")]:
            year: dict[int, Cell] = {n: 12 * fmean(month.get(n, 0.0) for month in months) for n in self.table.rows}
            self.table = self.table.with_columns([(Column(0, "Quantity a year", "quantity"), year)])

    def drop_unwanted(self) -> None:
        """Leave out the rows of partners that are no suppliers, and the lines that were not bought."""
        names = self.texts("name")
        for meaning in ("partner_type", "name"):
            if others := self.unkept(rows_with_sense(self.table, self.reading, meaning, "other")):
                who = some(list(dict.fromkeys(names.get(number, "")[:60] for number in others)), 4)
                self.log.note(self.table.place(others), f"left out as no supplier: {who}.")
                self.leave_out(others, "no supplier")
        cancelled = rows_with_sense(self.table, self.reading, "line_status", "cancelled")
        if cancelled := self.unkept(sorted({*cancelled, *marked_rows(self.table, self.column("cancelled"))})):
            self.log.note(
                self.table.place(cancelled), f"{lines_are(len(cancelled))} cancelled or never ordered, and left out."
            )
            self.leave_out(cancelled, "cancelled or never ordered")
        repeats = self.unkept(rows_with_sense(self.table, self.reading, "line_status", "repeat"))
        self.leave_out(repeats, SENSES["line_status"]["repeat"].lower())

    def drop_repeats(self) -> None:
        """In a list of suppliers, offer to drop exact duplicates, and merge repeated names if the reading says so."""
        if self.log.choices.get("repeated_names") == "one":
            site = [column.index for meaning in ("name", "city", "country") if (column := self.column(meaning))]
            self.leave_out(self.unkept(self._repeats(site)), "it repeats a supplier")
        self._offer_to_drop_duplicates("Keep them as separate sites")

    def _offer_to_drop_duplicates(self, keeping: str) -> None:
        if repeats := self._repeats(range(self.table.width)):
            text = f"an exact duplicate of {rows_text(sorted(set(repeats.values())))}, and counted again."
            options = {"keep": keeping, "drop": "Drop the duplicates"}
            if self.log.ask("duplicates", self.table.place(list(repeats)), text, options, "keep") == "drop":
                self.leave_out(self.unkept(repeats), "a duplicate")

    def _repeats(self, indexes: Sequence[int]) -> dict[int, int]:
        """Return each row that equals an earlier one in these columns, with that earlier row."""
        first: dict[tuple[Cell, ...], int] = {}
        pairs = ((n, first.setdefault(tuple(row[at] for at in indexes), n)) for n, row in self.table.rows.items())
        return {number: original for number, original in pairs if number != original}

    def drop_nameless(self) -> None:
        """On a bid sheet, a row may name only a part, and give that part's own figures."""
        part, name = self.column("part"), self.column("name")
        needed = {"orders": [part, name], "makers": []}.get(self.reading.kind, [part or name])
        for column in filter(None, needed):
            texts = self.table.texts(column)
            missing = {"", *filter(is_missing, set(texts.values()))}
            if nameless := [number for number in self.table.rows if texts.get(number, "") in missing]:
                remedy = "Fill them in, or have them repeat the row above."
                what = "supplier" if column.meaning == "name" else MEANINGS[column.meaning].label.lower()
                self.log.note(self.table.place(nameless), f"no {what} is named, so they were left out. {remedy}")
                self.leave_out(nameless, f"no {what} is named")
        if self.reading.kind == "orders":
            self._offer_to_drop_duplicates("Count them all")

    def drop_expired(self) -> None:
        """Leave out a price that has run out, if its part has one that still holds, and a bill's ended line."""
        if not (column := self.column("valid_until")):
            return
        ends, parts = read_dates(self.table, {"end": column}, self.log.scratch())["end"], self.texts("part")
        past = [number for number, end in ends.items() if end < date.today().toordinal()]
        if self.reading.kind == "bill":
            self.leave_out(self.unkept(past), "no longer in the bill")
            return
        still_priced = {parts.get(number) for number in self.table.rows.keys() - past}
        expired = self.unkept(number for number in past if parts.get(number) in still_priced)
        if stale := sorted({*past} - {*expired}):
            self.log.note(
                self.table.place(stale, column), "these prices have run out, and were used. Ask for new ones."
            )
        if expired:
            names = self.texts("name")
            who = some(list(dict.fromkeys(names.get(number, "") for number in expired)), 4)
            text = f"prices that have run out were left out: {who}."
            if self.log.ask("expired", self.table.place(expired, column), text, _SKIP_OR_KEEP, "skip") == "skip":
                self.leave_out(expired, "the price has run out")


def _date(year: str, month: str) -> str:
    """Return the first of the month, or without one the last day of the year."""
    if month.isdecimal():
        return f"{year}-{month:0>2}-01"
    return f"1 {month} {year}" if month else f"{year}-12-31"

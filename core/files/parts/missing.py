"""Questions about a column that was not found, where one with an unknown header may be it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ...places.spelling import words
from ..questions import ImportLog
from ..suppliers.mapping import NONE, Fields
from ..tables.numbers import written
from ..tables.table import Column, Table
from ..vocabulary import key_of
from .columns import DATES, MEANINGS, Columns, listed, meanings_of, sample, says
from .dates import readings
from .site_places import PLACES

_MOST_STATUSES = 50


@dataclass(frozen=True)
class _Search:
    table: Table
    own: Columns
    fields: Fields
    log: ImportLog

    def lacks(self, *meanings: str) -> bool:
        return {*self.own, *self.fields, *self.log.choices}.isdisjoint(meanings)

    def unused(self, fits: Callable[[list[str]], bool]) -> list[Column]:
        """The columns that were not read, and whose cells fit."""
        used = {column.index for column in (*self.own.values(), *self.fields.values())}
        free = (column for column in self.table.columns if column.index not in used)
        return [column for column in free if (texts := sample(self.table, column)) and fits(texts)]

    def unknown(self, fits: Callable[[list[str]], bool]) -> list[Column]:
        return [column for column in self.unused(fits) if not column.recognised and not meanings_of(column.label)]

    def amounts(self) -> list[Column]:
        """Figures under an unknown header that does not call them numbers or codes."""
        codes = listed("numbering") | listed("no_supplier")
        return [c for c in self.unknown(_are_figures) if "#" not in c.label and codes.isdisjoint(_keys(c))]

    def repeats(self, *columns: Column | None) -> bool:
        """Whether two rows agree in all of these."""
        rows = self.table.rows.values()
        return len({tuple(row[column.index] for column in columns if column) for row in rows}) < len(rows)

    def ask(self, key: str, columns: Sequence[Column], text: str, otherwise: str, default: str | None = None) -> None:
        if columns:
            options = {column.label: column.label for column in columns} | {NONE: otherwise}
            self.log.ask(key, self.table.place(), text, options, default)


def ask_about_quotes(table: Table, own: Columns, fields: Fields, log: ImportLog) -> None:
    """Without a quantity, dated orders would pass for quotes, and the last price for the price."""
    search, part, name = _Search(table, own, fields, log), own.get("part"), fields["name"]
    repeated = search.repeats(part, name, own.get("price_break"), fields.get("minimum_order"))
    if repeated and search.lacks("part", "quantity"):
        _ask_for_part(search)
    if part and not search.lacks(*DATES) and search.lacks("quantity", "price_break", "demand", "minimum_order"):
        figures = search.unused(_are_figures) if repeated else search.amounts() * ("ordered" in own)
        search.ask(
            "quantity", figures, "its rows look like order lines, but no quantity was found.", "The rows are quotes"
        )
    if part and search.lacks("quantity", "demand") and not log.blocked:
        volumes = [column for column in search.amounts() if _is_the_parts(table, part, column)]
        search.ask("quantity", volumes, "no column of yearly demand was found.", "It is not in this table")
    if search.lacks("unit_price"):
        search.ask("unit_price", search.amounts(), "no column of prices was found.", "Assume the prices")


def ask_about_orders(table: Table, own: Columns, fields: Fields, log: ImportLog) -> None:
    """A category is no part, and a plant is most often the buyer's own."""
    search = _Search(table, own, fields, log)
    if search.lacks("part"):
        if category := next(
            (c for c in table.columns if says("category", c.label) and len(set(sample(table, c))) > 1), None
        ):
            options = {category.label: "Treat each category as one part", NONE: "All lines are of one part"}
            text = "no column names the parts, and this has categories."
            log.ask("part", table.place(column=category), text, options)
        else:
            _ask_for_part(search)
    known = fields["name"].recognised
    if known and known.whose == "plant" and "name" not in log.choices:
        others = [c for c in table.columns if c not in own.values() and not c.recognised]
        options = {column.label: column.label for column in (*others, fields["name"])}
        text = "it may be your own plant, and no other header speaks of the supplier."
        log.ask("name", table.place(column=fields["name"]), text, options)
    if search.lacks("unit_price", "value"):
        decimals = search.unused(lambda texts: _are_figures(texts) and not all(map(str.isdecimal, texts)))
        search.ask("unit_price", [*decimals, *search.amounts()], "no column of prices was found.", "Assume the prices")
    if search.lacks("line_status", "cancelled"):
        text = "no column of statuses was found, yet some lines seem to be cancelled."
        free = replace(search, fields={key: column for key, column in fields.items() if key != "status"})
        search.ask("line_status", free.unknown(_are_statuses), text, "Count all lines")
    if search.lacks("rejected", "accepted_quantity", "defect_rate"):
        counts = [c for c in search.amounts() if "0" in (texts := sample(table, c)) and all(map(str.isdecimal, texts))]
        search.ask("rejected", counts, "no column of rejects was found, so none are counted.", "There is none", NONE)
    _ask_for_dates(search)


def ask_if_rivals(table: Table, own: Columns, fields: Fields, log: ImportLog) -> None:
    """In what passes for a list of suppliers, an unknown column may be all that tells a site's prices apart."""
    search = _Search(table, own, fields, log)
    site = [fields.get(key) for key in ("name", *PLACES)]
    if search.lacks("part") and {"name", "unit_price"} <= fields.keys() and search.repeats(*site):
        names = [column for column in _possible_parts(search) if not search.repeats(column, *site)]
        demands = len(set(table.texts(fields.get("demand")).values()))
        text = "suppliers have several prices each, and no column of parts was found."
        search.ask("part", names, text, "They are rivals for one part", None if demands > 1 else NONE)


def _ask_for_part(search: _Search) -> None:
    search.ask("part", _possible_parts(search), "no column of parts was found.", "All rows are of one part")


def _possible_parts(search: _Search) -> list[Column]:
    names = search.unknown(lambda texts: len(set(texts)) > 1 and not _are_dates(texts))
    return [c for c in names if search.repeats(c) and not any(map(_is_decimal_figure, sample(search.table, c)))]


def _ask_for_dates(search: _Search) -> None:
    """Demand and lead times rest on the date ordered. Without one of the others, there is only less to estimate."""
    missing = next((key for key in DATES[:3] if search.lacks(key)), None)
    if missing:
        needed = missing == "ordered" and (search.lacks("date") or not search.lacks("promised", "received"))
        text = f"no column was found for the {MEANINGS[missing].lower()}, and one with an unknown header has dates."
        search.ask(missing, search.unknown(_are_dates), text, "There is none", None if needed else NONE)


def _is_the_parts(table: Table, part: Column, column: Column) -> bool:
    """Whether it never differs among a part's rows."""
    parts = table.texts(part)
    pairs = {(parts[number], text) for number, text in table.texts(column).items() if number in parts}
    return len(pairs) == len({name for name, _ in pairs})


def _keys(column: Column) -> list[str]:
    return [key_of(word) for word in words(column.label)]


def _is_decimal_figure(text: str) -> bool:
    return text[-3:-2] in (".", ",") and text.replace(",", "").replace(".", "").isdecimal()


def _are_figures(texts: list[str]) -> bool:
    return all(map(written, texts)) and not _are_dates(texts)


def _are_dates(texts: list[str]) -> bool:
    return 2 * sum(len(text) > 5 and bool(readings(text)) for text in texts) > len(texts)


def _are_statuses(texts: list[str]) -> bool:
    return len(set(texts)) < _MOST_STATUSES and 0 < sum(says("cancelled", text) for text in texts) < len(texts)

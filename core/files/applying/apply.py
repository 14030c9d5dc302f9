"""The one step that applies a reading to its files. It looks at no header: all that they say is in the reading."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...study import Study, limits, parse_study, refusal
from ...study.parts import MOST_LINES, PartSet
from ...study.problems import some
from .. import checks
from ..building import joining, merging
from ..building.estimates import Line
from ..building.late_deliveries import with_late_deliveries
from ..building.makers import with_makers
from ..building.part_set import build_set
from ..building.products import with_products
from ..building.rebates import with_rebates
from ..building.supplier_list import supplier_list
from ..figures.terms import TOLD, CommonMeasures
from ..meanings import KINDS, MEANINGS, NONE
from ..outcome import Outcome
from ..questions import ImportLog
from ..reading import TableReading
from ..table_view import TableView
from ..tables.table import Table
from .cutting import blocks_of, cut_table
from .prices import settle_prices
from .records import Records, read_records
from .rows import ask_for_the_one_supplier, counted_rows

Settings = Mapping[str, Any]
_LINKS = {"name", "supplier_id", "part"}  # a table of makers without these only describes them
_NEEDS = {
    "orders": ["quantity"],
    "items": ["part"],
    "rebates": ["rebate_rate"],
    "makers": ["maker"],
    "bill": ["part", "per_assembly"],
    "products": ["assembly"],
}
_NAMES_A_SITE = {"name", "latitude", "coordinates", "x", "city", "address"}
_STACKED = ("bids", "orders", "suppliers")  # the kinds of table that can go on from a table of parts


def apply_reading(outcome: Outcome, name: str, settings: Settings, base: Study | PartSet | None) -> None:
    """Read the tables of `outcome`, and fill in its study or set. Raises InputError where nothing more can be read.

    Args:
        name: What to call the result.
        settings: The period, currency and exchange rates among them are what the figures are converted to.
        base: What the second tables are joined to, if there is no main table.
    """
    main = outcome.tables_in_use("main")
    if main and main[0].reading.kind in ("bill", "products", "makers", "rebates"):
        text = f"as “{KINDS[main[0].reading.kind].label}”, it has no offers. Add it to bids or orders."
        raise refusal("File", text, hint="On the command line, add it with --merge.")
    if main and main[0].reading.kind in ("bids", "orders"):
        for reading in (view.reading for view in main[1:] if view.reading.kind not in _STACKED):
            text = f"as “{KINDS[reading.kind].label}”, it cannot be more rows of the main table. Join it instead."
            hint = f"On the command line, give --choose 'table:{reading.sheet}:use=join'."
            raise refusal(f"Sheet “{reading.sheet}”", text, hint=hint)
    if isinstance(base, Study) or (main and main[0].reading.kind not in ("bids", "orders")):
        _build_study(outcome, name, settings, base if isinstance(base, Study) else None)
    elif main or base:
        outcome.has_parts = True
        _build_parts(outcome, name, settings, base)
    else:
        raise refusal("File", "none of its sheets is read as the main table. Choose one.")


def _timing(settings: Settings) -> dict[str, str]:
    """Return the setting that has a table with a calendar count disruptions over time, unless the caller says not."""
    return {} if settings.get("as_published") else {"disruptions": settings.get("disruptions") or "over_time"}


def _build_study(outcome: Outcome, name: str, settings: Settings, study: Study | None) -> None:
    main, second = outcome.tables_in_use("main"), outcome.tables_in_use("join")
    if main:
        first = supplier_list(_records([main[0]], settings)[0])
        if outcome.log.blocked:
            return
        timing = _timing(settings) if first.settings.get("period") else {}
        outcome.data = {"name": name, "settings": first.settings | timing, "suppliers": list(first.suppliers.values())}
    for view in [*main[1:], *second]:
        if outcome.lacking_rates:
            return
        study = study or parse_study(outcome.data or {})
        terms = merging.terms_for(study)
        rates = terms.get("exchange_rates", {}) | dict(settings.get("exchange_rates") or {})
        more = supplier_list(_records([view], {**settings, **terms, "exchange_rates": rates})[0])
        if outcome.log.blocked:
            return
        study = (merging.appended if view.reading.kind == "suppliers" else merging.merged)(study, more, view.log)
        outcome.data, outcome.saved = study.to_dict(), None


def _build_parts(outcome: Outcome, name: str, settings: Settings, parts: PartSet | None) -> None:
    main, second = outcome.tables_in_use("main"), outcome.tables_in_use("join")
    told = {"name": name or "Parts", "period": "week"} | {key: settings[key] for key in TOLD if settings.get(key)}
    headers = [view for view in second if view.reading.kind == "order_headers"]
    orders = [cut_table(view.source_sheet, view.reading) for view in headers]
    for view, table in zip(headers, orders, strict=True):
        view.tie_out.numbers, view.tie_out.used = list(table.rows), set(table.rows)
    lines: list[Line] = []
    if main:
        blocks = _records(main, told, orders)
        parts, lines = build_set(blocks, told | _timing(settings))
    if parts is None:
        return
    sites_as_read = list(parts.sites)
    for view in (view for view in second if view not in headers):
        told = {"name": parts.name} | merging.terms_for(parts)
        if view.reading.kind == "items":
            parts = joining.with_items(parts, _records([view], told)[0])
        elif view.reading.kind in ("vendors", "suppliers"):
            parts = joining.with_vendors(parts, _records([view], told, only_of=parts)[0])
        elif view.reading.kind in ("rebates", "makers", "bill", "products"):
            _records([view], told)  # they may name what a later table adds
        elif more := build_set(_records([view], told, orders), told)[0]:
            parts = joining.with_quotes(parts, more, view.log)
    if lines:
        renamed = dict(zip(sites_as_read, parts.sites, strict=False))  # a vendor master may have renamed some
        parts = with_late_deliveries(parts, lines, renamed, settings, main[0].log)
    blocks = [records for view in outcome.tables for records in view.blocks]
    for records in sorted(
        (r for r in blocks if r.reading.kind == "makers"), key=lambda r: not r.fields.keys() & _LINKS
    ):
        parts = with_makers(parts, records)
    outcome.parts = with_products(with_rebates(parts, blocks), blocks)


def _records(
    views: list[TableView], settings: Settings, orders: Sequence[Table] = (), only_of: PartSet | None = None
) -> list[Records]:
    """Return the records of each block of the tables. With `only_of`, only the rows of that set's sites are read."""
    tables = [_rows_that_count(view, orders, only_of) for view in views]
    if views[0].reading.kind in ("bids", "orders"):
        tables = checks.split_shared_numbers(tables, views[0].reading.kind == "bids", views[0].log)
    told, measures = dict(settings), CommonMeasures()
    for view, table in zip(views, tables, strict=True):
        reading, log = view.reading, view.log
        for column in table.columns:
            if column.price_break and column.meaning in ("name", "supplier_id"):
                text = "it names the suppliers, so it cannot be a price break. Take the break off this column."
                raise refusal(table.place(column=column).text, text)
        others = {name for name, sense in reading.values.get("name", {}).items() if sense == "other"}
        blocks = [
            block for block in blocks_of(table.columns) if "name" not in block or block["name"].supplier not in others
        ]
        if not blocks:
            raise refusal(table.place().text, "none of its names is a supplier's. Say which are.")
        checks.point_out_titles(table, blocks[0], log)
        for block in blocks:
            view.blocks.append(records := read_records(table, reading, block, view.tie_out, log, told, measures))
            settle_prices(records)
            if records.terms.currency:
                told["currency"] = records.terms.currency  # the further blocks are converted to the same
        checks.compare_with_total(table, view.tie_out, log)
        if unused := [column.label[:60] for column in reading.columns if column.meaning == NONE]:
            log.routine("Columns not used", f"{some(unused, 100)}.")
    return [records for view in views for records in view.blocks]


def _rows_that_count(view: TableView, orders: Sequence[Table], only_of: PartSet | None) -> Table:
    reading, tie_out, log = view.reading, view.tie_out, view.log
    table = cut_table(view.source_sheet, reading)
    _check_size(table, reading)
    tie_out.numbers, tie_out.table = list(table.rows), table
    table = counted_rows(table, reading, orders, tie_out, log)
    _check_needs(table, reading, {column.meaning for column in table.columns}, log)
    if not only_of:
        return table
    wanted = {number for rows in joining.vendor_rows(only_of, table, log)[1].values() for number in rows}
    tie_out.leave_out(table.rows.keys() - wanted, "not among the sites")
    return table.without(table.rows.keys() - wanted)


def _check_size(table: Table, reading: TableReading) -> None:
    most, things = (limits.SUPPLIERS, "suppliers") if reading.kind == "suppliers" else (MOST_LINES, "rows")
    if len(table.rows) > most + 100:
        remedy = "Split it, or if its rows are bids or order lines, say so." if most < MOST_LINES else "Split it."
        text = f"it has {len(table.rows):,} rows, past the limit of {most:,} {things}. {remedy}"
        raise refusal(table.place().text, text, hint="As in --choose kind=orders." if most < MOST_LINES else "")
    if not table.rows:
        raise refusal(table.place([table.header_row]).text, "there are no rows under this header. Add them.")


def _check_needs(table: Table, reading: TableReading, meanings: set[str], log: ImportLog) -> None:
    """Raise InputError unless the table has rows left, and the columns that its kind needs."""
    header = log.cells(table.place([table.header_row] if table.header_row else [])).text
    if reading.kind in ("suppliers", "vendors") and not meanings & {*_NAMES_A_SITE, "supplier_id"}:
        text = "it is not a supplier table: no column has the suppliers' names or places. Say what the columns mean."
        raise refusal(header, text, hint="On the command line, use --choose name=HEADER.")
    if reading.kind in ("bids", "orders") and "name" not in meanings:
        ask_for_the_one_supplier(table, log)
        hint = "On the command line, use --choose name=HEADER or --merge."
        raise refusal(header, "no column names the supplier. Say which does, or add a table that has it.", hint=hint)
    for pair in ({"latitude", "longitude"}, {"x", "y"}):
        if len(lacking := pair - meanings) == 1:
            text = f"it has a {min(pair & meanings)}, but no column of {min(lacking)}s goes with it. Say which it is."
            raise refusal(header, text, hint=f"On the command line, use --choose {min(lacking)}=HEADER.")
    for needed in _NEEDS.get(reading.kind, ()):
        if needed not in meanings and not (needed == "quantity" and "received_quantity" in meanings):
            text = (
                f"as “{KINDS[reading.kind].label}”, it needs a column for “{MEANINGS[needed].label}”. Say which it is."
            )
            raise refusal(header, text, hint=f"On the command line, use --choose {log.prefix}{needed}=HEADER.")
    if not table.rows:
        raise refusal(
            header, "no row under this header is left to read. Give each its supplier, and its part or place."
        )

"""Complete a draft once its kind is known: what only that kind has, and the guesses that rewrite its rows."""

import re
from dataclasses import replace

from ...places.spelling import words
from ..applying.cutting import shared_fields
from ..applying.prices import is_gross
from ..applying.rows import further_lines_of_orders
from ..applying.strays import HEADING, stray_rows
from ..figures.locating import meanings_of_xy
from ..figures.standing import answer_of
from ..meanings import DATES, KINDS, MEANINGS, NONE, SETTINGS
from ..questions import TEXT, ImportLog
from ..tables.cells import Worksheet, text_of
from ..tables.dates import readings
from ..tables.numbers import written
from ..vocabulary import has_phrase, has_word_starting, key_of, part_words
from .bills import complete_bill, find_product_figures
from .columns import drop_idle_units, evens_out_prices
from .draft import Draft, with_meaning
from .headers import HINT, header_roles, recognise
from .missing import ask_about_lookalikes, ask_about_orders, ask_about_quotes, ask_for_suppliers
from .own_places import drop_destinations
from .part_columns import part_meanings
from .site_terms import find_maker, maker_column, settle_qualification
from .values import line_status_of, partner_of

_COMPANY = re.compile(r".{2,80}?(有限公司|株式会社| (GmbH|AG|Ltd|Inc|LLC|Corp|S\.A)\b\.?)")
_GROUPED = 0.2  # with this share of its cells empty, a column names each part or supplier once, over its rows
_MOST_STATUSES = 50


def complete(draft: Draft) -> None:
    """Keep the meanings that the draft's kind has, propose the rest of its reading, and ask what is open."""
    if draft.kind == "orders":
        _for_orders(draft)
    elif draft.kind == "bids":
        _for_bids(draft)
    elif draft.kind == "bill":
        complete_bill(draft)
    elif draft.kind == "makers" and draft.lacks("maker") and (column := maker_column(draft)):
        draft.give(column, "maker")
    if draft.kind in ("bill", "products") or draft.has("per_assembly"):
        find_product_figures(draft)
    if draft.kind in ("suppliers", "bids", "orders", "vendors"):
        find_maker(draft)
    is_main_kind = draft.kind in ("suppliers", "bids", "orders") and bool(draft.table.rows)
    if is_main_kind:
        _find_partner_type(draft)
        _find_taxes(draft)
    if draft.kind in ("suppliers", "vendors"):
        _drop_varying_settings(draft)
    elif is_main_kind:
        _for_parts(draft)
    open_to_doubt = draft.meanings.values() if is_main_kind else MEANINGS  # another kind may be asked for
    _withdraw(draft, {*open_to_doubt} - {*KINDS[draft.kind].meanings})
    drop_idle_units(draft)
    if is_main_kind:
        ask_for_suppliers(draft)
        ask_about_lookalikes(draft)
    if draft.has("x") and draft.has("y"):
        fields = draft.fields
        for axis, meaning in zip("xy", meanings_of_xy(draft.table, fields, draft.log), strict=True):
            draft.give(fields[axis], meaning)


def find_headings(draft: Draft) -> None:
    """In a report whose order lines lack their part or their supplier, take it from the headings over them."""
    chosen, name = draft.log.choices.get("headings"), draft.fields.get("name")
    draft.headings = chosen if chosen in ("part", "name") else NONE
    is_report = draft.table.starts_with_a_heading and draft.table.width > 3 and draft.has("quantity")
    has_name = bool(name and ("name" in draft.log.choices or name.strength > HINT))
    if is_report and draft.has(*DATES) and chosen is None and has_name == draft.lacks("part"):
        draft.ask_about_headings("part" if has_name else "name", is_likely=True)
        draft.take(draft.headings)


def find_years(draft: Draft) -> None:
    """In a history without dates, use a column of years, and one of months if there is one."""
    year, month = (
        next((c for c in draft.table.columns if key_of(c.label) in part_words(k)), None) for k in ("year", "month")
    )
    if not (year in draft.unused() and year and draft.has("part") and draft.has("quantity")):
        return
    is_dated = any(column != month for meaning, column in draft.fields.items() if meaning in DATES)
    if not is_dated and not (
        month and any(len(text) > 3 and text[-2:].isdigit() for text in draft.table.sample(month))
    ):
        draft.give(year, "year")
        if month and month.index not in draft.settled:
            draft.give(month, "month")


def supplier_in_title(sheet: Worksheet, header_row: int) -> str:
    """Return the name in a line above the table such as "Quotation from Acme", "Acme Ltd quote" or "Supplier: Acme"."""
    for row in sheet.rows[: max(0, header_row - 1)]:
        texts = [text for text in map(text_of, row) if text]
        for text, after in zip(texts, [*texts[1:], ""], strict=False):
            label, _, name = text.partition(":")
            if (known := recognise(label)) and known.field == "name" and known.whose == "supplier" and (name or after):
                return name.strip() or after
            if (company := _COMPANY.match(text)) and has_word_starting("quote", text[company.end() :]):
                return company[0]
            pieces = text.split()
            for count in range(2, min(5, len(pieces))):
                if key_of(" ".join(pieces[:count])) in part_words("quote_from"):
                    return " ".join(pieces[count:])
    return ""


def confirm_supplier(name: str, source: str, log: ImportLog) -> str:
    """Ask whether all rows are this one supplier's, and return the answer. `source` says where the name is from."""
    text = f"no column names the supplier, so all rows were taken to be of “{name[:80]}”, {source}."
    return (
        replace(log, prefix=log.table).ask("constant:name", "Supplier", text, {name: name, TEXT: "Another"}, name)
        or name
    )


def _withdraw(draft: Draft, meanings: set[str]) -> None:
    """Take these meanings from their columns, along with the questions about which column has them."""
    draft.take(*meanings)
    draft.log.questions[:] = [q for q in draft.log.questions if q.key.removeprefix(draft.log.prefix) not in meanings]


def _for_orders(draft: Draft) -> None:
    table, log = draft.table, draft.log
    if "line_status" not in log.choices:
        for column in table.columns:
            rank = part_meanings(column.words).get("line_status")
            is_free = draft.meanings.get(column.index, "status") == "status" and column.index not in draft.settled
            is_status = rank is not None or (column.field == "status" and "supplier" not in header_roles(column.label))
            if is_free and is_status and len(texts := set(table.texts(column).values())) < _MOST_STATUSES:
                says_status = has_word_starting("status", column.label) and not all(map(str.isdecimal, texts))
                if says_status or any(line_status_of(text)[0] not in (None, "bought") for text in texts):
                    draft.give(column, "line_status")
    _withdraw(draft, {"status"})
    stocks, quantities = (table.texts(draft.fields.get(meaning)) for meaning in ("stock", "quantity"))
    if 2 * len(stocks.items() & quantities.items()) > len(stocks):
        draft.take("stock")  # it is the line's quantity in the unit of the warehouse
    freight = draft.fields.get("freight")
    is_per_unit = freight and not part_words("per_unit").isdisjoint(map(key_of, words(freight.label)))
    if freight and "freight" not in log.choices and not is_per_unit:
        options = {NONE: "Leave it out", freight.label: "It is for one unit"}
        text = "it may be for a whole line or shipment, so it is not used."
        _withdraw(draft, {"freight"})
        log.ask("freight", table.place(column=freight), text, options, NONE)


def _for_bids(draft: Draft) -> None:
    settle_qualification(draft)
    status = draft.fields.get("line_status")
    if status and status.field == "status" and draft.lacks("status"):
        draft.give(status, "status")
    destinations = (c for c in draft.unused() if not c.supplier and header_roles(c.label) & {"buyer", "plant"})
    if draft.lacks("destination") and (destination := next(destinations, None)):
        draft.give(destination, "destination")


def _for_parts(draft: Draft) -> None:
    log, table = draft.log, draft.table
    if draft.lacks("name") and (name := supplier_in_title(table.sheet, table.header_row)):
        draft.constants["name"] = confirm_supplier(name, "whom the title names", log)
    _check_supplier_numbers(draft)
    drop_destinations(draft)
    _find_descriptions(draft)
    _propose_filling_down(draft)
    fields = draft.fields
    price, minimum, value, currency = map(fields.get, ("unit_price", "minimum_order", "value", "currency"))
    if price and minimum and has_word_starting("minimum", price.label):
        likely = "minimum" if evens_out_prices(table, fields.get("part"), price, minimum) else "unit"
        options = {"unit": "It is for one unit", "minimum": f"It is for all of “{minimum.label}”"}
        text = f"it may be for one unit or for the minimum order, and was read as for the {likely}."
        draft.answers["price_for"] = log.ask("price_for", table.place(column=price), text, options, likely) or likely
        unit = replace(price.recognised, unit="") if price.recognised else None
        draft.table = replace(table, columns=[replace(c, recognised=unit) if c == price else c for c in table.columns])
    if value and currency and not price and has_phrase("own_currency", value.label) and "currency" not in log.choices:
        text = f"it is in your own currency, by its header, so “{currency.label}” was not applied to it."
        options = {NONE: "It is in ours", currency.label: "It is in the row's"}
        log.ask("currency", table.place(column=value), text, options, NONE)
        draft.take("currency")
    (ask_about_orders if draft.kind == "orders" else ask_about_quotes)(draft)


def _find_partner_type(draft: Draft) -> None:
    """Find a column, under any header, whose cells tell suppliers from customers."""
    if not draft.lacks("partner_type"):
        return
    for column in draft.table.columns:
        is_free = draft.meanings.get(column.index, "destination") in ("destination", "status")
        texts = set(draft.table.sample(column)) if is_free and column.index not in draft.settled else set()
        is_flag = key_of(column.label) in part_words("is_a_supplier")
        texts = {text for text in texts if is_flag or answer_of(text) is None}
        if len(texts) < 8 and {partner_of(text) for text in texts} >= {"supplier", "other"}:
            is_sure = has_phrase("partner_header", column.label) or partner_of(column.label)
            text = "it seems to tell suppliers from customers, and was not used."
            options = {column.label: "Leave out those that are no suppliers", NONE: "All rows are suppliers"}
            if is_sure or draft.log.ask("partner_type", draft.table.place(column=column), text, options, NONE) != NONE:
                draft.give(column, "partner_type")
            return


def _find_taxes(draft: Draft) -> None:
    """Find a column that says which prices include tax, under any header if its cells say "gross", and the rate."""
    for column in draft.unused() if draft.has("unit_price") else ():
        texts, named = set(draft.table.sample(column)), part_meanings(column.words)
        says_gross = any(map(is_gross, texts)) and all(
            key_of(t) in part_words("gross") | part_words("net") for t in texts
        )
        is_flag = "tax_included" in named and all(answer_of(text) is not None for text in texts)
        if (says_gross or is_flag) and draft.lacks("tax_included"):
            draft.give(column, "tax_included")
        elif "tax_rate" in named and draft.lacks("tax_rate"):
            draft.give(column, "tax_rate")
    rate = draft.fields.get("tax_rate")
    is_a_rate = rate and ("%" in rate.label + "".join(draft.table.sample(rate)) or len(words(rate.label)) > 1)
    if not (is_a_rate and draft.has("tax_included")):  # a plain "VAT" may be an amount
        draft.take("tax_rate")


def find_months(draft: Draft) -> None:
    """Where no column has a quantity, read half a year or more of columns headed by months as quantities."""
    free = (column for column in draft.unused() if not (column.supplier or column.words.isdigit()))
    months = [column for column in free if readings(column.words) or readings(f"{column.words} 2000")]
    if len(months) >= 6 and draft.has("part") and draft.lacks("quantity", "demand", "monthly_quantity"):
        text = f"{len(months)} columns from “{months[0].label}” on were read as the quantities of a month each."
        place = draft.place(*months)
        options = {months[0].label: "They are quantities", NONE: "They are not"}
        draft.log.ask("monthly_quantity", place, text, options, months[0].label, rewrite=True)
    if draft.log.asked("monthly_quantity") or draft.has("monthly_quantity"):
        for column in months:
            draft.give(column, "monthly_quantity")


def _drop_varying_settings(draft: Draft) -> None:
    """In a list, a demand or a stock is the buyer's only if it is the same figure in every row that has one."""
    for meaning, column in draft.fields.items():
        texts = set(draft.table.texts(column).values()) if meaning in SETTINGS else None
        if texts is not None and not (len(texts) == 1 and written(min(texts))):
            draft.take(meaning)


def _check_supplier_numbers(draft: Draft) -> None:
    """Drop a column of numbers that several suppliers share, such as a site code "MAIN", or that counts the rows."""
    column, names = draft.fields.get("supplier_id"), draft.table.texts(draft.fields.get("name"))
    if column and (column.strength == HINT or (column.field and header_roles(column.label) & {"site", "plant"})):
        pairs = {(code, names[n][:3].casefold()) for n, code in draft.table.texts(column).items() if n in names}
        counts_rows = len(pairs) > max(0.8 * len(names), len(set(names.values())))
        if len(pairs) > len(dict(pairs)) or counts_rows:
            draft.take("supplier_id")


def _find_descriptions(draft: Draft) -> None:
    """Where some parts lack a number, read a column of words on its left that hardly ever repeat as the description."""
    table, part = draft.table, draft.fields.get("part")
    if not (part and draft.lacks("description")) or len(table.texts(part)) == len(table.rows):
        return
    for column in (column for column in draft.unused() if column.index < part.index and not column.field):
        texts = list(table.texts(column).values())
        is_in_words = 2 * sum(bool(re.search(r"[^\W\d]{4}", text)) and text != text.upper() for text in texts) > len(
            texts
        )
        if is_in_words and len(set(texts)) > 0.9 * len(texts) > 0.9 * len(table.texts(part)):
            draft.give(column, "description")
            return


def _propose_filling_down(draft: Draft) -> None:
    """Reports and pivot tables name a part, a supplier or an order only in the first of its rows."""
    columns = [with_meaning(column, draft.meanings.get(column.index, NONE)) for column in draft.table.columns]
    fields = shared_fields(columns)
    keys = [fields[meaning] for meaning in ("order", "name", "part") if meaning in fields]
    if all(len(draft.table.texts(key)) == len(draft.table.rows) for key in keys):
        return
    strays = stray_rows(replace(draft.table, columns=columns), fields, names_suffice=False)  # type: ignore[arg-type]
    table = draft.table.without(number for number, reason in strays.items() if reason != HEADING)
    blank: dict[str, set[int]] = {
        m: table.rows.keys() - table.texts(fields[m]).keys() for m in ("name", "part") if m in fields
    }
    if "part" in blank:
        blank["part"] -= table.texts(fields.get("description")).keys()
    further_lines = further_lines_of_orders(table, fields) - blank.get("part", set()) - strays.keys()
    if further_lines and "order" in KINDS[draft.kind].meanings:
        blank["order"], fields["order"] = further_lines, fields["name"]
    else:
        further_lines = set()
    if "name" in blank:
        blank["name"] -= further_lines
    if any(column.supplier for column in columns) and "price_break" not in fields:
        blank.pop("part", None)  # where suppliers run across, each row is a part of its own
    for meaning, numbers in blank.items():
        is_grouped = meaning == "order" or len(numbers) >= _GROUPED * len(table.rows)
        if numbers - strays.keys() and is_grouped and min(table.rows) not in numbers:
            draft.offer_to_fill_down(meaning, fields[meaning], numbers - strays.keys())

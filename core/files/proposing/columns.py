"""Propose a meaning for each column, from its header and cells and from how the columns multiply."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from math import inf
from math import log as logarithm

from ..applying.strays import has_a_total_word
from ..choices import chosen_meanings, with_column_edits
from ..figures.standing import answer_of, status_of
from ..meanings import BARRING, CURRENCY_COLUMNS, DATES, MEANINGS, NAMES, NONE, PLACE_FIELDS, SITE_TERMS, UNIT_COLUMNS
from ..questions import ImportLog
from ..tables.numbers import multiplies, written
from ..tables.units import unit_in
from ..vocabulary import has_word_starting, key_of, listed
from .block_owners import OF_TODAY
from .choosing import spare_hidden_columns
from .draft import Draft, FoundTable, Header, Headers
from .headers import PROVED, Recognised, header_roles
from .part_columns import part_columns, part_meanings
from .site_terms import parent_column, rebate_columns
from .supplier_columns import supplier_columns

_IN_A_BLOCK = ("value", "discount", "price_break", *SITE_TERMS)  # of the meanings that part_columns finds
_MOST_TRIED = 30  # columns, as factors of a line's value


def draft_of(table: FoundTable, log: ImportLog, *, with_parts: bool) -> Draft:
    """Return a draft with the columns' meanings. Unless `with_parts`, they are only those of a list of suppliers."""
    table = replace(table, columns=with_column_edits(table.columns, log.scratch()))
    settled = {column.index: NONE for column in ([] if table.has_blocks else spare_hidden_columns(table, log))}
    settled |= chosen_meanings(table.columns, log)
    # A meaning also holds for the same header in the other blocks. Leaving a column out does not.
    chosen = (c for c in table.columns if c.supplier and settled.get(c.index, NONE) != NONE)
    in_blocks = {column.words: settled[column.index] for column in chosen}
    settled = {c.index: in_blocks[c.words] for c in table.columns if c.supplier and c.words in in_blocks} | settled
    groups = defaultdict(list)
    for column in table.columns:
        if settled.get(column.index) != NONE:
            groups[column.supplier, column.price_break].append(column)
    shared = groups.pop(("", ""), [])
    draft = Draft(table, _narrowed(log, shared, settled), settled)
    for columns in groups.values():
        _guess(draft, columns, _narrowed(log, columns, settled), with_parts)
    in_all_blocks = [{column.field for column in columns} for columns in groups.values()]
    overridden = set.intersection(*in_all_blocks) - {""} if groups else set()
    _guess(draft, [c for c in shared if c.field not in overridden or part_meanings(c.words)], draft.log, with_parts)
    draft.meanings |= {index: meaning for index, meaning in settled.items() if meaning != NONE}
    _add_repeated(draft)
    return draft


def drop_idle_units(draft: Draft) -> None:
    """Take the meaning from the columns of units and currencies that have no figure to go with."""
    fields = {*draft.fields, *(["unit_price"] if draft.has("value") else [])}
    figures = [MEANINGS[meaning].dimension for meaning in fields if MEANINGS[meaning].numeric]
    idle = {unit for figure, unit in (UNIT_COLUMNS | CURRENCY_COLUMNS).items() if figure not in fields}
    if any(dimension.is_money for dimension in figures) or draft.kind == "order_headers":
        idle.discard("currency")
    if not (
        draft.has("quantity") or draft.kind == "bill" or any(each.is_quantity or "unit" in each.per for each in figures)
    ):
        idle |= {"unit", "pack_size"}
    draft.take(*idle)


def _narrowed(log: ImportLog, columns: list[Header], settled: Mapping[int, str]) -> ImportLog:
    """Return the log with the user's meanings for just these columns, each as the choice MEANING=HEADER."""
    others = {key: value for key, value in log.choices.items() if key not in MEANINGS or value == NONE}
    return replace(log, choices=others | {settled[c.index]: c.label for c in columns if c.index in settled})


def _guess(draft: Draft, columns: list[Header], log: ImportLog, with_parts: bool) -> None:
    """Give meanings to the shared columns, or to those of one block."""
    table, own = replace(draft.table, columns=columns), Headers()
    if with_parts:
        rebates = rebate_columns(table, log)
        for column, meaning in rebates.items():
            draft.give(column, meaning)
        table = replace(table, columns=[column for column in columns if column not in rebates])
        own = part_columns(table, log)
        if parent := parent_column(table, own, log):
            own["parent_company"] = parent
        if any(column.supplier or column.price_break for column in columns):
            own = {meaning: column for meaning, column in own.items() if meaning in {*_IN_A_BLOCK, *log.choices}}
        if today := next(
            (c for c in columns if c.index not in draft.settled and _names_todays_supplier(draft, c)), None
        ):
            own.setdefault("todays_supplier", today)
        amounts = (c for c in columns if all(has_word_starting(kind, c.words) for kind in ("discount", "amount")))
        if "value" in own and "discount" not in log.choices and (amount := next(amounts, None)):
            own.setdefault("discount", amount)  # the line's value shows whether the prices are net of it
        table = _without_bare_names(_priced_by_value(draft, table, own, log), own, log)
    taken = {column.index for column in own.values()}
    free = replace(table, columns=[column for column in table.columns if column.index not in taken])
    has_prices = draft.has("unit_price", "value") or "value" in own
    for meaning, column in (own | supplier_columns(free, log, has_prices=has_prices)).items():
        draft.give(column, meaning)
    changed = {column.index: column for column in table.columns}
    draft.table = replace(draft.table, columns=[changed.get(column.index, column) for column in draft.table.columns])


def _without_bare_names(table: FoundTable, own: Headers, log: ImportLog) -> FoundTable:
    """Return the table without a plain "Name" that varies among one supplier's lines, and so names something else."""
    suppliers = [c for c in table.columns if c.field in NAMES[:2] and c.whose == "supplier"]
    if "name" in log.choices or not suppliers or own.keys().isdisjoint(("quantity", "value", "order", *DATES)):
        return table
    known = table.texts(suppliers[0])

    def is_another(column: Header) -> bool:
        pairs = {(known[number], text) for number, text in table.texts(column).items() if number in known}
        return header_roles(column.words) == {"name"} and len(pairs) >= 1.5 * len(dict(pairs))

    return replace(table, columns=[c for c in table.columns if not (c.field == "name" and is_another(c))])


def _names_todays_supplier(draft: Draft, column: Header) -> bool:
    """Return True if a column such as "Current supplier" holds names, rather than yes or no."""
    if column.field not in OF_TODAY or column.supplier:
        return False
    texts = draft.table.sample(column)
    has_names = 2 * sum(answer_of(text) is None and status_of(text) is None for text in texts) > len(texts)
    return has_names or any(other.supplier for other in draft.table.columns)


def _add_repeated(draft: Draft) -> None:
    """Add the further columns of the meanings that a table may have several times."""
    for column in draft.unused():
        if column.field in BARRING and draft.has(column.field) and column.field not in draft.log.choices:
            draft.give(column, column.field)
    free = [*draft.unused(), *filter(None, [draft.fields.get("address")])]
    lines = [column for column in free if key_of(re.sub(r"\d", "", column.label)) in listed("column", "address_line")]
    if len(lines) > 1 and not draft.has("city", "latitude", "coordinates", "x") and "address" not in draft.log.choices:
        for column in lines:
            draft.give(column, "address")


def _priced_by_value(draft: Draft, table: FoundTable, own: Headers, log: ImportLog) -> FoundTable:
    """Return the table with the one column as its price that, times the quantity, gives a line's value."""
    chosen = log.choices.get("unit_price")
    if not {"value", "quantity"} <= own.keys() or chosen == NONE:
        return table
    quantity, free = own["quantity"], [column for column in table.columns if column not in own.values()]
    prices = [c for c in free if c.label == chosen or (not chosen and c.field in ("unit_price", "price_unit"))]
    values = [own["value"], *(c for c in free if "value" in part_meanings(c.words) and "value" not in log.choices)]
    ties = ((p, v) for v in values for p in prices if multiplies(table.rows, p.index, quantity.index, v.index))
    if tie := next(ties, None):
        price, own["value"] = tie
        if any(column.field == "unit_price" for column in prices if column != price):
            text = f"it is the price, since times “{quantity.label}” it gives “{own['value'].label}”."
            log.routine(table.place(column=price), text)
        packs = next((column for column in free if column.field == "pack_size"), None)
        if packs and evens_out_prices(table, own.get("part"), price, packs):
            text = f"price and quantity were read as for the pack in “{packs.label}”, so that the prices agree."
            options = {"pack": "They are for the pack", "unit": "They are for one unit"}
            draft.answers["price_for"] = (
                log.ask("price_for", table.place(column=price), text, options, "pack") or "pack"
            )
        return _with_price(table, price, keep_packs="price_for" in {*draft.answers, *log.choices})
    if not prices and (factor := _factor_of_the_value(table, own, log)):
        del own["value"]
        return _with_price(table, factor, keep_packs=False)
    return table


def _factor_of_the_value(table: FoundTable, own: Headers, log: ImportLog) -> Header | None:
    """Return the price, if the value is that times another quantity than the one bought, and so gives no price."""
    free = [column for column in table.columns if column not in own.values()][:_MOST_TRIED]
    counts = [column for column in free if "quantity" in part_meanings(column.words)]
    for count in sorted(counts, key=lambda column: part_meanings(column.words)["quantity"]):
        for price in (column for column in free if column != count):
            if multiplies(table.rows, price.index, count.index, own["value"].index):
                text = f"it was taken for the price, since times “{count.label}” it gives “{own['value'].label}”."
                options = {price.label: "It is the price", NONE: "Divide the value by the quantity"}
                log.ask("unit_price", table.place(column=price), text, options, price.label)
                return price
    return None


def _with_price(table: FoundTable, price: Header, *, keep_packs: bool) -> FoundTable:
    """Return the table with this column as its only price, which is in the quantity's own unit."""
    currency = unit_in(
        price.recognised.unit if price.field == "unit_price" and price.recognised else price.words
    ).currency
    idle = ("unit_price", "price_unit") if keep_packs else ("unit_price", "price_unit", "pack_size")
    columns = [replace(column, recognised=None) if column.field in idle else column for column in table.columns]
    proved = replace(price, recognised=Recognised("unit_price", PROVED, currency))
    return replace(table, columns=[proved if column.index == price.index else column for column in columns])


def evens_out_prices(table: FoundTable, part: Header | None, price: Header, divisor: Header) -> bool:
    """Return True if each part's prices lie much closer together once they are divided by another column."""
    parts, plain, divided = table.texts(part), defaultdict(list), defaultdict(list)
    for number, row in table.rows.items():
        each, size = (max(a.readings.values()) if (a := written(row[c.index])) else 0.0 for c in (price, divisor))
        if 0 < each < inf and 0 < size < inf:
            plain[parts.get(number)].append(logarithm(each))
            divided[parts.get(number)].append(logarithm(each) - logarithm(size))
    before, after = (sum(max(logs) - min(logs) for logs in by_part.values()) for by_part in (plain, divided))
    return after < before / 2


def take_names_for_parts(draft: Draft) -> None:
    """Find the quantity that gives each row's value, as in a basket. A plain "Name" is then the part."""
    fields = draft.fields
    if not ({"unit_price", "value"} <= fields.keys() and draft.lacks(*PLACE_FIELDS)):
        return
    free = [column for column in (fields.get("name"), *draft.unused()) if column and column.index not in draft.settled]
    name = next((column for column in free if header_roles(column.words) == {"name"}), None)
    if not (draft.has("part") or (name and draft.lacks("part"))) or (draft.has("part") and not draft.lacks("quantity")):
        return
    names = draft.table.texts(name)
    rows = {number: row for number, row in draft.table.rows.items() if not has_a_total_word(names.get(number, ""))}
    guessed = (fields.get(meaning) for meaning in ("quantity", "supplier_id"))  # a plain "Number" passes for the latter
    for column in [*filter(None, guessed), *draft.unused()[:_MOST_TRIED]]:
        indexes = fields["unit_price"].index, column.index, fields["value"].index
        if len(set(draft.table.sample(column))) > 1 and multiplies(rows, *indexes):
            if name and not draft.has("part"):
                draft.give(name, "part")
            draft.give(column, "quantity")
            return

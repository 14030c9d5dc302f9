"""Decide what kind a table is: rival suppliers of one part, bids for several, or order lines."""

from collections import Counter, defaultdict
from itertools import pairwise

from ...study import limits
from ..applying.records import part_names
from ..choices import one_of
from ..meanings import DATES, KINDS, NONE, PLACE_FIELDS, PLACES
from ..questions import ImportLog
from ..tables.numbers import written
from .bills import assemblies_in
from .draft import Draft
from .missing import are_dates, ask_if_rivals, prices_are_far_apart, repeats
from .part_columns import names_parts

_LINES_EACH = 5  # with more dated rows than this for each name, they are no sites
_TOWNS = ("address", "latitude", "coordinates", "city", "country")
_QUANTITIES = {  # by answer: what it means, the kind of table, and the column's meaning
    "orders": ("what was ordered", "orders", "quantity"),
    "demand": ("the part's demand a year", "bids", "quantity"),
    "breaks": ("the quantity from which the price holds", "bids", "price_break"),
    "per-assembly": ("the quantity in one assembly", "bids", "per_assembly"),
}


def chosen_kind(log: ImportLog) -> str | None:
    return one_of("kind", log.choices["kind"], KINDS) if "kind" in log.choices else None


def are_orders(draft: Draft) -> bool:
    """Return True if the columns alone show that the rows are order lines."""
    is_dated = draft.has("order", *DATES[:3]) or (draft.has("date") and not draft.has("quantity"))
    return draft.has("quantity", "received_quantity") and is_dated and not draft.has("price_break")


def holds_parts(draft: Draft, log: ImportLog) -> bool:
    """Return True if the table holds several parts, price breaks or order lines. A doubt is asked in `log`."""
    fields, table, choice = draft.fields, draft.table, draft.log.choices.get("part")
    if choice:
        return choice != NONE or are_orders(draft)
    is_priced = draft.has("unit_price", "quantity", "value")
    if table.has_blocks or (draft.has("part") and (are_orders(draft) or draft.headings != NONE)):
        return True
    if draft.has("part") and (draft.has("per_assembly", "monthly_quantity") or _each_row_has_its_own_demand(draft)):
        return True
    if draft.has("part") and is_priced and fields.keys().isdisjoint(("name", *PLACE_FIELDS)):
        return True  # one supplier's quote
    is_too_long = len(table.rows) > limits.SUPPLIERS > 2 * len(set(table.texts(fields.get("name")).values())) > 0
    if is_too_long and not draft.has("part") and any(are_dates(table.sample(column)) for column in table.columns):
        draft.kind = "orders"
        return True
    if not draft.has("part", "quantity", "price_break", "minimum_order"):
        ask_if_rivals(draft, log)
        return False
    names, parts = table.texts(fields.get("name")), part_names(table, fields["part"]) if "part" in fields else {}
    if (count := len(set(parts.values()))) < 2 or not names:
        return is_priced and _repeats_suppliers(draft)
    pairs = {(part, names.get(number, "").casefold()) for number, part in parts.items()}
    has_rivals, several_each = count < max(len(parts), len(names)), len(pairs) > len({name for _, name in pairs})
    repeats_parts = names_parts(fields["part"]) and len(parts) > count
    is_a_basket = "quantity" in fields and ("value" in fields or len({name for _, name in pairs}) == 1)
    if is_priced and (repeats_parts or (several_each and (has_rivals or is_a_basket or "demand" in fields))):
        return True
    text = f"it names {count:,} parts, yet the rows were read as rival suppliers of one."
    options = {NONE: "They are rivals for one part", fields["part"].label: "Solve each part on its own"}
    is_doubtful = is_priced and (several_each or names_parts(fields["part"]))
    is_comparable = not (several_each or draft.has("currency", "unit", "price_unit"))
    if names_parts(fields["part"]) and is_comparable and prices_are_far_apart(draft):
        text = f"it names {count:,} parts, whose prices lie too far apart for rivals, so each is solved on its own."
        log.ask("part", table.place(column=fields["part"]), text, options, fields["part"].label)
        return True
    log.ask("part", table.place(column=fields["part"]), text, options, NONE, routine=not is_doubtful)
    return False


def settle_ledger(draft: Draft, as_parts: Draft) -> None:
    """Read each name as one supplier, if a list looks like invoices. `as_parts` is the same table, read for parts."""
    table, name = draft.table, draft.fields.get("name")
    if not (name and repeats(draft, name)) or draft.has("unit_price", "capacity"):
        return
    has_towns = draft.has(*(place for place in PLACES if place != "country"))
    has_values = as_parts.has("value") and (as_parts.has("order", *DATES) or not has_towns)
    is_dated = not has_towns and any(are_dates(table.sample(column)) for column in table.columns)
    if has_values or (is_dated and len(table.rows) > _LINES_EACH * len(set(table.texts(name).values()))):
        text = "its rows look like invoices without parts, so each name was read as one supplier."
        options = {"one": "One supplier for each name and town", "sites": "Each row is a site"}
        draft.answers["repeated_names"] = draft.log.ask("repeated_names", table.place(), text, options, "one") or "one"
        options = {"suppliers": "It only lists the suppliers", "orders": "They are order lines"}
        text = "if a column names the parts, its rows can be read as order lines."
        draft.log.ask("kind", table.place(), text, options, "suppliers", routine=has_values)


def settle_kind_of_parts(draft: Draft) -> None:
    """Set the kind to bids or orders. Where only the figures tell, the guess is stated and can be changed."""
    kind, column = chosen_kind(draft.log), draft.fields.get("quantity")
    if not kind and draft.has("assembly", "level") and not draft.has("name", "unit_price", "value"):
        kind = "bill"
    if draft.has("monthly_quantity") and not (kind or column or draft.table.has_blocks):
        kind = "orders"
    is_plain = (are_orders(draft) or draft.has("price_break")) and "quantities" not in draft.log.choices
    if kind or not column or is_plain:
        draft.kind = kind or ("orders" if are_orders(draft) else "bids")
        return
    likely = _likely_quantities(draft)
    if draft.log.choices.get(f"column:{column.label}") == "quantity" and likely in ("breaks", "per-assembly"):
        likely = "demand"
    options = {answer: words for answer, (words, _, _) in _QUANTITIES.items()}
    place, text = draft.table.place(column=column), f"it was taken for {options[likely]}."
    answer = draft.log.ask(
        "quantities", place, text, options, likely, routine=draft.has(*DATES, "year") and likely == "orders"
    )
    _, draft.kind, meaning = _QUANTITIES[answer or likely]
    draft.give(column, meaning)


def _likely_quantities(draft: Draft) -> str:
    fields, table = draft.fields, draft.table
    parts, names = part_names(table, fields["part"]) if "part" in fields else {}, table.texts(fields.get("name"))
    descriptions = table.texts(fields.get("description"))
    if "name" not in fields:  # the numbers of a bid's items may start again in each section
        parts = {number: f"{part} {descriptions.get(number, '')}" for number, part in parts.items()}
    steps: dict[tuple[str | None, str | None], list[tuple[float, float]]] = defaultdict(list)
    for number, row in table.rows.items():
        if quantity := written(row[fields["quantity"].index]):
            price = written(row[fields["unit_price"].index]) if "unit_price" in fields else None
            step = max(quantity.readings.values()), min(price.readings.values()) if price else 0.0
            steps[parts.get(number), names.get(number)].append(step)
    ladders = [sorted(found) for found in steps.values() if len(found) > 1]
    are_falling = all(x[0][1] > x[-1][1] and all(a[0] < b[0] and a[1] >= b[1] for a, b in pairwise(x)) for x in ladders)
    dates = {text for meaning in ("date", "year") for text in table.texts(fields.get(meaning)).values()}
    one_date_each = len(dates) <= len(set(names.values()))
    if "demand" in fields or (ladders and are_falling and one_date_each and not draft.has("year")):
        return "breaks"
    if assemblies_in(draft, fields["quantity"]):
        return "per-assembly"
    wanted: dict[str | None, Counter[float]] = defaultdict(Counter)  # by part: the suppliers for each total quantity
    for (part, _), found in steps.items():
        wanted[part][sum(quantity for quantity, _ in found)] += 1
    are_alike = all(len(totals) == 1 for totals in wanted.values())
    has_rivals = 2 * sum(totals.total() > 1 for totals in wanted.values()) > len(wanted)
    is_one_supplier = "name" not in fields and not dates
    return "demand" if are_alike and (not ladders or is_one_supplier or (has_rivals and one_date_each)) else "orders"


def _each_row_has_its_own_demand(draft: Draft) -> bool:
    """Return True if the rows differ both in their parts and in their demand, as no rivals for one part do."""
    fields = draft.fields
    part = fields["part"] if "part" in fields and names_parts(fields["part"]) else None
    descriptions, demands = (
        set(draft.table.texts(c).values()) for c in (fields.get("description", part), fields.get("demand"))
    )
    return len(demands) > 1 and len(descriptions) == len(draft.table.rows)


def _repeats_suppliers(draft: Draft) -> bool:
    """Return True if one site has rows for several quantities or orders."""
    fields, table, each_row_counts = draft.fields, draft.table, are_orders(draft)
    volumes = fields.get("price_break") or fields.get("quantity") or fields.get("minimum_order")
    names, towns = table.texts(fields.get("name")), table.texts(next(filter(None, map(fields.get, _TOWNS)), None))
    found = defaultdict(set)
    for number, volume in table.texts(volumes).items():
        found[names.get(number), towns.get(number)].add(number if each_row_counts else volume)
    return any(name and len(several) > 1 for (name, _), several in found.items())

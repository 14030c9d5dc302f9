"""Recognise a bill of materials and a table of products, and find the columns that only they have."""

import re
from collections import Counter
from itertools import islice

from ..meanings import DATES, OF_A_PRODUCT
from ..tables.numbers import written
from ..vocabulary import has_phrase, has_word_starting, key_of, part_words
from .draft import Draft, Header
from .part_columns import part_meanings

_ROWS_TRIED = 200
_EARNINGS = ("margin", "selling_price")
_LEVEL = re.compile(r"\.*\d{1,3}(\.\d{1,3})*")
# What a column of a table of products stands for, by the meaning that it would have in a bid sheet.
_AS_OF_A_PRODUCT = {"part": "assembly", "demand": "product_demand", "quantity": "product_demand"}


def find_bill(draft: Draft) -> None:
    """Find the assembly or level that each part belongs to, and its quantity there, if the table shows them."""
    if draft.has("order", *DATES[:3]):
        return
    parts = [column for column in draft.table.columns if "part" in part_meanings(column.words)]
    child = _headed(draft, "component")
    parent = _headed(draft, "assembly") or next(
        (c for c in parts if c != child and len(parts) + bool(child and child not in parts) > 1
         and (child or has_phrase("product", c.words))), None,
    )  # fmt: skip
    level = _headed(draft, "level")
    level = level if level and all(map(_LEVEL.fullmatch, draft.table.sample(level))) else None
    is_bare = not draft.has("unit_price", "value", "name", *DATES)
    is_named = has_word_starting("bill", draft.table.sheet.name) or draft.has("assembly", "level")
    if draft.lacks("per_assembly") and (quantity := draft.fields.get("quantity") or _quantity_per_something(draft)):
        is_plain = quantity.index not in draft.settled and "quantities" not in draft.log.choices
        if is_plain and (level or is_named or (parent and (is_bare or _headed(draft, "assembly")))):
            draft.give(quantity, "per_assembly")
    if not (draft.has("per_assembly") or is_named):
        return
    if parent and draft.lacks("assembly") and parent.index not in draft.settled:
        others = [column for column in (child, draft.fields.get("part"), *parts) if column and column != parent]
        if others and "part" not in draft.log.choices:
            draft.take("part")
            draft.give(others[0], "part")
        if others or draft.fields.get("part") != parent:
            draft.give(parent, "assembly")
    elif child and draft.lacks("part"):
        draft.give(child, "part")
    if level and draft.lacks("level") and level.index not in draft.settled:
        draft.give(level, "level")


def is_bill(draft: Draft) -> bool:
    """Return True if a second table says how many of each part go into a product. A plain quantity is asked about."""
    column = draft.fields.get("quantity") or _quantity_per_something(draft)
    if not draft.has("part") or draft.has("per_assembly") or not column:
        return draft.has("part") and draft.has("per_assembly", "assembly", "level")
    is_told = any(f"constant:{meaning}" in draft.log.choices for meaning in ("assembly", *OF_A_PRODUCT))
    if is_told or "assemblies" in draft.log.choices or assemblies_in(draft, column) == 1:
        return True
    text = "it was not used. It may be the quantity in one product, which is no yearly demand."
    options = {"items": "The table is a list of items", "bill": "It is a bill of materials"}
    draft.log.ask("kind", draft.table.place(column=column), text, options, "items", routine=draft.has("unit"))
    return False


def complete_bill(draft: Draft) -> None:
    """Find a bill's quantities and end dates, and the products that it names only once, over their parts."""
    quantity = draft.fields.get("quantity") or _quantity_per_something(draft)
    if quantity and draft.lacks("per_assembly"):
        draft.give(quantity, "per_assembly")
    if draft.lacks("valid_until") and (end := _headed(draft, "end_date")):
        draft.give(end, "valid_until")
    table, parent = draft.table, draft.fields.get("assembly")
    named = table.texts(parent)
    if not draft.has("assembly", "level") and table.starts_with_a_heading:
        draft.ask_about_headings("assembly", is_likely=True)
    elif parent and min(table.rows) in named and len(set(named.values())) == len(named) < len(table.rows):
        draft.offer_to_fill_down("assembly", parent, table.rows.keys() - named.keys())


def gives_margins(draft: Draft) -> bool:
    """Return True if a column gives a margin or a selling price."""
    return draft.has(*OF_A_PRODUCT) or any(_of_a_product(column) in _EARNINGS for column in draft.table.columns)


def find_product_figures(draft: Draft) -> None:
    """Find each product's volume and margin. In a table of products, a plain price, cost or volume is the product's."""
    is_whole = draft.kind == "products"
    if (quantity := draft.fields.get("per_assembly")) and (built := assemblies_in(draft, quantity) or 1) > 1:
        draft.answers["factor:per_assembly"] = f"{1 / built:.17g}"
    for column in draft.table.columns:
        now = draft.meanings.get(column.index, column.field)
        meaning = _of_a_product(column)
        if is_whole:
            meaning = meaning or _AS_OF_A_PRODUCT.get(now) or _plain_figure(column)
            meaning = "assembly" if key_of(column.words) in part_words("assembly") else meaning
        elif meaning == "product_cost" and not has_phrase("product", column.words):
            continue  # beside parts, it is the part's
        elif meaning != "margin" and draft.kind == "bids" and column.index in draft.meanings:
            continue
        if meaning == "margin" and "%" in column.words + "".join(draft.table.sample(column)):
            meaning = "margin_share"
        if meaning and column.index not in draft.settled and draft.lacks(meaning):
            draft.give(column, meaning)
    if is_whole and draft.lacks("assembly") and (name := draft.fields.get("name")):
        draft.give(name, "assembly")
    elif is_whole and draft.lacks("description") and (name := draft.fields.get("name")):
        draft.give(name, "description")


def _of_a_product(column: Header) -> str | None:
    """Return the figure of a product that a header names for sure."""
    text = _spaced(column.words)
    if has_phrase("not_per_unit", text):
        return None
    return next((m for m in ("margin", "selling_price", "product_cost", "product_demand") if has_phrase(m, text)), None)


def _plain_figure(column: Header) -> str | None:
    text = _spaced(column.words)
    if has_phrase("not_per_unit", text):
        return None
    found = {"product_cost": "cost", "product_demand": "sold"}
    return next((m for m, words in found.items() if has_phrase(words, text)), None) or (
        "selling_price" if column.field == "unit_price" else None
    )


def assemblies_in(draft: Draft, column: Header) -> float | None:
    """Return for how many assemblies a column of quantities is, if its header says one, or references show it.

    References such as "C1, C2" name the places of a part on one board.
    """
    if has_phrase("per_assembly", column.words):
        return 1
    quantities = {n: written(text) for n, text in islice(draft.table.texts(column).items(), _ROWS_TRIED)}
    for other in [*draft.unused(), *filter(None, [draft.fields.get("part")])]:
        texts = draft.table.texts(other)
        counts = {number: _count_places(texts.get(number, "")) for number in quantities}
        if max(counts.values(), default=0) < 2:
            continue
        ratios = Counter(max(q.readings.values()) / counts[n] for n, q in quantities.items() if q and counts[n] > 0)
        built, lines = next(iter(ratios.most_common(1)), (0, 0))
        if lines > 0.8 * len(counts) and (built == 1 or (built > 1 and len(set(counts.values())) > 3)):
            numbers = [each for each in draft.unused() if "part" in part_meanings(each.words)]
            if numbers and other == draft.fields.get("part") and other.index not in draft.settled:
                draft.take("part")  # its "Reference" is a place on a board
                draft.give(numbers[0], "part")
            return built
    return None


def _count_places(text: str) -> int:
    """Return how many places a text such as "C1, C2" or "R1-R4" lists."""
    spans = (re.fullmatch(r"([A-Z]+)(\d{1,4})-\1?(\d{1,4})", piece) for piece in re.split(r"[,;\s]+", text))
    return sum(int(span[3]) - int(span[2]) + 1 if span else 1 for span in spans)


def _headed(draft: Draft, word_list: str) -> Header | None:
    """Return the first column under one of these words, with or without one such as "number" after it."""
    endings = ("", *part_words("numbering"))
    for column in draft.table.columns:
        if not column.supplier and any(key_of(column.words).removesuffix(e) in part_words(word_list) for e in endings):
            return column
    return None


def _quantity_per_something(draft: Draft) -> Header | None:
    """Return an unused column such as "Qty per pump"."""
    headers = (
        (column, re.split(r"(?i)\s(?:per|pro|je|par|por)\s|/", _spaced(column.words))) for column in draft.unused()
    )
    return next(
        (c for c, (first, *rest) in headers if rest and not c.field and "quantity" in part_meanings(first)), None
    )


def _spaced(header: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", header)

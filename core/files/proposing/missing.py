"""Ask about a column that is needed and was not found, and about unused columns that look as if they matter."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from statistics import median

from ...places.countries import country_code
from ...places.spelling import words
from ...study.problems import some
from ..applying.rows import ask_for_the_one_supplier
from ..figures.currencies import sign_in
from ..meanings import DATES, KINDS, MEANINGS, NONE, PLACE_FIELDS, PLACES
from ..questions import ImportLog
from ..tables.dates import readings
from ..tables.numbers import written
from ..tables.units import unit_in
from ..vocabulary import has_phrase, has_word_starting, key_of, part_words
from .draft import Draft, Header
from .headers import PROVED, header_roles, sure_field
from .part_columns import is_discount, part_meanings

_Test = Callable[[list[str]], bool]
_LOOKALIKES = {
    "unit_price": "a price",
    "currency": "a currency",
    "lead_time": "a lead time",
    "pack_size": "a pack size",
    "discount": "a discount",
    "valid_until": "an expiry date",
    "inactive_from": "an expiry date",
    "country": "the supplier's country",
    "name": "the factory",
}
_RIVALS_APART = 20  # times, between the lowest and the highest price
_LIKE_A_PRICE = 3  # times the price, or that part of it, at most


def ask_about_quotes(draft: Draft) -> None:
    """Without a quantity, dated orders would pass for quotes, and the last price for the price."""
    fields = draft.fields
    keys = [fields.get(meaning) for meaning in ("part", "name", "price_break", "minimum_order")]
    repeated = not any(column.supplier for column in draft.table.columns) and repeats(draft, *keys)
    if repeated and draft.lacks("part", "quantity"):
        _ask(draft, "part", _possible_parts(draft), "no column of parts was found.", "All rows are of one part")
    if "part" in fields and draft.lacks("quantity", "demand"):
        if not draft.lacks(*DATES) and draft.lacks("price_break", "minimum_order"):
            figures = _unused(draft, _are_figures) if repeated else _amounts(draft) if draft.has("ordered") else []
            text = "its rows look like order lines, but no quantity was found."
            _ask(draft, "quantity", figures, text, "The rows are quotes")
        if draft.lacks("per_assembly", "product_demand", "monthly_quantity") and not draft.log.blocked:
            volumes = [column for column in _amounts(draft) if _could_be_a_demand(draft, column)]
            _ask(draft, "quantity", volumes, "no column of yearly demand was found.", "It is not in this table")
    if draft.lacks("unit_price") and not (draft.has("value") and draft.has("quantity")):
        _ask_for_prices(draft)


def ask_about_orders(draft: Draft) -> None:
    """A category is no part, and a plant is most often the buyer's own."""
    table, name = draft.table, draft.fields.get("name")
    categories = (c for c in table.columns if has_word_starting("category", c.label) and len(set(table.sample(c))) > 1)
    if draft.lacks("part") and (category := next(categories, None)):
        options = {category.label: "Treat each category as one part", NONE: "All lines are of one part"}
        draft.log.ask(
            "part", table.place(column=category), "no column names the parts, and this has categories.", options
        )
    elif draft.lacks("part"):
        _ask(draft, "part", _possible_parts(draft), "no column of parts was found.", "All rows are of one part")
    if name and name.whose == "plant" and "name" not in draft.log.choices:
        options = {
            column.label: column.label for column in (*draft.unused(), name) if column == name or not column.field
        }
        text = "it may be your own plant, and no other header speaks of the supplier."
        draft.log.ask("name", table.place(column=name), text, options)
    if draft.lacks("quantity", "received_quantity", "monthly_quantity"):
        _ask(draft, "quantity", _unused(draft, _are_figures), "no column of quantities was found.", "There is none")
    if draft.lacks("unit_price", "value"):
        _ask_for_prices(draft)
    if draft.lacks("line_status", "cancelled"):
        text = "no column of statuses was found, yet some lines seem to be cancelled."
        _ask(draft, "line_status", _unknown(draft, _are_statuses), text, "Count all lines")
    if draft.lacks("rejected", "accepted_quantity", "defect_rate"):
        counts = [c for c in _amounts(draft) if "0" in (texts := table.sample(c)) and all(map(str.isdecimal, texts))]
        _ask(draft, "rejected", counts, "no column of rejects was found, so none are counted.", "There is none", NONE)
    # Demand and lead times rest on the date ordered. Without one of the others, there is only less to estimate.
    if missing := next(filter(draft.lacks, DATES[:3]), None):
        needed = missing == "ordered" and (draft.lacks("date", "year") or not draft.lacks("promised", "received"))
        text = (
            f"no column was found for the {MEANINGS[missing].label.lower()}, and one with an unknown header has dates."
        )
        _ask(draft, missing, _unknown(draft, are_dates), text, "There is none", None if needed else NONE)


def _ask_for_prices(draft: Draft) -> None:
    def are_prices(texts: list[str]) -> bool:
        figures = [text for text in texts if written(text)]
        return len(figures) > 0.8 * len(texts) and not (are_dates(texts) or all(map(str.isdecimal, figures)))

    decimals = _unused(draft, are_prices)
    _ask(draft, "unit_price", [*decimals, *_amounts(draft)], "no column of prices was found.", "Assume the prices")


def ask_for_suppliers(draft: Draft) -> None:
    """Offer each unused column of text as that of the suppliers, the headings over rows, or one name for all rows."""
    table, log = draft.table, draft.log
    is_list = draft.kind == "suppliers"
    if not draft.lacks("name", *(("supplier_id", *PLACE_FIELDS) if is_list else ())) or log.asked("name"):
        return
    texts = _unused(draft, lambda texts: not (are_dates(texts) or any(map(_is_decimal_figure, texts))))
    texts.sort(key=lambda column: (_are_figures(table.sample(column)), not repeats(draft, column)))
    if texts:
        text = "no column names the supplier. Say which does, or add a table that has it."
        if is_list:
            text = "it is not a supplier table by its headers. Which column names the suppliers?"
        place = table.place([table.header_row] if table.header_row else [])
        log.ask("name", place, text, {column.label: column.label for column in texts})
    if not is_list:
        if table.starts_with_a_heading and "headings" not in log.choices:
            draft.ask_about_headings("name", is_likely=False)
        ask_for_the_one_supplier(table, log)


def ask_if_rivals(draft: Draft, log: ImportLog) -> None:
    """In what passes for a list of suppliers, ask about what may show that it holds several parts."""
    fields = draft.fields
    site = [fields.get(meaning) for meaning in ("name", *PLACES)]
    if draft.lacks("part") and {"name", "unit_price"} <= fields.keys() and repeats(draft, *site):
        names = [column for column in _possible_parts(draft) if not repeats(draft, column, *site)]
        default = None if len(set(draft.table.texts(fields.get("demand")).values())) > 1 else NONE
        text = "suppliers have several prices each, and no column of parts was found."
        _ask(replace(draft, log=log), "part", names, text, "They are rivals for one part", default)
    if "name" not in fields or draft.has(*PLACES):
        return
    if draft.lacks("part") and header_roles(fields["name"].words) == {"name"} and prices_are_far_apart(draft):
        text = "its prices lie far apart, so the names may be those of parts. They were read as rival suppliers."
        _ask(replace(draft, log=log), "part", [fields["name"]], text, "They are rivals for one part", NONE)
    amounts = [column for column in _amounts(draft) if any(map(_is_decimal_figure, draft.table.sample(column)))]
    if draft.lacks("unit_price") and len(amounts) > 1:
        options = {"rows": "They are no prices", "parts": "Each is the price of a part"}
        text = f"no prices were found, and {some([column.label for column in amounts], 3)} were not used."
        log.ask("layout", draft.place(*amounts), text, options, "rows")


def prices_are_far_apart(draft: Draft) -> bool:
    """Return True if the prices could hardly be those of rivals for one part."""
    amounts = map(written, draft.table.texts(draft.fields.get("unit_price")).values())
    prices = [
        price for amount in amounts if amount and not amount.unit and (price := min(amount.readings.values())) > 0
    ]
    return bool(prices) and max(prices) > _RIVALS_APART * min(prices)


def ask_about_lookalikes(draft: Draft) -> None:
    """Ask about each unused column that looks like a price, currency, lead time, pack size, expiry date or factory."""
    is_priced, figures = draft.has("unit_price", "value"), _unused(draft, _are_figures)
    lookalikes = {
        "unit_price": [column for column in figures if _is_another_price(draft, column)],
        "currency": _unused(draft, lambda texts: is_priced and all(map(sign_in, texts))),
        "lead_time": _named("lead_time", figures),
        "pack_size": [column for column in _named("pack", figures) if _may_change_prices(draft, column)],
        "discount": [
            column for column in figures if is_priced and draft.lacks("discount") and is_discount(column.words)
        ],
        "valid_until" if draft.kind == "bids" else "inactive_from": _named("expiry", _unused(draft, _have_a_past_date)),
        "country": [column for column in draft.unused() if draft.lacks("country") and _names_countries(draft, column)],
        "name": [column for column in draft.unused() if _names_factories(draft, column)],
    }
    for meaning, columns in lookalikes.items():
        is_settled = meaning in draft.log.choices or draft.log.asked(meaning)
        if columns and meaning in KINDS[draft.kind].meanings and not is_settled:
            _ask_about(draft, meaning, columns)


def _ask_about(draft: Draft, meaning: str, columns: list[Header]) -> None:
    now = draft.fields.get(meaning)
    better = (column for column in columns if _is_better(draft, meaning, column))
    if taken := min(better, key=lambda column: column.label, default=now):
        draft.take(meaning)
        draft.give(taken, meaning)
    options = {column.label: column.label for column in filter(None, [now, *columns])}
    default = taken.label if taken else NONE
    if others := [label for label in options if label != default]:
        outcome = f"“{default}” was used instead" if taken else "it was not used"
        text = f"{some(others)} looks like {_LOOKALIKES[meaning]}, but {outcome}."
        place = draft.place(*columns)
        draft.log.ask(meaning, place, text, options if taken else options | {NONE: "None of them"}, default)


def _is_better(draft: Draft, meaning: str, column: Header) -> bool:
    """Return True if an unused column should get the meaning that it looks like, until the user says otherwise."""
    if meaning == "unit_price":
        now = draft.fields["unit_price"]
        is_full = len(draft.table.texts(column)) >= len(draft.table.texts(now))
        return is_full and has_word_starting("agreed", column.label) and not has_word_starting("agreed", now.label)
    if meaning == "lead_time":
        is_dated = draft.has("ordered") and draft.has("promised", "received")
        unit = unit_in(column.label, duration=True)
        is_plain = bool(unit.time) and all(key_of(word) in part_words("of_a_lead_time") for word in unit.unknown)
        return is_plain and not (is_dated or draft.has("lead_time"))
    return meaning == "valid_until"


def _is_another_price(draft: Draft, column: Header) -> bool:
    """Return True if its figures follow the price closely, or are near it under a header with a word for a price."""
    price = draft.fields.get("unit_price")
    if not price or draft.table.has_blocks or price.strength == PROVED:
        return False
    if "other_matter" in header_roles(column.label) or part_meanings(column.label):
        return False
    amounts = [(written(row[column.index]), written(row[price.index])) for row in draft.table.rows.values()]
    pairs = [(max(a.readings.values()), top) for a, b in amounts if a and b and (top := max(b.readings.values())) > 0]
    ratios, prices = [own / paid for own, paid in pairs], [paid for _, paid in pairs]
    if all(ratio == 1 for ratio in ratios):
        return False
    if column.field == "unit_price" or "unit_price" in map(sure_field, words(column.label)):
        return 1 / _LIKE_A_PRICE < median(ratios) < _LIKE_A_PRICE
    return max(prices) > _LIKE_A_PRICE * min(prices) and all(2 / 3 < ratio < 3 / 2 for ratio in ratios)


def _may_change_prices(draft: Draft, packs: Header) -> bool:
    """Return True unless there are no prices, or each part always comes in the same pack."""
    return draft.has("unit_price", "value") and not ("part" in draft.fields and _is_constant_for_a_part(draft, packs))


def _names_countries(draft: Draft, column: Header) -> bool:
    """Return True for countries under a header with a word for one. One that is wholly known was settled before."""
    is_named = not (column.field or column.supplier) and "country" in map(sure_field, words(column.label))
    return is_named and "buyer" not in header_roles(column.label) and all(map(country_code, draft.table.sample(column)))


def _names_factories(draft: Draft, column: Header) -> bool:
    name = draft.fields.get("name")
    is_site = column.field == "name" and column.whose == "site"
    is_open = is_site and has_word_starting("factory", column.label) and not draft.log.asked("maker")
    return bool(name and is_open) and draft.table.texts(column) != draft.table.texts(name)


def _ask(
    draft: Draft, key: str, columns: Sequence[Header], text: str, otherwise: str, default: str | None = None
) -> None:
    if columns:
        options = {column.label: column.label for column in columns} | {NONE: otherwise}
        place = draft.place(*columns)
        draft.log.ask(key, place, text, options, default)


def _unused(draft: Draft, fits: _Test) -> list[Header]:
    """Return the unused columns outside the blocks whose cells fit."""
    return [c for c in draft.unused() if not c.supplier and (texts := draft.table.sample(c)) and fits(texts)]


def _named(word_list: str, columns: list[Header]) -> list[Header]:
    return [column for column in columns if has_word_starting(word_list, column.label.replace("_", " "))]


def _unknown(draft: Draft, fits: _Test) -> list[Header]:
    return [column for column in _unused(draft, fits) if not column.field and not part_meanings(column.label)]


def _amounts(draft: Draft) -> list[Header]:
    """Return the columns of figures under an unknown header that does not call them numbers or codes."""
    codes = part_words("numbering") | part_words("no_supplier")
    return [
        c for c in _unknown(draft, _are_figures) if "#" not in c.label and codes.isdisjoint(map(key_of, words(c.label)))
    ]


def _possible_parts(draft: Draft) -> list[Header]:
    names = _unknown(draft, lambda texts: len(set(texts)) > 1 and not are_dates(texts))
    return [c for c in names if repeats(draft, c) and not any(map(_is_decimal_figure, draft.table.sample(c)))]


def repeats(draft: Draft, *columns: Header | None) -> bool:
    """Return True if two rows agree in all of these columns."""
    rows = draft.table.rows.values()
    return len({tuple(row[column.index] for column in columns if column) for row in rows}) < len(rows)


def _could_be_a_demand(draft: Draft, column: Header) -> bool:
    """Return True for a figure that each part has one of, and that is not small or negative, as a flag or a rate is."""
    figures = [max(amount.readings.values()) for text in draft.table.sample(column) if (amount := written(text))]
    return min(figures) >= 0 and max(figures) > 1 and _is_constant_for_a_part(draft, column)


def _is_constant_for_a_part(draft: Draft, column: Header) -> bool:
    parts = draft.table.texts(draft.fields["part"])
    pairs = {(parts[number], text) for number, text in draft.table.texts(column).items() if number in parts}
    return len(pairs) == len({name for name, _ in pairs})


def _is_decimal_figure(text: str) -> bool:
    return not {".", ","}.isdisjoint(text[-3:-1]) and text.replace(",", "").replace(".", "").isdecimal()


def _are_figures(texts: list[str]) -> bool:
    return all(map(written, texts)) and not are_dates(texts)


def are_dates(texts: list[str]) -> bool:
    return 2 * sum(len(text) > 5 and bool(readings(text)) for text in texts) > len(texts)


def _have_a_past_date(texts: list[str]) -> bool:
    return are_dates(texts) and any(max(readings(t).values(), default=10**7) < date.today().toordinal() for t in texts)


def _are_statuses(texts: list[str]) -> bool:
    return len(set(texts)) < 50 and 0 < sum(has_phrase("status_cancelled", text) for text in texts) < len(texts)

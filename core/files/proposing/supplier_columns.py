"""Choose the column for each of a supplier's fields, and ask where several compete."""

import re

from ...places.coordinates import pair_of
from ...places.countries import country_key
from ...study.problems import some
from ..meanings import BARRING, FIELDS, NONE, SETTINGS
from ..questions import ImportLog
from ..tables.units import unit_in
from ..vocabulary import has_phrase, key_of, listed
from .cell_evidence import Meanings, fields_of_columns, first_texts
from .draft import FoundTable, Header, Headers
from .headers import HINT, LAST_RESORT, OWN_NAME, header_roles
from .own_places import own_place_columns

_ANY_WILL_DO = ("city", "state", "postcode", "address", "supplier_id", "status", "unit", *BARRING, *SETTINGS)


def supplier_columns(table: FoundTable, log: ImportLog, *, has_prices: bool) -> Headers:
    """Return the column for each field. The user's choices come first."""
    labels = {column.label: column for column in table.columns}
    fields = {field: labels[label] for field, label in log.choices.items() if field in FIELDS and label in labels}
    meanings = own_place_columns(table, fields_of_columns(table, has_prices), log)
    for field, spec in FIELDS.items():
        taken = [column for other, column in fields.items() if other != field]
        rivals = _rivals(table, field, {c: m for c, m in meanings.items() if m.field == field and c not in taken})
        if len(rivals) > 1 and field not in _ANY_WILL_DO:
            options = {column.label: column.label for column in rivals}
            if (chosen := log.choices.get(field, "")) in labels:
                options[chosen] = chosen
            text = f"{len(rivals)} columns could hold it: {some(list(options))}."
            log.ask(field, spec.title, text, options | {NONE: "None of them"})
        elif rivals and field not in log.choices:
            fields[field] = column = rivals[0]
            if meanings[column].strength == HINT and (field == "status" or field not in _ANY_WILL_DO):
                options = {column.label: f"Use it as {spec.label.lower()}", NONE: "Keep it as text only"}
                text = f"it was taken for “{spec.title}”, which its header only hints at."
                is_plain = column.field == "supplier_id"
                log.ask(field, table.place(column=column), text, options, column.label, routine=is_plain)
    _offer_packs(table, fields, meanings, log)
    return _one_kind_of_place(table, fields, log)


def _rivals(table: FoundTable, field: str, meanings: Meanings) -> list[Header]:
    """Return the columns that fit a field equally well and differ in their cells, the likeliest first."""
    spec, columns = FIELDS[field], list(meanings)
    columns = [column for column in columns if meanings[column].language != LAST_RESORT] or columns
    if len(columns) < 2:
        return columns
    if field == "name" and any(key_of(column.label) in listed("column", "person") for column in table.columns):
        columns = [
            c for c in columns if meanings[c].whose and not re.search(r"\d{3}", first_texts(table, c)[0])
        ] or columns
    best = max(meanings[column].strength for column in columns)
    if best == OWN_NAME or not spec.numeric or spec.since > 1:
        columns = [column for column in columns if meanings[column].strength == best]
    texts = {column: table.texts(column) for column in columns}
    if field == "name":  # "Supplier name" says more than "Supplier", and that more than "Plant"
        fullest = max(map(len, texts.values()))
        columns = [c for c in columns if len(texts[c]) > 0.8 * fullest]
        columns = [c for c in columns if "name" in header_roles(c.label) or not meanings[c].whose] or columns
        columns = [c for c in columns if "other" not in c.label.casefold()] or columns
        columns = [c for c in columns if meanings[c].whose == "supplier"] or columns
        columns = [c for c in columns if "site" not in header_roles(c.label)] or columns
        columns = [c for c in columns if not has_phrase("middleman", c.label)] or columns
    if field == "unit_price":
        columns = [c for c in columns if has_phrase("per_unit", c.label) and meanings[c].strength > HINT] or columns
    key = country_key if field == "country" else str.casefold
    distinct: dict[tuple[tuple[int, str], ...], Header] = {}
    for column in sorted(columns, key=lambda c: (-meanings[c].strength, -len("".join(texts[c].values())))):
        distinct.setdefault(tuple((number, key(text)) for number, text in texts[column].items()), column)
    return list(distinct.values())


def _offer_packs(table: FoundTable, fields: Headers, meanings: Meanings, log: ImportLog) -> None:
    """Beside a pack size, a plain "Price" may be that of the pack."""
    packs = next((column for column, known in meanings.items() if known.field == "pack_size"), None)
    price = meanings.get(fields["unit_price"]) if "unit_price" in fields else None
    if not (packs and price) or "unit" in fields or fields.get("price_unit", packs) != packs:
        return
    if price.strength < OWN_NAME and not (unit_in(price.unit).measure or unit_in(price.unit).per):
        options = {NONE: "Prices are for one piece", packs.label: "Prices are for the pack"}
        text = (
            f"it does not say whether it is for a piece or for the pack in “{packs.label}”. It was read as a piece's."
        )
        log.ask("price_unit", table.place(column=fields["unit_price"]), text, options, NONE)


def _one_kind_of_place(table: FoundTable, fields: Headers, log: ImportLog) -> Headers:
    """Return the fields with only one kind of coordinates."""
    on_globe = {"latitude", "longitude"} <= fields.keys()
    if "city" in fields and not on_globe and "coordinates" not in fields and "city" not in log.choices:
        texts = first_texts(table, fields["city"])[:20]
        if sum(pair_of(text) is not None for text in texts) > len(texts) / 2:
            fields["coordinates"] = fields.pop("city")
    unused = set()
    if on_globe or "coordinates" in fields:
        unused = {"x", "y", *(["coordinates"] if on_globe else ["latitude", "longitude"])}
    if not {"x", "y"} <= fields.keys():
        unused |= {"x", "y"}
    return {field: column for field, column in fields.items() if field not in unused}

"""Which column feeds which field."""

from dataclasses import replace
from itertools import islice
from math import log10

from ...places.coordinates import pair_of
from ...places.countries import country_code, country_key
from ...study.problems import some, suggestion
from ..questions import ImportLog
from ..tables.cells import UNCALCULATED, text_of
from ..tables.column_numbers import upper_end
from ..tables.numbers import is_missing, written
from ..tables.table import Column, Table
from ..tables.units import unit_in
from ..vocabulary import key_of, listed
from .columns import CURRENCY_COLUMNS, FIELDS, SETTINGS, UNIT_COLUMNS, is_money
from .headers import HINT, OWN_NAME, SYNONYM, Recognised, header_roles
from .own_places import own_place_columns
from .standing import BARRING, status_of

NONE = "none"
Fields = dict[str, Column]
_Meanings = dict[Column, Recognised]
_ANY_WILL_DO = ("city", "state", "postcode", "address", "supplier_id", "status", "unit", *BARRING, *SETTINGS)
_SAMPLE = 200


def map_columns(table: Table, log: ImportLog) -> Fields:
    """A choice, such as `unit_price=Price`, comes first. Where columns compete, the user is asked."""
    labelled = {column.label: column for column in table.columns}
    fields: Fields = {}
    for field, label in log.choices.items():
        if field in FIELDS and label in labelled:
            fields[field] = labelled[label]
        elif field in FIELDS and label != NONE:
            log.refuse(f"Choice “{field}”", f"no column “{label}” has values. {suggestion(label, labelled)}")
    meanings = own_place_columns(table, _meanings(table), log)
    for field, spec in FIELDS.items():
        taken = [column for other, column in fields.items() if other != field]
        rivals = _rivals(table, field, {c: m for c, m in meanings.items() if m.field == field and c not in taken})
        if len(rivals) > 1 and field not in _ANY_WILL_DO:
            options = {column.label: column.label for column in rivals}
            if (chosen := log.choices.get(field)) in labelled:
                options[chosen] = chosen
            text = f"{len(rivals)} columns could hold it: {some(list(options))}."
            log.ask(field, spec.title, text, options | {NONE: "None of them"})
        elif rivals and field not in log.choices:
            fields[field] = column = rivals[0]
            if meanings[column].strength == HINT and (field == "status" or field not in _ANY_WILL_DO):
                options = {column.label: f"Use it as {spec.label.lower()}", NONE: "Keep it as text only"}
                text = f"it was taken for “{spec.title}”, which its header only hints at."
                log.ask(field, table.place(column=column), text, options, column.label)
    return _one_kind_of_place(table, _with_a_use(fields), log)


def _meanings(table: Table) -> _Meanings:
    """What each header says, corrected by what stands under it."""
    meanings: _Meanings = {}
    for column in table.columns:
        if known := _by_content(table, column, next(reversed(meanings.items()), None)):
            meanings[column] = known
    fields = {known.field for known in meanings.values()}
    for column, known in meanings.items():
        if known.field == "supplier_id" and "name" not in fields:
            meanings[column] = Recognised("name", HINT, whose=known.whose)
        elif known.field == "price_unit" and "unit_price" not in fields and "price" in column.label.casefold():
            meanings[column] = Recognised("unit_price", SYNONYM)
    for column in table.columns if "status" not in fields else ():
        values = set(_sample(table, column)) if column not in meanings else set()
        telling = listed("status", "incumbent") | listed("status", "excluded")
        if len(values) <= 8 and any(key_of(text) in telling for text in values):
            meanings[column] = Recognised("status", HINT)
    return meanings


def _by_content(table: Table, column: Column, before: tuple[Column, Recognised] | None) -> Recognised | None:
    if not (known := column.recognised) and "unit" not in column.label.casefold():
        return None
    texts = [text for text in _sample(table, column) if text == UNCALCULATED or not is_missing(text)]
    amounts = [amount for text in texts if (amount := written(upper_end(text)))]
    has_figures = bool(amounts) or UNCALCULATED in texts or any(key_of(t) in listed("figure", "nothing") for t in texts)
    units = [unit_in(text[:60], duration=not known or known.field != "unit") for text in texts]
    are_units = not has_figures and any(unit.time or unit.measure for unit in units)
    if not known or known.field == "unit":
        left = before[1].field if before and before[0].index == column.index - 1 else ""
        if are_units and left in UNIT_COLUMNS and (not known or all(unit.time for unit in units)):
            return Recognised(UNIT_COLUMNS[left], SYNONYM)
        bare = [max(amount.readings.values()) for amount in amounts if not amount.unit]
        return known if all(value >= 1 and log10(value).is_integer() for value in bare) else None
    spec = FIELDS[known.field]
    if other := _other_sense(known, column, texts, table.columns):
        return replace(known, field=other)
    if known.field in UNIT_COLUMNS and are_units:
        return Recognised(UNIT_COLUMNS[known.field], SYNONYM)
    if (
        spec.numeric
        and texts
        and not has_figures
        and (known.strength == HINT or spec.since > 1 or known.field in SETTINGS)
    ):
        return None
    said = unit_in(known.unit)
    if known.field == "tariff" and not said.ratio and (said.currency or said.per):
        return Recognised("duty_amount", known.strength)
    return Recognised("freight_share", known.strength) if known.field == "freight" and said.ratio else known


def _other_sense(known: Recognised, column: Column, texts: list[str], others: list[Column]) -> str | None:
    """For headers with two senses: "Estado" and "State" may be a status, "Stato" a country, and "Cap" a capacity."""
    if known.field == "state" and 2 * sum(len(text) > 3 and bool(status_of(text)) for text in texts) > len(texts):
        return "status"
    if known.field == "status" and texts and all(country_code(text) and not status_of(text) for text in texts):
        return "country"
    is_cap = known.field == "postcode" and column.label.casefold().startswith("cap")
    in_italian = any(c.recognised and c.recognised.language == "it" for c in others if c != column)
    return "capacity" if is_cap and not in_italian else None


def _sample(table: Table, column: Column) -> list[str]:
    return list(islice(filter(None, (text_of(row[column.index]) for row in table.rows.values())), _SAMPLE))


def _rivals(table: Table, field: str, meanings: _Meanings) -> list[Column]:
    spec, columns = FIELDS[field], list(meanings)
    if len(columns) < 2:
        return columns
    best = max(known.strength for known in meanings.values())
    if best == OWN_NAME or not spec.numeric or spec.since > 1:
        columns = [column for column in columns if meanings[column].strength == best]
    texts = {column: table.texts(column) for column in columns}
    if field == "name":  # "Supplier name" says more than "Supplier", and that more than "Plant"
        fullest = max(map(len, texts.values()))
        columns = [c for c in columns if len(texts[c]) > 0.8 * fullest]
        columns = [c for c in columns if "name" in header_roles(c.label) or not meanings[c].whose] or columns
        columns = [c for c in columns if "other" not in c.label.casefold()] or columns
        columns = [c for c in columns if meanings[c].whose == "supplier"] or columns
    key = country_key if field == "country" else str.casefold
    distinct: dict[tuple[tuple[int, str], ...], Column] = {}
    for column in sorted(columns, key=lambda c: (-meanings[c].strength, -len("".join(texts[c].values())))):
        distinct.setdefault(tuple((number, key(text)) for number, text in texts[column].items()), column)
    return list(distinct.values())


def _with_a_use(fields: Fields) -> Fields:
    """Without the columns of units and currencies that have no figure to go with."""
    figures = [FIELDS[field] for field in fields if FIELDS[field].numeric]
    idle = {column for field, column in (UNIT_COLUMNS | CURRENCY_COLUMNS).items() if field not in fields}
    idle -= {"currency"} if any(map(is_money, figures)) else set()
    idle |= set() if any("unit" in spec.unit for spec in figures) else {"unit", "pack_size"}
    return {field: column for field, column in fields.items() if field not in idle}


def _one_kind_of_place(table: Table, fields: Fields, log: ImportLog) -> Fields:
    on_globe = {"latitude", "longitude"} <= fields.keys()
    if "city" in fields and not on_globe and "coordinates" not in fields and "city" not in log.choices:
        texts = _sample(table, fields["city"])[:20]
        if sum(pair_of(text) is not None for text in texts) > len(texts) / 2:
            fields["coordinates"] = fields.pop("city")
    unused = {"coordinates", "x", "y"} if on_globe else {"x", "y"} if "coordinates" in fields else set()
    if not {"x", "y"} <= fields.keys():
        unused |= {"x", "y"}
    for field, other in ("latitude", "longitude"), ("longitude", "latitude"):
        if field in fields and other not in fields:
            unused.add(field)
            if "coordinates" not in fields and not any(question.key == other for question in log.questions):
                remedy = f"Name that column “{other}”, or choose it."
                log.refuse(table.place(column=fields[field]), f"no column of {other}s goes with it. {remedy}")
    return {field: column for field, column in fields.items() if field not in unused}

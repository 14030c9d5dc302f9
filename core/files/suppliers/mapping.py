"""Which column feeds which field."""

from ...places.countries import country_key
from ...study.problems import some, suggestion
from ..questions import ImportLog
from ..tables.table import Column, Table
from .coordinates import pair_of
from .headers import FIELDS, HINT, OWN_NAME

NONE = "none"
Fields = dict[str, Column]
_ANY_WILL_DO = ("city", "state", "address")  # these only help to find a place


def map_columns(table: Table, log: ImportLog) -> Fields:
    """A choice, such as `unit_price=Price`, comes first. Where columns compete, the user is asked."""
    labelled = {column.label: column for column in table.columns}
    fields: Fields = {}
    for field, label in log.choices.items():
        if field in FIELDS and label in labelled:
            fields[field] = labelled[label]
        elif field in FIELDS and label != NONE:
            log.refuse(f"Choice “{field}”", f"no column “{label}” has values. {suggestion(label, labelled)}")
    for field, spec in FIELDS.items():
        rivals = _rivals(table, field, [c for f, c in fields.items() if f != field and f in log.choices])
        if len(rivals) > 1 and field not in _ANY_WILL_DO:
            options = {column.label: column.label for column in rivals}
            if (chosen := log.choices.get(field)) in labelled:
                options[chosen] = chosen
            text = f"{len(rivals)} columns could hold it: {some(list(options))}."
            log.ask(field, spec.title, text, options | {NONE: "None of them"})
        elif rivals and field not in log.choices:
            fields[field] = column = rivals[0]
            if column.recognised and column.recognised.strength == HINT and field not in _ANY_WILL_DO:
                options = {column.label: f"Use it as {spec.label.lower()}", NONE: "Keep it as text only"}
                text = f"it was taken for “{spec.title}”, which its header only hints at."
                log.ask(field, table.place(column=column), text, options, column.label)
    return _one_kind_of_place(table, fields, log)


def _rivals(table: Table, field: str, taken: list[Column]) -> list[Column]:
    strengths = {
        column: column.recognised.strength
        for column in table.columns
        if column.recognised and column.recognised.field == field and column not in taken
    }
    best = max(strengths.values(), default=0)
    if best == OWN_NAME or not FIELDS[field].numeric:
        strengths = {column: strength for column, strength in strengths.items() if strength == best}
    if field == "name":  # "Supplier name" says more than "Supplier" or "Plant"
        strengths = {c: s for c, s in strengths.items() if "name" in c.label.casefold()} or strengths
        strengths = {c: s for c, s in strengths.items() if "other" not in c.label.casefold()} or strengths
    key = country_key if field == "country" else str.casefold
    distinct: dict[tuple[tuple[int, str], ...], Column] = {}
    for column in sorted(
        strengths, key=lambda column: (-strengths[column], -len("".join(table.texts(column).values())))
    ):
        distinct.setdefault(tuple((number, key(text)) for number, text in table.texts(column).items()), column)
    return list(distinct.values())


def _one_kind_of_place(table: Table, fields: Fields, log: ImportLog) -> Fields:
    on_globe = {"latitude", "longitude"} <= fields.keys()
    if "city" in fields and not on_globe and "coordinates" not in fields and "city" not in log.choices:
        texts = list(table.texts(fields["city"]).values())[:20]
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

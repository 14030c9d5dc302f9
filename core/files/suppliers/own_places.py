"""Telling the columns that say where a supplier is from those that say where it delivers."""

from dataclasses import replace

from ...study.problems import some
from ..questions import ImportLog
from ..tables.table import Column, Table
from .columns import PLACE_WORDS
from .headers import HINT, OWN_NAME, Recognised, header_roles

_OF_A_SITE = (*PLACE_WORDS, "latitude", "longitude", "coordinates")


def own_place_columns(table: Table, meanings: dict[Column, Recognised], log: ImportLog) -> dict[Column, Recognised]:
    """The meanings, less the buyer's places. A plain "City" belongs to the party that was named last on its left."""
    places = {column: known for column, known in meanings.items() if known.field in _OF_A_SITE}
    names_supplier = any(known.field == "name" and known.whose != "plant" for known in meanings.values())
    said_own = {known.field for known in places.values() if known.whose in ("supplier", "site")}
    follows: dict[Column, Column] = {}
    last, at_plant = None, False
    for column in table.columns:
        roles = header_roles(column.label) - {"link", "name", "id"}
        if column in places:
            if last and not places[column].whose:
                follows[column] = last
        elif "buyer" in roles and roles <= {"buyer", "plant", "site"} and _is_party(column, meanings):
            last, at_plant = column, False
        elif roles == {"plant"} and names_supplier:
            last, at_plant = column, True
        elif column in meanings and meanings[column].field in ("name", "supplier_id"):
            last = None
    doubtful = [c for c, known in places.items() if c in follows or (known.whose == "plant" and said_own)]
    kept = {column: known for column, known in places.items() if known.whose != "buyer" and column not in doubtful}
    left = [column for column in doubtful if not any(known.strength > HINT for known in kept.values())]
    chosen = any(field in log.choices for field in _OF_A_SITE)
    if left and not chosen:
        text = f"{some([c.label for c in left])} may say where you are, since “{follows[left[0]].label}” comes before."
        options = {"supplier": "They say where the supplier is", "buyer": "They say where it delivers"}
        if log.ask("places_of", table.place(), text, options, "supplier" if at_plant else None) == "supplier":
            kept |= {column: places[column] for column in left}
    if at_plant and not said_own:  # the plant may well be the supplier's, so its columns fill any gap
        fields = {known.field for known in kept.values()}
        kept |= {c: places[c] for c in doubtful if c not in left and places[c].field not in fields}
    if (others := [column.label for column in places if column not in kept]) and not (chosen or left):
        log.note(
            table.place(), f"{some(others)} seems to say where goods are delivered, and does not place the suppliers."
        )
    for column, known in kept.items():
        if known.whose in ("supplier", "site") and known.strength > HINT:
            kept[column] = replace(known, strength=OWN_NAME + 1 + (known.whose == "site"))
    return {
        column: kept.get(column, known) for column, known in meanings.items() if column in kept or column not in places
    }


def _is_party(column: Column, meanings: dict[Column, Recognised]) -> bool:
    """Whether a column such as "Delivery" names someone, as against holding a lead time."""
    return column not in meanings or meanings[column].field == "name"

"""Tell the columns that say where a supplier is from those that say where it delivers."""

from collections import Counter, defaultdict
from dataclasses import replace

from ...study.problems import some
from ..meanings import ON_THE_GLOBE, PLACES
from ..questions import ImportLog
from .draft import Draft, FoundTable, Header
from .headers import HINT, OWN_NAME, Recognised, header_roles


def own_place_columns(
    table: FoundTable, meanings: dict[Header, Recognised], log: ImportLog
) -> dict[Header, Recognised]:
    """Return the meanings, less the buyer's places. A plain "City" belongs to the last party named on its left."""
    places = {column: known for column, known in meanings.items() if known.field in ON_THE_GLOBE}
    names_supplier = any(known.field == "name" and known.whose != "plant" for known in meanings.values())
    said_own = {known.field for known in places.values() if known.whose in ("supplier", "site")}
    follows: dict[Header, Header] = {}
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
    chosen = any(field in log.choices for field in ON_THE_GLOBE)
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


def _is_party(column: Header, meanings: dict[Header, Recognised]) -> bool:
    """Return True if a column such as "Delivery" names someone, as against holding a lead time."""
    return column not in meanings or meanings[column].field == "name"


def drop_destinations(draft: Draft) -> None:
    """Take the meaning from a plain "Country" that changes among one supplier's rows, or a "City" that never does."""
    fields, table, is_history = draft.fields, draft.table, draft.kind == "orders"
    shared = (name for name in PLACES if name in fields and name not in draft.log.choices and not fields[name].supplier)
    plain = [
        name for name in shared if not (known := fields[name].recognised) or known.whose not in ("supplier", "site")
    ]
    if not plain or "name" not in fields:
        return
    names, places = table.texts(fields["name"]), defaultdict(set)
    telling = next((name for name in ("city", "country") if name in plain), plain[0])
    for number, text in table.texts(fields[telling]).items():
        places[names.get(number)].add(text.casefold())
    repeated = [name for name, count in Counter(names.values()).items() if count > 1 and name in places]
    wandering = sum(len(places[name]) > 1 for name in repeated)
    most_wander = 2 * wandering > len(repeated) and (is_history or wandering > 2)
    if most_wander or (is_history and any(len(found) > 4 for found in places.values())):
        why = "it changes from row to row of one supplier"
    elif len({place for found in places.values() for place in found}) == 1 < len(places) and telling == "city":
        why = "it is the same for every supplier"
    else:
        return
    text = f"{why}, so it was taken for where the goods go, and places no supplier."
    options = {"supplier": "It says where the supplier is", "buyer": "It says where the goods go"}
    if draft.log.ask("places_of", table.place(column=fields[telling]), text, options, "buyer") == "buyer":
        draft.take(*plain)

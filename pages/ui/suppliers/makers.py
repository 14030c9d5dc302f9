"""The table of the makers that stand behind suppliers."""

import streamlit as st

from core.output.words.wording import listing
from core.places.countries import country_name
from core.places.typed import place_of
from core.study import FieldSpec, Study, edit, refusal, specs
from core.study.makers import Maker

from .. import state
from ..grid import Changes, Row, grid
from ..site_map import relying_on
from ..text import heading

_PLACE = FieldSpec("Place", "A town, or a latitude and a longitude. A hazard there stops the maker.", "text")
_BEHIND = FieldSpec("Stands behind", "The suppliers that name it as their maker.", "text")


def makers_table() -> None:
    """Draw each maker's rate, place and suppliers. Nothing is drawn if no supplier names a maker."""
    study = state.study()
    if not study.makers:
        return
    heading("Makers behind these suppliers")
    columns = {key: specs(Maker)[key] for key in ("name", "disruption_rate", "country")}
    columns |= {"behind": _BEHIND} if study.planar else {"place": _PLACE, "behind": _BEHIND}
    rows = []
    for maker in study.makers:
        place = ", ".join(map(str, maker.point or ()))
        values = vars(maker) | {"place": place, "behind": listing(relying_on(study, maker.name), 6)}
        rows.append(Row(maker.name, values, maker.assumed))
    grid("makers", columns, rows, change_makers, fixed=["behind"], most_rows=6)
    st.caption("When a maker stops, so do all the suppliers that it stands behind. One with a place is on the map.")


def change_makers(study: Study, changes: Changes) -> Study:
    """Apply the table's edits, looking up each typed place. Raises InputError for a place that is not known."""
    for name, change in changes.items():
        if "place" not in change:
            continue
        if (text := change.pop("place")) is None:
            change |= dict.fromkeys(study.axes)
        elif found := place_of(text):
            change |= study.place(found.point) | ({"country": country_name(found.country)} if found.country else {})
        else:
            raise refusal(name, f"no place is known as “{text[:80]}”. Write the nearest larger town with its country.")
    return edit.change_makers(study, changes)
